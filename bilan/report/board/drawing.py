"""Each kind of chart as a Vega-Lite specification."""

import itertools
import math
from collections.abc import Iterable, Sequence
from functools import singledispatch
from typing import Any

import altair as alt
from altair.utils.schemapi import debug_mode

from bilan.report.board.canvas import (
    BANDS,
    BLUE,
    GREY,
    INK,
    LETTER,
    LINE,
    NAVY,
    PALETTE,
    PLOT_HEIGHT,
    RED,
    TEAL,
    Canvas,
    Measure,
    cycled,
)
from bilan.report.board.charts import (
    Axis,
    Bars,
    Columns,
    HeatMap,
    Histogram,
    Lines,
    Scatter,
    Series,
    Step,
    Tornado,
    Waterfall,
    floats,
)
from bilan.report.board.document import Chart
from bilan.report.board.words import Language, Text, Value, Words, written

Specification = dict[str, Any]
Rows = list[dict[str, Any]]
_ROW_HEIGHT, _SCATTER_HEIGHT = 25, 280
_LABEL = alt.Text(field="label", type="nominal")
_OWN_COLOUR = alt.Color(field="colour", type="nominal", scale=None)


def specification(chart: Chart, language: Language) -> Specification:
    # Validating each object against Vega-Lite's schema would take longer than a cached closing. The tests do it.
    with debug_mode(False):
        return _draw(chart, Canvas(language, chart.half))


@singledispatch
def _draw(chart: Chart, canvas: Canvas) -> Specification:
    raise TypeError(f"no drawing for {type(chart).__name__}")


def _measures(chart: Lines, series: Sequence[Series], canvas: Canvas) -> tuple[Measure, Measure]:
    xs = [each.x for each in series] + [band.x for band in chart.bands]
    ys = [each.y for each in series] + [edge for band in chart.bands for edge in (band.low, band.high)]
    x, y = (itertools.chain.from_iterable(map(floats, numbers)) for numbers in (xs, ys))
    return Measure(chart.x, x, canvas.language), Measure(chart.y, y, canvas.language)


def _points(series: Series, index: int, x: Measure, y: Measure, canvas: Canvas) -> Rows:
    labels = series.labels or [""] * len(series.x)
    return [
        {"series": index, "x": x(at), "y": y(value), "tip": canvas.tip(series.name, label, x.tip(at), y.tip(value))}
        for at, value, label in zip(floats(series.x), floats(series.y), labels, strict=True)
    ]


def _trace(series: Series, rows: Rows, canvas: Canvas, **channels: Any) -> None:
    if series.style != "points":
        dash = {"strokeDash": [5, 4]} if series.style == "dashed" else {}
        line = [{key: row[key] for key in ("series", "x", "y")} for row in rows]
        canvas.add(line, {"type": "line", "strokeWidth": 2, "strokeJoin": "round", "order": False, **dash}, **channels)
    seen = series.style in ("points", "marked") or len(rows) == 1
    size = 14 if len(rows) > 200 else 45
    canvas.add(rows, {"type": "circle", "size": size if seen else 120, "opacity": 0.85 * seen}, **channels)
    if series.style == "marked" and series.labels:
        named = [row | {"label": canvas.say(label)} for row, label in zip(rows, series.labels, strict=True)]
        canvas.add(named, {"type": "text", "dy": -10, "fontSize": 11}, text=_LABEL, **channels)


def _lines_and_levels(
    chart: Lines, numbered: Iterable[tuple[int, Series]], x: Measure, y: Measure, canvas: Canvas, colour: alt.Color
) -> None:
    for index, series in numbered:
        _trace(series, _points(series, index, x, y, canvas), canvas, x=x.x(), y=y.y(), color=colour)
    for level in chart.levels:
        canvas.level(level, x if level.axis == "x" else y, level.axis == "x")


