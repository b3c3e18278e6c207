"""Smith-Wilson, as EIOPA applies it until January 2027 (Delegated Regulation 2015/35, Art. 43-51)."""

import math
from dataclasses import dataclass

import numpy as np

from bilan.curves.curve import MATURITIES, Curve
from bilan.estimates import Floats
from schemas.rules import CurveRule

_ALPHA_UNIT = 1_000_000  # EIOPA gives alpha to six decimals


@dataclass(frozen=True)
class Instruments:
    """What a curve is fitted to: cash flows by payment date (rows) and instrument (columns), and prices."""

    dates: Floats
    flows: Floats
    prices: Floats

    @classmethod
    def swaps(cls, maturities: Floats, rates: Floats) -> "Instruments":
        dates = np.arange(1.0, maturities.max() + 1)
        flows = rates * (dates[:, None] <= maturities) + (dates[:, None] == maturities)
        return cls(dates, flows, np.ones(maturities.size))

    @classmethod
    def zero_coupons(cls, maturities: Floats, rates: Floats) -> "Instruments":
        return cls(maturities, np.eye(maturities.size), (1 + rates) ** -maturities)


@dataclass(frozen=True)
class SmithWilson:
    """A fitted curve. `qb` is the vector that EIOPA publishes."""

    ufr: float
    alpha: float
    dates: Floats
    qb: Floats

    @classmethod
    def fit(cls, instruments: Instruments, ufr: float, alpha: float) -> "SmithWilson":
        dates = instruments.dates
        q = (1 + ufr) ** -dates[:, None] * instruments.flows
        weights = np.linalg.solve(q.T @ _wilson(dates, dates, alpha) @ q, instruments.prices - q.sum(axis=0))
        return cls(ufr, alpha, dates, q @ weights)

    @classmethod
    def calibrate(cls, instruments: Instruments, ufr: float, rule: CurveRule) -> "SmithWilson":
        """The fit with the smallest alpha that brings the forward rate to the UFR at the convergence point."""

        def converges(units: int) -> bool:
            fitted = cls.fit(instruments, ufr, units / _ALPHA_UNIT)
            return fitted.convergence_gap(rule.convergence_point) <= rule.convergence_tolerance

        # The gap is not monotonic in alpha, so walk up to its first crossing and refine, rather than bisect.
        units = round(rule.minimum_alpha * _ALPHA_UNIT)
        if not converges(units):
            for step in (1000, 100, 10, 1):
                while not converges(units + step):
                    units += step
                    if units > _ALPHA_UNIT:
                        raise ValueError("no alpha under 1 brings these rates to the ultimate forward rate")
            units += 1
        return cls.fit(instruments, ufr, units / _ALPHA_UNIT)

    def convergence_gap(self, time: float) -> float:
        """Distance between the forward intensity at `time` and the ultimate one."""
        tail = np.sinh(self.alpha * self.dates) @ self.qb * math.exp(-self.alpha * time)
        return float(self.alpha * abs(tail / (1 + self.alpha * self.dates @ self.qb - tail)))

    def curve(self) -> Curve:
        prices = (1 + self.ufr) ** -MATURITIES * (1 + _wilson(MATURITIES, self.dates, self.alpha) @ self.qb)
        if (prices <= 0).any():
            raise ValueError("these rates give a negative discount factor")
        return Curve(prices ** (-1 / MATURITIES) - 1)


def with_adjustment(basic: Curve, adjustment: float, ufr: float, rule: CurveRule) -> SmithWilson:
    """Add the volatility adjustment at every liquid year, and fit again with a new alpha."""
    liquid = slice(rule.last_liquid_point)
    return SmithWilson.calibrate(
        Instruments.zero_coupons(MATURITIES[liquid], basic.spot[liquid] + adjustment), ufr, rule
    )


def _wilson(times: Floats, dates: Floats, alpha: float) -> Floats:
    shorter, longer = np.minimum.outer(times, dates), np.maximum.outer(times, dates)
    return alpha * shorter - np.exp(-alpha * longer) * np.sinh(alpha * shorter)
