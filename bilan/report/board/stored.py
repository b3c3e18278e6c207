"""A stored run, as the sections of its report read it."""

import datetime
from collections.abc import Container, Sequence
from typing import Any

import pandas as pd

from bilan.report.board.document import Column, KeyFigure, KeyFigures, Row, Table
from bilan.report.board.words import Text, Value, Words, joined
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


def basis(run: Run) -> list[tuple[Words, Words]]:
    """The date, the rules and any stress, for the head of a document."""
    facts: list[tuple[Words, Words]] = [
        (Text("Closing date", "Date d'arrêté"), Text("{on}", "{on}").fill(on=datetime.date.fromisoformat(run.date))),
        (
            Text("Rules", "Réglementation"),
            Text("Standard formula, {set}", "Formule standard, {set}").fill(set=run.rules),
        ),
    ]
    if run.projected_by:
        label = Text("Projected year-end, from projection", "Arrêté projeté, issu de la projection")
        facts.append((label, run.projected_by))
    if (stress := run.settings.get("stress", "none")) != "none":
        scale = run.settings.get("stress_scale", 1)
        facts.append((Text("Stress", "Stress"), stress if scale == 1 else joined(stress, "×", Value(scale, "number"))))
    if run.settings.get("shock"):
        facts.append((Text("Shock", "Choc"), Text("As in the settings", "Selon les paramètres")))
    return facts


def treaty_left_out(metrics: Container[str]) -> Words:
    """The treaty lowers the risk margin and so raises the VIF, which a reader would take for its net worth."""
    text = Text(
        "The VIF counts the risk margin that the treaty saves, and not the treaty's premiums.",
        "La VIF compte la marge de risque que le traité économise, mais pas les primes du traité.",
    )
    return text if "treaty.cost" in metrics else ""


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
