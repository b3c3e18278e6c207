"""The tasks that eurocroissance funds add to a closing's graph. Without such a fund, each function adds none."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from bilan.eurocroissance.projector import RISK_NEUTRAL, World
from flows.economy import Economy
from flows.graph import Graph
from tasks import eurocroissance
from tasks.step import Node, Step

if TYPE_CHECKING:
    from flows.preparation import Inputs, Prepared
    from flows.valuation import Valuation

_BOOK = Node("project.cohorts.eurocroissance")


@dataclass(frozen=True)
class Findings:
    figures: list[Node] = field(default_factory=list)
    tables: dict[str, Node] = field(default_factory=dict)
    warnings: list[Node] = field(default_factory=list)


def holdings(graph: Graph, inputs: "Inputs", book: Node, curve: Node) -> tuple[Node, Node]:
    """The book with the funds' cohorts, and the table of assets once any fund is invested to its target."""
    settings, assets = inputs.settings, inputs.readings["assets"]
    if not settings.eurocroissance:
        return book, assets
    names = sorted(settings.eurocroissance)
    book = graph.add(_BOOK.task, eurocroissance.cohorts, book=book, points=inputs.readings["model_points"], names=names)
    if funds := {name: fund for name, fund in settings.eurocroissance.items() if fund.invest_at_closing}:
        given = {"funds": funds, "curve": curve, "date": settings.date, "rule": inputs.rules.eurocroissance}
        assets = graph.add("project.assets.invested", eurocroissance.invested, table=assets, book=book["book"], **given)
    return book["book"], assets


def ring_fence(graph: Graph, inputs: "Inputs", position: Node, economy: Economy) -> tuple[Node, Economy]:
    """The position with the funds apart, and the scenarios with their months, once those have passed their tests."""
    settings, esg = inputs.settings, inputs.settings.esg
    if not settings.eurocroissance:
        return position, economy
    jumps = graph.add(
        "calibrate.jumps",
        eurocroissance.calibrate_jumps,
        settings=settings.monthly.model_copy(update={"risk_premium": None, "sudden_move": None}),
        history=inputs.readings.get("index_history"),
        date=settings.date,
    )
    scenarios = graph.add(
        "scenarios.monthly",
        eurocroissance.bridge,
        scenarios=economy.scenarios,
        model=economy.model,
        jumps=jumps["jumps"],
        years=_BOOK["years"],
        seed=esg.seed,
    )
    tests = graph.add(
        "scenarios.monthly.test", eurocroissance.test, scenarios=scenarios, accept_failures=esg.accept_failed_tests
    )
    graph.outcome(tests)
    funds = {"funds": settings.eurocroissance, "rule": inputs.rules.eurocroissance}
    return graph.add("project.position.ring_fenced", eurocroissance.position, position=position, **funds), replace(
        economy,
        scenarios=scenarios,
        figures=[*economy.figures, jumps["figures"]],
        tables=economy.tables | {"monthly_tests": tests["results"]},
        warnings=[*economy.warnings, tests["warnings"]],
    )


def capital_steps(shared: "Prepared", valuation: "Valuation") -> list[tuple[str, Step, dict[str, Any]]]:
    """What comes between the two loss-absorbing adjustments."""
    settings = shared.inputs.settings
    if not settings.eurocroissance:
        return []
    valuations = {"central": valuation.central["figures"], "shocked": valuation.shocked}
    separate = settings.own_funds.ring_fencing == "separate"
    return [
        ("statutory", eurocroissance.statutory, {"unstressed": shared.unstressed}),
        (
            "ring_fencing",
            eurocroissance.ring_fencing,
            {**valuations, "separate": separate, "rules": shared.inputs.rules},
        ),
    ]


def findings(graph: Graph, shared: "Prepared", used: "Valuation", figures: list[Node]) -> Findings:
    """The indicators. They are made after the SCR, which therefore cannot read a real-world projection."""
    settings, monthly = shared.inputs.settings, shared.inputs.settings.monthly
    if not settings.eurocroissance:
        return Findings()
    worlds = {"central": RISK_NEUTRAL}
    if monthly.risk_premium is not None:
        worlds["real_world"] = World(risk_premium=monthly.risk_premium)
    if monthly.sudden_move is not None:
        worlds["sudden_move"] = World(move=monthly.sudden_move)
    start = {"position": used.position, "scenarios": shared.scenarios}
    projections = [
        graph.add(f"project.eurocroissance.{name}", eurocroissance.project, **start, world=world, name=name)
        for name, world in worlds.items()
    ]
    summary = graph.add(
        "aggregate.eurocroissance",
        eurocroissance.summary,
        figures=figures,
        tables=[each["tables"] for each in projections],
        position=shared.start.position,
        unstressed=shared.unstressed,
        separate=settings.own_funds.ring_fencing == "separate",
        tax_rate=settings.tax.rate,
        rules=shared.inputs.rules,
    )
    tables = {f"eurocroissance_{name}": summary[name] for name in ("months", "unit_values", "returns", "scenarios")}
    return Findings([node["figures"] for node in (*projections, summary)], tables, [summary["warnings"]])
