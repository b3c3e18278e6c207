"""French surplus funds: the PPB counted as own funds (arrêté of 24 December 2019; Code des assurances, A132-16-1)."""

import numpy as np

from bilan.curves.curve import Curve
from bilan.estimates import Floats, Values, ratio
from schemas.rules import SurplusFundsRule
from schemas.settings import OwnFunds


def simplified_value(admissible: float, benefits: Floats, curve: Curve, rule: SurplusFundsRule) -> float:
    """The amount joins reserves after eight years, and leaves with the later `benefits`, given by year from 1."""
    later = benefits[rule.waiting_years :]
    return float(
        admissible * ratio(later @ curve.discount(np.arange(later.size) + rule.waiting_years + 1), later.sum())
    )


def surplus_funds(figures: Values, settings: OwnFunds, curve: Curve, rule: SurplusFundsRule) -> Values:
    """Their value, and the best estimate and discretionary benefits once it is taken out of them."""
    admissible, value = max(figures["statutory.ppb_not_due"] - settings.ppb_committed, 0.0), 0.0
    if settings.surplus_funds == "simplified":
        value = simplified_value(admissible, figures["run_off.euro_benefits"], curve, rule)
    elif settings.surplus_funds == "flat":
        value = rule.flat_share * admissible
    value = min(value, max(figures["fdb"], 0.0))
    return {
        "surplus_funds": value,
        **{name: figures[name] - value for name in ("be", "be.euro", "be.certainty_equivalent", "fdb")},
    }
