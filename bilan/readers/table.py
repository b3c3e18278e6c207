"""One reader for every declared table. It returns every bad cell, not the first."""

import difflib
from collections.abc import Callable, Iterator, Mapping

import pandas as pd
from pandera.errors import SchemaErrors

from bilan.readers.cells import read_cells
from bilan.readers.source import Reading, Source
from bilan.readers.values import PARSERS, uses_decimal_commas
from schemas.classes import OUT_OF_SCOPE
from schemas.columns import Column, Table
from schemas.problems import InputError, Problem, errors, for_rows, suggest
from schemas.settings import Adjustment


def read_table(source: Source, table: Table) -> Reading[pd.DataFrame]:
    """The table, indexed by line of the file, with its defaults filled in and its bad cells missing."""
    header, rows, problems = read_cells(source)
    return parse_table(source, table, header, rows, problems)


def parse_table(
    source: Source, table: Table, header: list[str], rows: pd.DataFrame, problems: list[Problem]
) -> Reading[pd.DataFrame]:
    header = [name.lower() for name in header]
    problems = [*_header_problems(source, table, header), *problems]
    if rows.empty and not table.may_be_empty and not errors(problems):
        problems.append(Problem(source.name, "the table has no rows", "Add its data under the header"))
    present = [column for column in table.columns if column.name in header]
    cells = rows.iloc[:, [header.index(column.name) for column in present]].set_axis([c.name for c in present], axis=1)
    numeric = [column.name for column in present if column.kind in ("number", "whole")]
    if uses_decimal_commas(cells[numeric]):
        cells = cells.assign(**{name: cells[name].str.replace(",", ".", regex=False) for name in numeric})
    frame = pd.DataFrame(index=cells.index)
    for column in table.columns:
        text = cells[column.name] if column in present else pd.Series("", cells.index, dtype="str")
        frame[column.name], found = _parse_column(source, column, text)
        if column.default_from:
            frame[column.name] = frame[column.name].mask(text == "", frame[column.default_from])
        problems += found if column in present else []
    problems += _enforce(source, table, frame)
    frame.attrs = {}
    return Reading(source.name, frame, tuple(sorted(problems, key=lambda problem: problem.row or 0)))


def adjusted(reading: Reading[pd.DataFrame], table: Table, changes: Mapping[str, Adjustment]) -> Reading[pd.DataFrame]:
    """The table with whole columns changed, and held to its ranges again."""
    if reading.content is None:
        return reading
    frame = reading.content.copy()
    for name, change in changes.items():
        frame[name] = (frame[name] if change.set is None else change.set) * change.scale + change.add
    problems = _enforce(Source(f"{reading.file}, once adjusted", b""), table, frame)
    return Reading(reading.file, frame, (*reading.problems, *problems))


def _header_problems(source: Source, table: Table, header: list[str]) -> Iterator[Problem]:
    known = [column.name for column in table.columns]
    absent = [name for name in known if name not in header]
    if len(absent) == len(known):
        found = ", ".join(header)[:80]
        raise InputError(
            [Problem(source.name, f"the first row is `{found}`", f"Start with the header {', '.join(known)}", 1)]
        )
    for name in absent:
        if table[name].required:
            yield Problem(source.name, "the column is missing", f"Add it: {table[name].description}", 1, name)
    for name in dict.fromkeys(filter(None, header)):
        if name in known and header.count(name) > 1:
            yield Problem(source.name, "the column appears twice", "Keep one", 1, name)
        elif name not in known:
            # A misspelt optional column would otherwise be replaced by its default without a word.
            if difflib.get_close_matches(name, absent, cutoff=0.75):
                yield Problem(source.name, "the column is unknown", suggest(name, absent), 1, name)
            else:
                yield Problem(
                    source.name, "the column is unknown and is ignored", "Rename or remove it", 1, name, "warning"
                )


def _parse_column(source: Source, column: Column, text: pd.Series) -> tuple[pd.Series, list[Problem]]:
    parse, expected, remedy = PARSERS[column.kind]
    empty = text == ""
    values = parse(text).mask(empty)
    problems = _report(
        source, column, text[values.isna() & ~empty], lambda cell: (f"`{cell}` is not {expected}", remedy)
    )
    if column.required:
        problems += _report(
            source, column, text[empty], lambda _: ("the cell is empty", f"Fill it in: {column.description}")
        )
    elif column.default is not None:
        values = values.mask(empty, column.default)
    return (values.eq(True) if column.kind == "flag" else values), problems


def _enforce(source: Source, table: Table, frame: pd.DataFrame) -> list[Problem]:
    """Run the pandera schema, and blank the cells that fail it so that no later check trips on them again."""
    try:
        table.schema().validate(frame, lazy=True)
    except SchemaErrors as failure:
        problems = []
        for (name, check), cases in failure.failure_cases.groupby(["column", "check_number"]):
            column, rows = table[name], cases["index"].astype(int).sort_values()
            duplicated = column.unique and check == len(table.schema().columns[name].checks) - 1
            problems += _report(
                source, column, frame.loc[rows, name], _duplicate if duplicated else _not_allowed(column)
            )
        for name, cases in failure.failure_cases.groupby("column"):
            frame[name] = frame[name].mask(frame.index.isin(cases["index"]))
        return problems
    return []


def _duplicate(value: object) -> tuple[str, str]:
    return f"`{_shown(value)}` is on an earlier row too", "Give each row its own, or remove the repeat"


def _not_allowed(column: Column) -> Callable[[object], tuple[str, str]]:
    def explain(value: object) -> tuple[str, str]:
        if column.name == "class" and value in OUT_OF_SCOPE:
            return (
                f"{OUT_OF_SCOPE[str(value)]} are outside bilan's scope",
                "A closing that holds them needs another tool",
            )
        if column.choices:
            return f"`{_shown(value)}` is not {column.allowed}", suggest(_shown(value), map(str, column.choices))
        remedy = f"Give a value {'of ' * column.allowed.startswith('at')}{column.allowed}"
        if column.is_rate and isinstance(value, float) and (column.low or 0) <= value / 100 <= (column.high or 1):
            remedy = f"Rates are decimals: for {value:g}%, write {value / 100:g}"
        return f"{_shown(value)} is impossible", remedy

    return explain


def _shown(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _report(
    source: Source, column: Column, cells: pd.Series, explain: Callable[[object], tuple[str, str]]
) -> list[Problem]:
    return for_rows(cells.index, lambda row: Problem(source.name, *explain(cells[row]), int(row), column.name))
