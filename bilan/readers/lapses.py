"""Structural lapses, as rows or as a matrix of ages and seniorities."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from bilan.readers.cells import read_cells
from bilan.readers.headers import Headers
from bilan.readers.source import Reading, Source
from bilan.readers.table import header_score, parse_table
from schemas.columns import Table, rate
from schemas.names import plain_letters
from schemas.problems import Problem, for_rows
from schemas.tables import LAPSES

_AXES = Table(LAPSES.name, "", (LAPSES["seniority"], LAPSES["age"]))


def read_lapses(source: Source) -> Reading[pd.DataFrame]:
    score = header_score(source, LAPSES)
    header, rows, problems = read_cells(source, lambda row: 2 if _axis_down(source, row) else score(row))
    if (down := _axis_down(source, header)) is None:
        return _with_spellings_told(parse_table(source, LAPSES, header, rows, problems))
    header = list(map(_step, header))
    labels = [label for label in header if label.isdecimal()]
    columns = (LAPSES[down], *(rate(label, "The rate of total surrenders", 0, 1) for label in dict.fromkeys(labels)))
    header[header.index(next(filter(None, header)))] = down
    reading = parse_table(source, Table(LAPSES.name, "", columns, key=(down,)), header, rows, problems)
    if not reading.is_valid:
        return Reading(source.name, None, reading.problems)
    across = "age" if down == "seniority" else "seniority"
    cells = reading.valid().melt(down, var_name=across, value_name="rate", ignore_index=False).astype({across: float})
    # Each cell needs its own index, whose whole part is still its row in the file.
    cells.index += np.arange(len(cells)) / len(cells)
    cells = cells.assign(partial_rate=0.0, product="")[[column.name for column in LAPSES.columns]]
    return Reading(source.name, cells, reading.problems)


def _with_spellings_told(reading: Reading[pd.DataFrame]) -> Reading[pd.DataFrame]:
    """A product that is spelt in two ways would lose the steps under the other."""
    names = pd.Series(dtype="str") if reading.content is None else reading.content["product"].dropna().drop_duplicates()
    first = names.groupby(names.map(plain_letters)).transform("first")

    def problem(row: int) -> Problem:
        message = f"`{names[row]}` is taken as another product than `{first[row]}`"
        return Problem(reading.file, message, "If it is the same, spell it the same", int(row), "product", "warning")

    return replace(reading, problems=(*reading.problems, *for_rows(names.index[names != first], problem)))


def _step(label: str) -> str:
    """The number in a matrix's label, such as `8 ans` or `10+`."""
    found = re.fullmatch(r"(?i)([0-9]+)(?:[.,]0+)? ?(?:ans?|years?)? ?(?:\+|et plus|and over)?", label)
    return found[1] if found else label


def _axis_down(source: Source, row: list[str]) -> str | None:
    """In a matrix, the corner names what runs down, as in `age` or `age \\ seniority`, and whole numbers run across."""
    corner, *labels = filter(None, row) if any(row) else [""]
    if len(labels) < 2 or not all(label.isdecimal() and int(label) <= 150 for label in map(_step, labels)):
        return None
    return next(iter(Headers.match(source, _AXES, re.split(r"\s*[\\/]", corner)[:1]).found), None)
