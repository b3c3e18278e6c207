"""Liquidity in the first year, centrally and after a mass lapse."""

import pandas as pd

from bilan.report.board.charts import Axis, Columns, Level, Lines, Series
from bilan.report.board.document import Chart, Column, Note, Row, Section, Table
from bilan.report.board.stored import StoredRun, label
from bilan.report.board.words import Text

_SITUATIONS = {"central": Text("Central", "Central"), "mass_lapse": Text("After a mass lapse", "Après rachat massif")}
_MONTH = Axis(Text("Month", "Mois"), "count")
_INDICATORS = (
    "liquid_assets",
    "liquid_liabilities",
    "stock_ratio",
    "net_flow",
    "position",
    "sustainability",
    "forced_sales",
    "cash_horizon",
    "survival_horizon",
)


def section(run: StoredRun) -> Section | None:
    if "liquidity.position" not in run.metrics:
        return None
    introduction = Text(
        "Can the first year's benefits be paid, in the normal course and if a large part of the contracts is surrendered? "
        "Liquid assets are market values after EIOPA's haircuts.",
        "Les prestations de la première année peuvent-elles être payées, en régime normal et en cas de rachat massif ? "
        "Les actifs liquides sont en valeur de marché, après les décotes de l'EIOPA.",
    )
    ladder = run.table("liquidity_ladder")
    charts = [] if ladder is None or not ladder["outflows"].any() else _ladder(ladder)
    return Section("liquidity", Text("Liquidity", "Liquidité"), [Note(introduction), _indicators(run), *charts])


def _indicators(run: StoredRun) -> Table:
    rows = []
    for name in _INDICATORS:
        central, stressed = f"liquidity.{name}", f"liquidity.mass_lapse.{name}"
        if central in run.metrics:
            rows.append(Row([label(central), run.value(central), run.value(stressed)], strong=name == "position"))
    return Table(
        Text("Indicators of the first year", "Indicateurs de la première année"),
        [Column(""), *(Column(title, "number") for title in _SITUATIONS.values())],
        rows,
        Text(
            "The position is opening cash plus the year's net flow, before any sale. Sustainability is the share of liquid "
            "assets left after that flow. Stocks are those before any surrender, and months are counted up to 12.",
            "La position est la trésorerie d'ouverture augmentée du flux net de l'année, avant toute cession. La soutenabilité "
            "est la part des actifs liquides qui subsiste après ce flux. Les stocks sont mesurés avant rachats, et les mois "
            "comptés jusqu'à 12.",
        ),
    )


def _ladder(ladder: pd.DataFrame) -> list[Chart]:
    months = {key: ladder[ladder["situation"] == key] for key in _SITUATIONS}
    reading = Text(
        "The line is the euro funds' cash if nothing is sold. Below zero, assets must be sold.",
        "La courbe est la trésorerie des fonds en euros sans aucune cession. Sous zéro, il faut céder des actifs.",
    )
    titles = {
        "central": Text("Monthly ladder, central", "Échéancier mensuel central"),
        "mass_lapse": Text("Monthly ladder, after a mass lapse", "Échéancier mensuel après rachat massif"),
    }
    flows = [
        Columns(
            titles[key],
            reading,
            _MONTH,
            Axis(""),
            [
                Series(Text("Inflows", "Entrées"), rows["month"], rows["inflows"]),
                Series(Text("Outflows", "Sorties"), rows["month"], -rows["outflows"]),
            ],
            lines=[Series(Text("Cash", "Trésorerie"), rows["month"], rows["cash"])],
            half=True,
        )
        for key, rows in months.items()
    ]
    buffer = Lines(
        Text("Liquidity buffer of the euro funds", "Coussin de liquidité des fonds en euros"),
        Text(
            "Cash plus the liquid assets not yet redeemed or pledged. While it stays above zero, sales can meet the outflows.",
            "Trésorerie et actifs liquides ni remboursés ni mis en pension. Tant que le coussin reste positif, des cessions "
            "peuvent couvrir les sorties.",
        ),
        _MONTH,
        Axis(""),
        [Series(_SITUATIONS[key], rows["month"], rows["buffer"], "marked") for key, rows in months.items()],
        [Level(0)],
    )
    return [*flows, buffer]
