"""The report of a closing."""

import datetime
from collections.abc import Callable

from bilan.report.board.document import Document, Section
from bilan.report.board.sections import (
    assumptions,
    balance_sheet,
    behaviour,
    capital,
    eurocroissance,
    inflation,
    liquidity,
    precision,
    projection,
    provenance,
    quality,
    scenarios,
    summary,
    treaty,
)
from bilan.report.board.stored import StoredRun
from bilan.report.board.words import Text, Value, Words, joined
from bilan.store.home import Home
from bilan.store.runs import Run

# In the order of the report. A section gives None when the run has nothing for it.
SECTIONS: tuple[Callable[[StoredRun], Section | None], ...] = (
    summary.section,
    balance_sheet.section,
    capital.section,
    projection.section,
    behaviour.section,
    eurocroissance.section,
    liquidity.section,
    treaty.section,
    inflation.section,
    scenarios.section,
    precision.section,
    quality.section,
    assumptions.section,
    provenance.section,
    provenance.every_metric,
)


def closing_report(home: Home, run: Run) -> Document:
    stored = StoredRun(home, run)
    sections = [section for make in SECTIONS if (section := make(stored)) and section.shown()]
    facts = [*basis(run), (Text("Run", "Calcul"), run.run_id)]
    return Document(Text("Solvency II closing", "Arrêté Solvabilité II"), run.entity, facts, sections)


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
        facts.append((Text("Shock", "Choc"), Text("See the assumptions", "Voir les hypothèses")))
    return facts
