"""How policyholders react: the rate that they expect, their lapses and their switches."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from bilan.report.board.accounts import MOST_FUNDS, TOTAL, YEAR, Accounts
from bilan.report.board.charts import Axis, Fan, Lines, Series
from bilan.report.board.document import Chart, Note, Section
from bilan.report.board.stored import StoredRun
from bilan.report.board.words import Text
from schemas.classes import UNIT_LINKED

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
    if (accounts := Accounts.of(run)) is None or not accounts.euro_funds:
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
    charts = [chart for fund in accounts.euro_funds[:MOST_FUNDS] for chart in _fund(accounts, fund)]
    return Section(
        "behaviour",
        Text("Policyholder behaviour", "Comportement des assurés"),
        [
            Note(introduction),
            *charts,
            _euro_share(accounts),
            run.metric_table(Text("Switches", "Arbitrages"), ["?switches"]),
        ],
    )


def _fund(accounts: Accounts, fund: str) -> Iterator[Chart]:
    title, years = partial(accounts.title, fund=fund), partial(accounts.rates, fund)
    if years("credited_rate").empty:
        return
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
    if (switches := years("switch_rate"))["mean"].any():
        # Most laws are at their floor or their cap in most scenarios, so a fan would be one solid block.
        centres = {"mean": Text("Mean", "Moyenne"), "q50": Text("Median", "Médiane")}
        yield Lines(
            title(Text("Switching rate", "Taux d'arbitrage")),
            Text(
                "The share of the euro reserve that moves to unit-linked, before any return. A mean above the median "
                "comes from large switches in a minority of scenarios.",
                "Part de la provision en euros arbitrée vers les unités de compte, hors retours. Une moyenne supérieure à "
                "la médiane tient à de forts arbitrages dans une minorité de scénarios.",
            ),
            YEAR,
            Axis("", "rate"),
            [Series(name, switches["year"], switches[column]) for column, name in centres.items()],
            half=True,
        )


def _euro_share(accounts: Accounts) -> Lines | None:
    def reserves(portfolio: str) -> pd.Series:
        return accounts.line(portfolio, "reserves").set_index("year")["mean"]

    if not reserves(UNIT_LINKED).any():
        return None
    total, title = reserves(TOTAL), Text("Share of reserves in euros", "Part des provisions en euros")
    reading = Text(
        "Mean euro reserves over mean total reserves.", "Provisions moyennes en euros sur provisions moyennes totales."
    )
    share = sum(map(reserves, accounts.euro_funds)) / total.where(total > 0)
    return Lines(title, reading, YEAR, Axis("", "ratio"), [Series(title, total.index, share)], half=True)
