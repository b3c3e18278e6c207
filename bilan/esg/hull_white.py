"""The one-factor Hull-White model, fitted to a curve. Every formula holds at zero mean reversion."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from bilan.curves.curve import Curve
from bilan.estimates import Floats

# Taylor series in x of the integral of B squared over h cubed, and of the integral of B over h squared, with x = a h.
_SQUARE_SERIES = [(-1) ** n * (2 ** (n + 2) - 2) / math.factorial(n + 3) for n in range(16)]
_LINEAR_SERIES = [(-1) ** n / math.factorial(n + 2) for n in range(16)]
_SERIES_LIMIT = 0.25  # below it the closed forms lose digits to cancellation


@dataclass(frozen=True)
class HullWhite:
    """The short rate is a factor x, with dx = -a x dt + sigma dW, plus whatever fits the curve."""

    mean_reversion: float
    volatility: float

    def loading(self, horizon: ArrayLike) -> Floats:
        """B(h): the fall in the log price of an h-year zero-coupon per unit of the factor."""
        horizon = np.asarray(horizon, dtype=float)
        return horizon * exprel(-self.mean_reversion * horizon)

    def factor_variance(self, horizon: ArrayLike) -> Floats:
        horizon = np.asarray(horizon, dtype=float)
        return self.volatility**2 * horizon * exprel(-2 * self.mean_reversion * horizon)

    def integral_variance(self, horizon: ArrayLike) -> Floats:
        """Variance of the factor's integral over h years."""
        horizon = np.asarray(horizon, dtype=float)
        x = self.mean_reversion * horizon
        safe = np.maximum(x, _SERIES_LIMIT)
        closed = (1 - 2 * exprel(-safe) + exprel(-2 * safe)) / safe**2
        series = np.polynomial.polynomial.polyval(x, _SQUARE_SERIES)
        return self.volatility**2 * horizon**3 * np.where(x < _SERIES_LIMIT, series, closed)

    def integral_covariance(self, horizon: ArrayLike) -> Floats:
        """Covariance of the factor's integral over h years with the Brownian motion that drives it."""
        horizon = np.asarray(horizon, dtype=float)
        x = self.mean_reversion * horizon
        safe = np.maximum(x, _SERIES_LIMIT)
        series = np.polynomial.polynomial.polyval(x, _LINEAR_SERIES)
        return self.volatility * horizon**2 * np.where(x < _SERIES_LIMIT, series, (1 - exprel(-safe)) / safe)

    def zero_coupon(self, curve: Curve, time: ArrayLike, maturity: ArrayLike, factor: ArrayLike) -> Floats:
        """Price at `time` of 1 paid `maturity` years later, given the factor."""
        end = np.add(time, maturity)
        convexity = self.integral_variance(maturity) - self.integral_variance(end) + self.integral_variance(time)
        return (
            curve.discount(end)
            / curve.discount(time)
            * np.exp(convexity / 2 - self.loading(maturity) * np.asarray(factor))
        )
