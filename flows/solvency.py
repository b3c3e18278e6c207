"""The graph from the valuations to the solvency ratio, and again without each option that the supervisor asks about."""

from dataclasses import dataclass, field
from typing import Any

from bilan.alm.shock import Shock
from bilan.curves.volatility_adjustment import notional_adjustment
from flows import eurocroissance, reinsurance
from flows.graph import Graph
from flows.preparation import Prepared
from flows.valuation import Valuation, value
from schemas.settings import OwnFunds
from tasks import calibrate, project, scr, treaty
from tasks.step import Node, Step


@dataclass(frozen=True)
class Solvency:
    """The valuation that counts and all its figures, those of each restatement, and the treaty's tables and warnings."""

    valuation: Valuation
    figures: list[Node]
    restated: dict[str, list[Node]]
    tables: dict[str, Node] = field(default_factory=dict)
    warnings: list[Node] = field(default_factory=list)


def assess(graph: Graph, shared: Prepared) -> Solvency:
    settings = shared.inputs.settings
    funds, with_adjustment = settings.own_funds, settings.market.volatility_adjustment
    basic_label = ".without_va" * with_adjustment
    used = basic = value(graph, shared, shared.start.position, shared.start.curves, basic_label)
    extras: list[Node] = []
    restated = {}
    if with_adjustment:
        curves, extras = _adjusted_curves(graph, shared, basic)
        used = value(graph, shared, _on_curve(graph, basic, curves, "with_va"), curves)
    uncovered, cover = basic, reinsurance.buy(graph, shared) if settings.treaty.enabled else None
    if cover:
        margin = _risk_margin(graph, shared, basic, basic, ".without_treaty")
        restated["without_treaty"] = _capital(graph, shared, used, margin, funds, ".without_treaty")
        basic = reinsurance.cede(graph, shared, basic, cover, basic_label)
        used = reinsurance.cede(graph, shared, used, cover, "") if with_adjustment else basic
    margin = _risk_margin(graph, shared, basic, uncovered, "")
    if with_adjustment:
        restated["without_va"] = _capital(graph, shared, basic, margin, funds, basic_label)
    if funds.surplus_funds != "none":
        without = funds.model_copy(update={"surplus_funds": "none"})
        restated["without_surplus_funds"] = _capital(graph, shared, used, margin, without, ".without_surplus_funds")
    figures = [*extras, *_capital(graph, shared, used, margin, funds, "")]
    if cover is None:
        return Solvency(used, figures, restated)
    basis = cover.terms["basis"]
    review = graph.add(
        "scr.treaty.review",
        treaty.review,
        figures=figures,
        without=restated["without_treaty"],
        basis=basis,
        treaty=settings.treaty,
    )
    return Solvency(
        used,
        [*figures, review["figures"]],
        restated,
        {"treaty_basis": basis},
        [review["warnings"], cover.process["warnings"]],
    )


def _risk_margin(graph: Graph, shared: Prepared, basic: Valuation, uncovered: Valuation, label: str) -> Node:
    """On the valuations without volatility adjustment, which the reference undertaking does not use."""
    settings = shared.inputs.settings
    return graph.add(
        f"scr.risk_margin{label}",
        scr.risk_margin,
        figures=basic.figures,
        uncovered=uncovered.figures,
        covered_years=0 if basic is uncovered else settings.treaty.years,
        curve=basic.curves["central"],
        volumes=settings.operational,
        method=settings.risk_margin.method,
        rules=shared.inputs.rules,
    )


def _capital(
    graph: Graph, shared: Prepared, valuation: Valuation, margin: Node, funds: OwnFunds, label: str
) -> list[Node]:
    """Every figure of a valuation, from the basic SCR on to the ratio."""
    settings, rules = shared.inputs.settings, shared.inputs.rules
    steps: tuple[tuple[str, Step, dict[str, Any]], ...] = (
        (
            "surplus_funds",
            scr.surplus,
            {"settings": funds, "curve": valuation.curves["central"], "rule": rules.surplus_funds},
        ),
        ("operational", scr.operational_risk, {"volumes": settings.operational, "rule": rules.operational}),
        ("adjustment.technical_provisions", scr.provisions_adjustment, {}),
        *eurocroissance.capital_steps(shared, valuation),
        (
            "adjustment.deferred_tax",
            scr.tax_adjustment,
            {"tax": settings.tax, "recoverable": funds.recoverable_tax_assets},
        ),
        ("solvency", scr.solvency, {"foreseeable_dividends": funds.foreseeable_dividends, "rules": rules}),
    )
    figures = [*valuation.figures, margin]
    for name, step, arguments in steps:
        figures = [*figures, graph.add(f"scr.{name}{label}", step, figures=figures, **arguments)]
    return figures


def _on_curve(graph: Graph, basic: Valuation, curves: Node, name: str) -> Node:
    return graph.add(f"project.position.{name}", project.on_curve, position=basic.position, curve=curves["central"])


def _adjusted_curves(graph: Graph, shared: Prepared, basic: Valuation) -> tuple[Node, list[Node]]:
    """The curves with the published adjustment or the firm's own, and the figures that say which."""
    spreads, rule = shared.inputs.settings.market.own_adjustment, shared.inputs.rules.own_adjustment

    def adjusted(name: str, adjustment: float | Node | None) -> Node:
        return graph.add(
            f"calibrate.curves.{name}",
            calibrate.adjusted_curves,
            structure=basic.curves["structure"],
            adjustment=adjustment,
        )

    if spreads is None or rule is None:
        curves = adjusted("with_va", None)
        return curves, [curves["figures"]]
    notional = None
    if spreads.sensitivity_ratio is None:
        position = _on_curve(graph, basic, adjusted("notional_va", notional_adjustment(spreads, rule)), "notional_va")
        notional = graph.add(
            "project.notional_va", project.value, position=position, scenarios=shared.scenarios, shock=Shock()
        )
    own = graph.add(
        "scr.own_adjustment",
        scr.own_adjustment,
        position=basic.position,
        basic=basic.central["figures"],
        notional=notional,
        spreads=spreads,
        rule=rule,
    )
    curves = adjusted("with_va", own["adjustment"])
    return curves, [own["figures"], curves["figures"]]
