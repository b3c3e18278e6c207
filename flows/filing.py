"""The last step of a closing's graph: its reporting templates."""

from flows.graph import Graph
from flows.preparation import Prepared
from flows.valuation import Valuation, of
from tasks import filing
from tasks.step import Node


def templates(graph: Graph, shared: Prepared, used: Valuation, metrics: Node, details: Node) -> Node:
    """Its parts are the tables `qrt` and `qrt_checks`."""
    settings = shared.inputs.settings
    return graph.add(
        "aggregate.templates",
        filing.templates,
        figures=metrics["figures"],
        position=used.position,
        items=shared.inputs.readings["balance_sheet"],
        projections=details["projections"],
        shocks=of("market.equity", used.shocks),
        counterparties=details["counterparties"],
        exposures=used.default["exposures"],
        own_funds=settings.own_funds,
        volumes=settings.operational,
        tax=settings.tax,
        rules=shared.inputs.rules,
    )
