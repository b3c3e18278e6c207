"""Operational risk (Delegated Regulation 2015/35, Art. 204)."""

from bilan.estimates import Values
from bilan.scr.lines_of_business import line_of_business
from schemas.rules import OperationalRule
from schemas.settings import Operational


def premium_charge(volumes: Operational, rule: OperationalRule) -> float:
    premiums, previous = volumes.premiums or 0.0, volumes.previous_premiums or 0.0
    return rule.premium_factor * (premiums + max(0.0, premiums - rule.growth_threshold * previous))


def provision_charge(euro_best_estimate: float, rule: OperationalRule) -> float:
    return rule.provision_factor * max(0.0, euro_best_estimate)


def operational_charge(bscr: float, on_volumes: float, unit_linked_expenses: float, rule: OperationalRule) -> float:
    return min(rule.bscr_cap * bscr, on_volumes) + rule.unit_linked_factor * unit_linked_expenses


def operational_risk(figures: Values, volumes: Operational, rule: OperationalRule) -> Values:
    on_premiums, on_provisions = (
        premium_charge(volumes, rule),
        provision_charge(line_of_business(figures, "euro"), rule),
    )
    total = operational_charge(
        figures["bscr.gross"], max(on_premiums, on_provisions), figures["unit_linked_expenses"], rule
    )
    return {
        "scr.operational.premiums": on_premiums,
        "scr.operational.provisions": on_provisions,
        "scr.operational": total,
    }
