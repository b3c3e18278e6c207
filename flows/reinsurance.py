"""The graph of the treaty: sizing and pricing it, then ceding a valuation under it."""

from dataclasses import dataclass, replace

from bilan.alm.shock import Shock
from bilan.reinsurance.layer import CHART_RATES
from bilan.scr.life import mass_lapse
from flows.graph import Graph
from flows.preparation import Prepared
from flows.valuation import Valuation, charge, of
from tasks import project, scr, treaty
from tasks.step import Node

_MASS_LAPSE = "life.lapse.mass"


@dataclass(frozen=True)
class Cover:
    terms: Node
    process: Node


def buy(graph: Graph, shared: Prepared) -> Cover:
    """The treaty is bought before any stress, and sized on the curve without volatility adjustment."""
    settings, standard = shared.inputs.settings, shared.inputs.rules.life.mass_lapse
    terms, timing = settings.treaty, settings.behaviour.mass_lapse_timing

    def project_with(name: str, shock: Shock) -> Node:
        return graph.add(
            f"project.treaty.{name}", project.value, position=shared.unstressed, scenarios=shared.scenarios, shock=shock
        )

    rates = sorted({*CHART_RATES, standard, terms.attachment, terms.detachment})
    shocked = {rate: project_with(f"lapse_{rate}", mass_lapse(rate, timing)) for rate in rates}
    process = graph.add(
        "calibrate.lapse_process",
        treaty.lapse_process,
        stated=terms.pricing,
        start=terms.best_estimate_rate,
        past=shared.inputs.readings.get("lapse_history"),
    )
    sized = graph.add(
        "scr.treaty.terms",
        treaty.terms,
        central=project_with("central", Shock()),
        shocked=shocked,
        worst=process["rates"],
        treaty=terms,
        standard=standard,
        timing=timing,
    )
    return Cover(sized, process)


def cede(graph: Graph, shared: Prepared, gross: Valuation, cover: Cover, label: str) -> Valuation:
    """The same valuation with the treaty. Only the lapse and default charges change."""
    settings, rules = shared.inputs.settings, shared.inputs.rules
    figures = [*gross.figures, cover.terms["figures"]]
    ceded = graph.add(
        f"scr.treaty.cession{label}",
        treaty.cede,
        figures=figures,
        position=gross.position,
        lapses=gross.central["lapses"],
        shocks=of(_MASS_LAPSE, gross.selections),
        valuations=of(_MASS_LAPSE, gross.tried),
        treaty=settings.treaty,
        rule=rules.default,
    )
    shocked = gross.shocked | {_MASS_LAPSE: ceded["mass_lapse"]}
    label = f".with_treaty{label}"
    lapses = [charge(graph, shared, name, gross.central, shocked, label) for name in (_MASS_LAPSE, "life.lapse")]
    figures = [*figures, ceded["figures"], *lapses]
    default = graph.add(
        f"scr.default{label}",
        treaty.counterparty_default,
        figures=figures,
        exposures=gross.default["exposures"],
        treaty=settings.treaty,
        rules=rules,
    )
    figures = [*figures, default["figures"]]
    basic = graph.add(f"scr.basic{label}", scr.basic_scr, figures=figures, rules=rules)
    return replace(gross, shocked=shocked, default=default, figures=[*figures, basic])