@_draw.register
def _lines(chart: Lines, canvas: Canvas) -> Specification:
    x, y = _measures(chart, chart.series, canvas)
    names = [*(series.name for series in chart.series), *(band.name for band in chart.bands)]
    shades = cycled(BANDS[len(chart.bands) < 3 :], len(chart.bands))
    colour = canvas.colours(
        names, [*cycled(PALETTE, len(chart.series)), *shades], [each.style for each in chart.series]
    )
    for index, band in enumerate(chart.bands, len(chart.series)):
        edges = zip(floats(band.x), floats(band.low), floats(band.high), strict=True)
        rows = [{"series": index, "x": x(at), "y": y(low), "high": y(high)} for at, low, high in edges]
        canvas.add(rows, {"type": "area"}, x=x.x(), y=y.y(), y2=alt.Y2(field="high"), color=colour)
    _lines_and_levels(chart, enumerate(chart.series), x, y, canvas, colour)
    return canvas.specification(_SCATTER_HEIGHT if isinstance(chart, Scatter) and not chart.half else PLOT_HEIGHT)


@_draw.register
def _columns(chart: Columns, canvas: Canvas) -> Specification:
    every = [*chart.series, *chart.lines]
    x, y = _measures(chart, every, canvas)
    places = sorted({at * x.factor for series in chart.series for at in floats(series.x)})
    gap = min((after - before for before, after in itertools.pairwise(places)), default=1.0)
    styles = ["area"] * len(chart.series) + [each.style for each in chart.lines]
    fills = cycled((BLUE, *PALETTE[1:3], NAVY, *PALETTE[4:]), len(chart.series))
    colour = canvas.colours(
        [each.name for each in every], [*fills, *cycled((INK, RED, TEAL), len(chart.lines))], styles
    )
    stacks: dict[tuple[float, bool], float] = {}
    rows = [row for index, each in enumerate(chart.series) for row in _points(each, index, x, y, canvas)]
    rows = [row for row in rows if row["y"] is not None]
    for row in rows:
        foot = stacks.get(key := (row["x"], row["y"] > 0), 0.0)
        stacks[key] = foot + row["y"]
        row.update(x=row["x"] - 0.4 * gap, end=row["x"] + 0.4 * gap, y=stacks[key], foot=foot)
    canvas.add(rows, {"type": "rect"}, x=x.x(), x2=alt.X2(field="end"), y=y.y(), y2=alt.Y2(field="foot"), color=colour)
    _lines_and_levels(chart, enumerate(chart.lines, len(chart.series)), x, y, canvas, colour)
    return canvas.specification()


@_draw.register
def _histogram(chart: Histogram, canvas: Canvas) -> Specification:
    bins = chart.shares()
    x = Measure(chart.x, (bins[0][0], bins[-1][1]), canvas.language)
    y = Measure(Axis(Text("Share", "Fréquence"), "ratio"), (), canvas.language)
    rows = [
        {"x": x(low), "end": x(high), "y": share, "tip": canvas.tip(f"{x.tip(low)} – {x.tip(high)}", y.tip(share))}
        for low, high, share in bins
    ]
    mark = {"type": "rect", "color": BLUE, "stroke": "white", "strokeWidth": 0.6}
    canvas.add(rows, mark, x=x.x(zero=False), x2=alt.X2(field="end"), y=y.y(), y2=alt.datum(0))
    for level in chart.levels:
        canvas.level(level, x, upright=True)
    return canvas.specification()


class _Categories:
    """The names down the side of a chart, and the room that they leave."""

    def __init__(self, canvas: Canvas, names: Sequence[Words], title: Words = "") -> None:
        lines = canvas.wrapped(names, 0.4 * canvas.width)
        self.options = canvas.categories("row", lines, title)
        self.plot_width = canvas.width - 15 - LETTER * max(len(line) for each in lines for line in each)
        self._count, self._least_height = len(lines), 7 + LINE * max(map(len, lines))

    def bands(self) -> alt.Y:
        scale = self.options["scale"] | {"type": "band", "paddingInner": 0.28, "paddingOuter": 0.14}
        return alt.Y(**self.options | {"scale": scale})

    def height(self, each: float = _ROW_HEIGHT) -> float:
        return self._count * max(each, self._least_height)


