"""How an input table is declared. One declaration drives its parsing, its pandera schema and its page in the docs."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import pandera.pandas as pa


@dataclass(frozen=True)
class Column:
    """An optional column may be absent or have empty cells, which then take `default`, or the column `default_from`.

    A rate may be written `2.5%` and an amount `12 €`; a column that `takes_any_unit` may hold either. `aliases` are other
    headers for it, beside those in `vocabulary`.
    """

    name: str
    kind: Literal["text", "number", "whole", "date", "flag", "rating", "code"]
    description: str
    required: bool = True
    default: Any = None
    default_from: str | None = None
    low: float | None = None
    high: float | None = None
    choices: tuple[Any, ...] = ()
    unique: bool = False
    is_rate: bool = False
    takes_any_unit: bool = False
    aliases: tuple[str, ...] = ()

    @property
    def allowed(self) -> str:
        if self.choices:
            return "one of " + ", ".join(map(str, self.choices))
        if self.low is not None and self.high is not None:
            return f"from {self.low:g} to {self.high:g}"
        return "" if self.low is None else f"at least {self.low:g}"


def rate(name: str, description: str, low: float, high: float, **options: Any) -> Column:
    return Column(name, "number", description, low=low, high=high, is_rate=True, **options)


@dataclass(frozen=True)
class Table:
    """No two rows have the same values in all the columns of `key`."""

    name: str
    description: str
    columns: tuple[Column, ...]
    may_be_empty: bool = False
    key: tuple[str, ...] = ()

    def __getitem__(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    def schema(self) -> "pa.DataFrameSchema":
        """Guards ranges, choices and uniqueness on parsed values. Empty cells are the reader's to report."""
        import pandera.pandas as pa

        def checks(column: Column) -> list["pa.Check"]:
            bounds = [(pa.Check.ge, column.low), (pa.Check.le, column.high), (pa.Check.isin, column.choices or None)]
            found = [check(bound, name="allowed") for check, bound in bounds if bound is not None]
            if column.unique:
                found.append(pa.Check(lambda values: ~values.duplicated(), name="unique"))
            return found

        return pa.DataFrameSchema(
            {column.name: pa.Column(checks=checks(column), nullable=True) for column in self.columns}
        )


ID = Column("id", "text", "Any text that no other row has", unique=True)
RATING = Column(
    "rating",
    "rating",
    "Any agency's grade, or a step from 0 to 6. Of several, as in `AA/A+`, the second best counts. Empty is unrated",
    required=False,
    default="",
)
