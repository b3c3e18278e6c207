"""The extrapolation that replaces Smith-Wilson on 2027-01-30 (Directive 2009/138/EC, Art. 77a; Art. 43a, 46, 46a)."""

import math
from dataclasses import dataclass

import numpy as np

from bilan.curves.curve import MATURITIES, Curve
from bilan.estimates import Floats


@dataclass(frozen=True)
class Smoothing:
    """How market rates are extended past the first smoothing point. `weights` are by liquid maturity from it on."""

    point: int
    point_before: int
    weights: dict[int, float]
    ufr: float
    speed: float

    def last_liquid_forward(self, market: Curve) -> float:
        """The weighted continuous forward rate (LLFR) that the extrapolation starts from."""

        def forward(maturity: int) -> float:
            start, end = (self.point_before, self.point) if maturity == self.point else (self.point, maturity)
            return math.log(market.discount(start) / market.discount(end)) / (end - start)

        return sum(weight * forward(maturity) for maturity, weight in self.weights.items())

    def extrapolate(self, market: Curve, last_forward: float, adjustment: float = 0.0) -> Curve:
        """Market rates up to the smoothing point and a path to the UFR after it, with any volatility adjustment."""
        spread, ultimate = math.log1p(adjustment), math.log1p(self.ufr)
        last_forward += self.weights.get(self.point, 0.0) * spread
        liquid = np.log1p(market.spot[: self.point]) + spread
        beyond = MATURITIES[self.point :] - self.point
        forward = ultimate - (last_forward - ultimate) * np.expm1(-self.speed * beyond) / (self.speed * beyond)
        extended = (self.point * liquid[-1] + beyond * forward) / (self.point + beyond)
        return Curve(np.expm1(np.concatenate([liquid, extended])))


def bootstrap(maturities: Floats, swap_rates: Floats) -> Curve:
    """The curve on which each annual swap is at par, with a constant forward rate between their maturities."""
    from scipy.optimize import brentq  # slow to import, and only swap rates need it

    prices = np.ones(1)
    for maturity, rate in zip(maturities, swap_rates, strict=True):
        years = np.arange(1, maturity - prices.size + 2)
        forward = brentq(_swap_value, -0.5, 1.0, args=(rate, prices, years), xtol=1e-15)
        prices = np.append(prices, prices[-1] * np.exp(-forward * years))
    known = np.arange(1.0, prices.size)
    return Curve.through(known, prices[1:] ** (-1 / known) - 1)


def _swap_value(forward: float, rate: float, prices: Floats, years: Floats) -> float:
    later = prices[-1] * np.exp(-forward * years)
    return float(rate * (prices[1:].sum() + later.sum()) + later[-1] - 1)
