"""What all charts share: their palette, axes, legend and data.

Users' names reach Vega only as values, in rows and in parameters. Fields have fixed names and categories are numbered,
so no name is ever part of an expression.
"""

import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import altair as alt

from bilan.report.board.charts import Axis, Level
from bilan.report.board.words import Language, Scale, Value, Words, say, written

NAVY, BLUE, TEAL, AMBER, RED, GREY, INK = "#1f3864", "#6f9bd1", "#2a8c82", "#d99a2b", "#bf5d54", "#8a93a3", "#252b36"
PALETTE = (NAVY, AMBER, TEAL, BLUE, RED, "#7a5c99", GREY, "#8c6d46")
BANDS = ("#e3ebf6", "#c2d4ec", "#97b6de")
FULL_WIDTH, HALF_WIDTH, PLOT_HEIGHT = 800, 386, 185
LETTER, LINE = 6.6, 13  # the usual width of a letter and the height of a line, in pixels

_STROKE = "M-1.3,-.22H1.3V.22H-1.3Z"
_SYMBOLS = {
    "line": _STROKE,
    "marked": _STROKE,
    "dashed": "M-1.3,-.22H-.3V.22H-1.3ZM.3,-.22H1.3V.22H.3Z",
    "points": "circle",
}
_LABELS = {"labelFontSize": 12, "labelColor": "#4a5365", "titleFontSize": 12, "titleColor": "#4a5365"}
_CONFIG = {
    "font": '"Segoe UI", "Helvetica Neue", Arial, sans-serif',
    "aria": False,  # Vega-Lite would build its descriptions from titles, as expressions
    "background": "transparent",
    "view": {"stroke": None},
    "axis": {**_LABELS, "titleFontWeight": 400, "gridColor": "#e9ecf1", "domainColor": GREY, "tickColor": GREY},
    "axisY": {"domain": False, "ticks": False, "labelPadding": 6, "titlePadding": 8},
    "axisX": {"titlePadding": 7},
    "legend": {
        **_LABELS,
        "orient": "top",
        "title": None,
        "labelLimit": 360,
        "labelOffset": 6,
        "offset": 10,
        "columnPadding": 14,
    },
    "text": {"fontSize": 12, "color": INK},
}


class Measure:
    """An axis with the scale that suits its numbers."""

    def __init__(self, axis: Axis, numbers: Iterable[float], language: Language) -> None:
        known = [number for number in numbers if math.isfinite(number)] or [0.0]
        self.axis, self.language, self.least, self.most = axis, language, min(known), max(known)
        self.scale = Scale.for_reading(max(-self.least, self.most))
        if self.scale.divisor > 1 and max(-self.least, self.most) < 100 * self.scale.divisor:
            self.scale = replace(self.scale, decimals=2)  # or the small bars of a chart would read 0.0
        self.factor = {"amount": 1 / self.scale.divisor, "points": 100.0}.get(axis.unit, 1.0)
        self.whole = axis.unit in ("year", "count")

    def __call__(self, number: float) -> float | None:
        return float(f"{number * self.factor:.7g}") if math.isfinite(number) else None

    def label(self, number: float, signed: bool = False) -> str:
        return written(Value(number, self.axis.unit, signed=signed), self.language, self.scale)

    def tip(self, number: float) -> str:
        return written(Value(number, self.axis.unit), self.language)

    @property
    def title(self) -> str:
        unit = {"amount": say(self.scale.name, self.language), "points": "points"}.get(self.axis.unit)
        title = say(self.axis.title, self.language)
        return f"{title} ({unit})" if unit and title else unit or title

    def _guide(self, **options: Any) -> dict[str, Any]:
        pattern = {"ratio": "%", "rate": "%", "year": "d"}.get(self.axis.unit, ",f")
        if self.whole:
            options["tickMinStep"] = 1
            if self.most - self.least <= 2:  # Vega would still put ticks half way
                options["values"] = list(range(math.ceil(self.least), math.floor(self.most) + 1))
        return {"title": self.title, "format": pattern, **options}

    def x(self, field: str = "x", grid: bool = False, **scale: Any) -> alt.X:
        scale = {"zero": self.axis.zero and not self.whole, "nice": not self.whole, **scale}
        return alt.X(
            field, type="quantitative", axis=self._guide(grid=grid, tickCount={"expr": "ceil(width / 90)"}), scale=scale
        )

    def y(self, field: str = "y") -> alt.Y:
        return alt.Y(field=field, type="quantitative", axis=self._guide(tickCount=5), scale={"zero": self.axis.zero})


