"""The rolling-origin backtest of the net inflow. Each window chooses its own lag and rank, and sees nothing later."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from bilan.forecast.sample import Sample
from bilan.forecast.selection import select
from bilan.forecast.vecm import Vecm
from schemas.forecast import Model

BENCHMARKS = ("naive", "seasonal_naive")
ALL_HORIZONS = 0


def backtest(sample: Sample, settings: Model, training: int, horizon: int) -> pd.DataFrame:
    """The naive forecast repeats the last value, and the seasonal one the last value of the same season.

    `scale` is the window's own mean absolute error of the naive forecast, one period ahead.
    """
    inflow, tables = sample.net_inflow, []
    for known in range(training, len(sample)):
        window, ahead = sample.head(known), np.arange(min(horizon, len(sample) - known))
        chosen = select(window, settings)
        model = Vecm.fit(window, settings, chosen.lag, chosen.rank)
        columns = {
            "horizon": ahead + 1,
            "lag": chosen.lag,
            "rank": chosen.rank,
            "last_known": inflow[known - 1],
            "actual": inflow[known + ahead],
            "model": model.forecast(window.values, ahead.size) @ sample.weights,
            "standard_error": model.standard_errors(sample.weights, ahead.size),
            "naive": inflow[known - 1],
            "seasonal_naive": inflow[known - sample.per_year + ahead % sample.per_year],
            "scale": np.abs(np.diff(inflow[:known])).mean(),
        }
        tables.append(pd.DataFrame({"origin": sample.label(known - 1), **columns}))
    return pd.concat(tables, ignore_index=True)


def scores(forecasts: pd.DataFrame) -> pd.DataFrame:
    """The naive forecast calls no direction, so it has no hit rate. `coverage` is that of the model's 95% interval."""
    rows = []
    for method in ("model", *BENCHMARKS):
        for horizon, part in [(ALL_HORIZONS, forecasts), *forecasts.groupby("horizon")]:
            miss = (part[method] - part["actual"]).abs()
            called, seen = (np.sign(part[name] - part["last_known"]) for name in (method, "actual"))
            rows.append(
                {
                    "method": method,
                    "horizon": horizon,
                    "forecasts": len(part),
                    "rmse": np.sqrt((miss**2).mean()),
                    "mae": miss.mean(),
                    "mase": (miss / part["scale"]).mean(),
                    "hit_rate": (called == seen)[called != 0].mean(),
                    "coverage": (miss <= ndtri(0.975) * part["standard_error"]).mean() if method == "model" else np.nan,
                }
            )
    return pd.DataFrame(rows)


def verdict(table: pd.DataFrame) -> dict[str, Any]:
    """The model beats the naive forecasts if its RMSE over all horizons is under both of theirs."""
    rmse = table.pivot(index="horizon", columns="method", values="rmse")
    wins = rmse["model"] < rmse[list(BENCHMARKS)].min(axis=1)
    overall = table[(table["method"] == "model") & (table["horizon"] == ALL_HORIZONS)].iloc[0]
    return {
        "beats_naive": bool(wins[ALL_HORIZONS]),
        "rmse": {method: float(rmse[method][ALL_HORIZONS]) for method in ("model", *BENCHMARKS)},
        "horizons_lost": [int(horizon) for horizon in wins.index[~wins] if horizon != ALL_HORIZONS],
        "origins": int(table["forecasts"][table["horizon"] == 1].iloc[0]),
        "coverage": float(overall["coverage"]),
    }
