"""EIOPA's monthly term structures, as the workbook or as the zip that holds it.

Only the two spot sheets are read. The shocked sheets are formulas, and are often saved with stale values.
"""

import contextlib
import datetime
import re
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook

from bilan.curves.curve import MATURITIES
from bilan.curves.term_structure import Quotes
from bilan.estimates import Floats
from bilan.readers.source import Source
from bilan.readers.workbook import open_workbook, refusing_damage

_BASIC, _ADJUSTED = "RFR_spot_no_VA", "RFR_spot_with_VA"
_REMEDY = "Give EIOPA's `Term_Structures.xlsx` or its zip as downloaded, or a table of `maturity, rate`"
# EIOPA's other monthly workbooks, by a sheet that each has.
_OTHERS = {
    "SW_Qb_no_VA": "Smith-Wilson calibration vectors (Qb_SW)",
    "FS_Govts": "fundamental spreads (PD_CoD)",
    "VA_Currency_Weights": "portfolios for the volatility adjustment (VA_portfolios)",
}


def is_from_eiopa(source: Source) -> bool:
    if source.is_archive:
        return any(
            re.search("(?i)eiopa_rfr.*xlsx$|term_structures.xlsx$", name) for name in source.archive().namelist()
        )
    return source.is_workbook and bool({_BASIC, _ADJUSTED, *_OTHERS} & set(open_workbook(source).sheet_names))


def read_eiopa(source: Source) -> Quotes:
    book = open_workbook(_workbook(source))
    for sheet in _OTHERS.keys() & book.sheet_names:
        raise source.refuse(f"this is EIOPA's workbook of {_OTHERS[sheet]}, which holds no curve", _REMEDY)
    if missing := {_BASIC, _ADJUSTED} - set(book.sheet_names):
        raise source.refuse(f"the workbook has no sheet `{min(missing)}`", _REMEDY)
    with refusing_damage(source):
        basic, adjusted = (_euro_column(source, book, name) for name in (_BASIC, _ADJUSTED))
        date = _date(book)
    ufr, adjustment = basic.get("UFR"), adjusted.get("VA")
    return Quotes(
        maturities=MATURITIES,
        rates=_rates(source, basic, _BASIC),
        adjusted_rates=_rates(source, adjusted, _ADJUSTED),
        date=date,
        ufr=round(ufr / 100, 8) if isinstance(ufr, int | float) else None,
        adjustment=adjustment / 10_000 if isinstance(adjustment, int | float) else None,
    )


def _workbook(source: Source) -> Source:
    if not source.is_archive:
        return source
    found = [member for name, member in source.members().items() if name.lower().endswith("term_structures.xlsx")]
    if len(found) != 1:
        raise source.refuse(f"the archive holds {len(found)} term-structure workbooks", _REMEDY)
    return found[0]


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
