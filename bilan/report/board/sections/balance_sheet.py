"""The Solvency II balance sheet, own funds, and what the best estimate is made of."""

from bilan.report.board.charts import Axis, Step, Waterfall
from bilan.report.board.document import Section
from bilan.report.board.stored import StoredRun, label, treaty_left_out
from bilan.report.board.words import Text, joined

_BALANCE_SHEET = (
    "*assets",
    " assets.invested",
    "  ?assets.unit_linked",
    " ?treaty.ceded_be",
    " ?assets.other",
    "*be",
    " ?be.euro",
    "  ?be.annuities",
    "  ?be.ring_fenced",
    " ?be.unit_linked",
    "risk_margin",
    "deferred_tax",
    "?liabilities.other",
    "?liabilities.subordinated",
    "*net_assets",
    " ?surplus_funds",
    "*own_funds",
    " own_funds.unrestricted",
    " ?own_funds.restricted",
    " ?own_funds.tier_2",
    " ?own_funds.tier_3",
)
_VALUE = ("*be", " be.guaranteed", " fdb", "tvog", "be.duration", "pvfp", "pv_tax", "*vif")


def section(run: StoredRun) -> Section:
    sheet = run.metric_table(
        Text("Assets, liabilities and own funds", "Actif, passif et fonds propres"),
        _BALANCE_SHEET,
        Text(
            "Art. is an article of Delegated Regulation (EU) 2015/35, and Dir. one of Directive 2009/138/EC.",
            "Art. renvoie au règlement délégué (UE) 2015/35, et Dir. à la directive 2009/138/CE.",
        ),
    )
    value = run.metric_table(
        Text("Best estimate and value of the business", "Meilleure estimation et valeur du portefeuille"),
        _VALUE,
        joined(
            Text(
                "The time value of options is part of the best estimate. The value in force (VIF) is the present value of "
                "future profits after tax, less the risk margin.",
                "La valeur temps des options est comprise dans la meilleure estimation. La valeur du portefeuille (VIF) est la "
                "valeur actuelle des profits futurs après impôt, diminuée de la marge de risque.",
            ),
            treaty_left_out(run.metrics),
        ),
    )
    return Section("balance-sheet", Text("Balance sheet", "Bilan prudentiel"), [sheet, _bridge(run), value])


def _bridge(run: StoredRun) -> Waterfall:
    statutory, margin, tax, excess, funds = (
        run.metrics[name] for name in ("statutory.net_assets", "risk_margin", "deferred_tax", "net_assets", "own_funds")
    )
    revaluation = Text("Revaluation of assets and provisions", "Réévaluation des actifs et des provisions")
    steps = [
        Step(label("statutory.net_assets"), statutory, total=True),
        Step(revaluation, excess + margin + tax - statutory),
        Step(label("risk_margin"), -margin),
        Step(Text("Deferred tax", "Impôts différés"), -tax),
    ]
    if abs(funds - excess) > 0.5:
        other = Text("Subordinated debt, dividends and tier limits", "Dettes subordonnées, dividendes et écrêtement")
        steps += [Step(label("net_assets"), excess, total=True), Step(other, funds - excess)]
    return Waterfall(
        Text("From statutory equity to own funds", "Des capitaux propres comptables aux fonds propres"),
        Text(
            "Read from the top: green bars add to own funds and red bars take from them. The revaluation puts assets at "
            "market value, and the best estimate in place of the statutory provisions.",
            "Lecture de haut en bas : le vert augmente les fonds propres, le rouge les diminue. La réévaluation met l'actif "
            "en valeur de marché et substitue la meilleure estimation aux provisions comptables.",
        ),
        Axis(""),
        [*steps, Step(label("own_funds"), funds, total=True)],
    )
