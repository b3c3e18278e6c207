"""A stress file as a shock. Scaled, a change stops where nothing, or almost nobody, would be left."""

from typing import Any

import numpy as np

from bilan.alm.assets import Assets
from bilan.alm.shock import Shock
from bilan.curves.curve import Curve
from bilan.curves.stress import stressed_inflation
from schemas.classes import EQUITIES
from schemas.stress import Stress

_MOST_LAPSES = 0.99


def stress_shock(stress: Stress, scale: float, assets: Assets, curve: Curve, inflation: Curve | None = None) -> Shock:
    """`curve` is the curve once stressed, and `inflation` the swap rates before the stress."""

    def factor(change: float) -> float:
        return max(1 + scale * change, 0.0)

    changes: dict[Any, float] = {
        **dict.fromkeys(EQUITIES, stress.equity.change),
        **stress.equity.by_class,
        "property": stress.property.change,
    }
    prices = (
        assets.lines["class"]
        .map({name: factor(change) for name, change in changes.items()})
        .fillna(1.0)
        .to_numpy(float)
    )
    step = assets.lines["step"].to_numpy()
    sovereign, corporate = (
        np.array(list(dict(table).values())) for table in (stress.spreads.sovereign, stress.spreads.corporate)
    )
    widening = np.where(assets.where("class", "sovereign", "other_sovereign"), sovereign[step], corporate[step])
    swaps = None
    if stress.inflation.relative_change or any(stress.inflation.shifts):
        if inflation is None:
            raise ValueError("a stress on inflation swap rates needs those before it")
        swaps = stressed_inflation(inflation, stress.inflation, scale)
    return Shock(
        curve=curve,
        inflation=swaps,
        asset_factors=prices * assets.spread_repricing(scale * widening),
        structural_lapse_factor=factor(stress.lapses.change),
        instant_lapse=min(scale * stress.lapses.instant, _MOST_LAPSES),
        expense_factor=factor(stress.expenses.change),
        extra_inflation=tuple(scale * extra for extra in stress.inflation.extra),
    )


def stressed_adjustment(stress: Stress, scale: float, adjustment: float, bound: float) -> float:
    """The symmetric adjustment after the stress."""
    after = stress.equity.symmetric_adjustment
    return adjustment if after is None else min(max(adjustment + scale * (after - adjustment), -bound), bound)
