"""The report of a closing."""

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
from bilan.report.board.stored import StoredRun, basis
from bilan.report.board.words import Text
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
