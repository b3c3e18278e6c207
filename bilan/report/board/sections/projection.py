"""Projected reserves, credited rates and cash flows."""

from collections.abc import Iterator

import pandas as pd

from bilan.report.board.accounts import MATERIAL, MOST_FUNDS, TOTAL, YEAR, Accounts
from bilan.report.board.charts import Axis, Columns, Fan, Series
from bilan.report.board.document import Column, Note, Section, Table
from bilan.report.board.stored import StoredRun
from bilan.report.board.words import Text, Value, Words
from schemas.accounts import EXPENSES, INFLOWS, RATES
from schemas.classes import UNIT_LINKED

_UNITS = Text("Unit-linked reserves", "Provisions en unités de compte")
_OUTFLOWS = (
    (Text("Surrenders", "Rachats"), ("lapses", "instant_lapses")),
    (Text("Deaths", "Décès"), ("deaths",)),
    (Text("Maturities", "Termes"), ("maturities",)),
    (Text("Annuities", "Arrérages"), ("annuities",)),
    (Text("Expenses and levies", "Frais et prélèvements"), (*EXPENSES, "levies")),
    (Text("Paid on winding up", "Liquidation"), ("final_benefits",)),
)


def section(run: StoredRun) -> Section | None:
    if (accounts := Accounts.of(run)) is None:
        return None
    funds, has_units = accounts.euro_funds, accounts.line(UNIT_LINKED, "reserves")["mean"].any()
    means = accounts.table[accounts.table["portfolio"] == TOTAL].pivot(index="year", columns="line", values="mean")
    introduction = Text(
        "The contracts in force are run off over {years} years, in {count} risk-neutral scenarios. These scenarios value "
        "the guarantees; they are not a forecast.",
        "Les contrats en stock sont projetés sur {years} ans, dans {count} scénarios risque-neutres. Ces scénarios servent à "
        "valoriser les garanties ; ce ne sont pas des prévisions.",
    ).fill(years=Value(means.index.max(), "count"), count=Value(run.scenario_count, "count"))
    others = Text("The {count} largest funds are drawn.", "Seuls les {count} premiers cantons sont représentés.")
    blocks = [
        Note(introduction),
        Note(others.fill(count=str(MOST_FUNDS))) if len(funds) > MOST_FUNDS else None,
        *(chart for fund in funds[:MOST_FUNDS] for chart in _fund(accounts, fund)),
        _reserves(accounts, UNIT_LINKED, _UNITS, half=False) if has_units else None,
        _cash_flows(means),
        _by_year(accounts.table),
    ]
    return Section("projection", Text("Projection and cash flows", "Projection et flux"), blocks)


def _reserves(accounts: Accounts, portfolio: str, title: Words, half: bool) -> Fan:
    reading = Text(
        "The line is the mean. The dark band holds half of the scenarios, and the light band nine in ten.",
        "La courbe est la moyenne. La bande foncée contient la moitié des scénarios, la bande claire neuf sur dix.",
    )
    return Fan.of_quantiles(title, reading, YEAR, Axis(""), accounts.line(portfolio, "reserves"), half=half)


def _fund(accounts: Accounts, fund: str) -> Iterator[Fan]:
    title = accounts.title(Text("Euro reserves", "Provisions mathématiques en euros"), fund)
    yield _reserves(accounts, fund, title, half=True)
    if (rates := accounts.rates(fund, "credited_rate")).empty:
        return
    yield Fan.of_quantiles(
        accounts.title(Text("Credited rate", "Taux servi"), fund),
        Text(
            "Net of loadings, while the fund keeps at least {share} of its reserves. The line is the median.",
            "Net de chargements, tant que le canton garde au moins {share} de ses provisions. La courbe est la médiane.",
        ).fill(share=Value(MATERIAL, "ratio", decimals=0)),
        YEAR,
        Axis("", "rate"),
        rates,
        centre="q50",
        half=True,
    )


def _cash_flows(means: pd.DataFrame) -> Columns:
    flows = means[means.index > 0]
    paid = [(name, flows.reindex(columns=list(lines)).sum(axis=1)) for name, lines in _OUTFLOWS]
    income = Text("Income and redemptions", "Revenus et tombées")
    return Columns(
        Text("Expected cash flows", "Flux de trésorerie moyens"),
        Text(
            "The bars are what is paid each year, undiscounted, and the line what the assets bring in without a sale. Where "
            "the bars are higher, assets or units are sold. The last year pays out all that remains.",
            "Les barres sont les décaissements de l'année, non actualisés ; la courbe, ce que l'actif rapporte sans cession. "
            "Quand les barres la dépassent, des actifs ou des parts sont cédés. La dernière année solde les engagements.",
        ),
        YEAR,
        Axis(""),
        [Series(name, flows.index, amounts) for name, amounts in paid if amounts.abs().max() > 0.5],
        lines=[Series(income, flows.index, flows.reindex(columns=list(INFLOWS)).sum(axis=1))],
    )


def _by_year(accounts: pd.DataFrame) -> Table:
    means = accounts.pivot(index=["portfolio", "line"], columns="year", values="mean")
    units = dict.fromkeys(RATES, "rate") | {"policies": "count"}
    rows = [
        [portfolio, line, *(Value(number, units.get(line, "amount")) for number in numbers)]  # type: ignore[arg-type]
        for (portfolio, line), numbers in zip(means.index, means.to_numpy().tolist(), strict=True)
    ]
    columns = [Column(Text("Portfolio", "Portefeuille")), Column(Text("Line", "Poste"), "code")]
    return Table(
        Text("Mean accounts by year", "Comptes moyens par année"),
        [*columns, *(Column(str(year), "number") for year in means.columns)],
        rows,
        workbook_only=True,
    )
