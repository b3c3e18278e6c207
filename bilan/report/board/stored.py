"""A stored run, as the sections of its report read it."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from bilan.report.board.document import Column, KeyFigure, KeyFigures, Row, Table
from bilan.report.board.words import Text, Value, Words
from bilan.store.home import Home
from bilan.store.runs import Run
from bilan.store.tables import read_run_table
from schemas.metrics import CATALOGUE

STANDARD_ERROR = Text("Standard error", "Erreur type")


def label(name: str) -> Words:
    """A metric's labels in the catalogue, or its name if the catalogue no longer has it."""
    return Text(CATALOGUE[name].english, CATALOGUE[name].french) if name in CATALOGUE else name


def measured(name: str, number: float | None) -> Value:
    return Value(number, CATALOGUE[name].unit if name in CATALOGUE else "number", name)


def change(name: str, number: float | None, signed: bool = True) -> Value:
    """A difference in a metric, or an error on it. That of a ratio is in points."""
    unit = measured(name, number).unit
    return Value(number, "points" if unit == "ratio" else unit, signed=signed)


def setting(settings: Any, key: str) -> Any:
    for part in key.split("."):
        settings = settings.get(part) if isinstance(settings, dict) else None
    return settings


class StoredRun:
    def __init__(self, home: Home, run: Run) -> None:
        self.home, self.run, self.metrics = home, run, run.metrics
        self._tables: dict[str, pd.DataFrame | None] = {}

    def table(self, name: str) -> pd.DataFrame | None:
        """None if the run has no such table, or no row in it."""
        if name not in self._tables:
            table = read_run_table(self.home, self.run.run_id, name)
            self._tables[name] = None if table is None or table.empty else table
        return self._tables[name]

    def setting(self, key: str) -> Any:
        """By dotted key. None if the run has no such setting."""
        return setting(self.run.settings, key)

    @property
    def scenario_count(self) -> float:
        """That of the scenario file, if one was read."""
        return self.metrics.get("esg.trials") or self.setting("esg.scenarios")

    def value(self, name: str) -> Value:
        return measured(name, self.metrics.get(name))

    def error(self, name: str) -> Value | None:
        """None for a figure that does not depend on the scenarios, to within rounding."""
        error = self.run.standard_errors.get(name, 0.0)
        is_noisy = name in self.metrics and error > 1e-9 * max(1.0, abs(self.metrics[name]))
        return change(name, error, signed=False) if is_noisy else None

    def key_figure(self, name: str, **options: Any) -> KeyFigure:
        error = self.error(name)
        return KeyFigure(
            options.pop("label", label(name)), self.value(name), error.number if error else None, **options
        )

    def key_figures(self, *names: str) -> KeyFigures | None:
        figures = [self.key_figure(name) for name in names if name in self.metrics]
        return KeyFigures(figures) if figures else None

    def metric_table(
        self, title: Words, entries: Sequence[str], note: Words = "", workbook_only: bool = False
    ) -> Table:
        """Each entry is a metric's name, after a space per indent, `*` for a total, and `?` to leave it out if 0."""
        rows = [
            Row([label(name), self.value(name), self.error(name), reference(name)], entry.count(" "), "*" in entry)
            for entry in entries
            if (name := entry.lstrip(" *?")) in self.metrics and (self.metrics[name] or "?" not in entry)
        ]
        columns = [
            Column(""),
            Column(Text("Value", "Valeur"), "number"),
            Column(STANDARD_ERROR, "number", muted=True),
            Column(Text("Reference", "Référence"), muted=True),
        ]
        used = [index for index in range(len(columns)) if index < 2 or any(row.cells[index] for row in rows)]
        rows = [Row([row.cells[index] for index in used], row.level, row.strong) for row in rows]
        return Table(title, [columns[index] for index in used], rows, note, workbook_only=workbook_only)


def reference(name: str) -> str:
    return CATALOGUE[name].reference if name in CATALOGUE else ""
