"""The graph of a closing's economic scenarios: calibrated, drawn and tested."""

from dataclasses import dataclass

from flows.graph import Graph
from schemas.esg import Esg
from tasks import calibrate, scenarios
from tasks.step import Node


@dataclass(frozen=True)
class Economy:
    """Scenarios that have passed their tests, the inflation swap rates that they reproduce, and what a run keeps."""

    scenarios: Node
    inflation: Node
    figures: list[Node]
    tables: dict[str, Node]
    warnings: list[Node]


def simulate(graph: Graph, esg: Esg, readings: dict[str, Node], curve: Node, maturities: Node) -> Economy:
    """Waits for the tests, so that nothing is projected on unsound scenarios."""
    model = graph.add(
        "calibrate.model", calibrate.model, curve=curve, quotes=readings.get("swaptions"), esg=esg.for_model()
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
    return Economy(drawn, model["inflation"], [model["figures"]], tables, [model["warnings"], tests["warnings"]])
