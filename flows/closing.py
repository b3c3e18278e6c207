"""The closing flow."""

from pathlib import Path
from typing import Any

from prefect import flow

from bilan.readers.folder import Folder
from bilan.store import database
from bilan.store.cache import Cache
from bilan.store.home import Home
from bilan.store.runs import Run
from flows import filing, liquidity, preparation, solvency
from flows.graph import Graph, PrefectGraph
from tasks import aggregate
from tasks.record import record


@flow(name="closing", persist_result=False)
def closing(folder: str, changes: dict[str, Any], home: str, threads: int) -> Run:
    """Take a closing folder, with some settings changed, to a stored run."""
    store = Home.locate(home).create()
    run = run_closing(PrefectGraph(Cache(store.cache), threads), Folder.open(Path(folder), changes), store)
    database.synchronise(store)
    return run


def run_closing(graph: Graph, folder: Folder, home: Home) -> Run:
    shared = preparation.prepare(graph, preparation.read(graph, folder))
    assessed = solvency.assess(graph, shared)
    used, rules = assessed.valuation, shared.inputs.rules
    situations = liquidity.situations(graph, shared, used)
    figures = [
        *assessed.figures,
        shared.model["figures"],
        *(node for each in situations.values() for node in each.figures),
    ]
    metrics = graph.add(
        "aggregate.metrics",
        aggregate.metrics,
        figures=figures,
        restated=assessed.restated,
        position=used.position,
        rules=rules,
    )
    details = graph.add(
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
    gathered = (metrics, details, filing.templates(graph, shared, used, metrics, details))
    tables = {
        "accounts": used.central["accounts"],
        "swaption_fit": shared.model["fit"],
        "scenario_tests": shared.scenario_tests["results"],
        **assessed.tables,
        **{name: node for task in gathered for name, node in graph.parts(task).items() if name != "warnings"},
    }
    warned = [task["warnings"] for task in (metrics, details, shared.curves, shared.model, shared.scenario_tests)]
    warnings = [text for node in (*warned, *assessed.warnings) for text in graph.value(node)]
    return record(
        home, folder, rules, {name: graph.value(node) for name, node in tables.items()}, warnings, graph.outcomes()
    )