def _labelled_bars(
    rows: Rows,
    x: Measure,
    canvas: Canvas,
    names: _Categories,
    colour: alt.Color,
    reach: Sequence[float] = (),
    **place: Any,
) -> None:
    """Each row runs from `start` to `x`. Its `label` stands beyond `edge`, on the left if `left`."""
    ends = [*reach, *(row[key] for row in rows for key in ("start", "x", "edge"))] or [0.0]
    before, after = (
        max((10 + LETTER * len(row["label"]) for row in rows if row["left"] == left), default=0)
        for left in (True, False)
    )
    pixel = (max(ends) - min(ends) or 1.0) / max(40, names.plot_width - before - after)
    domain, place = [min(ends) - before * pixel, max(ends) + after * pixel], place | {"y": names.bands()}
    along = x.x(grid=True, domain=domain, nice=False, zero=False)
    canvas.add(rows, {"type": "bar"}, x=along, x2=alt.X2(field="start"), color=colour, **place)
    for left, mark in ((True, {"align": "right", "dx": -5}), (False, {"align": "left", "dx": 5})):
        side = [row for row in rows if row["left"] == left]
        canvas.add(side, {"type": "text", **mark}, x=alt.X(field="edge", type="quantitative"), text=_LABEL, **place)
    if min(ends) <= 0 <= max(ends):
        canvas.add([{"x": 0}], {"type": "rule", "color": GREY}, x=alt.X(field="x", type="quantitative"))


@_draw.register
def _bars(chart: Bars, canvas: Canvas) -> Specification:
    x = Measure(chart.axis, (value for _, values in chart.series for value in floats(values)), canvas.language)
    rows = [
        {"row": row, "series": index, "start": 0, "x": x(value), "edge": x(value), "left": value < 0}
        | {"label": x.label(value), "tip": canvas.tip(chart.categories[row], name, x.tip(value))}
        for index, (name, values) in enumerate(chart.series)
        for row, value in enumerate(floats(values))
        if math.isfinite(value)
    ]
    count, names = len(chart.series), _Categories(canvas, chart.categories)
    fills = cycled((NAVY, BLUE, *PALETTE[1:3]), count)
    colour = canvas.colours([name for name, _ in chart.series], fills, room=names.plot_width)
    within = alt.YOffset(field="series", type="nominal", scale={"domain": list(range(count))})
    offset = {"yOffset": within} if count > 1 else {}
    reach = [level.value * x.factor for level in chart.levels]
    _labelled_bars(rows, x, canvas, names, colour, reach, **offset)
    for level in chart.levels:
        canvas.level(level, x, upright=True)
    return canvas.specification(names.height(max(_ROW_HEIGHT, 19 * count)))


def _foot(axis: Axis, levels: Sequence[float]) -> float:
    """Where a waterfall's totals start: zero, or if the axis may be cut, a little under the lowest level reached."""
    low, high = min(levels), max(levels)
    return 0.0 if axis.zero or low == high else max(0.0, low - 0.6 * (high - low))


@_draw.register
def _waterfall(chart: Waterfall, canvas: Canvas) -> Specification:
    levels: list[float] = []
    for step in chart.steps:
        levels.append(step.value + (0.0 if step.total or not levels else levels[-1]))
    foot = _foot(chart.axis, levels if chart.steps[0].total else [0.0, *levels])
    starts = [foot if step.total else before for step, before in zip(chart.steps, [0.0, *levels], strict=False)]
    x = Measure(chart.axis, levels, canvas.language)

    def label(step: Step) -> str:
        """Steps that are small beside their totals carry a unit of their own."""
        unit = "points" if chart.axis.unit == "ratio" and not step.total else chart.axis.unit
        value = Value(step.value, unit, signed=not step.total)
        return written(value, canvas.language, x.scale if chart.axis.zero else None)

    rows: Rows = [
        {"row": row, "start": x(start), "x": x(end), "edge": x(max(start, end)), "left": False, "label": label(step)}
        | {"colour": NAVY if step.total else TEAL if (step.value > 0) == chart.rise_is_good else RED}
        for row, (step, start, end) in enumerate(zip(chart.steps, starts, levels, strict=True))
    ]
    names = _Categories(canvas, [step.label for step in chart.steps])
    links = [{"row": row["row"], "next": row["row"] + 1, "x": row["x"]} for row in rows[:-1]]
    thread = {"type": "rule", "color": GREY, "strokeWidth": 0.7}
    canvas.add(links, thread, x=alt.X(field="x", type="quantitative"), y=names.bands(), y2=alt.Y2(field="next"))
    _labelled_bars(rows, x, canvas, names, _OWN_COLOUR)
    return canvas.specification(names.height())


