"""One reader for every declared table, in any format. It returns every bad cell, not the first."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from bilan.readers.cells import HeaderScore, read_cells
from bilan.readers.grid import as_typed
from bilan.readers.headers import Headers, words_key
from bilan.readers.notation import Notation
from bilan.readers.numerals import Numerals
from bilan.readers.ranges import enforce
from bilan.readers.source import Reading, Source
from bilan.readers.totals import disguised_total, totals
from bilan.readers.values import Fault, Parsed, is_numeric, parse_column
from schemas.columns import Column, Table
from schemas.problems import Problem, errors, for_rows
from schemas.settings import Adjustment
from schemas.vocabulary import NOTHING

_MANY_COLUMNS = 50  # pandas slows down on more, unless they are copied into one block
_DASHES = ("-", "–", "—")


def read_table(source: Source, table: Table) -> Reading[pd.DataFrame]:
    """The table, indexed by line of the file, with its defaults filled in and its bad cells missing."""
    return parse_table(source, table, *read_cells(source, header_score(source, table)))


def header_score(source: Source, *tables: Table) -> HeaderScore:
    return lambda row: max(Headers.match(source, table, row).score for table in tables)


def parse_table(
    source: Source, table: Table, header: list[str], rows: pd.DataFrame, problems: list[Problem]
) -> Reading[pd.DataFrame]:
    headers = Headers.match(source, table, header)
    problems = [*headers.problems(rows.attrs.get("header_row", 1)), *problems]
    cells, parsed = _parse(source, headers, rows)
    frame = pd.DataFrame({name: each.values for name, each in parsed.items()}, copy=False)
    dropped, wrong = totals(table, cells, frame)
    if dropped := [*dropped, *wrong, *_repeated_headers(headers, cells, parsed)]:
        frame, cells = frame.drop(dropped), cells.drop(dropped)
    for row, (name, total) in wrong.items():
        message = f"the row says that it is a total, and the rows add up to {total:,.12g}"
        problems.append(
            Problem(source.name, message, "Check that no row is missing, or remove this one", int(row), name)
        )
    if last := disguised_total(table, frame):
        message = "the row is named a total and is the sum of the others, yet it is complete"
        problems.append(Problem(source.name, message, "Remove it, or give it another id if it is data", last, "id"))
    if frame.empty and not table.may_be_empty and not errors(problems):
        problems.append(Problem(source.name, "the table has no rows", "Add its data under the header"))
    columns: dict[str, pd.Series] = {}
    for column in table.columns:
        if column.name in parsed:
            text, faults = cells[column.name], parsed[column.name].faults
            columns[column.name], found = _completed(source, column, text, Parsed(frame[column.name], faults), columns)
        else:
            columns[column.name], found = _absent(source, column, frame.index, columns)
        problems += found
    frame = pd.DataFrame(columns, copy=len(columns) > _MANY_COLUMNS)
    problems += enforce(source, table, frame, {*parsed, *source.layout.format.fill})
    return Reading(source.name, frame, tuple(sorted(problems, key=lambda problem: problem.row or 0)))


def adjusted(reading: Reading[pd.DataFrame], table: Table, changes: Mapping[str, Adjustment]) -> Reading[pd.DataFrame]:
    """The table with whole columns changed, and held to its ranges again."""
    if reading.content is None:
        return reading
    frame = reading.content.copy()
    for name, change in changes.items():
        frame[name] = (frame[name] if change.set is None else change.set) * change.scale + change.add
    problems = enforce(Source(f"{reading.file}, once adjusted", b""), table, frame, changes)
    return Reading(reading.file, frame, (*reading.problems, *problems))


def _parse(source: Source, headers: Headers, rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Parsed]]:
    """The text of the columns that the file has, and their values."""
    layout, cells, numerals, dashes = source.layout, {}, {}, {}
    columns = [column for column in headers.table.columns if column.name in headers.found]
    for column in columns:
        name, text = column.name, pd.Series(rows.iloc[:, headers.found[column.name][0]].array, rows.index, copy=False)
        if name in layout.format.values:
            text = as_typed(text).map(layout.format.values[name]).fillna(text).astype("str")
        if is_numeric(column):
            numerals[name] = Numerals(text)
        if column.kind != "text" and (name not in numerals or numerals[name].plain is None):
            text, dashes[name] = _without_blanks(column, text)
            numerals |= {name: Numerals(text)} if name in numerals else {}
        cells[name] = text
    notation, parsed = Notation(numerals, rows.attrs.get("delimiter", ","), layout.format.decimal), {}
    for column in columns:
        own = parse_column(column, cells[column.name], headers.header[headers.found[column.name][0]], notation, layout)
        parsed[column.name] = Parsed(own.values, own.faults + dashes.get(column.name, []))
    return pd.DataFrame(cells, copy=False), parsed


def _without_blanks(column: Column, text: pd.Series) -> tuple[pd.Series, list[Fault]]:
    """Excel's accounting format shows 0 as a dash, which people also type for `nothing`, as programs write `NA`."""
    if not (blank := text.isin((*_DASHES, *NOTHING))).any():
        return text, []
    is_zero = text.isin(_DASHES) & (is_numeric(column) and (column.required or bool(column.default_from)))
    warning = Fault(text.index[is_zero], "a dash is read as 0", "Write 0 to silence this", "warning")
    return text.mask(blank & (not column.required), "").mask(is_zero, "0"), [warning]


