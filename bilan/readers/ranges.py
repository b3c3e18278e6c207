"""Holds a parsed table to the ranges, choices and uniqueness that it declares."""

from collections.abc import Collection
from dataclasses import replace

import pandas as pd
import pandera.pandas as pandera

from bilan.readers.source import Source
from schemas.classes import OUT_OF_SCOPE
from schemas.columns import Column, Table
from schemas.problems import Problem, for_rows, suggest

_REPEAT = "Give each row its own, or remove the repeat"


def enforce(source: Source, table: Table, frame: pd.DataFrame, names: Collection[str]) -> list[Problem]:
    """Run the pandera schema on some columns, and blank the cells that fail it so that no later check trips on them."""
    problems, schema = [], replace(table, columns=tuple(c for c in table.columns if c.name in names)).schema()
    try:
        schema.validate(frame, lazy=True, inplace=True)
    except pandera.errors.SchemaErrors as failure:
        for (name, check), cases in failure.failure_cases.groupby(["column", "check_number"]):
            is_repeat = table[name].unique and check == len(schema.columns[name].checks) - 1
            problems += _report(
                source, table[name], frame.loc[cases["index"].astype(int).sort_values(), name], is_repeat
            )
        for name, cases in failure.failure_cases.groupby("column"):
            frame[name] = frame[name].mask(frame.index.isin(cases["index"]))
    frame.attrs = {}
    return problems + _repeated_keys(source, table, frame)


def _repeated_keys(source: Source, table: Table, frame: pd.DataFrame) -> list[Problem]:
    if not table.key:
        return []
    keys = frame[list(table.key)].dropna(subset=[name for name in table.key if table[name].required])

    def problem(row: int) -> Problem:
        values = ", ".join(f"{name} {_shown(value)}" for name, value in keys.loc[row].dropna().items() if value != "")
        return Problem(source.name, f"{values} is on an earlier row too", _REPEAT, int(row), table.key[0])

    return for_rows(keys.index[keys.duplicated()], problem)


def _report(source: Source, column: Column, cells: pd.Series, is_repeat: bool) -> list[Problem]:
    def problem(row: int) -> Problem:
        value = cells[row]
        words = (
            (f"`{_shown(value)}` is on an earlier row too", _REPEAT)
            if is_repeat
            else _not_allowed(source, column, value)
        )
        return Problem(source.name, *words, int(row), column.name)

    return for_rows(cells.index, problem)


def _not_allowed(source: Source, column: Column, value: object) -> tuple[str, str]:
    if column.name == "class" and value in OUT_OF_SCOPE:
        return f"{OUT_OF_SCOPE[str(value)]} are outside bilan's scope", "A closing that holds them needs another tool"
    if column.choices:
        codes = f"Correct it, or say what it stands for in {source.layout.setting('values')}.{column.name}"
        nearest = suggest(_shown(value), map(str, column.choices))
        # With no near word, the suggestion would list the choices a second time.
        return f"`{_shown(value)}` is not {column.allowed}", f"{codes}. {nearest}" if nearest.endswith("?") else codes
    remedy = f"Give a value {'of ' * column.allowed.startswith('at')}{column.allowed}"
    if column.is_rate and isinstance(value, float) and (column.low or 0) <= value / 100 <= (column.high or 1):
        setting = f'{source.layout.setting("units")}.{column.name} = "percent"'
        remedy = f"Rates are decimals: for {value:g}%, write {value / 100:g}, or set {setting}"
    return f"{_shown(value)} is impossible", remedy


def _shown(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)
