"""EIOPA's monthly term structures, as the workbook or as the zip that holds it.

Only the two spot sheets are read. The shocked sheets are formulas, and are often saved with stale values.
"""

import contextlib
import datetime
import io
import zipfile
import zlib
from typing import Any

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook

from bilan.curves.curve import MATURITIES
from bilan.curves.term_structure import Quotes
from bilan.estimates import Floats
from bilan.readers.source import Source

_LARGEST_UNPACKED = 200_000_000  # bytes; a real workbook unpacks to about a tenth of it
_BASIC, _ADJUSTED = "RFR_spot_no_VA", "RFR_spot_with_VA"
_REMEDY = "Give EIOPA's `Term_Structures.xlsx` or its zip as downloaded, or a CSV file of `maturity, rate`"


def read_eiopa(source: Source) -> Quotes:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_workbook(source, source.data())))
        if missing := {_BASIC, _ADJUSTED} - set(book.sheet_names):
            raise source.refuse(f"the workbook has no sheet `{min(missing)}`", _REMEDY)
        basic, adjusted = (_euro_column(source, book, name) for name in (_BASIC, _ADJUSTED))
        date = _date(book)
    except (zipfile.BadZipFile, zlib.error, CalamineError, EOFError, RuntimeError) as error:
        raise source.refuse(f"the file is damaged ({error})", "Download it again") from None
    ufr, adjustment = basic.get("UFR"), adjusted.get("VA")
    return Quotes(
        maturities=MATURITIES,
        rates=_rates(source, basic, _BASIC),
        adjusted_rates=_rates(source, adjusted, _ADJUSTED),
        date=date,
        ufr=round(ufr / 100, 8) if isinstance(ufr, int | float) else None,
        adjustment=adjustment / 10_000 if isinstance(adjustment, int | float) else None,
    )


def _workbook(source: Source, content: bytes, nested: bool = False) -> bytes:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _LARGEST_UNPACKED:
            raise source.refuse("the archive is too large once unpacked", _REMEDY)
        names = archive.namelist()
        if "xl/workbook.xml" in names:
            return content
        found = [name for name in names if name.lower().endswith("term_structures.xlsx") and "__MACOSX" not in name]
        if len(found) != 1 or nested:
            raise source.refuse(f"the archive holds {len(found)} term-structure workbooks", _REMEDY)
        return _workbook(source, archive.read(found[0]), nested=True)


def _euro_column(source: Source, book: CalamineWorkbook, sheet: str) -> dict[Any, Any]:
    """The euro's cells by the label or maturity in column B."""
    rows = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False, nrows=160)
    header = next((row for row in rows[:10] if "Euro" in row), None)
    if header is None:
        raise source.refuse(f"the sheet `{sheet}` has no `Euro` column", _REMEDY)
    return {row[1]: row[header.index("Euro")] for row in rows}


def _rates(source: Source, column: dict[Any, Any], sheet: str) -> Floats:
    for maturity in MATURITIES:
        rate = column.get(maturity)
        if not isinstance(rate, int | float) or not -0.05 <= rate <= 0.25:
            message = f"the sheet `{sheet}` has `{rate}` for {maturity:g} years"
            raise source.refuse(message, "Download the file again", int(maturity) + 10, "Euro")
    return np.array([column[maturity] for maturity in MATURITIES], dtype=float)


def _date(book: CalamineWorkbook) -> datetime.date | None:
    """From cell A1 of the menu. The title beside it is stale in many workbooks."""
    if "Main_Menu" not in book.sheet_names:
        return None
    rows = book.get_sheet_by_name("Main_Menu").to_python(skip_empty_area=False, nrows=1)
    for layout in ("%Y-%m-%d", "%d-%m-%Y"):
        with contextlib.suppress(ValueError, IndexError):
            return datetime.datetime.strptime(str(rows[0][0]).strip()[:10], layout).date()
    return None
