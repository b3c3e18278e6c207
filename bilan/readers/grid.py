"""Any tabular file, once it is text cells."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bilan.readers.source import Source
from schemas import limits

# A number that the file stores as one is written with this exponent, so that its point is never taken for a
# thousands separator, nor says anything of the numbers that the same file stores as text.
STORED_NUMBER = "e0"


@dataclass(frozen=True)
class Grid:
    """`cells` are trimmed, and indexed by their line or row in the file. Empty rows are left out.

    A text file has a `delimiter`, and `widths`: how many cells each line had before it was padded.
    """

    cells: pd.DataFrame
    delimiter: str | None = None
    widths: pd.Series | None = None

    @classmethod
    def of(
        cls, cells: pd.DataFrame, delimiter: str | None = None, widths: pd.Series | None = None, trim: bool = True
    ) -> "Grid":
        columns = (cells[name].str.strip() if trim else cells[name] for name in cells)
        cells = pd.DataFrame({str(number): column for number, column in enumerate(columns)}, copy=False)
        empty = np.arange(len(cells))
        for name in cells:
            column = cells[name] if empty.size == len(cells) else cells[name].iloc[empty]
            empty = empty[(column == "").to_numpy()]
        if empty.size:
            rows = cells.index[empty]
            cells, widths = cells.drop(rows), None if widths is None else widths.drop(rows)
        return cls(cells, delimiter, widths)


def tidied(text: str) -> str:
    """With ordinary spaces, and without the invisible characters that pasting and joining files leave."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", re.sub("[\u200b\u200e\u200f\u2060\ufeff]", "", text.replace("\u00a0", " ")))


def as_typed(cells: pd.Series) -> pd.Series:
    """Cells as their owner sees them."""
    return cells.str.replace(rf"^(-?[0-9]+\.[0-9]+){STORED_NUMBER}$", r"\1", regex=True)


def check_size(source: Source, rows: int, columns: int) -> None:
    for count, most, what in ((rows, limits.ROWS, "rows"), (columns, limits.COLUMNS, "columns")):
        if count > most:
            raise source.refuse(
                f"it has {count:,} {what}, above the limit of {most:,}", "Check that it is the right file"
            )
