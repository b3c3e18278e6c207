"""A campaign's charts: a tornado, a heat map, and each metric along each axis."""

from collections.abc import Iterator, Sequence
from typing import Any

from bilan.campaigns.cases import CaseResult
from bilan.report.board.axes import CampaignAxis, Slice
from bilan.report.board.charts import Axis, Bars, HeatMap, Lines, Series, Swing, Tornado
from bilan.report.board.document import Chart, Note
from bilan.report.board.sections.assumptions import in_words
from bilan.report.board.stored import change, label, measured
from bilan.report.board.words import Text, Value, Words, joined

_MOST_BARS, _MOST_ROWS, _MOST_LINES, _MOST_GROUPS = 16, 30, 6, 4
_COVER_RATIOS = ("solvency_ratio", "mcr_ratio")


def tornado(metric: str, others: Sequence[CaseResult]) -> Tornado | None:
    swings = [
        Swing(case.name, case.differences[metric], case.difference_errors.get(metric, 0.0))
        for case in others
        if metric in case.differences
    ]
    if not swings:
        return None
    reading = Text(
        "Each bar is a case's difference from the base case, and the black line reaches two standard errors on either side. "
        "Where it crosses zero, the difference may be noise.",
        "Chaque barre est l'écart d'un cas au cas de référence ; le trait noir couvre deux erreurs types de part et d'autre. "
        "S'il traverse zéro, l'écart peut n'être que du bruit de simulation.",
    )
    return Tornado(
        Text("{metric}: difference from the base", "{metric} : écart à la référence").fill(metric=label(metric)),
        joined(reading, _cut(_MOST_BARS, len(swings))),
        Axis("", change(metric, 0).unit),
        sorted(swings, key=lambda swing: -abs(swing.change))[:_MOST_BARS],
    )


def grid(metric: str, axis: CampaignAxis) -> HeatMap:
    slices, is_cover = axis.slices[:_MOST_ROWS], metric in _COVER_RATIOS
    reading = Text(
        "Each cell is a case. The darker the blue, the higher the figure.",
        "Chaque case est un cas. Plus le bleu est foncé, plus la valeur est élevée.",
    )
    red = Text("Red is under 100%.", "Le rouge signale un ratio inférieur à 100 %.") if is_cover else ""
    return HeatMap(
        label(metric),
        joined(reading, red, _cut(_MOST_ROWS, len(axis.slices))),
        Axis("", measured(metric, 0).unit),
        "",
        [_name(part) for part in slices],
        axis.key,
        [joined(_value(value)) for value in axis.values],
        [axis.along(part, metric) for part in slices],
        centre=1 if is_cover else None,
    )


def relative_changes(metrics: Sequence[str], base: CaseResult, others: Sequence[CaseResult]) -> HeatMap | None:
    """The heat map of a campaign whose cases form no grid."""
    metrics, shown = [name for name in metrics if base.metrics.get(name)], others[:_MOST_ROWS]
    if not metrics or not shown:
        return None
    reading = Text(
        "Each cell is a figure's change, as a share of its size in the base case. Blue is a rise and red a fall, "
        "whether or not that is good news.",
        "Chaque case est la variation d'un indicateur, en proportion de sa valeur absolue de référence. Le bleu marque une "
        "hausse et le rouge une baisse, qu'elles soient favorables ou non.",
    )
    return HeatMap(
        Text("Relative change from the base", "Variation relative par rapport à la référence"),
        joined(reading, _cut(_MOST_ROWS, len(others))),
        Axis("", "ratio"),
        "",
        [case.name for case in shown],
        "",
        [label(name) for name in metrics],
        [[case.differences.get(name, float("nan")) / abs(base.metrics[name]) for name in metrics] for case in shown],
        centre=0,
    )


def along(metrics: Sequence[str], axis: CampaignAxis) -> Iterator[Chart | Note]:
    most = _MOST_LINES if axis.is_numeric else _MOST_GROUPS
    slices = axis.slices[:most]
    introduction = Text("Along {key}, all else being equal.", "Selon {key}, toutes choses égales par ailleurs.")
    yield Note(joined(introduction.fill(key=axis.key), _cut(most, len(axis.slices))))
    for metric in metrics:
        unit = measured(metric, 0).unit
        series = [(_name(part) if part.others else label(metric), axis.along(part, metric)) for part in slices]
        if all(number is None for _, numbers in series for number in numbers):
            continue
        if axis.is_numeric:
            reading = Text(
                "Each point is a case, at its value of {key}.", "Chaque point est un cas, selon sa valeur de {key}."
            )
            lines = [Series(name, axis.values, numbers, "marked") for name, numbers in series]
            x, y = Axis(axis.key, "number", zero=False), Axis("", unit, zero=False)
            yield Lines(label(metric), reading.fill(key=axis.key), x, y, lines, half=True)
        else:
            reading = Text(
                "Each bar is a case, by its value of {key}.", "Chaque barre est un cas, selon sa valeur de {key}."
            )
            names = [joined(_value(value)) for value in axis.values]
            yield Bars(label(metric), reading.fill(key=axis.key), Axis("", unit), names, series, half=True)


def _name(part: Slice) -> Words:
    settings = (joined(key, _value(value), separator="=") for key, value in part.others.items())
    return joined(*settings, separator=", ")


def _value(value: Any) -> Words | Value:
    return Text("Not set", "Non renseigné") if value is None else value if isinstance(value, str) else in_words(value)


def _cut(most: int, count: int) -> Words:
    text = Text("Only {most} of {count} are drawn.", "Seuls {most} sur {count} sont représentés.")
    return text.fill(most=str(most), count=str(count)) if count > most else ""
