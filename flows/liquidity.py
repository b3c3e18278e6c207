"""The graph of the liquidity indicators, centrally and after a mass lapse."""

from dataclasses import dataclass

from bilan.liquidity.indicators import INDICATORS
from bilan.scr.life import mass_lapse
from flows.graph import Graph
from flows.preparation import Prepared
from flows.valuation import Valuation, in_full
from tasks import liquidity
from tasks.step import Node


@dataclass(frozen=True)
class Situation:
    indicators: dict[str, Node]
    ladder: Node

    @property
    def figures(self) -> list[Node]:
        return [node["figures"] for node in (*self.indicators.values(), self.ladder)]


def situations(graph: Graph, shared: Prepared, valuation: Valuation) -> dict[str, Situation]:
    """A run on the insurer takes all contracts alike, where the SCR's shock may take only the onerous ones."""
    settings, rules = shared.inputs.settings, shared.inputs.rules
    rate = rules.life.mass_lapse if settings.liquidity.mass_lapse is None else settings.liquidity.mass_lapse
    run = in_full(
        graph,
        shared,
        "mass_lapse",
        valuation.position,
        mass_lapse(rate, settings.behaviour.mass_lapse_timing),
        valuation.central["contracts"],
    )
    return {
        "central": _situation(graph, shared, valuation, valuation.central, "liquidity"),
        "mass_lapse": _situation(graph, shared, valuation, run, "liquidity.mass_lapse"),
    }


def _situation(graph: Graph, shared: Prepared, valuation: Valuation, projection: Node, prefix: str) -> Situation:
    measures, treaty = projection["liquidity"], shared.inputs.settings.treaty
    if treaty.enabled:
        figures = [*valuation.figures, projection["run_off"]]
        measures = graph.add(
            f"{prefix}.treaty",
            liquidity.with_treaty,
            liquidity=measures,
            lapses=projection["lapses"],
            figures=figures,
            treaty=treaty,
        )
    given = {"liquidity": measures, "prefix": prefix}
    return Situation(
        {name: graph.add(f"{prefix}.{name}", liquidity.indicator, name=name, **given) for name in INDICATORS},
        graph.add(
            f"{prefix}.ladder",
            liquidity.monthly,
            position=valuation.position,
            rule=shared.inputs.rules.liquidity,
            **given,
        ),
    )
