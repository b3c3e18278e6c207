"""One reader for every declared table, in any format. It returns every bad cell, not the first."""

from collections.abc import Iterator, Mapping

import pandas as pd

from bilan.readers.cells import HeaderScore, read_cells
from bilan.readers.grid import as_typed
from bilan.readers.headers import Headers, words_key
from bilan.readers.numerals import Notation, Numerals
from bilan.readers.ranges import enforce
from bilan.readers.source import Reading, Source
from bilan.readers.totals import totals
from bilan.readers.values import Fault, Parsed, is_numeric, parse_column
from schemas.columns import Column, Table
from schemas.problems import Problem, Severity, errors, for_rows
from schemas.settings import Adjustment
from schemas.vocabulary import NOTHING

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
    cells, dashes = _cells(source, headers, rows)
    parsed = _parse(source, headers, cells, rows.attrs.get("delimiter", ","))
    frame = pd.DataFrame({name: each.values for name, each in parsed.items()})
    own = cells[list(headers.found)]
    dropped, wrong = totals(table, own, frame)
    dropped += [*wrong, *_repeated_headers(headers, own, parsed)]
    if dropped:
        frame, cells = frame.drop(dropped), cells.drop(dropped)
    for row, (name, total) in wrong.items():
        message = f"the row says that it is a total, and the rows add up to {total:,.12g}"
        problems.append(
            Problem(source.name, message, "Check that no row is missing, or remove this one", int(row), name)
        )
    if frame.empty and not table.may_be_empty and not errors(problems):
        problems.append(Problem(source.name, "the table has no rows", "Add its data under the header"))
    for column in table.columns:
        empty, faults = cells[column.name] == "", parsed[column.name].faults
        if column.required and (column.name in headers.found or column.name in source.layout.format.fill):
            faults = [*faults, Fault(cells.index[empty], "the cell is empty", f"Fill it in: {column.description}")]
        problems += _report(source, column, cells[column.name], faults)
        problems += _report(source, column, cells[column.name], dashes.get(column.name, []), "warning")
        frame[column.name] = _with_default(column, frame, empty)
    problems += enforce(source, table, frame)
    return Reading(source.name, frame, tuple(sorted(problems, key=lambda problem: problem.row or 0)))


def adjusted(reading: Reading[pd.DataFrame], table: Table, changes: Mapping[str, Adjustment]) -> Reading[pd.DataFrame]:
    """The table with whole columns changed, and held to its ranges again."""
    if reading.content is None:
        return reading
    frame = reading.content.copy()
    for name, change in changes.items():
        frame[name] = (frame[name] if change.set is None else change.set) * change.scale + change.add
    problems = enforce(Source(f"{reading.file}, once adjusted", b""), table, frame)
    return Reading(reading.file, frame, (*reading.problems, *problems))


def _cells(source: Source, headers: Headers, rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, list[Fault]]]:
    """The text of each column of the table, with the file's own codes and its ways to say `nothing` replaced."""
    given, cells, dashes = source.layout.format, {}, {}
    for column in headers.table.columns:
        name = column.name
        if name not in headers.found:
            cells[name] = pd.Series(given.fill.get(name, ""), rows.index, dtype="str")
            continue
        text = rows.iloc[:, headers.found[name][0]].copy(deep=False)
        text.attrs = {}
        if name in given.values:
            text = as_typed(text).map(given.values[name]).fillna(text).astype("str")
        if column.kind != "text" and (blank := text.isin((*_DASHES, *NOTHING))).any():
            # Excel's accounting format shows 0 as a dash, which people also type for `nothing`.
            is_zero = text.isin(_DASHES) & (is_numeric(column) and (column.required or bool(column.default_from)))
            dashes[name] = [Fault(text.index[is_zero], "a dash is read as 0", "Write 0 to silence this")]
            text = text.mask(blank & (not column.required), "").mask(is_zero, "0")
        cells[name] = text
    return pd.DataFrame(cells), dashes


def _parse(source: Source, headers: Headers, cells: pd.DataFrame, delimiter: str | None) -> dict[str, Parsed]:
    columns, layout = headers.table.columns, source.layout
    numerals = {column.name: Numerals(cells[column.name]) for column in columns if is_numeric(column)}
    in_file = Notation(
        {name: numerals[name] for name in numerals if name in headers.found}, delimiter, layout.format.decimal
    )
    in_settings = Notation(numerals, ",", ".")
    return {
        column.name: parse_column(column, cells[column.name], headers.header[found[0]], in_file, layout)
        if (found := headers.found.get(column.name))
        else parse_column(column, cells[column.name], "", in_settings, layout)
        for column in columns
    }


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


def _with_default(column: Column, frame: pd.DataFrame, empty: pd.Series) -> pd.Series:
    values = frame[column.name]
    if column.default_from:
        values = values.mask(empty, frame[column.default_from])
    elif not column.required and column.default is not None:
        values = values.mask(empty, column.default)
    return values.eq(True) if column.kind == "flag" else values


def _report(
    source: Source, column: Column, text: pd.Series, faults: list[Fault], severity: Severity = "error"
) -> list[Problem]:
    def listed(fault: Fault) -> list[Problem]:
        def problem(row: int) -> Problem:
            message = fault.message.replace("{}", as_typed(text[[row]]).iloc[0][:80], 1)
            return Problem(source.name, message, fault.remedy, int(row), column.name, severity)

        return for_rows(fault.rows.intersection(text.index), problem) if len(fault.rows) else []

    return [problem for fault in faults for problem in listed(fault)]
