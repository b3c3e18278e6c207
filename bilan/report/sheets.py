"""What the report's workbook and the templates' have in common."""

from typing import Any


def add_sheet(book: Any, name: str) -> Any:
    page = book.add_worksheet(name)
    page.hide_gridlines(2)
    page.set_paper(9)  # A4
    page.fit_to_pages(1, 0)
    return page


def write_text(page: Any, row: int, column: int, text: str, look: Any) -> None:
    """Text is never taken for a formula, a link or a number."""
    if not text:
        page.write_blank(row, column, None, look)
    elif text.startswith("<r>") and text.endswith("</r>"):
        # xlsxwriter would store such a string as its own markup, unescaped.
        page.write_rich_string(row, column, text[0], text[1], text[2:], look)
    else:
        page.write_string(row, column, text, look)
