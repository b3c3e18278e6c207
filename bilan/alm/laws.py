"""Behaviour laws as functions of market figures, for the projection and for their calibration."""

import numpy as np
from numpy.typing import ArrayLike

from bilan.estimates import Floats
from schemas.base import Corridor
from schemas.behaviour import ExpectedRate
from schemas.switching import Switching

ROUNDING = 1e-9  # a rate this close to a threshold has reached it


def corridor(gap: ArrayLike, low: float, high: float, law: Corridor) -> Floats:
    """`low` up to alpha, 0 from beta to gamma, `high` from delta, and straight lines between."""
    gap = np.asarray(gap, dtype=float)
    below, above = (law.beta - gap) / (law.beta - law.alpha), (gap - law.gamma) / (law.delta - law.gamma)
    return low * np.clip(below, 0.0, 1.0) + high * np.clip(above, 0.0, 1.0)


def livret_a(law: ExpectedRate, one_year: Floats, inflation: Floats) -> Floats:
    return np.maximum((one_year + inflation) / 2, law.livret_a_floor)


def benchmark(law: ExpectedRate, livret_a: Floats, ten_year: Floats, inflation: Floats) -> Floats:
    if law.law == "market":
        return ten_year
    rates = {"livret_a": livret_a, "ten_year_rate": ten_year, "inflation": inflation}
    return np.sum([weight * rates[name] for name, weight in sorted(law.benchmark.items())], axis=0)


def expectation_terms(law: ExpectedRate) -> tuple[float, float, float]:
    """The weights of the benchmark and of last year's credited rate, and the cap above that rate."""
    if law.law == "market":
        return 1.0, 0.0, np.inf
    return law.benchmark_weight, law.credited_weight, np.inf if law.law == "blend" or law.cap is None else law.cap


def expected_rate(law: ExpectedRate, benchmark: Floats, last_credited: Floats) -> Floats:
    on_benchmark, on_credited, cap = expectation_terms(law)
    return np.minimum(on_benchmark * benchmark + on_credited * last_credited, last_credited + cap)


def market_switch(law: Switching, equity_gap: Floats) -> Floats:
    """The part of the switching rate that the market sets, from the equity return less the 10-year rate.

    A negative rate goes back to euro. The regression law adds `switch_slope` times its own gap.
    """
    rate = np.zeros_like(equity_gap)
    if law.law == "fixed":
        rate += law.rate or 0.0
    elif law.law == "regression":
        rate += law.intercept
    elif law.law == "corridor":
        bounds = law.corridor_in_use()
        rate = corridor(equity_gap, 0.0 if law.one_way else bounds.minimum, bounds.maximum, bounds)
    elif law.law == "power":
        exponent, coefficient = law.power_in_use()
        rate = coefficient * np.where(equity_gap > ROUNDING, equity_gap, 0.0) ** exponent
    return law.scale * rate


def switch_slope(law: Switching) -> float:
    return law.scale * law.slope if law.law == "regression" else 0.0


def inflation_add_on(steps: tuple[tuple[float, float], ...], inflation: Floats) -> Floats:
    levels, rates = [level for level, _ in steps], [0.0, *(rate for _, rate in steps)]
    return np.array(rates)[np.searchsorted(levels, inflation + ROUNDING)]
