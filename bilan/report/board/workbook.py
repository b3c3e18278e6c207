"""A document as a workbook: a sheet per section, with every figure as a number at full precision."""

import io
import math
import re
from typing import Any

import xlsxwriter

from bilan.report.board.document import Block, Chart, Column, Document, KeyFigures, Note, Section, Table
from bilan.report.board.words import DECIMALS, Language, Text, Value, Words, say, significant_decimals, year_decimals
from bilan.report.sheets import add_sheet, write_text

Style = dict[str, Any]
_NAVY, _SOFT = "#1F3864", "#5B6577"
_TITLE: Style = {"bold": True, "font_size": 15, "font_color": _NAVY}
_HEADING: Style = {"bold": True, "font_size": 12, "font_color": _NAVY}
_HEADER: Style = {"bold": True, "bg_color": _NAVY, "font_color": "#FFFFFF", "text_wrap": True, "valign": "top"}
_CELL: Style = {"bottom": 1, "bottom_color": "#DDE2EA", "valign": "top"}
_TONES: dict[str, Style] = {"warning": {"font_color": "#A86F0C"}, "bad": {"font_color": "#B5443C"}}
_FIRST_WIDTH, _WIDTH, _PROSE_COLUMNS, _LINE_HEIGHT = 58, 18, 4, 15
_LONGEST_NAME = 31


def workbook(document: Document, language: Language) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        book.set_properties({"title": say(document.kind, language)})
        for index, section in enumerate(document.sections):
            sheet = _Sheet(book, _sheet_name(book, section, language), language)
            if index == 0:
                sheet.cover(document)
            sheet.line(section.title, _TITLE)
            blocks = [_tabulated(block) for block in section.shown()]
            if any(isinstance(block, Table) and block.amounts() for block in blocks):
                sheet.line(Text("Amounts are in euros.", "Les montants sont en euros."), {"font_color": _SOFT})
            for block in blocks:
                sheet.block(block)
    return output.getvalue()


def _tabulated(block: Block) -> Block:
    if not isinstance(block, KeyFigures):
        return block.table() if isinstance(block, Chart) else block
    columns = [Column(""), Column(Text("Value", "Valeur"), "number")]
    columns += [Column(Text("Standard error", "Erreur type"), "number"), Column("")]
    rows = [(each.label, each.value, Value(each.error or None, each.value.unit), each.remark) for each in block.figures]
    return Table(Text("Key figures", "Chiffres clés"), columns, rows)


def _sheet_name(book: Any, section: Section, language: Language) -> str:
    name = re.sub(r"[\[\]:*?/\\']", " ", say(section.title, language))[:_LONGEST_NAME].strip()
    taken = [sheet.name.lower() for sheet in book.worksheets()]
    return f"{name[: _LONGEST_NAME - 4]} {len(taken) + 1}" if name.lower() in taken else name


def _number_format(value: Value, number: float, language: Language) -> str:
    """Excel shows the separators of its reader's own locale."""
    usual = {**DECIMALS, "amount": 0, "year": year_decimals(number)}.get(value.unit, significant_decimals(number))
    decimals = usual if value.decimals is None else value.decimals
    pattern = ("0" if value.unit == "year" else "#,##0") + "." * bool(decimals) + "0" * decimals
    if value.unit in ("ratio", "rate", "points"):
        pattern += "%" if language == "en" else "\\ %"
    return f"+{pattern};-{pattern};{pattern}" if value.signed else pattern


def _indented(level: int) -> Style:
    return {"align": "left", "indent": int(level)}


class _Sheet:
    def __init__(self, book: Any, name: str, language: Language) -> None:
        self.book, self.page, self.language, self.row = book, add_sheet(book, name), language, 0
        self.formats: dict[str, Any] = {}
        self.page.set_column(0, 0, _FIRST_WIDTH)
        self.page.set_column(1, 60, _WIDTH)

    def cover(self, document: Document) -> None:
        self.line(document.title, _TITLE | {"font_size": 20})
        self.line(document.kind, _HEADING)
        for label, fact in document.facts:
            self._write(1, fact, {})
            self.line(label, {"font_color": _SOFT})
        self.row += 1

    def block(self, block: Block) -> None:
        self.row += 1
        match block:
            case Note():
                for words in (block.text, *block.items):
                    self._prose(words, _TONES.get(block.tone, {}))
            case Table():
                self._table(block)

    def line(self, words: Words, style: Style) -> None:
        self._write(0, words, style)
        self.row += 1

    def _table(self, table: Table) -> None:
        """A last column names the metrics of each row, as the database has them."""
        rows = table.typed_rows()
        names = [
            ", ".join(cell.metric for cell in cells if isinstance(cell, Value) and cell.metric) for _, cells in rows
        ]
        self.line(table.title, _HEADING)
        for index, column in enumerate([*table.columns, *[Column(Text("Metric", "Indicateur"))] * any(names)]):
            if column.unit in ("text", "code"):
                self._write(index, column.title, _HEADER | _indented(bool(index)))
            else:
                self._write(index, column.title or Text("Value", "Valeur"), _HEADER | {"align": "right"})
        self._next_row([column.title for column in table.columns])
        for (row, cells), name in zip(rows, names, strict=True):
            style = _CELL | {"bold": row.strong, "text_wrap": True} | _TONES.get(row.tone, {})
            for index, cell in enumerate(cells):
                self._write(
                    index, cell, style if isinstance(cell, Value) else style | _indented(1 if index else row.level)
                )
            if name:
                self._write(len(cells), name, {"font_color": _SOFT, "valign": "top"} | _indented(1))
            self._next_row(cells)
        if table.note:
            self._prose(table.note, {"font_color": _SOFT})

    def _next_row(self, cells: list[Words | Value] | list[Words]) -> None:
        """Spreadsheets do not all grow a row to fit its wrapped text."""
        lengths = [0 if isinstance(cell, Value) else len(say(cell, self.language)) for cell in cells]
        lines = max(math.ceil(length / (_WIDTH if index else _FIRST_WIDTH)) for index, length in enumerate(lengths))
        if lines > 1:
            self.page.set_row(self.row, _LINE_HEIGHT * lines)
        self.row += 1

    def _prose(self, words: Words, style: Style) -> None:
        style = style | {"text_wrap": True, "valign": "top"}
        lines = math.ceil(len(say(words, self.language)) / (_FIRST_WIDTH + _PROSE_COLUMNS * _WIDTH))
        self.page.merge_range(self.row, 0, self.row, _PROSE_COLUMNS, "", self._format(style))
        self.page.set_row(self.row, _LINE_HEIGHT * max(1, lines))
        self.line(words, style)

    def _write(self, column: int, cell: Words | Value, style: Style) -> None:
        """By type, so that text is never taken for a formula, a link or a number."""
        if isinstance(cell, Value) and (number := cell.known) is not None:
            look = self._format(style | {"num_format": _number_format(cell, number, self.language)})
            self.page.write_number(self.row, column, number, look)
            return
        text = "" if isinstance(cell, Value) else say(cell, self.language)
        look = self._format(style | {"quote_prefix": text.startswith(("=", "+", "-", "@"))})
        write_text(self.page, self.row, column, text, look)

    def _format(self, style: Style) -> Any:
        if (key := repr(style)) not in self.formats:
            self.formats[key] = self.book.add_format(style)
        return self.formats[key]
