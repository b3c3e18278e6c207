"""The kinds of chart, as plain data. `drawing.py` draws them, and each gives its figures as a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from bilan.report.board.document import Cell, Chart, Column, Row, Table
from bilan.report.board.words import Text, Unit, Words, joined

if TYPE_CHECKING:
    import pandas as pd

Numbers = Any  # a sequence, an array or a pandas series. None and NaN are gaps
_NAME = Column("")


def floats(numbers: Numbers) -> list[float]:
    return np.asarray(list(numbers), dtype=float).tolist()


@dataclass(frozen=True)
class Axis:
    """The unit is added to the title. Without `zero`, the axis covers only the data."""

    title: Words
    unit: Unit = "amount"
    zero: bool = True

    def column(self, title: Words | None = None) -> Column:
        return Column(self.title if title is None else title, self.unit)


@dataclass(frozen=True)
class Series:
    """`labels` name the points: in print if the line is `marked`, and otherwise under the pointer."""

    name: Words
    x: Numbers
    y: Numbers
    style: Literal["line", "dashed", "points", "marked"] = "line"
    labels: Sequence[Words] = ()


@dataclass(frozen=True)
class Level:
    """A labelled straight line, such as a ratio of 100%."""

    value: float
    label: Words = ""
    axis: Literal["x", "y"] = "y"


@dataclass(frozen=True)
class Band:
    name: Words
    x: Numbers
    low: Numbers
    high: Numbers


@dataclass(frozen=True)
class Lines(Chart):
    x: Axis
    y: Axis
    series: Sequence[Series]
    levels: Sequence[Level] = ()
    bands: Sequence[Band] = ()

    def table(self) -> Table:
        named = [(series.name, series.x, series.y) for series in self.series]
        for band in self.bands:
            named.append((joined(band.name, Text("(low)", "(bas)")), band.x, band.low))
            named.append((joined(band.name, Text("(high)", "(haut)")), band.x, band.high))
        by_x = [dict(zip(floats(x), floats(y), strict=True)) for _, x, y in named]
        rows = [[x, *(values.get(x) for values in by_x)] for x in sorted({x for values in by_x for x in values})]
        return Table(self.title, [self.x.column(), *(self.y.column(name) for name, _, _ in named)], rows)


@dataclass(frozen=True)
class Fan(Lines):
    """Lines over bands, the widest band first."""

    @classmethod
    def of_quantiles(
        cls, title: Words, reading: Words, x: Axis, y: Axis, table: "pd.DataFrame", centre: str = "mean", **options: Any
    ) -> "Fan":
        """From the columns `year`, `mean` and `q005` to `q995`, as the database has them. `centre` may be `q50`."""
        shares = (("99", "q005", "q995"), ("90", "q05", "q95"), ("50", "q25", "q75"))
        bands = [
            Band(Text(f"{share}% band", f"Bande à {share} %"), table["year"], table[low], table[high])
            for share, low, high in shares
            if low in table and (table[high] - table[low] > 1e-9 * table[high].abs()).any()
        ]
        mean = Series(
            Text("Mean", "Moyenne") if centre == "mean" else Text("Median", "Médiane"), table["year"], table[centre]
        )
        return cls(title, reading, x, y, [mean, *options.pop("series", ())], bands=bands, **options)


@dataclass(frozen=True)
class Scatter(Lines):
    """Series of `points`, which may share an x, and any lines through them."""

    def table(self) -> Table:
        rows = [
            [series.name, label, x, y]
            for series in self.series
            for label, x, y in zip(
                series.labels or [""] * len(series.x), floats(series.x), floats(series.y), strict=True
            )
        ]
        return Table(self.title, [_NAME, _NAME, self.x.column(), self.y.column()], rows)


@dataclass(frozen=True)
class Columns(Lines):
    """Upright bars along a numeric axis, such as years: `series` are stacked, and `lines` are drawn over them."""

    lines: Sequence[Series] = ()

    def table(self) -> Table:
        return Lines(self.title, self.reading, self.x, self.y, [*self.series, *self.lines]).table()


@dataclass(frozen=True)
class Bars(Chart):
    """Horizontal bars by category. Each of `series` is a name and a value for each category."""

    axis: Axis
    categories: Sequence[Words]
    series: Sequence[tuple[Words, Numbers]]
    levels: Sequence[Level] = ()

    def table(self) -> Table:
        rows = list(zip(self.categories, *(floats(values) for _, values in self.series), strict=True))
        return Table(self.title, [_NAME, *(self.axis.column(name) for name, _ in self.series)], rows)


@dataclass(frozen=True)
class Step:
    """A change, or with `total` a level, which is drawn from zero."""

    label: Words
    value: float
    total: bool = False


@dataclass(frozen=True)
class Waterfall(Chart):
    """Rises are drawn as good news unless `rise_is_good` is false, as for an SCR.

    On an axis without `zero`, totals are cut short so that small steps can be seen, and the reading should say so.
    """

    axis: Axis
    steps: Sequence[Step]
    rise_is_good: bool = True

    def table(self) -> Table:
        rows = [Row([step.label, step.value], int(not step.total), step.total) for step in self.steps]
        return Table(self.title, [_NAME, self.axis.column()], rows)


@dataclass(frozen=True)
class Histogram(Chart):
    """Only the share of the values in each bin is kept, so the page does not grow with their number."""

    x: Axis
    values: Numbers
    levels: Sequence[Level] = ()
    bins: int = 30

    def shares(self) -> list[tuple[float, float, float]]:
        values = np.array(floats(self.values))
        counts, edges = np.histogram(values[np.isfinite(values)], self.bins)
        return list(zip(floats(edges[:-1]), floats(edges[1:]), floats(counts / max(1, counts.sum())), strict=True))

    def table(self) -> Table:
        bounds = [self.x.column(Text("From", "De")), self.x.column(Text("To", "À"))]
        return Table(self.title, [*bounds, Column(Text("Share", "Fréquence"), "ratio")], self.shares())


@dataclass(frozen=True)
class HeatMap(Chart):
    """`values[row][column]`. With a `centre`, what is under it is drawn in another colour."""

    axis: Axis
    row_title: Words
    rows: Sequence[Words]
    column_title: Words
    columns: Sequence[Words]
    values: Sequence[Numbers]
    centre: float | None = None

    def table(self) -> Table:
        corner = Column(joined(self.row_title, self.column_title, separator=" \\ "))
        rows: list[list[Cell]] = [[name, *floats(row)] for name, row in zip(self.rows, self.values, strict=True)]
        return Table(self.title, [corner, *map(self.axis.column, self.columns)], rows)


@dataclass(frozen=True)
class Swing:
    """A change from the base, and its standard error."""

    label: Words
    change: float
    error: float = 0.0


@dataclass(frozen=True)
class Tornado(Chart):
    """Changes on either side of a base, the largest on top."""

    axis: Axis
    swings: Sequence[Swing]
    rise_is_good: bool = True

    def ranked(self) -> list[Swing]:
        return sorted(self.swings, key=lambda swing: -abs(swing.change))

    def table(self) -> Table:
        columns = [_NAME, self.axis.column(), self.axis.column(Text("Standard error", "Erreur type"))]
        return Table(self.title, columns, [(swing.label, swing.change, swing.error) for swing in self.ranked()])
