"""The cap on the expected rate and the regression law of switching, each fitted on an insurer's history."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.stats import linregress

from bilan.alm import laws
from bilan.estimates import Floats
from schemas.base import Corridor
from schemas.behaviour import ExpectedRate

CAPS = np.arange(101) / 2000  # to 5%, by 0.05 point: the loss has flat stretches, on which no gradient can be followed
_SAME_LOSS = 1e-12
_WEAK_FIT = 0.5


@dataclass(frozen=True)
class CapFit:
    """`losses` are for each of `caps`. `fitted` and `uncapped` are each year's dynamic lapse rates."""

    cap: float
    minimisers: list[float]
    caps: list[float]
    losses: list[float]
    fitted: list[float]
    uncapped: list[float]
    warnings: list[str]


def fit_cap(history: pd.DataFrame, law: ExpectedRate, lapses: Corridor) -> CapFit:
    """By the Euclidean distance to the observed lapses. Of equal caps the largest is kept, since it lets most lapse."""
    last_credited, years = history["credited_rate"].to_numpy()[:-1], history.iloc[1:]
    benchmark = laws.benchmark(law, *(years[name].to_numpy() for name in ("livret_a", "ten_year_rate", "inflation")))

    def dynamic_lapses(cap: float | None) -> Floats:
        expected = laws.expected_rate(law.model_copy(update={"law": "capped", "cap": cap}), benchmark, last_credited)
        return laws.corridor(years["credited_rate"].to_numpy() - expected, lapses.maximum, lapses.minimum, lapses)

    losses = np.array([np.linalg.norm(years["dynamic_lapse_rate"] - dynamic_lapses(cap)) for cap in CAPS])
    best = CAPS[losses <= losses.min() + _SAME_LOSS]
    fitted, uncapped, warnings = dynamic_lapses(best[-1]), dynamic_lapses(None), []
    if len(best) > 1:
        warnings.append(f"{len(best)} caps from {best[0]:.2%} to {best[-1]:.2%} fit equally well. The largest is kept.")
    if np.abs(fitted - uncapped).max() <= _SAME_LOSS:
        warnings.append("The cap never binds in this history, which therefore gives no ground for one.")
    elif best[-1] == CAPS[-1]:
        warnings.append("The best cap is the largest one tried.")
    return CapFit(
        float(best[-1]), best.tolist(), CAPS.tolist(), losses.tolist(), fitted.tolist(), uncapped.tolist(), warnings
    )


@dataclass(frozen=True)
class Line:
    slope: float
    intercept: float


@dataclass(frozen=True)
class SwitchingFit:
    """The gap is the credited rate less the unit-linked return.

    `direct` is the switching rate regressed on the gap. `inverted` is `gap_on_rate` turned round, as the preset is, which
    makes its slope steeper by 1 / `r_squared`.
    """

    gap_on_rate: Line
    inverted: Line
    direct: Line
    r_squared: float
    warnings: list[str]


def fit_switching(history: pd.DataFrame) -> SwitchingFit:
    rate, gap = history["switching_rate"], history["credited_rate"] - history["unit_linked_return"]
    direct, reverse = linregress(gap, rate), linregress(rate, gap)
    r_squared, warnings = float(direct.rvalue**2), []
    if r_squared < _WEAK_FIT:
        warnings.append(
            f"The gap explains {r_squared:.0%} of the changes in switching, so the inverted line is "
            f"{1 / r_squared:.1f} times as steep as the direct one."
        )
    if direct.slope > 0:
        warnings.append("Switches to unit-linked rise when the euro fund does better, which is the wrong way round.")
    return SwitchingFit(
        Line(float(reverse.slope), float(reverse.intercept)),
        Line(float(1 / reverse.slope), float(-reverse.intercept / reverse.slope)),
        Line(float(direct.slope), float(direct.intercept)),
        r_squared,
        warnings,
    )
