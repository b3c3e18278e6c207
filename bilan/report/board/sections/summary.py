"""The first page: the ratio, own funds, the SCR and any warning."""

from bilan.report.board.document import Section
from bilan.report.board.stored import StoredRun
from bilan.report.board.words import Text


def section(run: StoredRun) -> Section:
    return Section(
        "summary", Text("Summary", "Synthèse"), [run.key_figures("solvency_ratio", "own_funds", "scr", "mcr_ratio")]
    )
