"""A document written to a file, as a page or a workbook by the file's extension."""

from pathlib import Path

from bilan.report.board.document import Document
from bilan.report.board.words import Language
from bilan.store.files import write_atomically
from bilan.store.home import Home
from schemas.problems import InputError, Problem


def kept_report(home: Home, identifier: str) -> Path:
    """Where a closing or a campaign leaves its page."""
    return home.path / "reports" / f"{identifier}.html"


def check_destination(out: Path) -> None:
    """For a command to call before its work."""
    faults = (
        (
            out.suffix.lower() not in (".html", ".xlsx"),
            "a report is a page or a workbook",
            "End the name in .html or .xlsx",
        ),
        (not out.parent.is_dir(), f"there is no folder {out.parent}", "Create it, or choose another"),
        (out.is_dir(), "this is a folder", "Give the name of a file"),
    )
    if problems := [Problem(str(out), message, remedy) for found, message, remedy in faults if found]:
        raise InputError(problems)


def write(document: Document, out: Path, language: Language = "en") -> None:
    if out.suffix.lower() == ".xlsx":
        from bilan.report.board.workbook import workbook

        write_atomically(out, workbook(document, language))
    else:
        from bilan.report.board.page import page

        write_atomically(out, page(document, language))
