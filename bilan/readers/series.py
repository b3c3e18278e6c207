"""A time series from any tabular file, such as an export of Insee or the Banque de France as downloaded.

Periods run down a column, under any number of heading lines, or else across a line.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bilan.estimates import Mask
from bilan.forecast.alignment import DAILY, Observations
from bilan.readers.cells import read_grids
from bilan.readers.dates import Period, parse_period
from bilan.readers.grid import Grid, as_typed
from bilan.readers.notation import Notation
from bilan.readers.numerals import Numbers, Numerals, numbers
from bilan.readers.source import Reading, Source
from bilan.readers.totals import is_total_label
from schemas.problems import InputError, Problem, for_rows
from schemas.vocabulary import NOTHING

_MISSING = {"", "-", "nan", "(nd)", "(o)", *map(str.lower, NOTHING)}
_SEARCHED = 80  # rows and columns in which periods are looked for
_HOW_TO_DATE = "Write periods like 2024-03, 2024Q1, 2024-03-31 or 31/03/2024"
_HOW_TO_SETTLE = "Save the numbers with no thousands separator, or with another number of decimals"


@dataclass(frozen=True)
class _Column:
    """One series of a file: all the cells that name it, and its cell for each period. Each is indexed by its line."""

    headings: pd.Series
    periods: pd.Series
    cells: pd.Series
    delimiter: str | None


def read_series(source: Source, heading: str | None, line: int | None) -> Reading[Observations]:
    try:
        sheets = [_columns(source, grid) for grid in read_grids(_unzipped(source)).values()]
        if not any(sheet is not None for sheet in sheets):
            raise source.refuse("no period is found down a column or across a line", _HOW_TO_DATE)
        columns = [column for sheet in sheets for column in sheet or ()]
        columns = (
            [column for column in columns if column.periods.map(parse_period).count() > 1]
            if len(sheets) > 1
            else columns
        )
        return Reading(source.name, _observations(source, _chosen(source, columns, heading, line)))
    except InputError as error:
        return Reading(source.name, None, error.problems)


def _unzipped(source: Source) -> Source:
    """Insee's download is a zip of the values and of a description."""
    members = source.members() if source.is_archive else {}
    found = [member for name, member in members.items() if re.search(r"(valeurs|values)[^/]*\.csv$", name)]
    return found[0] if len(found) == 1 else source


def _columns(source: Source, grid: Grid) -> list[_Column] | None:
    """None if there are no periods. Columns with no number, such as Insee's statuses, are left out."""
    if (axis := _axis(grid.cells)) is None:
        return None
    is_across, position, start = axis
    _check_widths(source, grid, position + 1 if is_across else start)
    cells = grid.cells.to_numpy()
    lines = np.broadcast_to(grid.cells.index.to_numpy()[:, None], cells.shape)
    vectors = [
        pd.Series(text, places, "str")
        for text, places in (zip(cells, lines, strict=True) if is_across else zip(cells.T, lines.T, strict=True))
    ]
    periods = vectors.pop(position).iloc[start:]
    return [
        _Column(as_typed(vector.iloc[:start]), periods, vector.iloc[start:], grid.delimiter)
        for vector in vectors
        if numbers(vector.iloc[start:]).notna().any()
    ]


def _axis(cells: pd.DataFrame) -> tuple[bool, int, int] | None:
    """Whether periods run across, the position of their line or column, and that of the first within it."""
    corner = cells.iloc[:_SEARCHED, :_SEARCHED]
    is_period = corner.map(lambda cell: parse_period(cell) is not None).to_numpy(bool, copy=True)
    # An amount can look like a spreadsheet's serial date, so those count only in the first column, for want of others.
    written = is_period & corner.apply(numbers).isna().to_numpy()
    is_period[:, 1:] = False
    found = written if written.sum() >= is_period.sum() else is_period
    if not found.any():
        return None
    # Distinct ones are counted, since each series may come with the date of its last update.
    down, across = (corner.where(found).nunique(axis=axis).to_numpy() for axis in (0, 1))
    is_across = bool(across.max() > down.max())
    found, position = (found.T, int(across.argmax())) if is_across else (found, int(down.argmax()))
    return is_across, position, int(found[:, position].argmax())


