"""A risk-free curve."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bilan.estimates import Floats

LAST_MATURITY = 150
MATURITIES = np.arange(1.0, LAST_MATURITY + 1)


@dataclass(frozen=True)
class Curve:
    """Annually compounded spot rates for maturities of 1 to 150 years."""

    spot: Floats

    @classmethod
    def through(cls, maturities: ArrayLike, rates: ArrayLike) -> "Curve":
        """The curve through some spot rates, with constant forward rates between them and after the last."""
        maturities, rates = np.asarray(maturities, dtype=float), np.asarray(rates, dtype=float)
        spot = np.expm1(_log_growth(MATURITIES, maturities, rates) / MATURITIES)
        on_grid = np.isin(maturities, MATURITIES)
        spot[maturities[on_grid].astype(int) - 1] = rates[on_grid]
        return cls(spot)

    @classmethod
    def flat(cls, rate: float) -> "Curve":
        return cls(np.full(LAST_MATURITY, rate))

    def discount(self, time: ArrayLike) -> Floats:
        """Discount factors at any maturity, log-linear between years."""
        return np.exp(-_log_growth(np.asarray(time, dtype=float), MATURITIES, self.spot))

    def rounded(self, decimals: int) -> "Curve":
        return Curve(round_half_away(self.spot, decimals))


def round_half_away(values: ArrayLike, decimals: int) -> Floats:
    """Round as a spreadsheet does: halves away from zero, whichever side of them binary arithmetic lands."""
    scaled = np.round(np.asarray(values, dtype=float) * 10**decimals, 7)
    return np.sign(scaled) * np.floor(np.abs(scaled) + 0.5) / 10**decimals + 0.0


def _log_growth(time: Floats, maturities: Floats, rates: Floats) -> Floats:
    knots = np.append(0.0, maturities)
    growth = knots * np.log1p(np.append(0.0, rates))
    last_forward = (growth[-1] - growth[-2]) / (knots[-1] - knots[-2])
    return np.interp(time, knots, growth) + last_forward * np.maximum(time - knots[-1], 0.0)
