"""At-the-money swaptions on annual swaps: their market prices, and their prices under Hull-White."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from bilan.curves.curve import Curve
from bilan.esg.hull_white import HullWhite
from bilan.estimates import Floats, Integers


@dataclass(frozen=True)
class SwaptionQuotes:
    """One entry per cell of the matrix. Expiries and tenors are in years."""

    expiry: Floats
    tenor: Integers
    volatility: Floats


@dataclass(frozen=True)
class Swaptions:
    """At-the-money payer swaptions on a curve."""

    curve: Curve
    expiry: Floats
    tenor: Integers

    @cached_property
    def _payment_years(self) -> Floats:
        return np.arange(1.0, self.tenor.max() + 1)

    @cached_property
    def _discounts(self) -> Floats:
        """Discount factor of each swaption's (row) payments (columns), and 0 past its last."""
        due = self._payment_years <= self.tenor[:, None]
        return self.curve.discount(self.expiry[:, None] + self._payment_years) * due

    @cached_property
    def annuity(self) -> Floats:
        return self._discounts.sum(axis=1)

    @cached_property
    def strike(self) -> Floats:
        return (self.curve.discount(self.expiry) - self.curve.discount(self.expiry + self.tenor)) / self.annuity

    def normal_volatility(self, price: Floats) -> Floats:
        return price / self.annuity * np.sqrt(2 * np.pi / self.expiry)

    def lognormal_price(self, volatility: Floats, shift: float) -> Floats:
        return self.annuity * (self.strike + shift) * (2 * ndtr(volatility * np.sqrt(self.expiry) / 2) - 1)

    def price(self, model: HullWhite) -> Floats:
        """Jamshidian's exact price: the swap is worth nothing at one value of the factor, found by Newton's method."""
        if model.volatility == 0:
            return np.zeros(self.expiry.size)
        start = self.curve.discount(self.expiry)
        flows = (self.strike[:, None] + (self._payment_years == self.tenor[:, None])) * self._discounts
        spread = np.sqrt(model.factor_variance(self.expiry))[:, None] * model.loading(self._payment_years)
        boundary = np.zeros((self.expiry.size, 1))
        for _ in range(50):
            values = flows * np.exp(-spread * boundary - spread**2 / 2)
            step = (values.sum(axis=1) - start) / (values * spread).sum(axis=1)
            boundary += step[:, None]
            if np.abs(step).max() < 1e-10:
                break
        return start * ndtr(-boundary[:, 0]) - (flows * ndtr(-boundary - spread)).sum(axis=1)
