"""The market shocks (Delegated Regulation 2015/35, Art. 164-188). A shock that would hit nothing is left out."""

import numpy as np

from bilan.alm.assets import Assets
from bilan.alm.shock import Shock
from bilan.curves.term_structure import Curves
from bilan.estimates import Floats
from bilan.scr.concentration import concentration_falls
from bilan.scr.spread import spread_falls
from schemas.classes import EURO
from schemas.rules import EquityRule, MarketRule


def symmetric_adjustment(level: float, average: float, rule: EquityRule) -> float:
    """From the equity index and its 36-month average (Art. 172)."""
    raw = rule.adjustment_weight * ((level - average) / average - rule.adjustment_trend)
    return min(max(raw, -rule.adjustment_bound), rule.adjustment_bound)


def equity_falls(assets: Assets, name: str, adjustment: float, rule: EquityRule) -> Floats:
    """The fall of each line in the scenario of one equity class (Art. 169)."""
    ordinary = rule.classes[name].fall + rule.classes[name].adjustment_share * adjustment
    reduced = assets.where("strategic", True) | assets.where("long_term", True)
    return np.where(assets.where("class", name), np.where(reduced, rule.reduced_fall, ordinary), 0.0)


def market_shocks(assets: Assets, curves: Curves, adjustment: float, rule: MarketRule) -> dict[str, Shock]:
    """Shocks by name: the sub-module, then, where it has several, the scenario."""
    falls = {f"equity.{name}": equity_falls(assets, name, adjustment, rule.equity) for name in rule.equity.classes}
    falls["property"] = assets.where("class", "property") * rule.property_fall
    falls["spread"] = spread_falls(assets, rule)
    falls |= {f"concentration.{name}": fall for name, fall in concentration_falls(assets, rule).items()}
    for currency in sorted(set(assets.lines["currency"]) - {EURO}):
        move = assets.where("currency", currency) * rule.currency_move
        falls |= {f"currency.{currency}.up": -move, f"currency.{currency}.down": move}
    shocks = {"interest.up": Shock(curve=curves.up), "interest.down": Shock(curve=curves.down)}
    shocks |= {
        name: Shock(asset_factors=1 - fall) for name, fall in falls.items() if (fall * assets.market_value).any()
    }
    return {f"market.{name}": shock for name, shock in shocks.items()}
