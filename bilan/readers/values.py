"""Text cells into values. A cell that cannot be read becomes a missing value, for the caller to report."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from schemas.ratings import credit_quality_step

_NUMBER = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def numbers(cells: pd.Series) -> pd.Series:
    values = cells.where(cells.str.fullmatch(_NUMBER)).astype("float64[pyarrow]").astype(float)
    return values.where(np.isfinite(values))


def uses_decimal_commas(cells: pd.DataFrame) -> bool:
    """Whether the commas of these numeric columns are decimal marks: never in a file that has decimal points too."""
    return bool(cells.attrs.get("decimal_comma")) and not any(
        cells[name].str.contains(".", regex=False).any() for name in cells
    )


def _whole_numbers(cells: pd.Series) -> pd.Series:
    values = numbers(cells)
    return values.where(values % 1 == 0)


def _dates(cells: pd.Series) -> pd.Series:
    iso = pd.to_datetime(cells.str.removesuffix(" 00:00:00"), format="%Y-%m-%d", errors="coerce")
    return iso.astype("datetime64[s]").fillna(pd.to_datetime(cells, format="%d/%m/%Y", errors="coerce"))


def _ratings(cells: pd.Series) -> pd.Series:
    def is_rating(text: str) -> bool:
        try:
            credit_quality_step(text)
        except ValueError:
            return False
        return True

    return cells.where(cells.isin([text for text in cells.unique() if is_rating(text)]))


# For each kind of column: its parser, what a cell should be, and how to write one.
PARSERS: dict[str, tuple[Callable[[pd.Series], pd.Series], str, str]] = {
    "text": (lambda cells: cells, "text", ""),
    "code": (lambda cells: cells.str.upper(), "a code", ""),
    "number": (numbers, "a number", "Write it like 1234.5, with no unit, per cent sign or thousands separator"),
    "whole": (_whole_numbers, "a whole number", "Write it like 12"),
    "date": (_dates, "a date", "Write it like 2031-05-25 or 25/05/2031"),
    "flag": (lambda cells: cells.str.lower().map(_FLAGS), "true or false", "Write true or false, or leave it empty"),
    "rating": (_ratings, "a rating", "Use letters from AAA to D, or a step from 0 to 6, or leave it empty if unrated"),
}
