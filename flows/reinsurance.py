"""The graph of the treaty: sizing and pricing it, then ceding a valuation under it."""

from dataclasses import dataclass, replace

from bilan.reinsurance.layer import CHART_RATES
from flows.graph import Graph
from flows.preparation import Prepared
from flows.valuation import Valuation, charge, in_full
from tasks import project, scr, treaty
from tasks.step import Node

_MASS_LAPSE = "life.lapse.mass"


@dataclass(frozen=True)
class Cover:
    terms: Node
    process: Node


def buy(graph: Graph, shared: Prepared, basic: Valuation) -> Cover:
    """The treaty is bought before any stress, and sized on the curve without volatility adjustment."""
    settings, standard = shared.inputs.settings, shared.inputs.rules.life.mass_lapse
    terms, timing, position = settings.treaty, settings.behaviour.mass_lapse_timing, shared.unstressed
    central = basic.central if position == basic.position else in_full(graph, shared, "central.before_stress", position)
    shocks = graph.add(
        "scr.shocks.treaty",
        treaty.sizing_shocks,
        position=position,
        contracts=central["contracts"],
        rates=sorted({*CHART_RATES, standard, terms.attachment, terms.detachment}),
        covers=terms.covers,
        timing=timing,
    )
    shocked = {
        rate: graph.add(
            f"project.treaty.lapse_{rate}", project.value, position=position, scenarios=shared.scenarios, shock=shock
        )
        for rate, shock in graph.parts(shocks).items()
    }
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
        central=central["figures"],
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
        contracts=gross.central["contracts"],
        lapses=gross.central["lapses"],
        mass_lapse=gross.shocked.get(_MASS_LAPSE),
        treaty=settings.treaty,
        timing=settings.behaviour.mass_lapse_timing,
        rules=rules,
    )
    shocked = {name: ceded["mass_lapse"] if name == _MASS_LAPSE else node for name, node in gross.shocked.items()}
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