def _repeated_headers(headers: Headers, cells: pd.DataFrame, parsed: Mapping[str, Parsed]) -> Iterator[int]:
    """As left by joining files end to end. Such a row is faulty in every column of numbers, so one is enough to look in."""
    name = next((name for name in cells if is_numeric(headers.table[name])), None)
    for fault in parsed[name].faults if name else ():
        suspects = cells.loc[fault.rows]
        for row in suspects.index[suspects[name] == headers.header[headers.found[name or ""][0]]]:
            if all(
                words_key(cells.at[row, each]) == words_key(headers.header[headers.found[each][0]]) for each in cells
            ):
                yield row


def _completed(
    source: Source, column: Column, text: pd.Series, parsed: Parsed, earlier: Mapping[str, pd.Series]
) -> tuple[pd.Series, list[Problem]]:
    """A column with its default in its empty cells, and its problems."""
    values, faults, empty = parsed.values, parsed.faults, text == ""
    if column.required:
        faults = [*faults, Fault(text.index[empty], "the cell is empty", f"Fill it in: {column.description}")]
    elif column.default_from:
        values = values.mask(empty, earlier[column.default_from])
    elif column.default is not None:
        values = values.mask(empty, column.default)
    problems = [problem for fault in faults if len(fault.rows) for problem in _report(source, column, text, fault)]
    return values.eq(True) if column.kind == "flag" else values, problems


def _absent(
    source: Source, column: Column, rows: pd.Index, earlier: Mapping[str, pd.Series]
) -> tuple[pd.Series, list[Problem]]:
    """A column that the file lacks is one cell, from the settings or empty, repeated."""
    text = pd.Series([source.layout.format.fill.get(column.name, "")], dtype="str")
    if column.default_from and text[0] == "":
        return earlier[column.default_from], []
    parsed = parse_column(column, text, "", Notation({column.name: Numerals(text)}, ",", "."), source.layout)
    values, problems = _completed(source, replace(column, default_from=None), text, parsed, {})
    file = f"{source.name}, by {source.layout.setting('fill')}"
    problems = [
        replace(problem, file=file, row=None) for problem in problems if column.name in source.layout.format.fill
    ]
    return pd.Series(values.array.take(np.zeros(len(rows), np.intp)), rows, copy=False), problems


def _report(source: Source, column: Column, text: pd.Series, fault: Fault) -> list[Problem]:
    def problem(row: int) -> Problem:
        message = fault.message.replace("{}", as_typed(text[[row]]).iloc[0][:80], 1)
        return Problem(source.name, message, fault.remedy, int(row), column.name, fault.severity)

    return for_rows(fault.rows.intersection(text.index), problem)
