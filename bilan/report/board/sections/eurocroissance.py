"""Eurocroissance funds: their provisions and capital, what policyholders earn, and what the shareholder pays in."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from bilan.report.board.charts import Axis, Columns, Fan, Histogram, Level, Lines, Series
from bilan.report.board.document import Block, Column, Note, Section, Table
from bilan.report.board.stored import StoredRun, label
from bilan.report.board.words import Text, Value, Words, joined

_PROJECTIONS = {
    "central": Text("risk-neutral", "risque-neutre"),
    "real_world": Text("real world", "monde réel"),
    "sudden_move": Text("sudden move", "choc soudain"),
}
_PROVISIONS = ("mathematical_provision", "diversification_provision", "collective_provision")
_OPENING = (
    "eurocroissance.premiums",
    "eurocroissance.guarantees",
    "*assets.ring_fenced",
    *(f"? eurocroissance.{name}" for name in _PROVISIONS),
    "?eurocroissance.term_provision",
    "*be.ring_fenced",
    " fdb.ring_fenced",
    "scr.notional.ring_fenced",
    "?scr.notional.remaining",
    "?scr.ring_fencing",
    "*eurocroissance.scr",
    " eurocroissance.self_financed_scr",
    " eurocroissance.shareholder_scr",
)
_INDICATORS = (
    *("return", "return.q005", "return.q05", "return.q50", "return.q95", "loss_probability", "final_value"),
    *(
        "policy_deaths",
        "policy_lapses",
        "policy_maturities",
        "growth_share",
        "fees",
        "levies",
        "injections",
        "clawback",
    ),
    *("injection_probability", "injections.q995", "first_injection", "top_ups", "peak_term_provision"),
)
_YEAR = Axis(Text("Year", "Année"), "year")
_RING_FENCING = {
    "separate": Text(
        "The funds are ring-fenced: their notional SCR is added to that of the remaining part, with no diversification.",
        "Les fonds sont cantonnés : leur SCR notionnel s'ajoute à celui de la part restante, sans diversification.",
    ),
    "immaterial": Text(
        "Ring-fencing is taken as immaterial: the funds' risks diversify with the rest of the business.",
        "Le cantonnement est jugé non significatif : les risques des fonds se diversifient avec le reste de l'activité.",
    ),
}


def section(run: StoredRun) -> Section | None:
    months, units, returns, scenarios = (
        run.table(f"eurocroissance_{name}") for name in ("months", "unit_values", "returns", "scenarios")
    )
    if months is None or units is None or returns is None or scenarios is None:
        return None
    shown = "real_world" if (scenarios["projection"] == "real_world").any() else "central"
    suffix = "" if shown == "central" else f".{shown}"
    unrestricted = Text(
        "Their margins are due to the shareholder, so no own funds are restricted. Every capital figure is risk-neutral.",
        "Leurs marges reviennent à l'actionnaire : aucun élément de fonds propres n'est restreint. Le capital est évalué en "
        "univers risque-neutre.",
    )
    headline = (f"return{suffix}", f"loss_probability{suffix}", f"injections{suffix}", "scr_to_premiums")
    blocks = [
        Note(joined(_RING_FENCING[run.setting("own_funds.ring_fencing")], unrestricted)),
        run.key_figures(*(f"eurocroissance.{name}" for name in headline)),
        run.metric_table(Text("Provisions and capital", "Provisions et capital"), _OPENING),
        _distribution(scenarios[scenarios["projection"] == shown], _PROJECTIONS[shown]),
        _convergence(scenarios[scenarios["projection"] == "central"]),
        _indicators(run, list(scenarios["projection"].unique())),
        *(block for name in months["fund"].unique() for block in _fund(name, shown, months, units)),
        _generations(returns[returns["projection"] == shown], _PROJECTIONS[shown]),
    ]
    return Section("eurocroissance", Text("Eurocroissance", "Eurocroissance"), blocks)


def _titled(title: Words, *details: Words) -> Words:
    return Text("{title}: {details}", "{title} : {details}").fill(title=title, details=joined(*details, separator=", "))


def _distribution(scenarios: pd.DataFrame, projection: Text) -> Histogram:
    return Histogram(
        _titled(Text("Policyholders' return", "Rendement des assurés"), projection),
        Text(
            "The share of scenarios at each yearly return, from issue to term, after all charges.",
            "La part des scénarios à chaque rendement annuel, de la souscription au terme, net de tous frais.",
        ),
        Axis(Text("Yearly return", "Rendement annuel"), "rate"),
        scenarios["annual_return"],
        half=True,
    )


def _convergence(scenarios: pd.DataFrame) -> Lines:
    running = scenarios["net_value"].expanding().mean().to_numpy()
    counts = np.unique(np.linspace(1, running.size, 65).astype(int)[1:])
    title = Text("Future margins before tax", "Marges futures avant impôt")
    return Lines(
        Text("Convergence", "Convergence"),
        Text(
            "The mean over the first scenarios. It should have settled well inside the lines, 1% either side of the result.",
            "La moyenne des premiers scénarios. Elle doit se stabiliser entre les lignes, à 1 % du résultat.",
        ),
        Axis(Text("Scenarios", "Scénarios"), "count"),
        Axis(title, zero=False),
        [Series(title, counts, running[counts - 1])],
        levels=[Level(running[-1] * side) for side in (0.99, 1.01)],
        half=True,
    )


def _rounded(value: Value) -> Value:
    return replace(value, decimals=1) if value.unit == "number" else value


def _indicators(run: StoredRun, projections: list[str]) -> Table:
    suffixes = ["" if name == "central" else f".{name}" for name in projections]
    rows = [
        [label(name), *(_rounded(run.value(name + suffix)) for suffix in suffixes)]
        for name in (f"eurocroissance.{each}" for each in _INDICATORS)
        if any(run.metrics.get(name + suffix) for suffix in suffixes)
    ]
    note = Text(
        "Amounts are means over scenarios, summed to the last term and not discounted. Lines that are nil are left out.",
        "Les montants sont des moyennes sur les scénarios, cumulées jusqu'au dernier terme et non actualisées. Les lignes "
        "nulles sont omises.",
    )
    columns = [
        Column(""),
        *(Column(_titled(Text("Projection", "Projection"), _PROJECTIONS[name]), "number") for name in projections),
    ]
    return Table(Text("Returns, charges and injections", "Rendements, frais et apports"), columns, rows, note)


def _fund(name: str, projection: str, months: pd.DataFrame, units: pd.DataFrame) -> Iterator[Block]:
    months, units = (each[(each["fund"] == name) & (each["projection"] == projection)] for each in (months, units))
    yearly = months[(months["month"] % 12 == 0) & (months["month"] < months["month"].max())]
    years = yearly["month"] // 12
    yield Columns(
        _titled(Text("Provisions and assets", "Provisions et actifs"), name, _PROJECTIONS[projection]),
        Text(
            "Means at each year-end. The line is what is held in bonds and cash; the rest is in equities and property.",
            "Moyennes en fin d'année. La ligne est ce qui est détenu en obligations et trésorerie ; le reste est en actions "
            "et immobilier.",
        ),
        _YEAR,
        Axis(""),
        [Series(label(f"eurocroissance.{line}"), years, yearly[line]) for line in _PROVISIONS if yearly[line].any()],
        lines=[Series(Text("Bonds and cash", "Obligations et trésorerie"), years, yearly["bonds"] + yearly["cash"])],
        half=True,
    )
    units = units[units["month"] % 12 == 0]
    yield Fan.of_quantiles(
        _titled(Text("Unit value", "Valeur de la part"), name, _PROJECTIONS[projection]),
        Text(
            "The bands hold the stated share of scenarios. The shareholder keeps the value from falling under its minimum.",
            "Les bandes contiennent la part indiquée des scénarios. L'actionnaire maintient la valeur à son minimum.",
        ),
        _YEAR,
        Axis("€", "number"),
        units.assign(year=units["month"] // 12).drop(columns=["q005", "q995"]),
        half=True,
    )


def _generations(returns: pd.DataFrame, projection: Text) -> Table:
    columns = {
        "fund": Column(Text("Fund", "Fonds")),
        "term": Column(Text("Years left", "Durée restante"), "count"),
        "seniority": Column(Text("Seniority", "Ancienneté"), "count"),
        "premiums": Column(Text("Premiums", "Primes"), "amount"),
        "annual_return": Column(Text("Return", "Rendement"), "rate"),
        "q05": Column(Text("5% quantile", "Quantile 5 %"), "rate"),
        "q95": Column(Text("95% quantile", "Quantile 95 %"), "rate"),
        "loss_probability": Column(Text("Chance of a loss", "Probabilité de perte"), "rate"),
    }
    return Table(
        _titled(Text("Returns by generation", "Rendements par génération"), projection),
        list(columns.values()),
        returns[list(columns)].to_numpy().tolist() if len(returns) > 1 else [],
        Text(
            "All generations share one unit value, so value can move between them.",
            "Toutes les générations partagent la même valeur de part : la valeur peut passer de l'une à l'autre.",
        ),
        workbook_only=len(returns) > 40,
    )