def _check_widths(source: Source, grid: Grid, headings: int) -> None:
    """A decimal comma between commas makes a cell too many."""
    if grid.widths is None:
        return
    width = grid.widths.iloc[:headings].max() if (grid.widths.iloc[:headings] > 1).any() else grid.widths.mode()[0]
    for row in grid.cells.index[(grid.cells.iloc[:, width:] != "").any(axis=1)]:
        message = f"the row has {grid.widths[row]} cells and the others have {width}"
        raise source.refuse(message, "Between commas, write decimals with a point", int(row))


def _chosen(source: Source, columns: list[_Column], heading: str | None, line: int | None) -> _Column:
    found = [column for column in columns if line is None or set(column.cells.index) == {line}]
    if heading:
        wanted = heading.casefold()
        exact = [column for column in found if (column.headings.str.casefold() == wanted).any()]
        found = exact or [column for column in found if column.headings.str.casefold().str.endswith(f" {wanted}").any()]
    if len(found) == 1:
        return found[0]
    names = (column.headings[column.headings != ""] for column in found or columns)
    listed = "; ".join(f"`{name.iloc[0]}` (line {name.index[0]})" for name in names if len(name))
    message = f"{len(found) or 'no'} series {'match the settings' if heading or line else 'are in the file'}"
    raise source.refuse(
        message, f"Name one with `column`, or with `row` if series run across: {listed or 'there is none'}"
    )


def _observations(source: Source, column: _Column) -> Observations:
    is_kept = ~column.cells.str.lower().isin(_MISSING).to_numpy() & ~is_total_label(column.periods).to_numpy()
    periods, cells = column.periods[is_kept], column.cells[is_kept]

    def wrong(texts: pd.Series, is_wrong: Mask, message: str, remedy: str) -> list[Problem]:
        found = as_typed(texts[is_wrong])
        return for_rows(
            range(len(found)),
            lambda n: Problem(source.name, f"`{found.iloc[n]}` {message}", remedy, int(found.index[n])),
        )

    dates, read = [parse_period(period) for period in periods], _numbers(column, cells)
    is_unread = (np.isnan(read.values) & ~read.ambiguous) | read.is_rate
    if problems := [
        *wrong(periods, np.array([date is None for date in dates], bool), "is not a period", _HOW_TO_DATE),
        *wrong(cells, is_unread, "is not a number", "Write it like 1234.5, with no unit"),
        *wrong(cells, read.ambiguous, "may have three decimals or a thousands separator", _HOW_TO_SETTLE),
    ]:
        raise InputError(problems)
    per_year, times = _times(source, [date for date in dates if date])
    repeated = pd.Index(times).duplicated()
    if problems := wrong(periods, repeated, "is a duplicate: its period is already in the file", "Keep one"):
        raise InputError(problems)
    order = np.argsort(times)
    return Observations(source.name, per_year, times[order], read.values[order])


def _numbers(column: _Column, cells: pd.Series) -> Numbers:
    """Where the numbers do not tell, the decimal mark is a comma between semicolons, and a point otherwise or for Insee."""
    numerals, is_french = Numerals(cells), column.delimiter == ";"
    usual = {",": is_french, ".": not is_french or column.headings.str.fullmatch("[0-9]{9}").any()}
    told = Notation({"": numerals}, column.delimiter, None).decimals("", is_small=False)
    return numerals.read({mark: True if told[mark] is None and usual[mark] else told[mark] for mark in told})


def _times(source: Source, dates: list[Period]) -> tuple[int, np.ndarray]:
    """Dates that are a month or a quarter apart stand for that month or quarter."""
    days, forms = np.array([day for day, _ in dates], "datetime64[D]"), {form for _, form in dates}
    steps = np.diff(np.unique(days)).astype(int)
    step = np.median(steps) if steps.size else np.inf
    if step > 100 or ("quarter" in forms and len(forms) > 1):
        raise source.refuse("the series is not daily, monthly or quarterly", "Give it at one of those frequencies")
    if len(dates) > 1 and forms == {"day"} and all(day.month == 1 and day.day <= 12 for day, _ in dates):
        raise source.refuse("every date is in early January, so they seem to have the month first", _HOW_TO_DATE)
    if step < 20:
        return DAILY, days.astype(int)
    per_year = 12 if step < 80 else 4
    return per_year, (days.astype("datetime64[M]").astype(int) + 12 * 1970) // (12 // per_year)
