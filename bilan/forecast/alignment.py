"""Series of any frequency, brought to the model's periods and to their common span. Nothing is ever interpolated."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bilan.estimates import Floats, Integers
from bilan.forecast.sample import Sample, period_label, period_number
from schemas.forecast import PERIODS_A_YEAR, Series
from schemas.problems import InputError, Problem

DAILY = 0
_LONGEST_BREAK = 7  # days between two quotes, which a weekly series and any market holiday stay within
_MOST_NAMED = 6


@dataclass(frozen=True)
class Observations:
    """A series as its file has it, in order. `times` are periods, or days from 1970 where `per_year` is DAILY."""

    file: str
    per_year: int
    times: Integers
    values: Floats


@dataclass(frozen=True)
class Span:
    """What the settings ask of the sample. `file` is the one that holds them."""

    file: str
    frequency: str
    start: str | None
    end: str | None
    shortest: int


def align(
    observed: Mapping[str, Observations], settings: Mapping[str, Series], weights: Mapping[str, float], span: Span
) -> tuple[Sample, list[str]]:
    """The sample and its warnings. A period that a file covers only in part counts as missing."""
    per_year, names = PERIODS_A_YEAR[span.frequency], [*weights, *(name for name in settings if name not in weights)]
    series = {name: _modelled(name, observed[name], settings[name], per_year) for name in names}
    first = period_number(span.start) if span.start else max(each.index[0] for each in series.values())
    last = period_number(span.end) if span.end else min(each.index[-1] for each in series.values())
    table = pd.DataFrame(series).reindex(range(first, last + 1))
    problems = [
        _gap(observed[name].file, name, [period_label(period, per_year) for period in missing])
        for name in names
        if len(missing := table.index[table[name].isna()])
    ]
    if len(units := {settings[name].unit for name in weights} - {""}) > 1:
        message = f"benefits cannot be taken from premiums, since they are in {' and '.join(sorted(units))}"
        problems.append(Problem(span.file, message, "Bring them to one unit with `scale`, and give both that `unit`"))
    if len(table) < span.shortest:
        message = (
            f"the history is too short: the series share {len(table)} periods, from {period_label(first, per_year)} to "
            f"{period_label(last, per_year)}, and the backtest needs {span.shortest}"
        )
        problems.append(Problem(span.file, message, "Give longer series, or lower `horizon` or `min_training`"))
    if problems:
        raise InputError(problems)
    sample = Sample(
        tuple(names), np.array([weights.get(name, 0.0) for name in names]), per_year, int(first), table.to_numpy()
    )
    shortening = [name for name in names if series[name].index[-1] == last < series[names[0]].index[-1]]
    warning = f"The sample ends in {period_label(last, per_year)} with {', '.join(shortening)}, before the target does."
    return sample, [warning] if shortening and not span.end else []


def _modelled(name: str, observed: Observations, settings: Series, per_year: int) -> pd.Series:
    """By period, without the periods that are missing."""

    def refuse(message: str, remedy: str) -> InputError:
        return InputError([Problem(observed.file, f"the series `{name}` {message}", remedy)])

    if DAILY < observed.per_year < per_year:
        raise refuse("is quarterly and the model monthly", 'Set frequency = "quarterly", or leave this series out')
    values = settings.scale * _aggregated(observed, settings.aggregate, per_year)
    if settings.transform != "none" and (values <= 0).any():
        period = period_label(values.index[values <= 0][0], per_year)
        raise refuse(f"is not positive in {period}, so `{settings.transform}` has no meaning", "Remove `transform`")
    if settings.transform == "log":
        values = np.log(values)
    elif settings.transform == "year_on_year":
        values = (100 * (values / values.set_axis(values.index + per_year) - 1)).dropna()
    if values.empty:
        raise refuse("covers no whole period", "Give a longer series")
    return values


def _aggregated(observed: Observations, how: str, per_year: int) -> pd.Series:
    if observed.per_year == DAILY:
        months = observed.times.astype("datetime64[D]").astype("datetime64[M]").astype(int) + 12 * 1970
        periods = months // (12 // per_year)
        whole = [
            period for period in np.unique(periods) if _is_quoted(observed.times[periods == period], period, per_year)
        ]
    else:
        parts = observed.per_year // per_year
        periods = observed.times // parts
        found, counts = np.unique(periods, return_counts=True)
        whole = found[counts == parts].tolist()
    return pd.Series(observed.values).groupby(periods).agg(how).loc[whole]


def _is_quoted(days: Integers, period: int, per_year: int) -> bool:
    months = np.array([period, period + 1]) * (12 // per_year) - 12 * 1970
    start, after = months.astype("datetime64[M]").astype("datetime64[D]").astype(int)
    return bool(np.diff([start - 1, *days, after]).max() <= _LONGEST_BREAK)


def _gap(file: str, name: str, missing: list[str]) -> Problem:
    more = f" and {len(missing) - _MOST_NAMED} more" if len(missing) > _MOST_NAMED else ""
    message = f"the series `{name}` has a gap: it lacks all or part of {', '.join(missing[:_MOST_NAMED])}{more}"
    return Problem(file, message, "Complete the file, or keep the gap out of the sample with `start` or `end`")
