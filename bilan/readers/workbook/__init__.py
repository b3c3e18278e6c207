"""Workbooks: xlsx, xlsb, xls and ods."""

import contextlib
import datetime
import io
import struct
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from bilan.readers.grid import STORED_NUMBER, Grid, tidied
from bilan.readers.source import Source
from bilan.readers.workbook import ods, xls, xlsb, xlsx
from bilan.readers.workbook.errors import Place
from schemas import limits


def open_workbook(source: Source) -> CalamineWorkbook:
    content = source.data()
    if content.startswith(b"PK"):
        names = source.archive().namelist()
        if not any(name.startswith("xl/") or name == ods.CONTENT for name in names):
            raise source.refuse("this is an Office document, not a workbook", "Save the table as xlsx or CSV")
    elif "EncryptedPackage".encode("utf-16-le") in content:
        raise source.refuse("the workbook has a password", "Save a copy without it")
    with refusing_damage(source):
        return CalamineWorkbook.from_filelike(io.BytesIO(content))


def sheet_names(book: CalamineWorkbook, hidden: bool = False) -> list[str]:
    return [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and (hidden or sheet.visible == SheetVisibleEnum.Visible)
    ]


def read_sheet(source: Source, book: CalamineWorkbook, name: str) -> Grid:
    with refusing_damage(source):
        sheet = book.get_sheet_by_name(name)
        rows, (top, left) = sheet.to_python(), sheet.start or (0, 0)
    columns = {left + number: list(map(_text, column)) for number, column in enumerate(zip(*rows, strict=True))}
    cells = pd.DataFrame(columns, index=range(top, top + len(rows)), dtype="str")
    if errors := _errors(source, book, name):
        cells = pd.Series(errors, dtype="str").unstack().combine_first(cells).fillna("").astype("str")
        cells = cells.sort_index().sort_index(axis=1)
    return Grid.of(cells.set_axis(cells.index + 1))


def _errors(source: Source, book: CalamineWorkbook, name: str) -> dict[Place, str]:
    """The library gives these cells as empty or as 0, so each format is searched for them."""
    try:
        if not source.content.startswith(b"PK"):
            return xls.errors(source.content, book.sheet_names.index(name))
        parts = source.archive().namelist()
        return (xlsx if xlsx.WORKBOOK in parts else xlsb if xlsb.WORKBOOK in parts else ods).errors(source, name)
    except (ElementTree.ParseError, LookupError, ValueError, struct.error):
        raise source.damaged(f"the sheet `{name}` cannot be read") from None


@contextlib.contextmanager
def refusing_damage(source: Source) -> Iterator[None]:
    """The library is in Rust, and meets some damage with a panic, which is not an `Exception`."""
    try:
        yield
    except BaseException as error:
        if str(error).startswith("Cell limit exceeded"):
            message = f"up to its last filled cell, a sheet is above the limit of {limits.SHEET_CELLS:,} cells"
            raise source.refuse(message, "Clear what lies outside the table, or save it as CSV") from None
        if isinstance(error, CalamineError | OSError) or type(error).__name__ == "PanicException":
            raise source.damaged(f"no workbook can be read from it: {error}") from None
        raise


def _text(value: Any) -> str:
    if isinstance(value, float):
        text = repr(value)
        return text[:-2] if text.endswith(".0") else text if "e" in text else text + STORED_NUMBER
    return value.isoformat() if isinstance(value, datetime.date) else " ".join(tidied(str(value)).splitlines())
