"""Each series alone: its lag, and the augmented Dickey-Fuller tests with a constant and a trend."""

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.tsatools import lagmat

from bilan.estimates import Floats
from bilan.forecast.sample import Sample
from schemas.forecast import Model

LEVELS = (0.1, 0.05, 0.01)
_RESIDUAL_LEVEL = 0.05
_SIZES = (25, 50, 100, 250, 500)

# At each of LEVELS, for samples of up to each of _SIZES and beyond: Fuller (1976), and Dickey and Fuller (1981).
_CRITICAL = {
    "tau3": (
        (-3.24, -3.18, -3.15, -3.13, -3.13, -3.12),
        (-3.60, -3.50, -3.45, -3.43, -3.42, -3.41),
        (-4.38, -4.15, -4.04, -3.99, -3.98, -3.96),
    ),
    "phi2": (
        (4.67, 4.31, 4.16, 4.07, 4.05, 4.03),
        (5.68, 5.13, 4.88, 4.75, 4.71, 4.68),
        (8.21, 7.02, 6.50, 6.22, 6.15, 6.09),
    ),
    "phi3": (
        (5.91, 5.61, 5.47, 5.39, 5.36, 5.34),
        (7.24, 6.73, 6.49, 6.34, 6.30, 6.25),
        (10.61, 9.31, 8.73, 8.43, 8.34, 8.27),
    ),
}


def critical_value(test: str, level: float, size: int) -> float:
    return _CRITICAL[test][LEVELS.index(level)][int(np.searchsorted(_SIZES, size))]


def rejects(test: str, statistic: float, critical: float) -> bool:
    """A t-ratio rejects below its critical value, and an F statistic above."""
    return bool(statistic < critical if test == "tau3" else statistic > critical)


def criteria(series: Floats, max_lag: int) -> pd.DataFrame:
    """By lag from 1, for autoregressions with a constant and a trend, all on the same periods."""
    lags, current = lagmat(series, max_lag, trim="both", original="sep")
    size, rows = len(current), []
    for lag in range(1, max_lag + 1):
        variance = OLS(current, np.column_stack([np.ones(size), np.arange(size), lags[:, :lag]])).fit().ssr / size
        penalties = np.array([2, 2 * np.log(np.log(size)), np.log(size)]) * lag / size
        rows.append((lag, *(np.log(variance) + penalties), variance * (size + lag + 2) / (size - lag - 2)))
    return pd.DataFrame(rows, columns=["lag", "aic", "hq", "sc", "fpe"])


def dickey_fuller(series: Floats, lag: int) -> tuple[dict[str, float], Floats]:
    """The three statistics and the residuals. A lag in levels is one fewer in differences."""
    changes = lagmat(np.diff(series), lag - 1, trim="both", original="in")
    size = len(changes)
    regressors = np.column_stack([series[lag - 1 : -1], np.arange(size), np.ones(size), changes[:, 1:]])
    fit, terms = OLS(changes[:, 0], regressors).fit(), np.eye(regressors.shape[1])
    statistics = {"tau3": fit.tvalues[0], "phi2": fit.f_test(terms[:3]).fvalue, "phi3": fit.f_test(terms[:2]).fvalue}
    return {test: float(value) for test, value in statistics.items()}, fit.resid


def examine(sample: Sample, settings: Model) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The criteria of each series' lags, and the tests of its level and of its changes."""
    lags, tests = [], []
    longest = min(settings.max_lag, len(sample) // 4)
    for name, level in zip(sample.names, sample.values.T, strict=True):
        for differenced, series in ((False, level), (True, np.diff(level))):
            table = criteria(series, longest)
            lag = int(table["lag"][table[settings.criterion].idxmin()])
            if not differenced:
                lags.append(table.assign(series=name, chosen=table["lag"] == lag))
            statistics, residuals = dickey_fuller(series, lag)
            reach = min(lag + 2 * sample.per_year, len(residuals) - 1)
            ljung_box = float(acorr_ljungbox(residuals, [reach], model_df=lag)["lb_pvalue"].iloc[0])
            for test, statistic in statistics.items():
                critical = critical_value(test, settings.level, len(residuals))
                tests.append(
                    (name, differenced, lag, test, statistic, critical, rejects(test, statistic, critical), ljung_box)
                )
    columns = ["series", "differenced", "lag", "test", "statistic", "critical", "rejected", "ljung_box"]
    return pd.concat(lags, ignore_index=True), pd.DataFrame(tests, columns=columns)


def review(tests: pd.DataFrame) -> list[str]:
    """The model takes each series to have one unit root, and no more."""
    roots = tests[tests["test"] == "tau3"]
    levels, changes = roots[~roots["differenced"]], roots[roots["differenced"]]
    findings = {
        "No unit root is found in {}: a stationary series counts as one long-run relation of its own.": levels[
            levels["rejected"]
        ],
        "Even the changes of {} may have a unit root, which the model does not allow for.": changes[
            ~changes["rejected"]
        ],
        "The residuals of {} are still correlated (Ljung-Box at 5%), which weakens the unit-root test.": levels[
            levels["ljung_box"] < _RESIDUAL_LEVEL
        ],
    }
    return [text.format(", ".join(rows["series"])) for text, rows in findings.items() if len(rows)]
