"""The first half of a closing's graph: from its files to its position, curves and scenarios."""

from dataclasses import dataclass

from bilan.alm.position import Assumptions
from bilan.readers.folder import Folder
from bilan.readers.refinements import refined
from bilan.readers.rules import rules_for
from flows import eurocroissance
from flows.economy import Economy, simulate
from flows.graph import Graph
from flows.stress import Start, stressed
from schemas.rules import Rules
from schemas.settings import Settings
from tasks import calibrate, ingest, project, validate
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
    curves: Node
    unstressed: Node
    start: Start
    economy: Economy

    @property
    def scenarios(self) -> Node:
        return self.economy.scenarios


def read(graph: Graph, folder: Folder) -> Inputs:
    """Waits for the validation, so that nothing is computed on bad input."""
    readings = {
        kind: graph.add(f"ingest.{kind}", ingest.read, kind=kind, source=graph.cache.put(source))
        for kind, source in sorted(folder.sources.items())
    }
    settings = folder.settings.content
    readings = refined(
        readings,
        settings,
        lambda name, step, given: graph.add(f"ingest.{name}", ingest.refine, operation=step, given=given),
    )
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
    cohorts = graph.add(
        "project.cohorts",
        project.cohorts,
        points=readings["model_points"],
        lapses=readings["lapses"],
        mortality=readings["mortality"],
        horizon=esg.horizon,
    )
    book, table = eurocroissance.holdings(graph, inputs, cohorts["book"], curves["central"])
    assets = graph.add(
        "project.assets",
        project.assets,
        table=table,
        date=settings.date,
        unit_linked=settings.unit_linked,
        unit_reserves=cohorts["unit_reserves"],
    )
    economy = simulate(graph, esg, readings, curves["central"], assets["maturities"])
    position = graph.add(
        "project.position",
        project.position,
        book=book,
        assets=assets["assets"],
        curve=curves["central"],
        assumptions=Assumptions.of(settings, rules),
        inflation=economy.inflation,
        annuities=_annuities(graph, readings, esg.horizon),
    )
    position, economy = eurocroissance.ring_fence(graph, inputs, position, economy)
    start = stressed(graph, settings, rules, readings.get("stress"), position, curves)
    return Prepared(inputs, curves, position, start, economy)


def _annuities(graph: Graph, readings: dict[str, Node], horizon: int) -> Node | None:
    if "annuities" not in readings:
        return None
    table, mortality = readings["annuities"], readings.get("annuity_mortality") or readings["mortality"]
    return graph.add("project.annuities", project.annuities, table=table, mortality=mortality, horizon=horizon)[
        "annuities"
    ]
