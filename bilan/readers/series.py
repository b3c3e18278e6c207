"""A time series from a CSV file, or from an export of Insee or the Banque de France as downloaded.

Periods run down the first column, under any number of heading lines, or else across the first line.
"""

import csv
import datetime
import io
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bilan.forecast.alignment import DAILY, Observations
from bilan.readers.source import Reading, Source
from schemas.problems import InputError, Problem, for_rows

_MISSING = {"", "-", "na", "n/a", "nan", "nd", "(nd)", "(o)", "null"}
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_PERIODS = (
    r"(?P<year>\d{4})-(?P<month>\d\d)(?:-(?P<day>\d\d)(?:[ T][\d:+.Z-]+)?)?",
    r"(?:(?P<day>\d\d?)/)?(?P<month>\d\d?)/(?P<year>\d{4})",
    r"(?P<year>\d{4})[ -]?[QT](?P<quarter>[1-4])",
    r"[QT](?P<quarter>[1-4])[ -](?P<year>\d{4})",
)
_STATUS_HEADING = "Codes"  # Insee's column of observation statuses, beside each series
_HOW_TO_DATE = "Write periods like 2024-03, 2024Q1, 2024-03-31 or 31/03/2024"


class _Cell(NamedTuple):
    line: int
    text: str


class _Column(NamedTuple):
    """One series of a file: all the cells that name it, and its cell for each period."""

    headings: list[_Cell]
    periods: list[_Cell]
    cells: list[_Cell]


def read_series(source: Source, heading: str | None, line: int | None) -> Reading[Observations]:
    try:
        grid, delimiter = _grid(_unzipped(source))
        column = _chosen(source, _columns(source, grid), heading, line)
        return Reading(source.name, _observations(source, column, delimiter != ","))
    except InputError as error:
        return Reading(source.name, None, error.problems)


def _unzipped(source: Source) -> Source:
    """Insee's download is a zip of the values and of a description."""
    if not source.is_archive:
        return source
    found = [member for name, member in source.members().items() if re.search(r"(valeurs|values)[^/]*\.csv$", name)]
    if len(found) != 1:
        raise source.refuse("this is not an Insee archive with one file of values", "Give the series as a CSV file")
    return found[0]


def _grid(source: Source) -> tuple[list[list[_Cell]], str]:
    text = source.text()
    unquoted = re.sub(r'"[^"]*"', "", text)
    lines = unquoted.splitlines()
    delimiter = next((mark for mark in ";\t" if 2 * sum(mark in line for line in lines) > len(lines)), ",")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    try:
        rows = [[_Cell(reader.line_num, cell.strip()) for cell in row] for row in reader if any(map(str.strip, row))]
    except csv.Error as error:
        raise source.refuse(f"the file is not valid CSV ({error})", "Check its quotation marks") from None
    return rows, delimiter


def _columns(source: Source, grid: list[list[_Cell]]) -> list[_Column]:
    width = len(grid[0]) if grid else 0
    for row in grid:
        if any(cell.text for cell in row[width:]):
            message = f"the row has {len(row)} cells and the first has {width}"
            raise source.refuse(message, "Between commas, write decimals with a point", row[0].line)
    grid = [(row + [_Cell(row[0].line, "")] * width)[:width] for row in grid]
    if grid and sum(_date(cell.text) is not None for cell in grid[0]) > 1:
        grid = [list(column) for column in zip(*grid, strict=True)]
    start = next((number for number, row in enumerate(grid) if _date(row[0].text)), None)
    if start is None:
        raise source.refuse("no period is found down the first column or across the first line", _HOW_TO_DATE)
    periods, *others = zip(*grid, strict=True)
    return [
        _Column([cell for cell in column[:start] if cell.text], list(periods[start:]), list(column[start:]))
        for column in others
        if any(cell.text for cell in column[start:]) and column[0].text != _STATUS_HEADING
    ]


