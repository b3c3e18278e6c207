"""The Jarrow-Yildirim model: Hull-White nominal and real rates, with the price index as their exchange rate.

Let X and R be the integrals of the nominal and real factors, each of mean 0, and W the index's Brownian motion. The log
of the index is X - R + sigma W, plus whatever makes the deflated index reproduce the real curve. That term holds the
real rate's change of measure, so no drift is written out.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from bilan.curves.curve import Curve
from bilan.esg.hull_white import HullWhite
from bilan.estimates import Floats, Integers, Mask

# Gauss-Legendre on a year. The integrands are sums of slow exponentials, which 12 points give to the last digit.
_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_TIMES, _SHARES = (_ROOTS + 1) / 2, _WEIGHTS / 2
NOMINAL, REAL = 0, 1  # the third driver is the index's


@dataclass(frozen=True)
class CapQuotes:
    """Zero-coupon caps and floors, priced per unit of notional. A cap pays the index less (1 + strike) ** maturity."""

    maturity: Integers
    strike: Floats
    is_floor: Mask
    price: Floats


@dataclass(frozen=True)
class JarrowYildirim:
    """`correlations` is between the nominal, real and index drivers, and `with_assets` [real or index, equity or property].

    `scale` multiplies all that is random in the log of the index: 1 is the model itself, and 0 deterministic inflation.
    """

    nominal: HullWhite
    real: HullWhite
    index_volatility: float
    correlations: Floats
    with_assets: Floats
    scale: float = 1.0

    def index_variance(self, years: int) -> Floats:
        """Variance of the log of the index, at each year from 0."""
        kernel = self.index_kernel(years)
        return self.covariance(kernel, kernel)

    def drift(self, years: int) -> Floats:
        """Mean log of the index over its forward value, at each year from 0."""
        kernel, deflator = self.index_kernel(years), np.zeros((3, years, _TIMES.size))
        deflator[NOMINAL] = self.nominal.volatility * self.nominal.loading(_times(years))
        return self.covariance(kernel, deflator - kernel / 2)

    def forward_growth(self, year: Integers, maturity: Integers, nominal: Floats, real: Floats) -> Floats:
        """A real zero-coupon price over the nominal one, given both factors, relative to today's forward inflation."""
        drift = self.drift(int(year.max() + maturity.max()))
        growth = (self.scale * self.nominal.loading(maturity)) * nominal
        growth -= (self.scale * self.real.loading(maturity)) * real
        growth += drift[year + maturity] - drift[year] - drift[maturity]
        return np.exp(growth, out=growth)

    def option_prices(self, curve: Curve, inflation: Curve, options: CapQuotes) -> Floats:
        """Black's formula, which is exact: the index is lognormal under each forward measure."""
        years, sign = options.maturity, np.where(options.is_floor, -1.0, 1.0)
        forward, strike = 1 / inflation.discount(years), (1 + options.strike) ** years
        spread = np.sqrt(np.maximum(self.index_variance(int(years.max()))[years], 1e-30))
        upper = np.log(forward / strike) / spread + spread / 2
        return curve.discount(years) * sign * (forward * ndtr(sign * upper) - strike * ndtr(sign * (upper - spread)))

    def within_year_correlation(self) -> float:
        """Between what the two Brownian increments leave unexplained of a year's nominal and real integrals."""
        nominal, real = (rates.loading(_TIMES) - rates.loading(_TIMES) @ _SHARES for rates in (self.nominal, self.real))
        overlap = (nominal * real) @ _SHARES / np.sqrt((nominal**2 @ _SHARES) * (real**2 @ _SHARES))
        return float(self.correlations[NOMINAL, REAL] * min(overlap, 1.0))

    def index_kernel(self, years: int) -> Floats:
        """What a move of each driver adds to the log of the index some time later, as [driver, year, point]."""
        times = _times(years)
        parts = (
            self.nominal.volatility * self.nominal.loading(times),
            -self.real.volatility * self.real.loading(times),
            np.full_like(times, self.index_volatility),
        )
        return self.scale * np.array(parts)

    def factor_kernel(self, driver: int) -> Floats:
        """The same for the nominal or the real factor, over one year."""
        rates, kernel = (self.nominal, self.real)[driver], np.zeros((3, 1, _TIMES.size))
        kernel[driver] = rates.volatility * np.exp(-rates.mean_reversion * _TIMES)
        return kernel

    def covariance(self, one: Floats, other: Floats) -> Floats:
        """Of the two variables that these kernels build up, at each year from 0."""
        return np.append(0.0, np.cumsum(np.einsum("iyp,ij,jyp,p->y", one, self.correlations, other, _SHARES)))


def _times(years: int) -> Floats:
    return np.arange(years)[:, None] + _TIMES
