"""Large grids of numbers, parsed without first holding each cell as text."""

import io
import re

import numpy as np
import pandas as pd

from bilan.estimates import Floats
from bilan.readers import numerals
from bilan.readers.source import Source


def text_of(source: Source) -> str:
    """With lines that can be counted, which those of old Macs cannot."""
    text = source.text()
    return text if "\n" in text else text.replace("\r", "\n")


def read_grid(source: Source, text: str, skipped: int = 0) -> pd.DataFrame:
    """The rows under the header, which has `skipped` lines above it, by line of the file. Filler rows are dropped."""
    start = text[:2_000_000].split("\n", skipped + 2)[skipped : skipped + 2]
    separator = next((mark for mark in ";\t" if mark in start[0]), ",")
    has_commas = separator != "," and re.search(r"\d,\d", text[:2_000_000]) is not None
    try:
        table = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=separator,
            decimal="," if has_commas else ".",
            skiprows=skipped,
            index_col=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            na_values=["-"],
            low_memory=False,
        )
    except ValueError as error:
        raise source.damaged(str(error).strip()) from None
    table = table.set_axis(table.index + skipped + 2).rename(columns=lambda name: name.strip().lower())
    return table.loc[:, ~table.columns.str.startswith("unnamed:")].dropna(how="all")


def numbers(source: Source, table: pd.DataFrame, above: float = 0.0) -> Floats:
    """Every cell, which must be a number above a bound."""
    text = table.select_dtypes(exclude="number").astype("str").fillna("")
    values = table.assign(**{str(name): numerals.numbers(cells.str.strip()) for name, cells in text.items()})
    grid = values.to_numpy(float, na_value=np.nan)
    if (bad := np.argwhere(~(np.isfinite(grid) & (grid > above)))).size:
        row, column = bad[0]
        cell, others = table.iloc[row, column], f" (and so are {len(bad) - 1} more)" * (len(bad) > 1)
        fault = "the cell is empty" if pd.isna(cell) else f"`{cell}` is impossible"
        remedy = f"It must be a number above {above:g}. If the file was cut short, get it again"
        raise source.refuse(fault + others, remedy, int(table.index[row]), str(table.columns[column]))
    return grid


def check_steps(source: Source, labels: list[str], row: int) -> None:
    if len(labels) < 2 or labels != [str(step) for step in range(len(labels))]:
        raise source.refuse("the time steps do not run 0, 1, 2...", "Give one column for every step from 0", row)
