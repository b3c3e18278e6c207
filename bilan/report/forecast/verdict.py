"""What a reader must know before any figure: whether the model beats the naive forecasts."""

import math
from collections.abc import Iterable
from typing import Any

from bilan.report.board.document import Note
from bilan.report.board.words import Text, Value

_BEATS = Text("The model beats the naive forecasts.", "Le modèle bat les prévisions naïves.")
_LOSES = Text(
    "The model does not beat the naive forecast: do not rely on its figures.",
    "Le modèle ne bat pas la prévision naïve : ne vous fiez pas à ses chiffres.",
)
_EVIDENCE = Text(
    "{verdict} From {origins} past dates, its root mean square error is {model}, against {naive} for repeating the last "
    "value and {seasonal_naive} for repeating the last year.{lost}",
    "{verdict} Sur {origins} dates d'origine, la racine de son erreur quadratique moyenne est de {model}, contre {naive} "
    "en répétant la dernière valeur et {seasonal_naive} en répétant la dernière année.{lost}",
)
_LOST = Text(" It loses at these horizons: {horizons}.", " Il perd aux horizons suivants : {horizons}.")
SIMULATED = Note(
    Text(
        "The data are simulated. These figures show how the method works, and say nothing of any real market.",
        "Les données sont simulées. Ces chiffres illustrent la méthode et ne disent rien d'un marché réel.",
    ),
    tone="warning",
)


def decimals(sizes: Iterable[float]) -> int:
    """Enough to show the largest of some errors to three digits."""
    return max(0, 2 - math.floor(math.log10(max(map(abs, sizes)) or 1)))


def verdict(summary: dict[str, Any]) -> Note:
    beats, lost = summary["beats_naive"], ", ".join(map(str, summary["horizons_lost"]))
    text = _EVIDENCE.fill(
        verdict=_BEATS if beats else _LOSES,
        origins=Value(summary["origins"], "count"),
        lost=_LOST.fill(horizons=lost) if beats and lost else "",
        **{
            method: Value(error, "number", decimals=decimals(summary["rmse"].values()) + 1)
            for method, error in summary["rmse"].items()
        },
    )
    return Note(text, tone="good" if beats else "bad")
