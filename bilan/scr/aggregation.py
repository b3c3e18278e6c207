"""Charges into modules, modules into the basic SCR, and the Euler allocation back down."""

import math
from collections.abc import Mapping

from bilan.estimates import Values
from schemas.metrics import BASES, LIFE_RISKS, MARKET_RISKS
from schemas.rules import BasicRule, Correlation, LifeRule, MarketRule


def _weighted(charges: Mapping[str, float], correlation: Correlation) -> dict[str, float]:
    """Each charge times its covariance with the whole. A risk of the matrix that is not among the charges is nil."""
    index = {risk: correlation.risks.index(risk) for risk in charges}
    return {
        risk: charge * sum(correlation.matrix[index[risk]][index[other]] * charges[other] for other in charges)
        for risk, charge in charges.items()
    }


def aggregate(charges: Mapping[str, float], correlation: Correlation) -> float:
    return math.sqrt(sum(_weighted(charges, correlation).values()))


def euler_shares(charges: Mapping[str, float], correlation: Correlation) -> dict[str, float]:
    """Each risk's share of the aggregate. The shares add to 1, unless there is nothing to share."""
    weighted = _weighted(charges, correlation)
    total = sum(weighted.values())
    return {risk: part / total if total > 0 else 0.0 for risk, part in weighted.items()}


def aggregate_pair(first: float, second: float, correlation: float) -> float:
    return math.sqrt(first**2 + 2 * correlation * first * second + second**2)


def basic_scr(figures: Values, market: MarketRule, life: LifeRule, basic: BasicRule) -> Values:
    """The market and life modules and the basic SCR (Art. 87, 136, 164), gross and net, each with its allocation."""
    market_matrix = market.correlation_up if figures["scr.market.interest.up_kept"] else market.correlation_down
    levels = {"market": (MARKET_RISKS, market_matrix), "life": (LIFE_RISKS, life.correlation)}
    result = {"scr.intangible": basic.intangible_factor * figures["assets.intangible"]}
    for basis in BASES:
        charges = {
            module: {risk: figures[f"scr.{module}.{risk}.{basis}"] for risk in risks}
            for module, (risks, _) in levels.items()
        }
        modules = {module: aggregate(charges[module], matrix) for module, (_, matrix) in levels.items()}
        result |= {f"scr.{module}.{basis}": charge for module, charge in modules.items()}
        modules["default"] = figures[f"scr.default.{basis}"]
        diversified = aggregate(modules, basic.correlation)
        result[f"bscr.{basis}"] = diversified + result["scr.intangible"]
        for module, share in euler_shares(modules, basic.correlation).items():
            result[f"allocation.{module}.{basis}"] = share * diversified
        for module, (_, matrix) in levels.items():
            for risk, share in euler_shares(charges[module], matrix).items():
                result[f"allocation.{module}.{risk}.{basis}"] = share * result[f"allocation.{module}.{basis}"]
    return result
