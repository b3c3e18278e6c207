"""A document written to a file, as a page or a workbook by the file's extension."""

from pathlib import Path

from bilan.report.board.document import Document
from bilan.report.board.words import Language
from bilan.store.files import write_atomically
from bilan.store.home import Home


def kept_report(home: Home, identifier: str) -> Path:
    """Where a closing or a campaign leaves its page."""
    return home.path / "reports" / f"{identifier}.html"


def write(document: Document, out: Path, language: Language = "en") -> None:
    if out.suffix.lower() == ".xlsx":
        from bilan.report.board.workbook import workbook

        write_atomically(out, workbook(document, language))
    else:
        from bilan.report.board.page import page

        write_atomically(out, page(document, language))
