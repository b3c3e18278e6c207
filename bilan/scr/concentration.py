"""Market risk concentration (Delegated Regulation 2015/35, Art. 182-187)."""

import math

import numpy as np

from bilan.alm.assets import Assets
from bilan.estimates import Floats
from bilan.scr.spread import exempt, other_governments
from schemas.classes import UNIT_LINKED
from schemas.names import name_key
from schemas.ratings import UNRATED
from schemas.rules import ConcentrationRule, MarketRule


def concentration_falls(assets: Assets, market: MarketRule) -> dict[str, Floats]:
    """For each name above its threshold, the fall of each line. A line with no issuer is a diversified pool."""
    rule, value = market.concentration, assets.market_value
    in_base = ~assets.where("portfolio", UNIT_LINKED) & ~assets.where("class", "cash")
    step = assets.lines["step"].replace(UNRATED, rule.unrated_step).to_numpy()
    kind = np.select(
        [
            assets.where("class", "property"),
            assets.where("class", "covered") & (step <= rule.covered_worst_step),
            other_governments(assets, market),
        ],
        ["building", "covered", "government"],
        "issuer",
    )
    named = in_base & ~assets.where("issuer", "") & ~exempt(assets, market) & (value > 0)
    names = assets.lines.assign(kind=kind, name=assets.lines["issuer"].map(name_key))[named]
    base = value[in_base].sum()
    falls: dict[str, Floats] = {}
    for (name_kind, name), rows in sorted(names.groupby(["kind", "name"]).groups.items()):
        exposure = value[rows].sum()
        threshold, factor = _terms(name_kind, math.ceil(round(value[rows] @ step[rows] / exposure, 9)), rule)
        if (loss := factor * (exposure - threshold * base)) > 0:
            fall = falls[f"{name_kind}.{name}"] = np.zeros(value.size)
            fall[rows] = loss / exposure
    return falls


def _terms(kind: str, step: int, rule: ConcentrationRule) -> tuple[float, float]:
    """The threshold and the risk factor of a name."""
    if kind == "building":
        return rule.property_threshold, rule.property_factor
    threshold = rule.covered_threshold if kind == "covered" else rule.threshold[step]
    return threshold, (rule.other_sovereign_factor if kind == "government" else rule.factor)[step]