class Canvas:
    """Gathers one chart's layers, and gives its Vega-Lite specification."""

    def __init__(self, language: Language, half: bool) -> None:
        self.language, self.width = language, HALF_WIDTH if half else FULL_WIDTH
        self._layers: list[alt.Chart] = []
        self._datasets: dict[str, list[dict[str, Any]]] = {}
        self._names: dict[str, list[Any]] = {}

    def say(self, words: Words) -> str:
        return say(words, self.language)

    def tip(self, *parts: Words) -> str:
        return " · ".join(filter(None, map(self.say, parts)))

    def add(self, rows: list[dict[str, Any]], mark: dict[str, Any], **channels: Any) -> None:
        """A row's `tip` shows under the pointer."""
        if rows:
            name = f"layer_{len(self._layers)}"
            self._datasets[name] = rows
            tip: dict[str, Any] = {"tooltip": alt.Tooltip(field="tip", type="nominal")} if "tip" in rows[0] else {}
            self._layers.append(alt.Chart(alt.NamedData(name), mark=alt.MarkDef(**mark)).encode(**channels, **tip))

    def _named(self, parameter: str, names: Sequence[Words]) -> str:
        self._names[parameter] = [self.say(name) for name in names]
        return f"{parameter}[datum.value]"

    def wrapped(self, names: Sequence[Words], room: float) -> list[list[str]]:
        """Each name on at most three lines."""
        options: dict[str, Any] = {"max_lines": 3, "placeholder": "…", "break_on_hyphens": False}
        return [textwrap.wrap(self.say(name), max(8, int(room / LETTER)), **options) or [""] for name in names]

    def categories(self, field: str, lines: list[list[str]], title: Words = "", on_top: bool = False) -> dict[str, Any]:
        """The options of a channel whose `field` holds positions in `lines`, which are names once wrapped."""
        self._names[f"{field}_names"] = lines
        name = f"{field}_names[datum.value]"
        guide = {"labelExpr": name, "labelLimit": 0, "labelColor": INK, "labelLineHeight": LINE, "labelAngle": 0}
        guide |= {"title": self.say(title) or None, "ticks": False, "domain": False}
        # Vega places a label by its first line.
        if on_top:
            guide |= {"orient": "top", "labelPadding": 3 + LINE * (max(map(len, lines)) - 1)}
        else:
            guide["labelOffset"] = {"expr": f"{-LINE / 2} * (length({name}) - 1)"}
        return {"field": field, "type": "ordinal", "axis": guide, "scale": {"domain": list(range(len(lines)))}}

    def colours(
        self, names: Sequence[Words], colours: Sequence[str], styles: Sequence[str] = (), room: float = 0
    ) -> alt.Color:
        """By the field `series`, a position in `names`. `styles` are those of the first series, and any other is an area."""
        widths, room = [6.2 * len(self.say(name)) + 34 for name in names], room or self.width - 50
        columns = len(names) if sum(widths) < room else max(1, int(room // max(widths)))
        self._names["symbols"] = [_SYMBOLS.get(style, "square") for style, _ in zip_longest(styles, names)]
        symbol = {"expr": "symbols[datum.value]"}
        legend = {"labelExpr": self._named("series_names", names), "symbolType": symbol, "symbolOpacity": 1}
        legend |= {"columns": columns, "symbolStrokeWidth": 0, "symbolSize": 130}
        scale = {"domain": list(range(len(names))), "range": list(colours)}
        return alt.Color(field="series", type="nominal", scale=scale, legend=legend if len(names) > 1 else None)

    def level(self, level: Level, measure: Measure, upright: bool) -> None:
        rows = [{"at": measure(level.value), "label": self.say(level.label)}]
        along = {"x" if upright else "y": {"field": "at", "type": "quantitative"}}
        self.add(rows, {"type": "rule", "color": INK, "strokeDash": [3, 3], "opacity": 0.7}, **along)
        place = {"y": 0, "dy": -7} if upright else {"x": "width", "dy": -7, "align": "right"}
        self.add(rows, {"type": "text", "fontSize": 11, **place}, text=alt.Text(field="label", type="nominal"), **along)

    def specification(self, height: float = PLOT_HEIGHT) -> dict[str, Any]:
        layers = [layer.to_dict(validate=False, context={"top_level": False}) for layer in self._layers]
        for channel in (channel for layer in layers for channel in layer["encoding"].values()):
            if title := channel.get("axis", {}).get("title"):
                titles = self._names.setdefault("titles", [])
                titles += [title] * (title not in titles)
                channel["axis"]["title"] = {"expr": f"titles[{titles.index(title)}]"}
        return {
            "$schema": alt.SCHEMA_URL,
            "width": self.width,
            "height": height,
            "autosize": {"type": "fit-x", "contains": "padding"},
            "padding": {"left": 1, "right": 6, "top": 4, "bottom": 2},
            "params": [{"name": name, "value": names} for name, names in self._names.items()],
            "layer": layers,
            "datasets": self._datasets,
            "config": _CONFIG,
        }


def cycled(colours: Sequence[str], count: int) -> list[str]:
    return [colours[index % len(colours)] for index in range(count)]
