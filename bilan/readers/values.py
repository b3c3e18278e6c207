"""A column of text cells into values. A cell that cannot be read becomes a missing value, and a problem."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from bilan.readers.dates import parse_day
from bilan.readers.grid import as_typed
from bilan.readers.headers import stated_unit, words_key
from bilan.readers.notation import Notation
from bilan.readers.numerals import POWERS, RATE_UNITS, Numbers
from bilan.readers.source import Layout
from bilan.readers.workbook.errors import ERROR
from schemas.columns import Column
from schemas.problems import Severity
from schemas.ratings import credit_quality_step
from schemas.vocabulary import ASSUMED_VALUES, ASSUMPTIONS, FLAGS, VALUES

_EXPECTED = {
    "number": ("a number", "Write it like 1234.5 or 1 234,5"),
    "whole": ("a whole number", "Write it like 12"),
    "date": ("a date", "Write it like 2031-05-25 or 25/05/2031"),
    "flag": ("true or false", "Write true or false, or leave it empty"),
    "rating": (
        "a rating",
        "Use an agency's grade, like AA- or Aa3, or a step from 0 to 6, or leave it empty if unrated",
    ),
}


@dataclass(frozen=True)
class Fault:
    """What is wrong with some cells. `{}` in the message stands for the cell."""

    rows: pd.Index
    message: str
    remedy: str
    severity: Severity = "error"


@dataclass(frozen=True)
class Parsed:
    values: pd.Series
    faults: list[Fault]


def is_numeric(column: Column) -> bool:
    return column.kind in ("number", "whole")


def parse_column(column: Column, text: pd.Series, header: str, notation: Notation, layout: Layout) -> Parsed:
    if is_numeric(column):
        values, faults = _numbers(column, text, header, notation, layout)
    elif column.kind == "date":
        values, faults = _dates(text, layout)
    else:
        words = _words(column, text if notation.delimiter else as_typed(text), layout)
        values, faults = _assumed(column, words, layout)
    if column.kind in ("text", "code") or values.hasnans:
        values, faults = _without_errors(text, values, faults)
    missing = values.isna()
    unread = text.index[missing & (text != "") if missing.any() else missing]
    for fault in faults:
        unread = unread.difference(fault.rows)
    if len(unread):
        expected, remedy = _EXPECTED[column.kind]
        faults.append(Fault(unread, f"`{{}}` is not {expected}", remedy))
    return Parsed(values, faults)


def _without_errors(text: pd.Series, values: pd.Series, faults: list[Fault]) -> tuple[pd.Series, list[Fault]]:
    """Even where any text will do: all the issuers that a failed look-up left as `#N/A` would count as one."""
    suspects = text[text.str.startswith("#") | text.str.startswith("Err")]
    if (rows := suspects.index[suspects.str.fullmatch(ERROR)]).empty:
        return values, faults
    fault = Fault(rows, "`{}` is a spreadsheet's error", "Correct or recalculate the cell, and save the file again")
    return values.mask(values.index.isin(rows)), [*faults, fault]


def _numbers(
    column: Column, text: pd.Series, header: str, notation: Notation, layout: Layout
) -> tuple[pd.Series, list[Fault]]:
    units, setting = layout.format.units, f"{layout.setting('units')}.{column.name}"
    stated = units.get(column.name) or (units.get("rates") if column.is_rate or column.takes_any_unit else None)
    is_small = column.is_rate or (column.high is not None and column.high < 1000)
    numerals, decimals = notation.columns[column.name], notation.decimals(column.name, is_small)
    unit = stated or stated_unit(header)
    read = numerals.read(decimals, POWERS[unit or "decimal"])
    checks = [(read.ambiguous, "`{}` may have three decimals or a thousands separator", _decimal_remedy(layout))]
    if column.is_rate:
        checks.append((read.is_amount, "`{}` is an amount", "Give a rate, like 0.025 or 2.5%"))
    elif not column.takes_any_unit:
        checks.append((read.is_rate, "`{}` is a rate", f"Give a plain number: {column.description}"))
    if not stated and unit in RATE_UNITS:
        doubtful = _may_be_decimals(column, numerals.read(decimals))
        remedy = f'Set {setting} = "{unit}" or "decimal"'
        checks.append((doubtful, f"`{{}}` may or may not be in the unit of the header `{header}`", remedy))
    values = read.values
    checks = [check for check in checks if check[0].any()]
    for bad, _, _ in checks:
        values = np.where(bad, np.nan, values)
    if column.kind == "whole":
        values = np.where(values % 1 == 0, values, np.nan)
    return pd.Series(values, text.index, copy=False), [
        Fault(text.index[bad], message, remedy) for bad, message, remedy in checks
    ]


def _decimal_remedy(layout: Layout) -> str:
    return f'Set {layout.setting("decimal")} to the decimal mark, "," or "."'


def _may_be_decimals(column: Column, bare: Numbers) -> Any:
    """Under `TMG (%)`, a workbook holds 0.025 shown as 2.5%, or holds 2.5. Only an impossible decimal tells which."""
    cells = ~bare.is_rate & (np.nan_to_num(bare.values) != 0)
    low, high = (column.low, column.high) if column.is_rate else (None, None)
    is_told = (bare.values[cells] > (1 if high is None else high)) | (bare.values[cells] < (-1 if low is None else low))
    return cells & (not is_told.any() or not (column.is_rate or column.takes_any_unit))


def _dates(text: pd.Series, layout: Layout) -> tuple[pd.Series, list[Fault]]:
    month_first = layout.format.dates == "month_first"
    days = _each(text, lambda cell: parse_day(cell, month_first)).astype("datetime64[s]")
    swapped = _each(text[days.isna()], lambda cell: parse_day(cell, not month_first)).dropna()
    order, other = ("month", "day") if month_first else ("day", "month")
    remedy = f'If the file has the {other} first, set {layout.setting("dates")} = "{other}_first"'
    return days, [Fault(swapped.index, f"`{{}}` is not a date with the {order} first", remedy)] if len(swapped) else []


def _words(column: Column, text: pd.Series, layout: Layout) -> pd.Series:
    if column.kind == "flag":
        return _each(text, lambda cell: FLAGS.get(words_key(cell)))
    if column.kind == "rating":
        return text.where(_each(text, _is_rating).astype(bool) & (text != ""))
    if column.kind == "code":
        text = text.str.upper().replace({"€": "EUR", "EURO": "EUR", "EUROS": "EUR"})
    elif column.choices and not text.isin(column.choices).all():
        known = {words_key(name): choice for choice in column.choices for name in (*VALUES.get(choice, ()), choice)}
        text = _each(text, lambda cell: known.get(words_key(re.sub(r"^([0-9]+)\.0$", r"\1", cell)), cell)).astype("str")
    elif column.name in ("portfolio", "fund") and layout.portfolios:
        text = _each(text, lambda cell: layout.portfolios.get(words_key(cell), cell)).astype("str")
    return text.where(text != "")


def _assumed(column: Column, words: pd.Series, layout: Layout) -> tuple[pd.Series, list[Fault]]:
    """A name that leaves the charge in doubt is read as its usual meaning, and never in silence."""
    faults = []
    for choice, names in ASSUMED_VALUES.items():
        if choice not in (column.choices or ()):
            continue
        keys = set(map(words_key, names))
        if (found := words.isin([word for word in words.dropna().unique() if words_key(word) in keys])).any():
            message = f"`{{}}` is read as `{choice}`, {ASSUMPTIONS[choice]}"
            remedy = f"Give any other line its own class, then confirm it in {layout.setting('values')}.{column.name}"
            faults.append(Fault(words.index[found], message, remedy, "warning"))
            words = words.mask(found, choice)
    return words, faults


def _is_rating(text: str) -> bool:
    try:
        credit_quality_step(text)
    except ValueError:
        return False
    return True


def _each(text: pd.Series, parse: Callable[[str], Any]) -> pd.Series:
    """Each distinct cell is parsed once."""
    codes, distinct = text.factorize()
    return pd.Series(np.array([parse(cell) for cell in distinct], object)[codes], text.index, object)
