"""The whole graph of a closing, up to the tables and warnings that a run keeps."""

from typing import NamedTuple

import pandas as pd

from bilan.readers.folder import Folder
from flows import eurocroissance, filing, liquidity, preparation, solvency
from flows.graph import Graph
from flows.preparation import Prepared
from flows.solvency import Solvency
from schemas.rules import Rules
from tasks import aggregate, profitability
from tasks.step import WHOLE, Node


class Results(NamedTuple):
    rules: Rules
    tables: dict[str, pd.DataFrame]
    warnings: list[str]


def compute(graph: Graph, folder: Folder) -> Results:
    """Each part of a gathered task is a table of the run, but for the part `warnings`."""
    shared = preparation.prepare(graph, preparation.read(graph, folder))
    assessed = solvency.assess(graph, shared)
    used = assessed.valuation
    situations = liquidity.situations(graph, shared, used)
    diversified = eurocroissance.findings(graph, shared, used, assessed.figures)
    figures = [
        *assessed.figures,
        *diversified.figures,
        *shared.economy.figures,
        used.central["lifetime"],
        graph.add("aggregate.profitability", profitability.ratios, figures=assessed.figures),
        *(node for each in situations.values() for node in each.figures),
    ]
    metrics = graph.add(
        "aggregate.metrics",
        aggregate.metrics,
        figures=_by_task(figures),
        restated={suffix: _by_task(nodes) for suffix, nodes in assessed.restated.items()},
        position=used.position,
        rules=shared.inputs.rules,
    )
    details = _details(graph, shared, assessed, situations)
    gathered = [metrics, details, filing.templates(graph, shared, used, metrics, details)]
    if shared.inputs.settings.outputs.contracts:
        gathered.append(_contracts(graph, shared, assessed))
    tables = {
        "accounts": used.central["accounts"],
        **shared.economy.tables,
        **assessed.tables,
        **diversified.tables,
        **{name: node for task in gathered for name, node in graph.parts(task).items() if name != "warnings"},
    }
    warned = [task["warnings"] for task in (metrics, details, shared.curves)] + diversified.warnings
    warnings = [text for node in (*warned, *shared.economy.warnings, *assessed.warnings) for text in graph.value(node)]
    return Results(shared.inputs.rules, {name: graph.value(node) for name, node in tables.items()}, warnings)


def _by_task(nodes: list[Node]) -> dict[str, Node]:
    """In the order of their last appearance, since a later group of figures overrides an earlier."""
    unique = reversed(dict.fromkeys(reversed(nodes)))
    return {node.task if node.part in (WHOLE, "figures") else f"{node.task}:{node.part}": node for node in unique}


def _details(graph: Graph, shared: Prepared, assessed: Solvency, situations: dict[str, liquidity.Situation]) -> Node:
    used = assessed.valuation
    return graph.add(
        "aggregate.details",
        aggregate.details,
        position=used.position,
        curves=used.curves["curves"],
        central=used.central["figures"],
        shocks=used.shocks,
        shocked=used.shocked,
        exposures=used.default["exposures"],
        liquidity={
            key: {name: node["by_year"] for name, node in each.indicators.items()} for key, each in situations.items()
        },
        ladders={key: each.ladder["ladder"] for key, each in situations.items()},
        validation=shared.inputs.validation,
    )


def _contracts(graph: Graph, shared: Prepared, assessed: Solvency) -> Node:
    used = assessed.valuation
    return graph.add(
        "aggregate.contracts",
        aggregate.contracts,
        points=shared.inputs.readings["model_points"],
        position=used.position,
        values=used.central["contracts"],
        figures=[used.central["figures"], Node("scr.surplus_funds")],
    )
