"""The MCR, own funds by tier, and the two ratios (Delegated Regulation 2015/35, Art. 69-82, 248-251)."""

from typing import NamedTuple

from bilan.estimates import Values
from bilan.scr.adjustments import net_assets_before_tax
from bilan.scr.lines_of_business import LINES, line_of_business
from schemas.rules import McrRule, TierRule


class Tiers(NamedTuple):
    unrestricted: float
    restricted: float
    tier_2: float
    tier_3: float


def linear_mcr(
    guaranteed: float, discretionary: float, unit_linked: float, other: float, at_risk: float, rule: McrRule
) -> float:
    factors = (rule.guaranteed, rule.discretionary, rule.unit_linked, rule.other, rule.capital_at_risk)
    amounts = (guaranteed, discretionary, unit_linked, other, at_risk)
    return sum(factor * max(amount, 0.0) for factor, amount in zip(factors, amounts, strict=True))


def combined_mcr(linear: float, scr: float, rule: McrRule) -> float:
    return min(max(linear, rule.scr_floor * scr), rule.scr_cap * scr)


def eligible(available: Tiers, lower_tiers_limit: float, tier_3_limit: float, rule: TierRule) -> Tiers:
    """Restricted Tier 1 above its limit counts as Tier 2."""
    restricted = min(available.restricted, rule.restricted_share * max(available.unrestricted, 0.0))
    tier_2 = min(available.tier_2 + available.restricted - restricted, lower_tiers_limit)
    return Tiers(
        available.unrestricted, restricted, tier_2, min(available.tier_3, tier_3_limit, lower_tiers_limit - tier_2)
    )


def eligible_for_scr(available: Tiers, scr: float, rule: TierRule) -> Tiers:
    return eligible(available, rule.lower_tiers_of_scr * scr, rule.tier_3_of_scr * scr, rule)


def eligible_for_mcr(available: Tiers, mcr: float, rule: TierRule) -> Tiers:
    return eligible(available, rule.tier_2_of_mcr * mcr, 0.0, rule)


def minimum_capital(figures: Values, rule: McrRule) -> Values:
    euro, unit_linked = (
        line_of_business(figures, name) - figures.get(f"treaty.ceded_be.{name}", 0.0) for name in LINES
    )
    level = figures.get("be.annuities.level", 0.0)
    linear = linear_mcr(
        euro - figures["fdb"] - level, figures["fdb"], unit_linked, level, figures["capital_at_risk"], rule
    )
    combined = combined_mcr(linear, figures["scr"], rule)
    return {"mcr.linear": linear, "mcr.combined": combined, "mcr": max(combined, rule.absolute_floor)}


def own_funds(figures: Values, foreseeable_dividends: float, rule: TierRule) -> Values:
    """With an SCR of 0 there is no solvency ratio, and none is given."""
    excess = net_assets_before_tax(figures) - figures["deferred_tax"]
    tax_asset = max(-figures["deferred_tax"], 0.0)
    debt = [figures[f"liabilities.subordinated.tier_{tier}"] for tier in (1, 2, 3)]
    available = Tiers(excess - tax_asset - foreseeable_dividends, debt[0], debt[1], debt[2] + tax_asset)
    for_scr, for_mcr = (
        eligible_for_scr(available, figures["scr"], rule),
        eligible_for_mcr(available, figures["mcr"], rule),
    )
    result = {"net_assets": excess, "vif": figures["pvfp"] - figures["risk_margin"]}
    for name, tiers in (("own_funds.basic", available), ("own_funds", for_scr), ("own_funds.mcr", for_mcr)):
        result |= {name: sum(tiers)} | {f"{name}.{tier}": amount for tier, amount in tiers._asdict().items()}
    for name, funds, capital in (("solvency_ratio", for_scr, "scr"), ("mcr_ratio", for_mcr, "mcr")):
        result[name] = sum(funds) / figures[capital] if figures[capital] > 0 else float("nan")
    return result
