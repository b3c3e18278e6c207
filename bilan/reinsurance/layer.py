"""What a mass-lapse treaty pays, against what the insurer loses."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from bilan.estimates import Floats
from schemas.defences import Layer

CHART_RATES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7)  # the mass lapses that are projected to show basis risk


def payout(lapse_rate: ArrayLike, layer: Layer) -> Floats:
    """The share of its capacity that the treaty pays for a 12-month lapse rate."""
    index = np.asarray(lapse_rate, dtype=float) - layer.best_estimate_rate * (layer.trigger == "excess")
    # Rounding keeps a rate that is exactly at the attachment from tripping an all-or-nothing treaty.
    share = np.clip(np.round((index - layer.attachment) / (layer.detachment - layer.attachment), 12), 0.0, 1.0)
    return np.ceil(share) if layer.all_or_nothing else share


def twelve_month_rate(mass_lapse: float, timing: str, ordinary: float) -> float:
    """An instant mass lapse is followed by a year of ordinary lapses. A first-year one replaces them."""
    return 1 - (1 - mass_lapse) * (1 - ordinary) if timing == "instant" else mass_lapse


def capacity_of(losses: Mapping[float, float], layer: Layer) -> float:
    """The loss between the two points, from the losses by size of mass lapse."""
    return max(losses[layer.detachment] - losses[layer.attachment], 0.0)


def basis_risk(losses: Mapping[float, float], capacity: float, timing: str, layer: Layer) -> pd.DataFrame:
    """By `lapse_rate` from 0 to 70%: the `loss`, interpolated between projections, its part `in_layer`, and the `indemnity`."""
    known = {layer.best_estimate_rate * (timing != "instant"): 0.0} | dict(losses)
    points, amounts = np.array(sorted(known.items())).T
    rates = np.arange(round(100 * max(CHART_RATES)) + 1) / 100
    loss = np.interp(rates, points, amounts)
    windows = [twelve_month_rate(rate, timing, layer.best_estimate_rate) for rate in rates]
    in_layer = np.clip(loss - losses[layer.attachment], 0.0, capacity_of(losses, layer))
    return pd.DataFrame(
        {"lapse_rate": rates, "loss": loss, "in_layer": in_layer, "indemnity": capacity * payout(windows, layer)}
    )
