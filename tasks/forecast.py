"""The steps of a net-inflow forecast."""

import pandas as pd

from bilan.forecast import backtest as backtests
from bilan.forecast import selection, shocks, unit_roots
from bilan.forecast.alignment import Observations, Span, align
from bilan.forecast.design import Design
from bilan.forecast.sample import Sample
from bilan.forecast.vecm import Vecm
from bilan.readers.series import read_series
from bilan.readers.source import Reading, Source
from schemas.forecast import Model, Series, Shock
from schemas.problems import InputError
from tasks.step import Parts, Step


@Step
def read(source: Source, heading: str | None, line: int | None) -> Reading[Observations]:
    """Parse one series, keeping its problems to be listed with those of the others."""
    return read_series(source, heading, line)


@Step
def sample(
    readings: dict[str, Reading[Observations]], series: dict[str, Series], weights: dict[str, float], span: Span
) -> Parts:
    """Bring the series to the same periods, or refuse them."""
    if problems := dict.fromkeys(problem for reading in readings.values() for problem in reading.problems):
        raise InputError(problems)
    aligned, warnings = align({name: each.valid() for name, each in readings.items()}, series, weights, span)
    Design.of(aligned, Model(), 1)  # refuses a series that is flat or repeats another, before any test divides by it
    return Parts(sample=aligned, history=aligned.table(), warnings=warnings)


@Step
def stationarity(sample: Sample, settings: Model) -> Parts:
    """Choose each series' lag, and test its level and its changes for a unit root."""
    lags, tests = unit_roots.examine(sample, settings)
    return Parts(lags=lags, unit_roots=tests, warnings=unit_roots.review(tests))


@Step
def estimate(sample: Sample, settings: Model) -> Parts:
    """Choose the system's lag and rank, and fit the error-correction model."""
    chosen = selection.select(sample, settings)
    model = Vecm.fit(sample, settings, chosen.lag, chosen.rank)
    unused = sorted(set(settings.dummies) - {sample.label(row) for row in range(chosen.lag, len(sample))})
    return Parts(
        model=model,
        choices={"lag": chosen.lag, "rank": chosen.rank, "tested_rank": chosen.tested_rank},
        lags=chosen.lags.assign(series=""),
        ranks=chosen.ranks,
        coefficients=model.coefficients(sample.names),
        warnings=selection.review(chosen, settings)
        + [f"The dummy of {period} is outside the periods fitted, and is left out." for period in unused],
    )


@Step
def baseline(sample: Sample, model: Vecm, horizon: int) -> pd.DataFrame:
    """Forecast every series, with its intervals."""
    return model.paths(sample, horizon)


@Step
def shocked(name: str, sample: Sample, model: Vecm, settings: Model, shock: Shock, horizon: int) -> Parts:
    """Forecast under one shock."""
    effects, warnings = shocks.effects(name, sample, model, settings, shock, horizon)
    return Parts(effects=effects, warnings=warnings)


@Step
def backtest(sample: Sample, settings: Model, training: int, horizon: int) -> Parts:
    """Forecast from each past period, and score the model against the naive forecasts."""
    forecasts = backtests.backtest(sample, settings, training, horizon)
    scores = backtests.scores(forecasts)
    return Parts(backtest=forecasts, scores=scores, verdict=backtests.verdict(scores))
