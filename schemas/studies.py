"""What is stored beside runs and campaigns: forecasts of net inflows, and outlooks, which project the solvency.

A kind `forecast` has a folder `forecasts/` in the home and a table `forecasts` with a row for each. All its tables have a
first column `forecast_id`.
"""

HEAD = (
    "created_at TIMESTAMP, title VARCHAR, file VARCHAR, settings JSON, inputs JSON, versions JSON, summary JSON, "
    "warnings JSON"
)
_TASKS = ("The audit trail", "name VARCHAR, cached BOOLEAN, key VARCHAR, inputs VARCHAR[], outputs VARCHAR[]")

_FORECAST = {
    "forecast_history": ("The series as modelled", "series VARCHAR, period VARCHAR, value DOUBLE"),
    "forecast_lags": (
        "The information criteria of each lag: for each series, and for the system, whose `series` is empty",
        "series VARCHAR, lag INTEGER, aic DOUBLE, hq DOUBLE, sc DOUBLE, fpe DOUBLE, chosen BOOLEAN",
    ),
    "forecast_unit_roots": (
        "Dickey-Fuller tests of each series and of its changes, with the Ljung-Box test of their residuals",
        "series VARCHAR, differenced BOOLEAN, lag INTEGER, test VARCHAR, statistic DOUBLE, critical DOUBLE, "
        "rejected BOOLEAN, ljung_box DOUBLE",
    ),
    "forecast_ranks": (
        "Johansen's trace test of each rank",
        "rank INTEGER, eigenvalue DOUBLE, trace DOUBLE, corrected_trace DOUBLE, critical_10 DOUBLE, critical_5 DOUBLE, "
        "critical_1 DOUBLE",
    ),
    "forecast_coefficients": (
        "The error-correction model",
        "matrix VARCHAR, equation VARCHAR, term VARCHAR, value DOUBLE",
    ),
    "forecast_paths": (
        "The forecast of each series, with its intervals",
        "series VARCHAR, period VARCHAR, value DOUBLE, standard_error DOUBLE, low_95 DOUBLE, low_80 DOUBLE, "
        "high_80 DOUBLE, high_95 DOUBLE",
    ),
    "forecast_shocks": (
        "Each shocked forecast against the baseline",
        "shock VARCHAR, series VARCHAR, period VARCHAR, value DOUBLE, difference DOUBLE, relative DOUBLE, interaction DOUBLE",
    ),
    "forecast_backtest": (
        "Each past forecast of the net inflow, with the naive ones and what happened",
        "origin VARCHAR, horizon INTEGER, lag INTEGER, rank INTEGER, last_known DOUBLE, actual DOUBLE, model DOUBLE, "
        "standard_error DOUBLE, naive DOUBLE, seasonal_naive DOUBLE, scale DOUBLE",
    ),
    "forecast_scores": (
        "The backtest's errors by method and horizon. Horizon 0 is all of them together",
        "method VARCHAR, horizon INTEGER, forecasts INTEGER, rmse DOUBLE, mae DOUBLE, mase DOUBLE, hit_rate DOUBLE, "
        "coverage DOUBLE",
    ),
    "forecast_tasks": _TASKS,
}

_OUTLOOK = {
    "outlook_years": (
        "The run that closes each year-end of each case. Join it to `metrics` on `run_id`",
        "case_name VARCHAR, year INTEGER, date DATE, run_id VARCHAR, folder VARCHAR",
    ),
    "outlook_figures": (
        "The main metrics at each year-end, and the market and the flows of the year that led to it",
        "case_name VARCHAR, year INTEGER, name VARCHAR, value DOUBLE, standard_error DOUBLE",
    ),
    "outlook_tasks": _TASKS,
}

# For each kind: what one is, and each of its tables' description and columns.
STUDIES = {
    "forecast": ("Each forecast of net inflows", _FORECAST),
    "outlook": ("Each projection of the solvency", _OUTLOOK),
}

# The same tables as the database declares them.
STUDY_TABLES = {
    name: (meaning, f"{kind}_id VARCHAR, {columns}")
    for kind, (description, tables) in STUDIES.items()
    for name, (meaning, columns) in {f"{kind}s": (description, HEAD), **tables}.items()
}
