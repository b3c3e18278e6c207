"""Workbooks (xlsx, xls, ods) and parquet files."""

import datetime
import io
import posixpath
import re
from typing import Any
from xml.etree import ElementTree

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from bilan.readers.grid import STORED_NUMBER, Grid, check_size
from bilan.readers.source import Source
from schemas import limits

_CELL = rb'<(?:\w+:)?c r="([A-Z]+)([0-9]+)"'
_ERROR = re.compile(_CELL + rb'[^>]* t="e"[^>]*>(?:<[^>]*>[^<#]*)*?(#[^<]*)<')
_NO_RESULT = re.compile(_CELL + rb'(?![^>]* t="str")[^>]*><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')
_FILLED = re.compile(_CELL + rb"[^>/]*>(?!</)")


def open_workbook(source: Source) -> CalamineWorkbook:
    content = source.data()
    if content.startswith(b"PK"):
        names = source.archive().namelist()
        if not any(name.startswith("xl/") or name == "content.xml" for name in names):
            raise source.refuse("this is an Office document, not a workbook", "Save the table as xlsx or CSV")
    elif "EncryptedPackage".encode("utf-16-le") in content:
        raise source.refuse("the workbook has a password", "Save a copy without it")
    try:
        return CalamineWorkbook.from_filelike(io.BytesIO(content))
    except BaseException as error:
        raise _as_damage(source, error) from None


def sheet_names(book: CalamineWorkbook, hidden: bool = False) -> list[str]:
    return [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and (hidden or sheet.visible == SheetVisibleEnum.Visible)
    ]


def read_sheet(source: Source, book: CalamineWorkbook, name: str) -> Grid:
    xml = _sheet_xml(source, name)
    _check_extent(source, name, xml)
    try:
        sheet = book.get_sheet_by_name(name)
        rows, (top, left) = sheet.to_python(), sheet.start or (0, 0)
    except BaseException as error:
        raise _as_damage(source, error) from None
    columns = {left + number: list(map(_text, column)) for number, column in enumerate(zip(*rows, strict=True))}
    cells = pd.DataFrame(columns, index=range(top + 1, top + 1 + len(rows)), dtype="str")
    # The library gives an error, or a formula saved without its result, as an empty cell, which would take a default.
    faults = _ERROR.findall(xml) if b't="e"' in xml else []
    faults += (
        [(*place, b"=(a formula saved without its result)") for place in _NO_RESULT.findall(xml)]
        if b"<f" in xml
        else []
    )
    for letters, row, fault in faults:
        cells.loc[int(row), _column_number(letters) - 1] = fault.decode(errors="replace")
    return Grid.of(cells.sort_index().sort_index(axis=1).fillna("").astype("str") if faults else cells)


def read_parquet(source: Source) -> Grid:
    """The names stand as row 1."""
    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(source.data()))
        check_size(source, file.metadata.num_rows, file.metadata.num_columns)
        if sum(file.metadata.row_group(n).total_byte_size for n in range(file.num_row_groups)) > limits.UNPACKED_BYTES:
            most = f"{limits.UNPACKED_BYTES / 1e9:g} GB"
            raise source.refuse(
                f"once unpacked, it is above the limit of {most}", "Keep only the columns that bilan reads"
            )
        table = file.read()
    except (pa.ArrowException, OSError) as error:
        raise source.damaged(str(error)) from None
    columns = {
        number: pa.chunked_array([pa.array([name], pa.large_string()), *_texts(column).chunks]).to_pandas()
        for number, (name, column) in enumerate(zip(table.column_names, table.columns, strict=True))
        if not name.startswith("__index_level_")
    }
    cells = pd.DataFrame(columns)
    return Grid.of(cells.set_axis(cells.index + 1))


def _as_damage(source: Source, error: BaseException) -> BaseException:
    """The library is in Rust, and meets some damage with a panic, which is not an `Exception`."""
    is_damage = isinstance(error, CalamineError | OSError) or type(error).__name__ == "PanicException"
    return source.damaged(f"no workbook can be read from it: {error}") if is_damage else error


def _text(value: Any) -> str:
    if isinstance(value, float):
        text = repr(value)
        return text[:-2] if text.endswith(".0") else text if "e" in text else text + STORED_NUMBER
    return (
        value.isoformat()
        if isinstance(value, datetime.date)
        else " ".join(str(value).replace("\u00a0", " ").splitlines())
    )


def _texts(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    is_number = pa.types.is_floating(column.type) or pa.types.is_decimal(column.type)
    try:
        text = column.cast(pa.large_string())
    except pa.ArrowException:
        return pa.chunked_array([pa.array([f"({column.type})"] * len(column), pa.large_string())])
    if is_number:
        text = pc.replace_substring_regex(text, r"^(-?[0-9]+\.[0-9]+)$", rf"\1{STORED_NUMBER}")
        text = pc.if_else(pc.equal(text, "nan"), None, text)
    return text.fill_null("")


def _sheet_xml(source: Source, name: str) -> bytes:
    """Nothing for other formats than xlsx."""
    if not source.content.startswith(b"PK") or "xl/workbook.xml" not in source.archive().namelist():
        return b""
    try:
        book, links = (
            ElementTree.fromstring(source.unpacked(f"xl/{part}"))
            for part in ("workbook.xml", "_rels/workbook.xml.rels")
        )
        sheet = next(sheet for sheet in book.iterfind(".//{*}sheet") if sheet.get("name") == name)
        target = next(link.attrib["Target"] for link in links if link.get("Id") == _link_id(sheet))
    except (ElementTree.ParseError, StopIteration, KeyError):
        raise source.damaged(f"the sheet `{name}` cannot be found in it") from None
    return source.unpacked(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))


def _link_id(sheet: ElementTree.Element) -> str:
    return next(value for key, value in sheet.items() if key.endswith("}id"))


def _check_extent(source: Source, name: str, xml: bytes) -> None:
    """One stray cell far from the table would have the library allocate the whole rectangle up to it."""
    letters, rows = set(), 0
    for found in _FILLED.finditer(xml):
        letters.add(found[1])
        rows = max(rows, int(found[2]))
    if rows * max(map(_column_number, letters), default=0) > limits.SHEET_CELLS:
        corner = f"{max(letters, key=_column_number).decode()}{rows}"
        message = f"the sheet `{name}` runs to cell {corner}, above the limit of {limits.SHEET_CELLS:,} cells"
        raise source.refuse(message, "Clear what lies outside the table, or save it as CSV")


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
