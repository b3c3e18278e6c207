"""A document with every kind of block and chart, in which one name fills every place that takes a user's text."""

from dataclasses import replace

import numpy as np
import pandas as pd

from bilan.report.board import charts
from bilan.report.board.charts import Axis, Level, Series, Step, Swing
from bilan.report.board.document import Column, Document, KeyFigure, KeyFigures, Note, Row, Section, Table
from bilan.report.board.words import Text, Value


def gallery(name="Fund A"):
    years = np.arange(1, 11)
    year, amount, ratio = Axis(Text("Year", "Année"), "year"), Axis(name), Axis(name, "ratio", zero=False)
    reading = Text("How to read {name}.", "Comment lire {name}.").fill(name=name)
    spread = {"q005": -3, "q05": -2, "q25": -1, "mean": 0, "q75": 1, "q95": 2, "q995": 3}
    quantiles = pd.DataFrame({"year": years} | {key: 1.5 + 0.02 * years * width for key, width in spread.items()})
    two = [Series(name, years, 1e6 * years), Series("B", years, -3e5 * years, "dashed")]
    steps = [Step(name, 1.5, total=True), Step("Up", 0.2), Step("Down", -0.4), Step("End", 1.3, total=True)]
    points = Series(name, [1.1, 1.3, 1.6], [2e6, 3e6, np.nan], "marked", [name, "B", "C"])
    blocks = [
        KeyFigures([KeyFigure(name, Value(1.763, "ratio"), 0.004, name, "good"), KeyFigure("B", Value(-12_345_678))]),
        Note(reading, [name], "warning"),
        Table(name, [Column(name), Column("B", "amount")], [(name, 1234.5), Row(["Total", None], strong=True)], name),
        charts.Lines(name, reading, year, amount, two, [Level(5e6, name)], half=True),
        charts.Fan.of_quantiles(name, reading, year, ratio, quantiles, half=True),
        charts.Columns(name, reading, year, amount, two, lines=[Series("Net", years, 7e5 * years)]),
        charts.Scatter(name, reading, ratio, amount, [points], half=True),
        charts.Histogram(
            name, reading, ratio, np.random.default_rng(1).normal(1.5, 0.2, 500), [Level(1, name)], half=True
        ),
        charts.Bars(name, reading, amount, [name, "B", "B"], [(name, [3e6, -1e6, 2e6]), ("Net", [2e6, None, 1e6])]),
        charts.Waterfall(name, reading, ratio, steps),
        charts.Waterfall(
            name, reading, Axis(name, zero=False), [replace(step, value=1e6 * step.value) for step in steps]
        ),
        charts.Tornado(name, reading, Axis(name, "points"), [Swing(name, 0.05, 0.004), Swing("B", -0.2, 0.01)]),
        charts.HeatMap(name, reading, ratio, name, [name, "B"], name, [name, "B"], [[0.8, 1.2], [1.9, None]], centre=1),
    ]
    return Document(name, name, [(name, name)], [Section("gallery", Text("Gallery", "Galerie"), blocks)])
