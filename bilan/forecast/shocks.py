"""Shocked forecasts: some series are overwritten in the first periods, which then count as history."""

import numpy as np
import pandas as pd

from bilan.estimates import Floats
from bilan.forecast.sample import Sample
from bilan.forecast.vecm import Vecm
from schemas.forecast import Model, Shock

_NEAR_ZERO = 0.25  # of a series' standard deviation: against a smaller baseline, a percentage says nothing


def shocked_path(sample: Sample, model: Vecm, settings: Model, shock: Shock, horizon: int) -> Floats:
    """[period, series], the overwritten periods included."""
    start = model.forecast(sample.values, shock.periods)
    for name, change in shock.series.items():
        column = sample.names.index(name)
        start[:, column] = start[:, column] * change.scale + change.add
    extended = sample.followed_by(start)
    if shock.refit:
        model = Vecm.fit(extended, settings, model.lag, model.rank)
    return np.concatenate([start, model.forecast(extended.values, horizon - shock.periods)])


def effects(
    name: str, sample: Sample, model: Vecm, settings: Model, shock: Shock, horizon: int
) -> tuple[pd.DataFrame, list[str]]:
    """Against the baseline. `interaction` is the effect less those of the shock's series taken one at a time."""
    baseline, path = model.forecast(sample.values, horizon), shocked_path(sample, model, settings, shock, horizon)
    alone = [shock.model_copy(update={"series": {series: change}}) for series, change in shock.series.items()]
    summed = sum(shocked_path(sample, model, settings, each, horizon) - baseline for each in alone)
    tables = []
    for series, weights in sample.reported().items():
        difference, size = (path - baseline) @ weights, np.abs(baseline @ weights)
        columns = {
            "period": [sample.label(len(sample) + ahead) for ahead in range(horizon)],
            "value": path @ weights,
            "difference": difference,
            "relative": difference / np.where(size > _NEAR_ZERO * np.std(sample.values @ weights), size, np.nan),
            "interaction": difference - summed @ weights,
        }
        tables.append(pd.DataFrame({"shock": name, "series": series, **columns}))
    return pd.concat(tables, ignore_index=True), _review(name, sample, shock, path)


def _review(name: str, sample: Sample, shock: Shock, path: Floats) -> list[str]:
    findings = [f"The shock `{name}` refits the model on {shock.periods} invented periods."] if shock.refit else []
    for series in shock.series:
        column = sample.names.index(series)
        low, high, imposed = (
            sample.values[:, column].min(),
            sample.values[:, column].max(),
            path[: shock.periods, column],
        )
        if len(outside := imposed[(imposed < low) | (imposed > high)]):
            findings.append(
                f"The shock `{name}` takes {series} to {outside[-1]:.4g}, outside the sample's range of {low:.4g} to "
                f"{high:.4g}: the model has seen nothing like it."
            )
    return findings
