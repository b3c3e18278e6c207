"""A set of economic scenarios, holding only what any generator can supply."""

from dataclasses import dataclass, replace

import numpy as np

from bilan.curves.curve import Curve
from bilan.estimates import Floats, Integers


@dataclass(frozen=True)
class Scenarios:
    """Arrays are [year, scenario], from year 0. `zero_coupon` is [year, years to maturity - 1, scenario].

    `batch` numbers the independent groups of scenarios, in order, and `curve` is the curve that they reproduce.
    """

    curve: Curve
    batch: Integers
    deflator: Floats
    zero_coupon: Floats
    equity: Floats
    real_estate: Floats
    price_index: Floats

    @property
    def count(self) -> int:
        return self.batch.size

    @property
    def horizon(self) -> int:
        return len(self.deflator) - 1

    @property
    def maturities(self) -> int:
        return self.zero_coupon.shape[1]

    def on(self, curve: Curve) -> "Scenarios":
        """The same draws, rescaled to reproduce another curve."""
        if np.array_equal(curve.spot, self.curve.spot):
            return self
        years = np.arange(self.horizon + 1)[:, None]
        ends = years + np.arange(1, self.maturities + 1)
        scale = curve.discount(years) / self.curve.discount(years)
        forward_scale = curve.discount(ends) / self.curve.discount(ends) / scale
        return replace(
            self,
            curve=curve,
            deflator=self.deflator * scale,
            zero_coupon=self.zero_coupon * forward_scale[:, :, None],
            equity=self.equity / scale,
            real_estate=self.real_estate / scale,
        )

    def certainty_equivalent(self) -> "Scenarios":
        """The one scenario in which every asset earns the forward rate."""
        years = np.arange(self.horizon + 1)[:, None]
        deflator = self.curve.discount(years)
        forward = self.curve.discount(years + np.arange(1, self.maturities + 1)) / deflator
        prices = (self.deflator * self.price_index).sum(axis=1, keepdims=True) / self.deflator.sum(
            axis=1, keepdims=True
        )
        return Scenarios(
            self.curve, np.zeros(1, np.int64), deflator, forward[:, :, None], 1 / deflator, 1 / deflator, prices
        )
