"""The closing flow."""

import os
from pathlib import Path
from typing import Any

from prefect import flow
from prefect.task_runners import ThreadPoolTaskRunner

from bilan.curves.volatility_adjustment import notional_adjustment
from bilan.liquidity.indicators import INDICATORS
from bilan.readers.folder import Folder
from bilan.store.cache import Cache
from bilan.store.home import Home
from bilan.store.runs import Run
from flows import preparation, valuation
from flows.graph import Graph
from flows.preparation import Prepared
from flows.valuation import Valuation
from tasks import aggregate, calibrate, liquidity, project, scr
from tasks.record import record
from tasks.step import Node


def close(folder: Path, changes: dict[str, Any], home: Path, threads: int | None = None) -> Run:
    """Run the closing flow on this machine, on at most `threads` cores."""
    threads = threads or available_cores()
    runner: Any = ThreadPoolTaskRunner(max_workers=threads)
    return closing.with_options(task_runner=runner)(str(folder), changes, str(home), threads)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@flow(name="closing", persist_result=False)
def closing(folder: str, changes: dict[str, Any], home: str, threads: int) -> Run:
    """Take a closing folder, with some settings changed, to a stored run."""
    store = Home.locate(home).create()
    return run_closing(Graph(Cache(store.cache), threads), Folder.open(Path(folder), changes), store)


def run_closing(graph: Graph, folder: Folder, home: Home) -> Run:
    shared = preparation.prepare(graph, preparation.read(graph, folder))
    used, figures, restated = _solvency(graph, shared)
    indicators = {
        name: graph.add(f"liquidity.{name}", liquidity.indicator, name=name, liquidity=used.central["liquidity"])
        for name in INDICATORS
    }
    figures += [shared.model["figures"], *(node["figures"] for node in indicators.values())]
    metrics = graph.add(
        "aggregate.metrics",
        aggregate.metrics,
        figures=figures,
        restated=restated,
        position=used.position,
        rules=shared.inputs.rules,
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
        liquidity={"central": {name: node["by_year"] for name, node in indicators.items()}},
        validation=shared.inputs.validation,
    )
    tables = {
        "accounts": used.central["accounts"],
        "swaption_fit": shared.model["fit"],
        "scenario_tests": shared.scenario_tests["results"],
        **{name: node for task in (metrics, details) for name, node in graph.parts(task).items() if name != "warnings"},
    }
    warned = (metrics, details, shared.basic_curves, shared.model, shared.scenario_tests)
    warnings = [text for task in warned for text in graph.value(task["warnings"])]
    return record(
        home,
        folder,
        shared.inputs.rules,
        {name: graph.value(node) for name, node in tables.items()},
        warnings,
        graph.outcomes(),
    )


def _solvency(graph: Graph, shared: Prepared) -> tuple[Valuation, list[Node], dict[str, list[Node]]]:
    """The valuation that counts, its figures, and those of each restatement."""
    settings = shared.inputs.settings
    funds, with_adjustment = settings.own_funds, settings.market.volatility_adjustment
    used = basic = valuation.value(graph, shared, shared.basic_curves, ".without_va" * with_adjustment)
    margin = valuation.risk_margin(graph, shared, basic)
    figures: list[Node] = []
    restated = {}
    if with_adjustment:
        restated["without_va"] = valuation.capital(graph, shared, basic, margin, funds, basic.label)
        curves, figures = _adjusted_curves(graph, shared, basic)
        used = valuation.value(graph, shared, curves)
    if funds.surplus_funds != "none":
        without = funds.model_copy(update={"surplus_funds": "none"})
        restated["without_surplus_funds"] = valuation.capital(
            graph, shared, used, margin, without, ".without_surplus_funds"
        )
    return used, figures + valuation.capital(graph, shared, used, margin, funds, ""), restated


def _adjusted_curves(graph: Graph, shared: Prepared, basic: Valuation) -> tuple[Node, list[Node]]:
    """The curves with the published adjustment or the firm's own, and the figures that say which."""
    spreads, rule = shared.inputs.settings.market.own_adjustment, shared.inputs.rules.own_adjustment
    structure, adjustment, figures = shared.basic_curves["structure"], None, []
    if spreads and rule:
        notional = None
        if spreads.sensitivity_ratio is None:
            widened = graph.add(
                "calibrate.curves.notional_va",
                calibrate.adjusted_curves,
                structure=structure,
                adjustment=notional_adjustment(spreads, rule),
            )
            notional = graph.add(
                "project.notional_va",
                project.on_other_curve,
                position=basic.position,
                scenarios=shared.scenarios,
                curve=widened["central"],
            )
        own = graph.add(
            "scr.own_adjustment",
            scr.own_adjustment,
            assets=shared.assets,
            basic=basic.central["figures"],
            notional=notional,
            spreads=spreads,
            rule=rule,
        )
        adjustment, figures = own["adjustment"], [own["figures"]]
    curves = graph.add(
        "calibrate.curves.with_va", calibrate.adjusted_curves, structure=structure, adjustment=adjustment
    )
    return curves, [*figures, curves["figures"]]
