"""The mass-lapse treaty: its size, its price, and its effect on the standard formula."""

from functools import partial

import pandas as pd

from bilan.alm.lapse_paths import LapsePaths
from bilan.alm.position import Position
from bilan.alm.shock import Shock
from bilan.estimates import Figures, Values, exact, merged, replicate, values_of
from bilan.readers.source import Reading
from bilan.reinsurance import cession, history, layer
from bilan.reinsurance.lapse_process import WorstRates
from bilan.reinsurance.review import review as review_treaty
from bilan.scr.default import Exposures
from bilan.scr.life import worst_selection
from schemas.defences import Pricing, Treaty
from schemas.rules import DefaultRule, Rules
from tasks.step import Parts, Step


@Step
def lapse_process(stated: Pricing, start: float, past: Reading[history.LapseHistory] | None) -> Parts:
    """The distribution of a year's highest lapse rate, calibrated to the stated quantile or to the history."""
    process, jumps = history.fit(past.valid(), stated) if past else (stated, None)
    warnings = ["The lapse history shows no jump, so the treaty is priced on the jumps of `[treaty.pricing]`."] * (
        jumps == 0
    )
    return Parts(rates=WorstRates.of(process, start), warnings=warnings)


@Step
def terms(
    central: Figures, shocked: dict[float, Figures], worst: WorstRates, treaty: Treaty, standard: float, timing: str
) -> Parts:
    """The capacity and premium rate, set before any stress, and the indemnity against the loss."""
    losses = {repr(rate): figures["be"] - central["be"] for rate, figures in shocked.items()}

    def by_rate(values: Values) -> dict[float, float]:
        return {float(rate): loss for rate, loss in values.items()}

    def size(values: Values) -> Values:
        if treaty.capacity_share is not None:
            return {"treaty.capacity": treaty.capacity_share * max(by_rate(values)[standard], 0.0)}
        return {
            "treaty.capacity": layer.capacity_of(by_rate(values), treaty)
            if treaty.capacity is None
            else treaty.capacity
        }

    pure = worst.pure_premium_rate(treaty)
    quoted = pure * (1 + treaty.pricing.loading) if treaty.premium_rate is None else treaty.premium_rate
    price = {
        "pure_premium_rate": pure,
        "premium_rate": quoted,
        "jump_size": worst.jump_size,
        "lapse_quantile": worst.quantile,
    }
    figures = replicate(size, losses) | exact({f"treaty.{name}": value for name, value in price.items()})
    figures |= {
        f"treaty.be_at_{point}": shocked[getattr(treaty, point)]["be"] for point in ("attachment", "detachment")
    }
    central_losses = by_rate(values_of(losses))
    return Parts(
        figures=figures, basis=layer.basis_risk(central_losses, figures["treaty.capacity"].value, timing, treaty)
    )


@Step
def cede(
    figures: list[Figures],
    position: Position,
    lapses: LapsePaths,
    shocks: dict[str, Shock],
    valuations: dict[str, Figures],
    treaty: Treaty,
    rule: DefaultRule,
) -> Parts:
    """The ceded best estimate, and the worst mass lapse once each is net of what the treaty recovers in it."""
    central, reserves = merged(figures), position.surrender_values
    ceded = {
        name: cession.cede(
            central, lapses, cession.MassLapse.of(shock, reserves, lapses.instant), position.curve, treaty, rule
        )
        for name, shock in shocks.items()
    }
    net = {
        name: cession.net_of_recovery(central, each, ceded[name]["treaty.recovery"])
        for name, each in valuations.items()
    }
    worst = worst_selection(central, net)
    whole_book = next(each for name, each in ceded.items() if name.endswith(".all"))
    return Parts(figures=ceded[worst] | {"treaty.indemnity": whole_book["treaty.indemnity"]}, mass_lapse=net[worst])


@Step
def counterparty_default(figures: list[Figures], exposures: Exposures, treaty: Treaty, rules: Rules) -> Parts:
    """Counterparty default risk with the reinsurer among the names."""
    together = merged(figures)
    result = replicate(
        partial(cession.reinsurer_default, exposures=exposures, treaty=treaty, life=rules.life, rule=rules.default),
        together,
    )
    values = values_of(together | result)
    return Parts(figures=result, exposures=cession.with_reinsurer(values, exposures, treaty, rules.default))


@Step
def review(figures: list[Figures], without: list[Figures], basis: pd.DataFrame, treaty: Treaty) -> Parts:
    """What the treaty saves for its price, and what a supervisor would question in it."""
    together = merged(figures) | {"scr.without_treaty": merged(without)["scr"]}
    return Parts(figures=replicate(cession.efficiency, together), warnings=review_treaty(treaty, together, basis))
