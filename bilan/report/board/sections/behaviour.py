"""How policyholders react: the rate that they expect, their lapses and their switches."""

from collections.abc import Iterator

import pandas as pd

from bilan.report.board.charts import Axis, Fan, Lines, Series
from bilan.report.board.document import Chart, Note, Section
from bilan.report.board.sections.projection import YEAR
from bilan.report.board.stored import StoredRun
from bilan.report.board.words import Text, Words
from schemas.classes import UNIT_LINKED

_MOST_FUNDS = 4
_MATERIAL = 0.15  # of a fund's opening reserves. Under it, the PPB falls on few contracts and rates mean little
_REACTION = Text(
    " Lapses rise when they were credited less than that.",
    " Les rachats augmentent quand le taux servi lui est inférieur.",
)
_LAWS = {
    "market": Text("the 10-year rate", "le taux à 10 ans"),
    "blend": Text(
        "a blend of market rates and of their last credited rate",
        "une moyenne des taux de marché et de leur dernier taux servi",
    ),
    "capped": Text(
        "a blend of market rates and of their last credited rate, with a cap",
        "une moyenne plafonnée des taux de marché et de leur dernier taux servi",
    ),
}


def section(run: StoredRun) -> Section | None:
    if (accounts := run.table("accounts")) is None:
        return None
    # The last year pays everything out.
    lines = (
        accounts[accounts["year"] < max(2, accounts["year"].max())]
        .set_index(["portfolio", "line", "year"])
        .sort_index()
    )
    opening = lines.xs(("reserves", 0), level=("line", "year"))["mean"].sort_values(ascending=False)
    others = ("total", UNIT_LINKED, *(run.setting("eurocroissance") or ()))
    funds = [name for name in opening.index[opening > 0] if name not in others]
    if not funds:
        return None
    introduction = Text(
        "Policyholders expect {rate}.{lapses}{groups}",
        "Les assurés attendent {rate}.{lapses}{groups}",
    ).fill(
        rate=_LAWS[run.setting("behaviour.expected_rate.law") or "market"],
        lapses=_REACTION if run.setting("behaviour.dynamic_lapse") != "none" else "",
        groups=Text(" Some groups follow their own laws.", " Certains groupes suivent leurs propres lois.")
        if run.setting("behaviour.groups")
        else "",
    )
    charts = [chart for fund in funds[:_MOST_FUNDS] for chart in _fund(lines.loc[fund], fund, len(funds) > 1)]
    return Section(
        "behaviour",
        Text("Policyholder behaviour", "Comportement des assurés"),
        [
            Note(introduction),
            *charts,
            _euro_share(lines),
            run.metric_table(Text("Switches", "Arbitrages"), ["?switches"]),
        ],
    )


def _fund(lines: pd.DataFrame, fund: str, named: bool) -> Iterator[Chart]:
    reserves = lines.loc["reserves", "mean"]
    last = max(1, reserves.index[reserves >= _MATERIAL * reserves.iloc[0]].max())

    def title(words: Text) -> Words:
        return Text("{what}: {fund}", "{what} : {fund}").fill(what=words, fund=fund) if named else words

    def years(line: str) -> pd.DataFrame:
        return lines.loc[line].loc[1:last].drop(columns=["q005", "q995"]).reset_index()

    rates = {"credited_rate": Text("Credited", "Servi"), "expected_rate": Text("Expected", "Attendu")}
    yield Lines(
        title(Text("Credited and expected rates", "Taux servi et taux attendu")),
        Text(
            "Medians over the scenarios, while the fund keeps a material part of its reserves.",
            "Médianes sur les scénarios, tant que le canton garde une part notable de ses provisions.",
        ),
        YEAR,
        Axis("", "rate"),
        [Series(name, years(line)["year"], years(line)["q50"]) for line, name in rates.items()],
        half=True,
    )
    yield Fan.of_quantiles(
        title(Text("Euro lapse rate", "Taux de rachat en euros")),
        Text("Structural and dynamic lapses together.", "Rachats structurels et conjoncturels réunis."),
        YEAR,
        Axis("", "rate"),
        years("lapse_rate"),
        half=True,
    )
    if "switch_rate" in lines.index and years("switch_rate")["mean"].any():
        yield Fan.of_quantiles(
            title(Text("Switching rate", "Taux d'arbitrage")),
            Text(
                "The share of the euro reserve that moves to unit-linked, before any return.",
                "Part de la provision en euros arbitrée vers les unités de compte, hors retours.",
            ),
            YEAR,
            Axis("", "rate"),
            years("switch_rate"),
            half=True,
        )


def _euro_share(lines: pd.DataFrame) -> Lines | None:
    total, units = (lines.loc[(name, "reserves"), "mean"] for name in ("total", UNIT_LINKED))
    title = Text("Share of reserves in euros", "Part des provisions en euros")
    reading = Text(
        "Mean euro reserves over mean total reserves.", "Provisions moyennes en euros sur provisions moyennes totales."
    )
    share = 1 - units / total.where(total > 0)
    return (
        Lines(title, reading, YEAR, Axis("", "ratio"), [Series(title, total.index, share)], half=True)
        if units.any()
        else None
    )
