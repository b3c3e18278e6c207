"""What a report holds, apart from how it looks. The page and the workbook are both made from this."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from bilan.report.board.words import Text, Unit, Value, Words

# A bare number takes its column's unit, and a `Value` brings its own.
Cell = Words | Value | float | None
Tone = Literal["plain", "good", "warning", "bad"]


class Block:
    """A part of a section: key figures, a note, a table or a chart."""


@dataclass(frozen=True)
class Column:
    title: Words
    unit: Unit = "text"
    _: KW_ONLY
    signed: bool = False
    muted: bool = False

    def typed(self, cell: Cell) -> Words | Value:
        if isinstance(cell, Text | str | Value):
            return cell
        unit = "number" if self.unit in ("text", "code") else self.unit
        return "" if cell is None else Value(cell, unit, signed=self.signed)


@dataclass(frozen=True)
class Row:
    """`level` indents the first cell, and a `strong` row is a total."""

    cells: Sequence[Cell]
    level: int = 0
    strong: bool = False
    tone: Tone = "plain"


@dataclass(frozen=True)
class Table(Block):
    """A row may be just its cells. A table too long for a page is `workbook_only`."""

    title: Words
    columns: Sequence[Column]
    rows: Sequence[Row | Sequence[Cell]]
    note: Words = ""
    _: KW_ONLY
    workbook_only: bool = False

    def typed_rows(self) -> list[tuple[Row, list[Words | Value]]]:
        rows = [row if isinstance(row, Row) else Row(row) for row in self.rows]
        return [
            (row, [column.typed(cell) for column, cell in zip(self.columns, row.cells, strict=True)]) for row in rows
        ]

    def amounts(self) -> list[float]:
        """Those in euros."""
        values = (cell for _, cells in self.typed_rows() for cell in cells if isinstance(cell, Value))
        return [value.known for value in values if value.unit == "amount" and value.known is not None]


@dataclass(frozen=True)
class KeyFigure:
    """`error` is one standard error, in the value's unit."""

    label: Words
    value: Value
    error: float | None = None
    remark: Words = ""
    tone: Tone = "plain"


@dataclass(frozen=True)
class KeyFigures(Block):
    """A row of up to four large numbers."""

    figures: Sequence[KeyFigure]


@dataclass(frozen=True)
class Note(Block):
    """A paragraph, and any list under it. With a tone other than `plain` it stands in a box."""

    text: Words
    items: Sequence[Words] = ()
    tone: Tone = "plain"


@dataclass(frozen=True)
class Chart(Block, ABC):
    """`reading` is the sentence under it that says how to read it. Two `half` charts in a row stand side by side."""

    title: Words
    reading: Words
    _: KW_ONLY
    half: bool = False

    @abstractmethod
    def table(self) -> Table:
        """The figures drawn, as the workbook gives them."""


@dataclass(frozen=True)
class Section:
    """A topic, and a sheet of the workbook. `key` is its anchor in the page. A block that is None is left out."""

    key: str
    title: Text
    blocks: Sequence[Block | None]

    def shown(self) -> list[Block]:
        return [block for block in self.blocks if block and not (isinstance(block, Table) and not block.rows)]


@dataclass(frozen=True)
class Document:
    """`kind` stands over the title, such as "Solvency II closing". `facts` are labelled lines under it."""

    kind: Words
    title: Words
    facts: Sequence[tuple[Words, Words]]
    sections: Sequence[Section]
