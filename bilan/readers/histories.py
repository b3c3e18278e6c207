"""The histories that laws of lapses and switching are fitted on."""

import pandas as pd

from bilan.alm.inflation_lapses import FEWEST_YEARS
from bilan.readers.source import Reading, Source
from bilan.readers.table import read_table
from bilan.reinsurance.history import LapseHistory
from schemas.columns import Table
from schemas.problems import InputError, Problem, for_rows
from schemas.tables import LAPSE_HISTORY
from schemas.tables.behaviour import CAP_HISTORY, SWITCHING_HISTORY
from schemas.tables.market import INFLATION_HISTORY

_FEWEST_OBSERVATIONS, _FEWEST_BEHAVIOUR_YEARS = 12, 3


def read_lapse_history(source: Source) -> Reading[LapseHistory]:
    reading = _long_enough(source, LAPSE_HISTORY, _FEWEST_OBSERVATIONS, "observations")
    table = reading.valid().sort_values("date")
    months = (12 * table["date"].dt.year + table["date"].dt.month).diff().iloc[1:]
    step = max(months.mode().iloc[0], 1)
    message, remedy = f"this date is not {step:g} months after the one before", "Give one row for every period"
    gaps = for_rows(months.index[months != step], lambda row: Problem(source.name, message, remedy, int(row), "date"))
    return Reading(source.name, LapseHistory(table["rate"].to_numpy(), step / 12), (*reading.problems, *gaps))


def read_inflation_history(source: Source) -> Reading[pd.DataFrame]:
    reading = _long_enough(source, INFLATION_HISTORY, FEWEST_YEARS)
    table = reading.valid()
    if table["inflation"].nunique() == 1:
        raise source.refuse("inflation is the same in every year", "Give years in which it differs", column="inflation")
    return reading


def read_cap_history(source: Source) -> Reading[pd.DataFrame]:
    """In order of years."""
    reading = _long_enough(source, CAP_HISTORY, _FEWEST_BEHAVIOUR_YEARS)
    table = reading.valid().sort_values("year")
    problems = [
        Problem(source.name, "the year before is missing", "Give consecutive years", int(row), "year")
        for row in table.index[table["year"].diff() > 1]
    ]
    problems += [
        Problem(source.name, "the cell is empty", "Fill it in: only the first year may go without", int(row), name)
        for name in table
        for row in table.index[1:][table[name].iloc[1:].isna()]
    ]
    if problems:
        raise InputError(problems)
    return Reading(source.name, table, reading.problems)


def read_switching_history(source: Source) -> Reading[pd.DataFrame]:
    reading = _long_enough(source, SWITCHING_HISTORY, _FEWEST_BEHAVIOUR_YEARS)
    table = reading.valid()
    gap = table["credited_rate"] - table["unit_linked_return"]
    for what, values in (("switching rate", table["switching_rate"]), ("gap between the two returns", gap)):
        if values.std() < 1e-12:
            raise source.refuse(f"the {what} is the same in every year", "Give years in which it differs")
    if abs(gap.corr(table["switching_rate"])) < 1e-9:
        raise source.refuse("switches do not move with the gap between the two returns", "Use the `fixed` law")
    return reading


def _long_enough(source: Source, table: Table, fewest: int, rows: str = "years") -> Reading[pd.DataFrame]:
    reading = read_table(source, table)
    if (count := len(reading.valid())) < fewest:
        raise source.refuse(f"there are {count} {rows}", f"Give at least {fewest}")
    return reading
