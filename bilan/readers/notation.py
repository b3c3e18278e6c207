"""Whether `1.234` and `1,234` are a little over one, or a little over a thousand."""

from collections.abc import Mapping

from bilan.readers.numerals import OTHER_MARK, Numerals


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
        return {mark: self._is_decimal(self.columns[name], mark) for mark in ".,"}

    def _is_decimal(self, column: Numerals, mark: str) -> bool | None:
        if mark == "," and column.plain is not None:
            return True
        if mark == "." and self.delimiter == "," and not self._shows(",", True) and not self._shows(".", False):
            return True
        if not column.could_group_by(mark):
            return True
        as_decimal, other_as_decimal = self._shows(mark, True), self._shows(OTHER_MARK[mark], True)
        if as_decimal:
            is_alone = not other_as_decimal and not self._shows(mark, False)
            return True if is_alone or (column.shows(mark, True) and not column.shows(mark, False)) else None
        if self._shows(mark, False):
            return False
        # Semicolons come from a French or German spreadsheet, where a lone comma may well have been typed as a decimal.
        return False if mark == "," and other_as_decimal and self.delimiter != ";" else None

    def _shows(self, mark: str, as_decimal: bool) -> bool:
        if (mark, as_decimal) not in self._shown:
            self._shown[mark, as_decimal] = any(column.shows(mark, as_decimal) for column in self.columns.values())
        return self._shown[mark, as_decimal]
