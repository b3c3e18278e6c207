"""The lapse process, estimated on a history of lapse rates."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from bilan.estimates import Floats
from schemas.defences import Pricing

_FALSE_JUMP = 0.01  # chance that a history with no jump shows one
_SLOWEST, _FASTEST = 0.01, 50.0


@dataclass(frozen=True)
class LapseHistory:
    """Annualised rates, `step` years apart."""

    rates: Floats
    step: float


def fit(history: LapseHistory, stated: Pricing) -> tuple[Pricing, int]:
    """The stated process with what the history shows, and the number of jumps found.

    Each rate is regressed on the last. A rise too large for a normal residual is a jump, and is left out of the next
    regression. With no jump, the stated ones stand: a calm history does not show that there can be none.
    """
    before, after, step = history.rates[:-1], history.rates[1:], history.step
    threshold, is_jump = -ndtri(_FALSE_JUMP / after.size), np.zeros(after.size, bool)
    for _ in range(20):
        x, y = before[~is_jump], after[~is_jump]
        slope = np.cov(x, y, bias=True)[0, 1] / x.var() if x.var() > 1e-18 else 0.0
        slope = min(max(slope, math.exp(-_FASTEST * step)), math.exp(-_SLOWEST * step))
        residuals = after - slope * before - (y - slope * x).mean()
        # The median deviation, unlike the standard one, is not blown up by the jumps that are still to be found.
        centred = residuals - np.median(residuals)
        found = centred > max(threshold * np.median(np.abs(centred)) / ndtri(0.75), 1e-4)
        if (found == is_jump).all():
            break
        is_jump = found
    speed = -math.log(slope) / step
    estimates = {
        "mean_reversion": speed,
        "volatility": float(residuals[~is_jump].std()) * math.sqrt(2 * speed / (1 - slope**2)),
    }
    if is_jump.any():
        sizes = residuals[is_jump] * speed * step / (1 - slope)  # a jump has partly faded by the end of its period
        estimates |= {
            "jump_intensity": sizes.size / (after.size * step) * (1 - stated.contagion),
            "jump_size": float(sizes.mean()),
            "jump_spread": float(sizes.std(ddof=1)) if sizes.size > 1 else stated.jump_spread,
        }
    return stated.model_copy(update=estimates), int(is_jump.sum())
