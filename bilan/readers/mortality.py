"""Mortality tables, built in or from a file."""

from pathlib import Path

import numpy as np

from bilan.alm.mortality import MortalityTable
from bilan.readers.source import DATA, Reading, Source
from bilan.readers.table import read_table
from schemas.problems import Problem, errors, for_rows
from schemas.tables import MORTALITY

_SEXES = ["male", "female"]


def built_in_tables() -> dict[str, Path]:
    return {path.stem: path for path in (DATA / "mortality").glob("*.csv")}


def read_mortality(source: Source) -> Reading[MortalityTable]:
    reading = read_table(source, MORTALITY)
    if not reading.is_valid:
        return Reading(source.name, None, reading.problems)
    table = reading.valid().sort_values("age")
    values, first_age = table[_SEXES].to_numpy().T.copy(), int(table["age"].iloc[0])
    # Survivors on a radix of 1 start there and fall, which death rates never do.
    are_survivors = (values > 1).any() or ((values[:, 0] == 1).all() and (np.diff(values) <= 0).all())

    def flag(bad: np.ndarray, column: str, message: str, remedy: str) -> list[Problem]:
        return for_rows(table.index[bad], lambda row: Problem(source.name, message, remedy, int(row), column))

    problems = [
        *reading.problems,
        *flag(table["age"].diff() > 1, "age", "the age before this one is missing", "Give every age"),
    ]
    for sex in _SEXES if are_survivors else ():
        remedy = (
            "A table with values above 1 is read as survivors. Write death rates as decimals, 0.004 for 4 per thousand"
        )
        problems += flag(table[sex].diff() > 0, sex, "survivors rise with age", remedy)
    if errors(problems):
        return Reading(source.name, None, tuple(problems))
    mortality = MortalityTable.from_survivors(first_age, values) if are_survivors else MortalityTable(first_age, values)
    return Reading(source.name, mortality, tuple(problems))
