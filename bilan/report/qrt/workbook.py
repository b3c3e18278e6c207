"""A stored run's templates as a workbook: a cover, a sheet per template, and the validation rules."""

import datetime
import io
import math
from collections.abc import Mapping
from typing import Any

import pandas as pd
import xlsxwriter

from bilan.report.qrt.formulas import Place
from bilan.report.qrt.layout import PROBABILITIES, RATIOS, TEMPLATES, Block
from bilan.report.sheets import add_sheet, write_text
from bilan.report.terminal import departures
from bilan.store.runs import Run

_VALIDATION = "Validation"
_LINE_HEIGHT, _LABEL_WIDTH, _CELL_WIDTH, _TEXT_WIDTH = 15, 62, 18, 100

Style = dict[str, Any]
_TITLE: Style = {"bold": True, "font_size": 14, "font_color": "#1F3864"}
_GRID: Style = {"border": 1, "border_color": "#D0D5DD", "valign": "top"}
_HEADER: Style = _GRID | {"bold": True, "bg_color": "#1F3864", "font_color": "#FFFFFF", "text_wrap": True}
_CODE: Style = _GRID | {"bg_color": "#DDE4F0", "align": "center"}
_EMPTY: Style = _GRID | {"bg_color": "#EDEDED"}
_WRAPPED: Style = {"text_wrap": True, "valign": "top", "align": "left"}


class _Sheet:
    """Writes each value by its type, so that text is never taken for a formula, a link or a number."""

    def __init__(self, book: Any, name: str, title: str, widths: list[int]) -> None:
        self.book, self.page = book, add_sheet(book, name)
        for column, width in enumerate(widths):
            self.page.set_column(column, column, width)
        self.write(0, 0, title, _TITLE)

    def write(self, row: int, column: int, content: str | float | datetime.date | None, style: Style) -> None:
        look = self.book.add_format(style)
        match content:
            case str() | None:
                write_text(self.page, row, column, content or "", look)
            case datetime.date():
                self.page.write_datetime(row, column, content, look)
            case _:
                self.page.write_number(row, column, content, look)

    def make_room(self, row: int, text: str, width: int) -> None:
        """Spreadsheets do not all grow a row to fit its wrapped text."""
        self.page.set_row(row, _LINE_HEIGHT * max(1, math.ceil(len(text) / width)))


def workbook(run: Run, qrt: pd.DataFrame, checks: pd.DataFrame) -> bytes:
    cells = {
        (cell.template, cell.row_code, cell.column_code): cell.value if pd.isna(cell.text) else cell.text
        for cell in qrt.itertuples()
    }
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        _cover(book, run, checks)
        for code in TEMPLATES:
            _template(book, run, code, cells)
        _validation(book, checks)
    return output.getvalue()


def _cover(book: Any, run: Run, checks: pd.DataFrame) -> None:
    sheet = _Sheet(book, "Cover", "Solvency II reporting templates", [18, _TEXT_WIDTH])
    facts: list[tuple[str, str | datetime.date]] = [
        ("Entity", run.entity),
        ("Closing date", datetime.date.fromisoformat(run.date)),
        ("Rules", run.rules),
        *(("Basis", text) for text in departures(run)),
        ("Run", run.run_id),
        ("Amounts", "In euros. A grey cell is closed in the template, or left empty."),
        ("Status", "For review. This is not an XBRL filing."),
    ]
    contents = [(code, template.title) for code, template in TEMPLATES.items()]
    contents.append((_VALIDATION, f"{checks['passed'].sum()} of {len(checks)} rules hold"))
    warnings = [("Warning", text) for text in run.warnings] or [("Warnings", "None")]
    row = 2
    for group in (facts, contents, warnings):
        for label, content in group:
            sheet.write(row, 0, label, _WRAPPED | {"bold": True})
            sheet.write(row, 1, content, _WRAPPED | {"num_format": "@" if isinstance(content, str) else "yyyy-mm-dd"})
            sheet.make_room(row, str(content), _TEXT_WIDTH)
            row += 1
        row += 1


def _template(book: Any, run: Run, code: str, cells: Mapping[Place, float | str]) -> None:
    template = TEMPLATES[code]
    columns = max(len(block.columns) for block in template.blocks)
    sheet = _Sheet(book, code, f"{code}  {template.title}", [_LABEL_WIDTH, 8, *[_CELL_WIDTH] * columns])
    sheet.write(1, 0, ". ".join([f"{run.entity}, {run.date}, in euros", *departures(run)]), {"font_color": "#666666"})
    if columns > 4:
        sheet.page.set_landscape()
    if len(template.blocks) == 1:
        sheet.page.freeze_panes(5, 2)
    row = 3
    for block in template.blocks:
        _block(sheet, row, code, block, cells)
        row += len(block.rows) + 3


def _block(sheet: _Sheet, top: int, code: str, block: Block, cells: Mapping[Place, float | str]) -> None:
    sheet.make_room(top, max(block.columns.values(), key=len), _CELL_WIDTH)
    for index, (column, label) in enumerate([(None, block.title), (None, None), *block.columns.items()]):
        sheet.write(top, index, label, _HEADER | {"align": "center" if column else "left"})
        sheet.write(top + 1, index, column, _CODE)
    for line, (row, label) in enumerate(block.rows.items(), top + 2):
        style = _GRID | {"bold": row in block.totals}
        level = (len(label) - len(label.lstrip())) // 2
        sheet.write(line, 0, label.strip(), style | {"align": "left", "indent": level})
        sheet.write(line, 1, row, _CODE)
        for index, column in enumerate(block.columns, 2):
            content = cells.get((code, row, column))
            if content is None:
                sheet.write(line, index, None, _EMPTY)
            elif isinstance(content, str):
                sheet.write(line, index, content, style | _WRAPPED | {"num_format": "@"})
                sheet.make_room(line, content, _CELL_WIDTH)
            else:
                sheet.write(line, index, content, style | {"num_format": _number_format((code, row, column))})


def _number_format(place: Place) -> str:
    return "0.0%" if place in RATIOS else "0.000%" if place in PROBABILITIES else "#,##0"


def _validation(book: Any, checks: pd.DataFrame) -> None:
    sheet = _Sheet(book, _VALIDATION, "Validation rules", [_TEXT_WIDTH, 22, 22, 10])
    sheet.write(1, 0, "An empty cell counts as 0, and [name] is a metric of the run.", {"font_color": "#666666"})
    for column, label in enumerate(("Rule", "Left side", "Right side", "Result")):
        sheet.write(3, column, label, _HEADER | {"align": "center" if column else "left"})
    for row, check in enumerate(checks.itertuples(), 4):
        sheet.write(row, 0, check.rule, _GRID | _WRAPPED)
        sheet.make_room(row, check.rule, _TEXT_WIDTH)
        for column, side in enumerate((check.left_side, check.right_side), 1):
            sheet.write(row, column, side, _GRID | {"num_format": "0.0000" if 0 < abs(side) < 10 else "#,##0.00"})
        sheet.write(row, 3, "Holds" if check.passed else "Fails", _CODE)
    sheet.page.freeze_panes(4, 0)
    sheet.page.repeat_rows(3)
    sheet.page.autofilter(3, 0, 3 + len(checks), 3)
