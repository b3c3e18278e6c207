"""The first half of a closing's graph: from its files to its book, assets, curves and scenarios."""

from dataclasses import dataclass

from bilan.readers.folder import Folder
from bilan.readers.rules import rules_for
from flows.graph import Graph
from schemas.rules import Rules
from schemas.settings import Settings
from tasks import calibrate, ingest, project, scenarios, validate
from tasks.step import Node


@dataclass(frozen=True)
class Inputs:
    """Inputs that have passed their validation."""

    settings: Settings
    rules: Rules
    readings: dict[str, Node]
    validation: Node


@dataclass(frozen=True)
class Prepared:
    """What all the valuations of a closing share."""

    inputs: Inputs
    book: Node
    assets: Node
    basic_curves: Node
    model: Node
    scenarios: Node
    scenario_tests: Node


def read(graph: Graph, folder: Folder) -> Inputs:
    """Waits for the validation, so that nothing is computed on bad input."""
    readings = {
        kind: graph.add(f"ingest.{kind}", ingest.read, kind=kind, source=graph.cache.put(source))
        for kind, source in sorted(folder.sources.items())
    }
    settings = folder.settings.content
    rules = rules_for(settings.date, settings.rules) if settings else None
    validation = graph.add(
        "validate", validate.inputs, settings=folder.settings, lines=folder.lines, rules=rules, readings=readings
    )
    graph.outcome(validation)
    assert settings is not None and rules is not None
    return Inputs(settings, rules, readings, validation)


def prepare(graph: Graph, inputs: Inputs) -> Prepared:
    settings, rules, readings, esg = inputs.settings, inputs.rules, inputs.readings, inputs.settings.esg
    curves = graph.add(
        "calibrate.curves",
        calibrate.curves,
        quotes=readings["curve"],
        date=settings.date,
        market=settings.market.for_curves(),
        rule=rules.curve,
        shock_rule=rules.market.interest,
    )
    model = graph.add(
        "calibrate.model",
        calibrate.model,
        curve=curves["central"],
        quotes=readings.get("swaptions"),
        esg=esg.for_model(),
    )
    book = graph.add(
        "project.cohorts",
        project.cohorts,
        points=readings["model_points"],
        lapses=readings["lapses"],
        mortality=readings["mortality"],
        horizon=esg.horizon,
    )
    assets = graph.add(
        "project.assets",
        project.assets,
        table=readings["assets"],
        date=settings.date,
        unit_linked=settings.unit_linked,
        unit_reserves=book["unit_reserves"],
    )
    drawn = graph.add(
        "scenarios.generate",
        scenarios.generate,
        model=model["model"],
        curve=curves["central"],
        count=esg.scenarios,
        seed=esg.seed,
        maturities=assets["maturities"],
    )
    tests = graph.add(
        "scenarios.test", scenarios.test, scenarios=drawn, model=model["model"], accept_failures=esg.accept_failed_tests
    )
    graph.outcome(tests)
    return Prepared(inputs, book["book"], assets["assets"], curves, model, drawn, tests)
