"""Policyholders' return against the insurer's capital, in a campaign that varies a eurocroissance guarantee."""

import json
from collections.abc import Sequence

from bilan.campaigns.cases import CaseResult
from bilan.report.board.charts import Axis, Scatter, Series
from bilan.report.board.document import Section
from bilan.report.board.stored import label
from bilan.report.board.words import Text, as_stated, joined

_LEVEL, _CAPITAL = "eurocroissance.guarantee_level", "eurocroissance.scr_to_premiums"
_RETURNS = ("eurocroissance.return.real_world", "eurocroissance.return")


def section(cases: Sequence[CaseResult]) -> Section:
    """It is empty unless some design is closed at several levels."""
    designs = _designs([case for case in cases if _LEVEL in case.metrics])
    shown = [case for group in designs.values() for case in group]
    charts = [_chart(designs, name) for name in _RETURNS if shown and all(name in case.metrics for case in shown)]
    return Section("guarantees", Text("Return against capital", "Rendement et capital"), charts)


def _designs(cases: Sequence[CaseResult]) -> dict[str, list[CaseResult]]:
    """Cases that differ only by their guarantee, named after the other settings that vary."""

    def stated(case: CaseResult, key: str) -> str:
        value = case.settings.get(key, "")
        return value if isinstance(value, str) else f"{key.rpartition('.')[2]} {json.dumps(value)}"

    keys = dict.fromkeys(key for case in cases for key in case.settings if "guarantee_level" not in key)
    varying = [key for key in keys if len({stated(case, key) for case in cases}) > 1]
    designs: dict[str, list[CaseResult]] = {}
    for case in sorted(cases, key=lambda case: -case.metrics[_LEVEL]):
        designs.setdefault(", ".join(filter(None, (stated(case, key) for key in varying))), []).append(case)
    return {name: group for name, group in designs.items() if len({case.metrics[_LEVEL] for case in group}) > 1}


def _chart(designs: dict[str, list[CaseResult]], metric: str) -> Scatter:
    series = [
        Series(
            name or label(_LEVEL),
            [case.metrics[_CAPITAL] for case in group],
            [case.metrics[metric] for case in group],
            "marked",
            [joined(as_stated(round(case.metrics[_LEVEL], 3), "ratio")) for case in group],
        )
        for name, group in designs.items()
    ]
    reading = Text(
        "Each line is one design, and each point a guarantee level. Higher is better for the policyholder, and further left "
        "for the insurer. The SCR is always risk-neutral.",
        "Chaque ligne est un produit, et chaque point un niveau de garantie. Plus haut, l'assuré gagne davantage ; plus à "
        "gauche, l'assureur immobilise moins. Le SCR est toujours évalué en univers risque-neutre.",
    )
    axes = (
        Axis(label(_CAPITAL), "rate", zero=False),
        Axis(Text("Yearly return", "Rendement annuel"), "rate", zero=False),
    )
    title = label(metric)
    if metric == _RETURNS[1]:
        title = joined(title, Text("risk-neutral", "risque-neutre"), separator=", ")
    return Scatter(title, reading, *axes, series)
