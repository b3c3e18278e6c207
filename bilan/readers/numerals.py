"""Numbers as spreadsheets write them. Each is rebuilt as digits and a power of ten, so `2,5 %` is exactly 0.025."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from bilan.estimates import Floats, Mask

POWERS = {"decimal": 0, "percent": -2, "per_mille": -3, "basis_points": -4, "euros": 0, "thousands": 3, "millions": 6}
SYMBOLS = {
    **dict.fromkeys(("%", "pct"), "percent"),
    "‰": "per_mille",
    **dict.fromkeys(("bp", "bps", "pb"), "basis_points"),
    **dict.fromkeys(("€", "eur", "euro", "euros"), "euros"),
    **dict.fromkeys(("k€", "keur"), "thousands"),
    **dict.fromkeys(("m€", "meur"), "millions"),
}
_PARTS = (
    r"^(?P<open>\(?) ?(?P<sign>[+-]?) ?(?P<currency>€|eur|) ?(?P<inner_sign>[+-]?) ?(?P<digits>[0-9.,' ]*[0-9][.,]?)"
    rf"(?:e\+?(?P<power>-?[0-9]{{1,3}}))? ?(?P<last_sign>-?) ?(?P<unit>{'|'.join(SYMBOLS)}|) ?(?P<close>\)?)$"
)
_OTHER = {".": ",", ",": "."}


@dataclass(frozen=True)
class Numbers:
    """`values` are missing where a cell is no number, or is `ambiguous`. `units` are those written in the cells."""

    values: Floats
    ambiguous: Mask
    units: pd.Categorical


class Numerals:
    """A column of text. Each distinct cell is taken apart once, and only if the column is not plain numbers."""

    def __init__(self, cells: pd.Series) -> None:
        self.text = pa.table([pa.array(cells, pa.large_string())], ["text"])["text"]  # chunked, whatever pandas holds

    @cached_property
    def plain(self) -> Floats | None:
        try:
            self.text[:100].filter(pc.not_equal(self.text[:100], "")).cast(pa.float64())  # most failures show at once
            is_empty = pc.equal(pc.binary_length(self.text), 0)
            values = (pc.if_else(is_empty, None, self.text) if pc.any(is_empty).as_py() else self.text).cast(
                pa.float64()
            )
        except pa.ArrowInvalid:
            return None
        return values.to_numpy()

    @cached_property
    def _distinct(self) -> pa.DictionaryArray:
        return self.text.combine_chunks().dictionary_encode()

    @cached_property
    def _parts(self) -> pd.DataFrame:
        text = pc.utf8_lower(self._distinct.dictionary)
        for pattern, plain in ((r"[\pZ\s]+", " "), ("[−–‑]", "-"), ("’", "'"), (r"^(?:- ?€|€ ?-)$", "0 €")):
            text = pc.replace_substring_regex(text, pattern, plain)
        found = pc.extract_regex(text, _PARTS)
        parts = pd.DataFrame(
            {field.name: pc.struct_field(found, field.name).fill_null("").to_pandas() for field in found.type}
        )
        signs = sum(parts[name] != "" for name in ("open", "sign", "inner_sign", "last_sign"))
        is_sound = (signs <= 1) & ((parts["open"] == "") == (parts["close"] == ""))
        is_sound &= (parts["currency"] == "") | (parts["unit"] == "")
        for mark, other in _OTHER.items():
            groups = "|".join(f"(?:[{separator}][0-9]{{3}})+" for separator in (" ", "'", other))
            parts[mark] = is_sound & parts["digits"].str.fullmatch(
                rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{groups}))?(?:[{mark}][0-9]*)?"
            )
            parts[mark] &= parts["digits"] != ""
            parts[f"has{mark}"] = parts["digits"].str.contains(mark, regex=False)
        return parts

    def shows(self, mark: str, as_decimal: bool) -> bool:
        """Whether a cell can only be read with `mark` as its decimal mark, or as its thousands separator."""
        if mark == "," and self.plain is not None:
            return False
        parts, decimal = self._parts, mark if as_decimal else _OTHER[mark]
        return bool((parts[f"has{mark}"] & parts[decimal] & ~parts[_OTHER[decimal]] & (parts["power"] == "")).any())

    def read(self, decimals: Mapping[str, bool | None], power: int = 0) -> Numbers:
        """`decimals` says if each mark is decimal in `1.234` or `1,234`. `power` scales the cells that have no unit."""
        if power == 0 and self.plain is not None and decimals["."]:
            values, count = np.where(np.isfinite(self.plain), self.plain, np.nan), len(self.text)
            return Numbers(
                values, np.zeros(count, bool), pd.Categorical.from_codes(np.full(count, -1, np.int8), list(POWERS))
            )
        parts = self._parts
        uses_comma, ambiguous = parts[","] & ~parts["."], pd.Series(False, parts.index)
        for mark, is_decimal in decimals.items():
            either = parts["."] & parts[","] & parts[f"has{mark}"]
            doubtful = either & (parts["power"] == "") & ~parts["unit"].isin(("%", "‰"))
            ambiguous |= doubtful & (is_decimal is None)
            uses_comma |= either & ((doubtful & (is_decimal is False)) ^ (mark == ","))
        digits = parts["digits"].str.replace("[ ']", "", regex=True)
        digits = digits.str.replace(",", "").mask(uses_comma, digits.str.replace(".", "").str.replace(",", "."))
        units = pd.Categorical((parts["currency"] + parts["unit"]).map(SYMBOLS), list(POWERS))
        powers = np.array([*POWERS.values(), power])[units.codes]
        powers += parts["power"].replace("", "0").astype("int64[pyarrow]").to_numpy(int)
        text = digits + "e" + pd.Series(pa.array(powers).cast(pa.string()).to_pandas())
        values = (
            text.where((parts["."] | parts[","]) & ~ambiguous)
            .astype("float64[pyarrow]")
            .to_numpy(float, na_value=np.nan)
        )
        negative = (parts["open"] + parts["sign"] + parts["inner_sign"] + parts["last_sign"]).isin(("(", "-"))
        values = np.where(np.isfinite(values), np.where(negative, -values, values), np.nan)
        rows = self._distinct.indices.to_numpy()
        return Numbers(values[rows], ambiguous.to_numpy()[rows], units[rows])


class Notation:
    """What a table's own numbers, and its delimiter, prove of `1.234` and `1,234`."""

    def __init__(self, columns: Mapping[str, Numerals], delimiter: str | None, stated: str | None) -> None:
        self.columns, self.delimiter, self.stated = columns, delimiter, stated
        self._shown: dict[tuple[str, bool], bool] = {}

    def decimals(self, name: str, is_small: bool) -> dict[str, bool | None]:
        """Whether each mark is decimal in a column, or None if nothing tells. A small column holds no thousands."""
        if is_small:
            return {".": True, ",": True}
        if self.stated:
            return {mark: mark == self.stated for mark in ".,"}
        column = self.columns[name]
        return {
            ".": self._is_decimal(column, "."),
            ",": None if column.plain is not None else self._is_decimal(column, ","),
        }

    def _is_decimal(self, column: Numerals, mark: str) -> bool | None:
        if mark == "." and self.delimiter == "," and not self._shows(",", True) and not self._groups_by_points():
            return True
        as_decimal, other_as_decimal = self._shows(mark, True), self._shows(_OTHER[mark], True)
        if as_decimal:
            is_alone = not other_as_decimal and not self._shows(mark, False)
            return True if is_alone or (column.shows(mark, True) and not column.shows(mark, False)) else None
        if self._shows(mark, False):
            return False
        # Semicolons come from a French or German spreadsheet, where a lone comma may well have been typed as a decimal.
        return False if mark == "," and other_as_decimal and self.delimiter != ";" else None

    def _groups_by_points(self) -> bool:
        return any(column.plain is None and column.shows(".", False) for column in self.columns.values())

    def _shows(self, mark: str, as_decimal: bool) -> bool:
        if (mark, as_decimal) not in self._shown:
            self._shown[mark, as_decimal] = any(column.shows(mark, as_decimal) for column in self.columns.values())
        return self._shown[mark, as_decimal]


def numbers(cells: pd.Series) -> pd.Series:
    """For rates, prices and indices, where a lone point or comma is a decimal mark. Any other cell is missing."""
    return pd.Series(Numerals(cells).read({".": True, ",": True}).values, cells.index)
