"""Numbers as spreadsheets write them. Each is rebuilt as digits and a power of ten, so `2,5 %` is exactly 0.025."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from bilan.estimates import Floats, Integers, Mask

POWERS = {"decimal": 0, "percent": -2, "per_mille": -3, "basis_points": -4, "euros": 0, "thousands": 3, "millions": 6}
RATE_UNITS = ("decimal", "percent", "per_mille", "basis_points")
SYMBOLS = {
    **dict.fromkeys(("%", "pct"), "percent"),
    "‰": "per_mille",
    **dict.fromkeys(("bp", "bps", "pb"), "basis_points"),
    **dict.fromkeys(("€", "eur", "euro", "euros"), "euros"),
    **dict.fromkeys(("k€", "keur"), "thousands"),
    **dict.fromkeys(("m€", "meur"), "millions"),
}
_PARTS = (
    r"^(?P<sign>\(?|[+-]?) ?(?P<currency>€|eur|) ?(?P<inner_sign>[+-]?) ?(?P<digits>[0-9.,' ]*[0-9][.,]?)"
    rf"(?:e\+?(?P<power>-?[0-9]{{1,3}}))? ?(?P<last_sign>-?) ?(?P<unit>{'|'.join(SYMBOLS)}|) ?(?P<close>\)?)$"
)
_TYPOGRAPHY = ((r"[\pZ\s]+", " "), ("[−–‑]", "-"), ("’", "'"), (r"^(?:- ?€|€ ?-)$", "0 €"))
OTHER_MARK = {".": ",", ",": "."}
_NO_UNIT = -1


@dataclass(frozen=True)
class Numbers:
    """`values` are missing where a cell is no number, or is `ambiguous`. A cell may have the unit of a rate or of an amount."""

    values: Floats
    ambiguous: Mask
    is_rate: Mask
    is_amount: Mask


@dataclass(frozen=True)
class _Parts:
    """Of each cell. By mark, `valid` says if the digits can be read with it as decimal, and `has` if they hold it."""

    digits: pa.Array
    is_negative: Mask
    power: Integers
    has_power: Mask
    unit: Integers
    valid: dict[str, Mask]
    has: dict[str, Mask]

    @classmethod
    def of(cls, cells: pa.Array) -> "_Parts":
        text = pc.utf8_lower(cells)
        for pattern, plain in _TYPOGRAPHY:
            text = pc.replace_substring_regex(text, pattern, plain)
        found = pc.extract_regex(text, _PARTS)
        part = {field.name: pc.struct_field(found, field.name).fill_null("") for field in found.type}
        digits, signs = part["digits"], _joined(*(part[name] for name in ("sign", "inner_sign", "last_sign", "close")))
        units = _joined(part["currency"], part["unit"])
        symbol = _array(pc.index_in(units, pa.array(SYMBOLS)).fill_null(_NO_UNIT))
        is_sound = _is_in(signs, "", "+", "-", "()") & _is_in(units, "", *SYMBOLS) & ~_is_in(digits, "")
        valid, has_power = {}, ~_is_in(part["power"], "")
        for mark, other in OTHER_MARK.items():
            groups = "|".join(f"(?:[{separator}][0-9]{{3}})+" for separator in (" ", "'", other))
            pattern = rf"^(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{groups}))?(?:[{mark}][0-9]*)?$"
            valid[mark] = is_sound & _array(pc.match_substring_regex(digits, pattern))
        power = _array(pc.if_else(has_power, part["power"], "0").cast(pa.int64()))
        unit = np.array([*map(list(POWERS).index, SYMBOLS.values()), _NO_UNIT])[symbol]
        has = {mark: _array(pc.match_substring(digits, mark)) for mark in OTHER_MARK}
        return cls(digits, _is_in(signs, "-", "()"), power, has_power, unit, valid, has)


class Numerals:
    """A column of text. Each distinct cell is taken apart once, and only if the column is more than bare numbers."""

    def __init__(self, cells: pd.Series) -> None:
        self.text = pa.table([pa.array(cells, pa.large_string())], ["text"])["text"]  # chunked, whatever pandas holds

    @cached_property
    def plain(self) -> Floats | None:
        """The values, if every cell is empty or is a number as programs write them."""
        return _floats(self.text)

    @cached_property
    def _distinct(self) -> pa.DictionaryArray:
        return self.text.combine_chunks().dictionary_encode()

    @cached_property
    def _parts(self) -> _Parts:
        return _Parts.of(self._distinct.dictionary)

    def could_group_by(self, mark: str) -> bool:
        return bool(
            pc.any(pc.match_substring_regex(self.text, rf"[0-9][{mark}][0-9]{{3}}($|[^0-9eE]|[eE][uU])")).as_py()
        )

    def shows(self, mark: str, as_decimal: bool) -> bool:
        """Whether a cell can only be read with `mark` as its decimal mark, or as its thousands separator."""
        if self.plain is not None and (mark == "," or not as_decimal):
            return False
        if not (pc.any(pc.match_substring(self.text, mark)).as_py() if as_decimal else self.could_group_by(mark)):
            return False
        parts, decimal = self._parts, mark if as_decimal else OTHER_MARK[mark]
        return bool(
            (parts.has[mark] & parts.valid[decimal] & ~parts.valid[OTHER_MARK[decimal]] & ~parts.has_power).any()
        )

    def read(self, decimals: Mapping[str, bool | None], power: int = 0) -> Numbers:
        """`decimals` says if each mark is decimal in `1.234` or `1,234`. `power` scales the cells that have no unit."""
        bare = self.plain if power == 0 and decimals["."] else None
        if bare is None and power == 0 and all(decimals.values()):
            bare = _floats(pc.replace_substring(self.text, ",", "."))
        if bare is not None:
            none = np.zeros(bare.size, bool)
            is_infinite = np.isinf(bare)
            return Numbers(np.where(is_infinite, np.nan, bare) if is_infinite.any() else bare, none, none, none)
        parts = self._parts
        is_rate = np.isin(parts.unit, [list(POWERS).index(unit) for unit in RATE_UNITS])
        uses_comma, ambiguous = parts.valid[","] & ~parts.valid["."], np.zeros(len(parts.digits), bool)
        for mark, is_decimal in decimals.items():
            either = parts.valid["."] & parts.valid[","] & parts.has[mark]
            doubtful = either & ~parts.has_power & ~is_rate
            ambiguous |= doubtful & (is_decimal is None)
            uses_comma |= either & ((doubtful & (is_decimal is False)) ^ (mark == ","))
        by_comma = pc.replace_substring(pc.replace_substring_regex(parts.digits, "[ '.]", ""), ",", ".")
        digits = pc.if_else(uses_comma, by_comma, pc.replace_substring_regex(parts.digits, "[ ',]", ""))
        powers = pa.array(parts.power + np.array([*POWERS.values(), power])[parts.unit]).cast(pa.large_string())
        text = pc.if_else(
            (parts.valid["."] | parts.valid[","]) & ~ambiguous, _joined(digits, powers, between="e"), None
        )
        values = _array(text.cast(pa.float64()))
        values = np.where(np.isfinite(values), np.where(parts.is_negative, -values, values), np.nan)
        rows = _array(self._distinct.indices)
        return Numbers(values[rows], ambiguous[rows], is_rate[rows], ((parts.unit != _NO_UNIT) & ~is_rate)[rows])


def _floats(text: pa.ChunkedArray) -> Floats | None:
    is_empty = pc.equal(pc.binary_length(text), 0)
    text = pc.if_else(is_empty, None, text) if pc.any(is_empty).as_py() else text
    try:
        text[:100].cast(pa.float64())  # a cast goes on to the end, though most failures show at once
        return text.cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return None


def _array(values: pa.Array) -> Any:
    return values.to_numpy(zero_copy_only=False)


def _is_in(text: pa.Array, *values: str) -> Mask:
    return _array(pc.is_in(text, pa.array(values)))


def _joined(*parts: pa.Array, between: str = "") -> pa.Array:
    return pc.binary_join_element_wise(*parts, pa.scalar(between, pa.large_string()))


def numbers(cells: pd.Series) -> pd.Series:
    """For rates, prices and indices, where a lone point or comma is a decimal mark. Any other cell is missing."""
    return pd.Series(Numerals(cells).read({".": True, ",": True}).values, cells.index)
