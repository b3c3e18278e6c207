"""The system's lag and its number of long-run relations.

statsmodels' `coint_johansen` has no case with a trend restricted to the relations: its `det_order=1` detrends the series
first, and has other critical values. The trace statistic is therefore taken here from the canonical correlations.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.linalg import subspace_angles

from bilan.forecast.design import Design, Terms, least_squares
from bilan.forecast.sample import Sample
from schemas.forecast import Model

# Osterwald-Lenum (1992), tables 2* (restricted trend) and 1* (restricted constant): at 10%, 5% and 1%, by the number of
# series less the rank.
_CRITICAL = {
    True: (
        (10.49, 22.76, 39.06, 59.14, 83.20, 110.42, 141.01, 176.67, 215.17, 256.72, 303.13),
        (12.25, 25.32, 42.44, 62.99, 87.31, 114.90, 146.76, 182.82, 222.21, 263.42, 310.81),
        (16.26, 30.45, 48.45, 70.05, 96.58, 124.75, 158.49, 196.08, 234.41, 279.07, 327.45),
    ),
    False: (
        (7.52, 17.85, 32.00, 49.65, 71.86, 97.18, 126.58, 159.48, 196.37, 236.54, 282.45),
        (9.24, 19.96, 34.91, 53.12, 76.07, 102.14, 131.70, 165.58, 202.92, 244.15, 291.40),
        (12.97, 24.60, 41.07, 60.16, 84.45, 111.01, 143.09, 177.20, 215.74, 257.68, 307.64),
    ),
}
_COLUMNS = {0.1: "critical_10", 0.05: "critical_5", 0.01: "critical_1"}
_PERIODS_PER_COEFFICIENT = 2  # with fewer, every criterion prefers the longest lag, which only fits the noise


@dataclass(frozen=True)
class Selection:
    """`lags` holds the criteria of each lag tried, and `ranks` the trace tests."""

    lag: int
    rank: int
    tested_rank: int
    lags: pd.DataFrame
    ranks: pd.DataFrame


def select(sample: Sample, settings: Model) -> Selection:
    lags = lag_criteria(sample, settings)
    lag = settings.lag or int(lags["lag"][lags[settings.criterion].idxmin()])
    ranks = trace_tests(sample, settings, lag)
    tested = decide_rank(ranks, settings)
    rank = 1 if settings.method == "engle_granger" else tested if settings.rank is None else settings.rank
    return Selection(lag, rank, tested, lags.assign(chosen=lags["lag"] == lag), ranks)


def lag_criteria(sample: Sample, settings: Model) -> pd.DataFrame:
    """Of the autoregression in levels with the model's deterministic terms, at each lag on the same periods."""
    count, longest, rows = len(sample.names), _longest_lag(sample, settings), []
    for lag in range(1, longest + 1):
        skipped = longest - lag
        design = Design.of(replace(sample, first=sample.first + skipped, values=sample.values[skipped:]), settings, lag)
        regressors = np.column_stack([design.levels, design.short_run])
        size, width = regressors.shape
        _, residuals = least_squares(design.changes, regressors)
        fit = np.linalg.slogdet(residuals.T @ residuals / size)[1]
        penalties = np.array([2, 2 * np.log(np.log(size)), np.log(size)]) * count * width / size
        rows.append((lag, *(fit + penalties), np.exp(fit) * ((size + width) / (size - width)) ** count))
    return pd.DataFrame(rows, columns=["lag", "aic", "hq", "sc", "fpe"])


def _longest_lag(sample: Sample, settings: Model) -> int:
    terms = 1 + len(Terms.of(sample, settings, 1).outside(np.arange(1)))
    room = (len(sample) - _PERIODS_PER_COEFFICIENT * terms) // (_PERIODS_PER_COEFFICIENT * len(sample.names) + 1)
    return max(1, min(settings.max_lag, room))


def trace_tests(sample: Sample, settings: Model, lag: int) -> pd.DataFrame:
    design = Design.of(sample, settings, lag)
    changes, levels = (least_squares(part, design.short_run)[1] for part in (design.changes, design.levels))
    angles = subspace_angles(*(part / np.linalg.norm(part, axis=0) for part in (levels, changes)))
    eigenvalues, (size, count) = np.cos(np.sort(angles)) ** 2, changes.shape
    trace = -size * np.cumsum(np.log1p(-eigenvalues)[::-1])[::-1]
    return critical_values(count, settings.trend).assign(
        eigenvalue=eigenvalues, trace=trace, corrected_trace=trace * (size - count * lag) / size
    )


def critical_values(count: int, trend: bool) -> pd.DataFrame:
    by_level = zip(_COLUMNS.values(), _CRITICAL[trend], strict=True)
    return pd.DataFrame({"rank": range(count), **{name: values[:count][::-1] for name, values in by_level}})


def decide_rank(tests: pd.DataFrame, settings: Model) -> int:
    """The first rank that is not rejected."""
    kept = tests["corrected_trace" if settings.small_sample else "trace"] <= tests[_COLUMNS[settings.level]]
    return int(kept.idxmax()) if kept.any() else len(tests)


def review(selection: Selection, settings: Model) -> list[str]:
    findings = []
    if selection.rank != selection.tested_rank:
        findings.append(f"The model has rank {selection.rank}, and the trace test finds {selection.tested_rank}.")
    elif selection.rank == 0:
        findings.append("No long-run relation is found: the model is an autoregression of the changes alone.")
    if settings.lag is None and len(selection.lags) < settings.max_lag:
        findings.append(f"The history is too short to try lags beyond {len(selection.lags)}.")
    return findings
