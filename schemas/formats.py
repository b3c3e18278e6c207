"""The settings that say how a table is written, where its file leaves a doubt."""

import codecs
from typing import Annotated, Literal

from pydantic import Field, field_validator

from schemas.base import OneOrMore, Section

Unit = Literal["decimal", "percent", "per_mille", "basis_points", "euros", "thousands", "millions"]
Text = Annotated[str, Field(coerce_numbers_to_str=True)]


class Format(Section):
    """How one input is written. Everything here is detected, and is only to be set when a message asks for it."""

    sheet: Text | None = None
    """The sheet of a workbook, or the file of a zip, that holds the table."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, which settles `1,234` and `1.234`."""
    dates: Literal["day_first", "month_first"] = "day_first"
    """`day_first` or `month_first`, which settles `03/04/2030`."""
    units: dict[str, Unit] = Field(default_factory=dict)
    """By column: `decimal`, `percent`, `per_mille`, `basis_points`, `euros`, `thousands` or `millions`."""
    values: dict[str, dict[str, Text]] = Field(default_factory=dict)
    """By column, what the file's own codes stand for, such as `values.class = { OAT = "sovereign" }`."""
    fill: dict[str, Text] = Field(default_factory=dict)
    """A value for every row of a column that the file lacks, such as `fill.unit_linked_reserve = 0`."""
    ignore: Annotated[tuple[Text, ...], OneOrMore] = ()
    """Headers to leave unread, without a warning."""
    encoding: str | None = None
    """The code page of a text file that is not in Unicode. Left out: `cp1252`, that of Windows in western Europe."""

    @field_validator("encoding")
    @classmethod
    def _known(cls, encoding: str | None) -> str | None:
        try:
            "".encode(codecs.lookup(encoding or "cp1252").name)
        except LookupError:
            raise ValueError(f"`{encoding}` is not an encoding|Name one like cp1252, cp850 or mac_roman") from None
        return encoding
