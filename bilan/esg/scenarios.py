"""A set of economic scenarios, holding only what any generator can supply."""

from dataclasses import dataclass, replace

import numpy as np

from bilan.curves.curve import Curve
from bilan.estimates import Floats, Integers
from schemas.problems import ClosingError


@dataclass(frozen=True)
class Scenarios:
    """Arrays are [year, scenario], from year 0. `zero_coupon` is [year, years to maturity - 1, scenario].

    `batch` numbers the independent groups of scenarios, in order, and `curve` is the curve that they reproduce.
    `inflation` holds the zero-coupon inflation swap rates that they reproduce, so that a real discount factor is
    `curve.discount(t) / inflation.discount(t)`. A deterministic index needs no `real_zero_coupon`: see `real_prices`.
    """

    curve: Curve
    inflation: Curve
    batch: Integers
    deflator: Floats
    zero_coupon: Floats
    equity: Floats
    real_estate: Floats
    price_index: Floats
    real_zero_coupon: Floats | None = None

    @property
    def count(self) -> int:
        return self.batch.size

    @property
    def horizon(self) -> int:
        return len(self.deflator) - 1

    @property
    def maturities(self) -> int:
        return self.zero_coupon.shape[1]

    def real_prices(self, maturities: int) -> Floats:
        """Laid out like `zero_coupon`: the price in a year of the index's growth from then to each maturity."""
        if self.real_zero_coupon is not None:
            return self.real_zero_coupon[:, :maturities]
        if np.ptp(self.price_index, axis=1).any():
            raise ClosingError(
                "The scenarios have a random price index and no real rates, so they cannot value inflation-linked "
                "bonds. Use a set that has them, or bilan's own."
            )
        growth = 1 / forward_prices(self.inflation, self.horizon, maturities)
        return self.zero_coupon[:, :maturities] * growth

    def on(self, curve: Curve, inflation: Curve | None = None) -> "Scenarios":
        """The same draws, rescaled to reproduce another curve and, if given, other inflation swap rates.

        With the swap rates unchanged, real rates move with nominal ones and the price index stays.
        """
        result = self
        if not np.array_equal(curve.spot, self.curve.spot):
            scale, forward_scale = self._scales(curve, self.curve)
            result = replace(
                self,
                curve=curve,
                deflator=self.deflator * scale,
                zero_coupon=self.zero_coupon * forward_scale,
                equity=self.equity / scale,
                real_estate=self.real_estate / scale,
                real_zero_coupon=_scaled(self.real_zero_coupon, forward_scale),
            )
        if inflation is not None and not np.array_equal(inflation.spot, self.inflation.spot):
            scale, forward_scale = self._scales(self.inflation, inflation)
            result = replace(
                result,
                inflation=inflation,
                price_index=self.price_index * scale,
                real_zero_coupon=_scaled(result.real_zero_coupon, forward_scale),
            )
        return result

    def certainty_equivalent(self) -> "Scenarios":
        """The one scenario in which every asset earns the forward rate, and prices grow at forward inflation."""
        deflator = self.curve.discount(np.arange(self.horizon + 1)[:, None])
        return Scenarios(
            curve=self.curve,
            inflation=self.inflation,
            batch=np.zeros(1, np.int64),
            deflator=deflator,
            zero_coupon=forward_prices(self.curve, self.horizon, self.maturities),
            equity=1 / deflator,
            real_estate=1 / deflator,
            price_index=forward_index(self.inflation, self.horizon),
        )

    def _scales(self, over: Curve, under: Curve) -> tuple[Floats, Floats]:
        """The ratio of two curves' discount factors, and of their forward prices."""
        years = np.arange(self.horizon + 1)[:, None]
        ends = years + np.arange(1, self.maturities + 1)
        scale = over.discount(years) / under.discount(years)
        return scale, (over.discount(ends) / under.discount(ends) / scale)[:, :, None]


def forward_prices(curve: Curve, horizon: int, maturities: int) -> Floats:
    """As [year, years to maturity - 1, 1]."""
    years = np.arange(horizon + 1)[:, None]
    return (curve.discount(years + np.arange(1, maturities + 1)) / curve.discount(years))[:, :, None]


def forward_index(inflation: Curve, horizon: int) -> Floats:
    """The price index that inflation swaps lock in, as [year, 1]."""
    return ((1 + np.append(0.0, inflation.spot[:horizon])) ** np.arange(horizon + 1))[:, None]


def _scaled(prices: Floats | None, scale: Floats) -> Floats | None:
    return None if prices is None else prices * scale
