"""The graph that puts a closing under its stress file, and then under the shock written in its settings."""

from dataclasses import dataclass

from bilan.alm.stress import stressed_adjustment
from bilan.readers.source import Reading
from flows.graph import Graph
from schemas.rules import Rules
from schemas.settings import Settings
from schemas.stress import Stress
from tasks import calibrate, project
from tasks.step import Node


@dataclass(frozen=True)
class Start:
    """The company and its markets once any stress is applied, without volatility adjustment."""

    position: Node
    curves: Node
    symmetric_adjustment: float


def stressed(graph: Graph, settings: Settings, rules: Rules, file: Node | None, position: Node, curves: Node) -> Start:
    """`file` is the reading of the stress file, if there is one."""
    start = Start(position, curves, settings.market.symmetric_adjustment or 0.0)
    bound = rules.market.equity.adjustment_bound
    if file is not None:
        start = _under(graph, start, "stressed", file, settings.stress_scale, bound)
    if settings.shock not in (None, Stress()):
        start = _under(graph, start, "shocked", Reading("closing.toml", settings.shock), 1.0, bound)
    return start


def _under(graph: Graph, start: Start, name: str, stress: Node | Reading[Stress], scale: float, bound: float) -> Start:
    given = {"stress": stress, "scale": scale}
    curves = graph.add(
        f"calibrate.curves.{name}", calibrate.stressed_curves, structure=start.curves["structure"], **given
    )
    position = graph.add(
        f"project.position.{name}", project.stressed, position=start.position, curve=curves["central"], **given
    )
    reading = graph.value(stress) if isinstance(stress, Node) else stress
    return Start(position, curves, stressed_adjustment(reading.valid(), scale, start.symmetric_adjustment, bound))
