"""Writes docs/reference.md from the schemas: `python -m schemas.reference > docs/reference.md`."""

import json
import sys
from collections.abc import Iterable, Iterator
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from schemas import database
from schemas.accounts import LINES
from schemas.base import settings_fields
from schemas.campaign import Campaign
from schemas.columns import Column
from schemas.forecast import Forecast
from schemas.metrics import FAMILIES
from schemas.metrics.outlook import FIGURES
from schemas.settings import Settings
from schemas.stress import Stress
from schemas.studies import STUDY_TABLES
from schemas.tables import TABLES
from schemas.tables.behaviour import BEHAVIOUR_TABLES

_INTRODUCTION = """# Reference

Generated from the schemas by `python -m schemas.reference`. Rates are decimals and amounts are in euros.

[Settings](#settings) · [Input tables](#input-tables) · [Stress files](#stress-files) · [Campaign files](#campaign-files) ·
[Forecast files](#forecast-files) · [Metrics](#metrics) · [Database](#database) · [Account lines](#account-lines)
"""


def reference() -> str:
    return "\n".join(_sections())


def _sections() -> Iterator[str]:
    yield _INTRODUCTION
    yield from _document("Settings", Settings)
    yield "## Input tables\n"
    for table in (*TABLES, *BEHAVIOUR_TABLES):
        yield f"### {table.name}\n\n{table.description}\n"
        yield _table("Column | Meaning | Values | If empty or absent", map(_column, table.columns))
    yield "### swaptions\n\nAt-the-money volatilities, with expiries down and tenors across, as `6M`, `10Y` or years.\n"
    yield from _document("Stress files", Stress)
    yield from _document("Campaign files", Campaign)
    yield from _document("Forecast files", Forecast)
    yield "## Metrics\n\nCharges are positive and adjustments negative. A metric that a closing does not define is absent.\n"
    for family in FAMILIES:
        suffixes = ", ".join(f"`.{suffix}`" for suffix in family.suffixes or ())
        yield f"### {family.title}\n" + (f"\nEach {'also ' * family.alone}comes with {suffixes}.\n" if suffixes else "")
        metrics = (
            (f"`{metric.name}`", metric.english, metric.french, metric.unit, metric.reference)
            for metric in family.metrics
        )
        yield _table("Name | Meaning | French | Unit | Article", metrics)
    yield "### Projected solvency\n\nThe table `outlook_figures` has these, beside the main metrics of each run.\n"
    figures = ((f"`{name}`", metric.english, metric.french, metric.unit) for name, metric in FIGURES.items())
    yield _table("Name | Meaning | French | Unit", figures)
    yield "## Database\n\nThe view `metrics(run_id, name, value, standard_error)` holds every metric.\n"
    by_run = {name: (meaning, f"run_id VARCHAR, {columns}") for name, (meaning, columns) in database.RUN_TABLES.items()}
    tables = (database.OTHER_TABLES | by_run | STUDY_TABLES).items()
    rows = (
        (f"`{name}`", meaning, ", ".join(column.split()[0] for column in columns.split(",")))
        for name, (meaning, columns) in tables
    )
    yield _table("Table | Holds | Columns", rows)
    yield "## Account lines\n\nThe `line` of the table `accounts`. Year 0 is the opening balance sheet.\n"
    yield _table("Line | Meaning", ((f"`{name}`", meaning) for name, meaning in LINES.items()))


def _document(title: str, model: type[BaseModel]) -> Iterator[str]:
    yield f"## {title}\n"
    fields = [(key, field) for key, field in settings_fields(model) if field.description and _is_listed(key)]
    yield _table(
        "Key | Default | Meaning", ((f"`{key}`", _default(field), field.description or "") for key, field in fields)
    )


def _is_listed(key: str) -> bool:
    return not (key.endswith(".source") or key.startswith("shock.")) or key == "curve.source"


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value: Any = field.get_default(call_default_factory=True)
    if isinstance(value, BaseModel):
        value = tuple(dict(value).values())
    if isinstance(value, tuple) and len(set(value)) == 1:
        value = value[0]
    return "" if value in (None, "", (), {}) else f"`{json.dumps(value)}`"


def _column(column: Column) -> tuple[str, ...]:
    default = column.default_from or column.default
    absent = "error" if column.required else "" if default in (None, "") else f"`{default}`"
    return f"`{column.name}`", column.description, column.allowed or column.kind, absent


def _table(header: str, rows: Iterable[Iterable[str]]) -> str:
    return f"| {header} |\n{'|---' * (header.count('|') + 1)}|\n" + "".join(f"| {' | '.join(row)} |\n" for row in rows)


if __name__ == "__main__":
    sys.stdout.buffer.write(reference().encode())
