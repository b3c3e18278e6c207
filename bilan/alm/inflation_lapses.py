"""The inflation add-on to surrenders, fitted on a history of lapse rates and inflation."""

from dataclasses import dataclass

import numpy as np

from bilan.estimates import Floats

FEWEST_YEARS = 5
_BRACKETS = 10  # of one point each from 0%. Above them the add-on is flat
_CONFIDENCE = 0.95


@dataclass(frozen=True)
class AddOn:
    """The least-squares line of lapses on inflation, and its steps as [from inflation, extra lapse rate].

    `slope` is as fitted, even if negative. `structural_rate` is the lapse rate at zero inflation on the line kept.
    """

    slope: float
    slope_error: float
    structural_rate: float
    steps: list[list[float]]
    warnings: list[str]


def fit_add_on(inflation: Floats, lapses: Floats, steepness: float = 1.0) -> AddOn:
    """Each step is `exp(steepness * c) - 1`, where c is the line's mean rise over the bracket from zero inflation."""
    from scipy import stats  # slow to import

    line = stats.linregress(inflation, lapses)
    slope, warnings = max(line.slope, 0.0), []
    starts = np.arange(_BRACKETS + 1) / 100
    extra = np.minimum(np.expm1(steepness * slope * np.minimum(starts + 0.005, starts[-1])), 1.0)
    if not slope:
        warnings.append("Lapses do not rise with inflation in this history, so there is no add-on.")
    elif slope < stats.t.ppf((1 + _CONFIDENCE) / 2, inflation.size - 2) * line.stderr:
        warnings.append(f"The slope cannot be told from 0 at {_CONFIDENCE:.0%}: the history does not prove an add-on.")
    if slope and inflation.max() < starts[-1]:
        warnings.append(f"Inflation never passed {inflation.max():.1%} in this history. Higher steps are extrapolated.")
    steps = np.column_stack([starts, extra]).round(6).tolist() if slope else []
    structural = float(lapses.mean() - slope * inflation.mean())
    return AddOn(float(line.slope), float(line.stderr), structural, steps, warnings)
