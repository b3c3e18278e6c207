"""Spread risk on bonds and deposits (Delegated Regulation 2015/35, Art. 175, 176, 180)."""

import numpy as np

from bilan.alm.assets import Assets
from bilan.estimates import Floats, Integers, Mask
from schemas.classes import BONDS
from schemas.rules import MarketRule, SpreadTable


def spread_stress(step: Integers, duration: Floats, table: SpreadTable) -> Floats:
    bands = np.array(table.bands)
    band = np.searchsorted(bands, duration, side="left") - 1
    return np.minimum(
        np.array(table.base)[step, band] + np.array(table.slope)[step, band] * (duration - bands[band]), 1.0
    )


def exempt(assets: Assets, rule: MarketRule) -> Mask:
    """EEA governments in an EEA currency, which is taken to be their own (Art. 180(2))."""
    return assets.where("class", "sovereign") & assets.where("currency", *rule.eea_currencies)


def other_governments(assets: Assets, rule: MarketRule) -> Mask:
    """Other rated governments in their own currency, which an EEA currency cannot be (Art. 180(3))."""
    rated = assets.lines["step"].to_numpy() < len(rule.spread.other_sovereign.base)
    return assets.where("class", "other_sovereign") & ~assets.where("currency", *rule.eea_currencies) & rated


def spread_falls(assets: Assets, rule: MarketRule) -> Floats:
    """The fall in value of each line."""
    tables, step = rule.spread, assets.lines["step"].to_numpy()
    # Rounding keeps a duration that sits on the end of a band inside it.
    duration = np.maximum(assets.durations().round(10), tables.minimum_duration)
    covered = assets.where("class", "covered") & (step < len(tables.covered.base))
    falls = np.zeros(step.size)
    for lines, table in (
        (assets.where("class", *BONDS) & ~exempt(assets, rule), tables.corporate),
        (other_governments(assets, rule), tables.other_sovereign),
        (covered, tables.covered),
    ):
        falls[lines] = spread_stress(step[lines], duration[lines], table)
    return falls
