"""The histories that behaviour laws are fitted on."""

import pandas as pd

from bilan.readers.source import Reading, Source
from bilan.readers.table import read_table
from schemas.problems import InputError, Problem
from schemas.tables.behaviour import CAP_HISTORY, SWITCHING_HISTORY

_FEWEST_YEARS = 3


def read_cap_history(source: Source) -> Reading[pd.DataFrame]:
    """In order of years."""
    reading = _long_enough(source, read_table(source, CAP_HISTORY))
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
    reading = _long_enough(source, read_table(source, SWITCHING_HISTORY))
    table = reading.valid()
    gap = table["credited_rate"] - table["unit_linked_return"]
    for what, values in (("switching rate", table["switching_rate"]), ("gap between the two returns", gap)):
        if values.std() < 1e-12:
            raise source.refuse(f"the {what} is the same in every year", "Give years in which it differs")
    if abs(gap.corr(table["switching_rate"])) < 1e-9:
        raise source.refuse("switches do not move with the gap between the two returns", "Use the `fixed` law")
    return reading


def _long_enough(source: Source, reading: Reading[pd.DataFrame]) -> Reading[pd.DataFrame]:
    if (years := len(reading.valid())) < _FEWEST_YEARS:
        raise source.refuse(f"there are {years} years", f"Give at least {_FEWEST_YEARS}")
    return reading
