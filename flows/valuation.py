"""The graph of one valuation: a position on one curve, through every shock, to the solvency ratio."""

from dataclasses import dataclass
from typing import Any

from bilan.alm.position import Assumptions
from bilan.alm.shock import Shock
from bilan.scr.charges import scenarios_of
from flows.graph import Graph
from flows.preparation import Prepared
from schemas.metrics import SUB_MODULES
from schemas.settings import OwnFunds
from tasks import project, scr
from tasks.step import Node, Step


@dataclass(frozen=True)
class Valuation:
    """The projections and charges on one curve. `label` ends the names of its tasks, and `figures` go up to the basic SCR."""

    label: str
    curves: Node
    position: Node
    central: Node
    shocks: dict[str, Node]
    shocked: dict[str, Node]
    default: Node
    figures: list[Node]


def value(graph: Graph, shared: Prepared, curves: Node, label: str = "") -> Valuation:
    settings, rules, items = shared.inputs.settings, shared.inputs.rules, shared.inputs.readings["balance_sheet"]
    position = graph.add(
        f"project.position{label}",
        project.position,
        book=shared.book,
        assets=shared.assets,
        curve=curves["central"],
        assumptions=Assumptions.of(settings, rules),
    )
    start = {"position": position, "scenarios": shared.scenarios}
    central = graph.add(f"project.central{label}", project.in_full, **start, shock=Shock(), liquidity=rules.liquidity)
    forward = graph.add(f"project.certainty_equivalent{label}", project.certainty_equivalent, **start)
    shocks = _shocks(graph, shared, curves, position, central, label)
    shocked = {
        name: graph.add(f"project.{name}{label}", project.value, **start, shock=shock) for name, shock in shocks.items()
    }
    charges = [
        graph.add(
            f"scr.{name}{label}",
            scr.sub_module,
            name=name,
            central=central["figures"],
            shocked={scenario: shocked[scenario] for scenario in scenarios_of(name, shocked)},
            equity_correlation=rules.market.equity.correlation,
        )
        for name in SUB_MODULES
    ]
    default = graph.add(
        f"scr.default{label}", scr.counterparty_default, position=position, items=items, rule=rules.default
    )
    balance_sheet = graph.add(
        f"scr.balance_sheet{label}",
        scr.balance_sheet,
        position=position,
        contracts=central["contracts"],
        items=items,
        central=central["figures"],
        certainty_equivalent=forward,
        unit_linked_expenses=settings.operational.unit_linked_expenses,
    )
    figures = [balance_sheet, central["run_off"], *charges, default["figures"]]
    figures.append(graph.add(f"scr.basic{label}", scr.basic_scr, figures=list(figures), rules=rules))
    return Valuation(label, curves, position, central, shocks, shocked, default, figures)


def _shocks(graph: Graph, shared: Prepared, curves: Node, position: Node, central: Node, label: str) -> dict[str, Node]:
    settings, rules = shared.inputs.settings, shared.inputs.rules
    market = graph.add(
        f"scr.shocks.market{label}",
        scr.market_shocks,
        position=position,
        curves=curves["curves"],
        adjustment=settings.market.symmetric_adjustment or 0.0,
        rule=rules.market,
    )
    life = graph.add(
        f"scr.shocks.life{label}",
        scr.life_shocks,
        position=position,
        contracts=central["contracts"],
        timing=settings.behaviour.mass_lapse_timing,
        rule=rules.life,
    )
    return graph.parts(market) | graph.parts(life)


def risk_margin(graph: Graph, shared: Prepared, basic: Valuation) -> Node:
    """`basic` is the valuation without volatility adjustment, which the reference undertaking does not use."""
    settings = shared.inputs.settings
    return graph.add(
        "scr.risk_margin",
        scr.risk_margin,
        figures=basic.figures,
        curve=basic.curves["central"],
        volumes=settings.operational,
        method=settings.risk_margin.method,
        rules=shared.inputs.rules,
    )


def capital(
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
        (
            "adjustment.deferred_tax",
            scr.tax_adjustment,
            {"tax": settings.tax, "recoverable": funds.recoverable_tax_assets},
        ),
        ("solvency", scr.solvency, {"foreseeable_dividends": funds.foreseeable_dividends, "rules": rules}),
    )
    figures = [*valuation.figures, margin]
    for name, step, arguments in steps:
        figures.append(graph.add(f"scr.{name}{label}", step, figures=list(figures), **arguments))
    return figures