@_draw.register
def _tornado(chart: Tornado, canvas: Canvas) -> Specification:
    swings = chart.ranked()
    x = Measure(chart.axis, (swing.change for swing in swings), canvas.language)
    rows: Rows = [
        {"row": row, "start": 0, "x": x(swing.change), "left": swing.change < 0}
        | {"edge": x(swing.change + math.copysign(2 * swing.error, swing.change))}
        | {"low": x(swing.change - 2 * swing.error), "high": x(swing.change + 2 * swing.error)}
        | {"colour": TEAL if (swing.change > 0) == chart.rise_is_good else RED}
        | {"label": x.label(swing.change, signed=True), "tip": canvas.tip(swing.label, x.tip(swing.change))}
        for row, swing in enumerate(swings)
    ]
    names = _Categories(canvas, [swing.label for swing in swings])
    _labelled_bars(rows, x, canvas, names, _OWN_COLOUR, [row[end] for row in rows for end in ("low", "high")])
    canvas.add(
        rows,
        {"type": "rule", "color": INK},
        x=alt.X(field="low", type="quantitative"),
        x2=alt.X2(field="high"),
        y=names.bands(),
    )
    return canvas.specification(names.height())


@_draw.register
def _heat_map(chart: HeatMap, canvas: Canvas) -> Specification:
    cells = [(row, *cell) for row, values in enumerate(chart.values) for cell in enumerate(floats(values))]
    cells = [cell for cell in cells if math.isfinite(cell[2])]
    measure = Measure(chart.axis, (value for _, _, value in cells), canvas.language)
    centre = measure.least if chart.centre is None else chart.centre
    reach = max(measure.most - centre, centre - measure.least) or 1.0
    power = 0.5 if chart.centre == 0 else 1.0  # among changes, one outlier would leave the others all white

    def label(value: float) -> str:
        """No axis names the unit of an amount, so each cell does."""
        text = measure.label(value, signed=chart.centre == 0)
        return measure.scale.carried(text, canvas.language) if chart.axis.unit == "amount" else text

    rows = [
        {"row": row, "column": column}
        | {"shade": round(shade := math.copysign(abs((value - centre) / reach) ** power, value - centre), 4)}
        | {"label": label(value), "colour": "white" if abs(shade) > 0.82 else INK}
        | {"tip": canvas.tip(chart.rows[row], chart.columns[column], measure.tip(value))}
        for row, column, value in cells
    ]
    names = _Categories(canvas, chart.rows, chart.row_title)
    limit = names.plot_width / len(chart.columns)
    heads = canvas.categories("column", canvas.wrapped(chart.columns, limit), chart.column_title, on_top=True)
    place = {"x": alt.X(**heads), "y": alt.Y(**names.options)}
    shades = {"domain": [-1, 0, 0.65, 1], "range": [RED, "#f1f4f9", "#8fb2dd", "#2c4f8a"], "interpolate": "lab"}
    fill = alt.Fill(field="shade", type="quantitative", scale=shades, legend=None)
    canvas.add(rows, {"type": "rect", "stroke": "white", "strokeWidth": 2}, fill=fill, **place)
    if limit >= 36:
        canvas.add(rows, {"type": "text"}, text=_LABEL, color=_OWN_COLOUR, **place)
    return canvas.specification(names.height(40 if len(chart.rows) < 6 else 26))