def _chosen(source: Source, columns: list[_Column], heading: str | None, line: int | None) -> _Column:
    found = [column for column in columns if line is None or {cell.line for cell in column.cells} == {line}]
    if heading:
        wanted = heading.casefold()
        exact = [column for column in found if any(cell.text.casefold() == wanted for cell in column.headings)]
        found = exact or [
            column for column in found if any(cell.text.casefold().endswith(f" {wanted}") for cell in column.headings)
        ]
    if len(found) == 1:
        return found[0]
    listed = "; ".join(
        f"`{column.headings[0].text}` (line {column.headings[0].line})"
        for column in found or columns
        if column.headings
    )
    message = f"{len(found) or 'no'} series {'match the settings' if heading or line else 'are in the file'}"
    raise source.refuse(
        message, f"Name one with `column`, or with `row` if series run across: {listed or 'there is none'}"
    )


def _date(text: str) -> tuple[datetime.date, int] | None:
    """A period's first day, or the date itself, and the periods a year that its form implies."""
    for pattern in _PERIODS:
        if found := re.fullmatch(pattern, text):
            parts = {name: int(value) for name, value in found.groupdict().items() if value}
            month = 3 * parts["quarter"] - 2 if "quarter" in parts else parts["month"]
            try:
                day = datetime.date(parts["year"], month, parts.get("day", 1))
            except ValueError:
                return None
            return day, 4 if "quarter" in parts else DAILY if "day" in parts else 12
    return None


def _observations(source: Source, column: _Column, decimal_comma: bool) -> Observations:
    kept = [
        (period, cell)
        for period, cell in zip(column.periods, column.cells, strict=True)
        if cell.text.lower() not in _MISSING
    ]
    periods, cells = [period for period, _ in kept], [cell for _, cell in kept]
    decimal_comma = decimal_comma and not any("." in cell.text for cell in cells)
    texts = [re.sub(r"\s", "", cell.text).replace(",", "." if decimal_comma else ",") for cell in cells]
    dates = [_date(period.text) for period in periods]
    undated = [index for index, date in enumerate(dates) if date is None]
    unread = [index for index, text in enumerate(texts) if not (_NUMBER.fullmatch(text) and np.isfinite(float(text)))]
    if problems := [
        *_problems(source, periods, undated, "is not a period", _HOW_TO_DATE),
        *_problems(source, cells, unread, "is not a number", "Write it like 1234.5, with no unit"),
    ]:
        raise InputError(problems)
    per_year, times = _times(source, [date for date in dates if date])
    order = np.argsort(times, kind="stable")
    repeated = order[1:][np.diff(times[order]) == 0].tolist()
    if problems := _problems(
        source, periods, repeated, "is a duplicate: its period is already in the file", "Keep one"
    ):
        raise InputError(problems)
    return Observations(source.name, per_year, times[order], np.array(texts, float)[order])


def _times(source: Source, dates: list[tuple[datetime.date, int]]) -> tuple[int, np.ndarray]:
    """Dates that are a month or a quarter apart stand for that month or quarter."""
    days, forms = np.array([day for day, _ in dates], "datetime64[D]"), {form for _, form in dates}
    steps = np.diff(np.unique(days)).astype(int)
    step = np.median(steps) if steps.size else np.inf
    if step > 100 or (4 in forms and len(forms) > 1):
        raise source.refuse("the series is not daily, monthly or quarterly", "Give it at one of those frequencies")
    if step < 20:
        return DAILY, days.astype(int)
    per_year = 12 if step < 80 else 4
    return per_year, (days.astype("datetime64[M]").astype(int) + 12 * 1970) // (12 // per_year)


def _problems(source: Source, cells: Sequence[_Cell], wrong: list[int], message: str, remedy: str) -> list[Problem]:
    return for_rows(
        wrong, lambda index: Problem(source.name, f"`{cells[index].text}` {message}", remedy, cells[index].line)
    )
