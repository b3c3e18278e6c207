"""The graph of a closing's economic scenarios: calibrated and drawn, or read from a file, and then tested."""

from dataclasses import dataclass

from flows.graph import Graph
from schemas.esg import Esg
from tasks import calibrate, scenarios
from tasks.step import Node


@dataclass(frozen=True)
class Economy:
    """Scenarios that have passed their tests, the inflation swap rates that they reproduce, and what a run keeps.

    Scenarios made elsewhere have no `model`.
    """

    scenarios: Node
    inflation: Node
    model: Node | None
    figures: list[Node]
    tables: dict[str, Node]
    warnings: list[Node]


def simulate(graph: Graph, esg: Esg, readings: dict[str, Node], curve: Node, maturities: Node) -> Economy:
    """Waits for the tests, so that nothing is projected on unsound scenarios."""
    return (_adopted if "scenarios" in readings else _drawn)(graph, esg, readings, curve, maturities)


def _drawn(graph: Graph, esg: Esg, readings: dict[str, Node], curve: Node, maturities: Node) -> Economy:
    model = graph.add(
        "calibrate.model",
        calibrate.model,
        curve=curve,
        quotes=readings.get("swaptions"),
        swaps=readings.get("inflation_swaps"),
        caps=readings.get("inflation_caps"),
        volatilities=readings.get("equity_volatilities"),
        esg=esg.for_model(),
    )
    drawn = graph.add(
        "scenarios.generate",
        scenarios.generate,
        model=model["model"],
        curve=curve,
        count=esg.scenarios,
        seed=esg.seed,
        maturities=maturities,
    )
    tests = graph.add(
        "scenarios.test", scenarios.test, scenarios=drawn, model=model["model"], accept_failures=esg.accept_failed_tests
    )
    graph.outcome(tests)
    tables = {"swaption_fit": model["fit"], "scenario_tests": tests["results"]}
    if "inflation_caps" in readings and esg.jarrow_yildirim.enabled:
        tables["inflation_cap_fit"] = model["cap_fit"]
    warnings = [model["warnings"], tests["warnings"]]
    return Economy(drawn, model["inflation"], model["model"], [model["figures"]], tables, warnings)


def _adopted(graph: Graph, esg: Esg, readings: dict[str, Node], curve: Node, maturities: Node) -> Economy:
    adopted = graph.add(
        "scenarios.adopt",
        scenarios.adopt,
        trials=readings["scenarios"],
        curve=curve,
        swaps=readings.get("inflation_swaps"),
        esg=esg.for_vendor(),
        maturities=maturities,
    )
    graph.outcome(adopted)
    tables = {"scenario_tests": adopted["results"]}
    return Economy(
        adopted["scenarios"], adopted["inflation"], None, [adopted["figures"]], tables, [adopted["warnings"]]
    )
