"""The graph of one valuation: a position on one curve, through every shock, to the basic SCR."""

from dataclasses import dataclass

from bilan.alm.shock import Shock
from bilan.scr.charges import scenarios_of
from flows.graph import Graph
from flows.preparation import Prepared
from schemas.metrics import SUB_MODULES
from tasks import project, scr
from tasks.step import Node


@dataclass(frozen=True)
class Valuation:
    """The projections and charges on one curve. `figures` go up to the basic SCR.

    `selections` are the life shocks on each set of contracts, and `tried` their valuations. The worst are among `shocked`.
    """

    curves: Node
    position: Node
    central: Node
    shocks: dict[str, Node]
    shocked: dict[str, Node]
    selections: dict[str, Node]
    tried: dict[str, Node]
    default: Node
    figures: list[Node]


def of(sub_module: str, nodes: dict[str, Node]) -> dict[str, Node]:
    return {name: nodes[name] for name in scenarios_of(sub_module, nodes)}


def in_full(
    graph: Graph, shared: Prepared, name: str, position: Node, shock: Shock | None = None, central: Node | None = None
) -> Node:
    rule = shared.inputs.rules.liquidity
    return graph.add(
        f"project.{name}",
        project.in_full,
        position=position,
        scenarios=shared.scenarios,
        shock=shock or Shock(),
        central=central,
        liquidity=rule,
    )


def value(graph: Graph, shared: Prepared, position: Node, curves: Node, label: str = "") -> Valuation:
    """`label` ends the names of its tasks."""
    settings, rules, items = shared.inputs.settings, shared.inputs.rules, shared.inputs.readings["balance_sheet"]
    start = {"position": position, "scenarios": shared.scenarios}
    central = in_full(graph, shared, f"central{label}", position)
    forward = graph.add(f"project.certainty_equivalent{label}", project.certainty_equivalent, **start)
    shocks, selections = _shocks(graph, shared, curves, position, central, label)
    shocked = {
        name: graph.add(f"project.{name}{label}", project.value, **start, shock=shock) for name, shock in shocks.items()
    }
    tried = {
        key: graph.add(f"project.{key}{label}", project.value, **start, shock=shock)
        for key, shock in selections.items()
    }
    for name in dict.fromkeys(key.rpartition(".")[0] for key in tried):
        worst = graph.add(
            f"scr.selection.{name}{label}",
            scr.worst_selection,
            central=central["figures"],
            shocks=of(name, selections),
            valuations=of(name, tried),
        )
        shocks[name], shocked[name] = worst["shock"], worst["figures"]
    charges = [charge(graph, shared, name, central, shocked, label) for name in SUB_MODULES]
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
    basic = graph.add(f"scr.basic{label}", scr.basic_scr, figures=figures, rules=rules)
    return Valuation(curves, position, central, shocks, shocked, selections, tried, default, [*figures, basic])


def charge(graph: Graph, shared: Prepared, name: str, central: Node, shocked: dict[str, Node], label: str) -> Node:
    return graph.add(
        f"scr.{name}{label}",
        scr.sub_module,
        name=name,
        central=central["figures"],
        shocked=of(name, shocked),
        equity_correlation=shared.inputs.rules.market.equity.correlation,
    )


def _shocks(
    graph: Graph, shared: Prepared, curves: Node, position: Node, central: Node, label: str
) -> tuple[dict[str, Node], dict[str, Node]]:
    settings, rules = shared.inputs.settings, shared.inputs.rules
    market = graph.add(
        f"scr.shocks.market{label}",
        scr.market_shocks,
        position=position,
        curves=curves["curves"],
        adjustment=shared.start.symmetric_adjustment,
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
    return graph.parts(market), graph.parts(life)
