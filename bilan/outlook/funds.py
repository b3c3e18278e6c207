"""A euro fund a year on: its pools of assets, and the settings that hold its other reserves."""

from typing import Any

import numpy as np

from bilan.alm.position import Position
from bilan.alm.year_end import YearEnd
from bilan.estimates import ratio
from bilan.outlook.holdings import Pool
from schemas.classes import POOLS

_RATE_BOUNDS = (-0.1, 0.25)  # of a fund's last credited rate, which only new contracts read: the others state their own


def pools(position: Position, end: YearEnd, name: str, premiums: float) -> dict[str, Pool]:
    """Premiums are invested in the target mix, and repo debt comes off cash."""
    state = end.funds[name]
    mix: dict[Any, float] = position.funds[name].target_mix or {}
    impairments, kept = _impairments(position, state), dict(zip(POOLS, state["held"], strict=False))
    result = {}
    for pool, value, cost in zip(POOLS, state["value"], state["book"], strict=True):
        added = premiums * mix.get(pool, 0.0) - state["debt"] * (pool == "cash")
        result[pool] = Pool(value + added, cost - impairments.get(pool, 0.0) + added, kept.get(pool, 1.0))
    return result


def settings(position: Position, end: YearEnd, name: str) -> dict[str, Any]:
    """The target mix is written out, since by default it would drift to each year-end's own.

    The opening surplus stays while reserves run off, so its share of them is no longer a sign of a mistake.
    """
    state = end.funds[name]
    return {
        **{key: max(float(state[key]), 0.0) for key in ("capitalisation_reserve", "pre", "debit_balance")},
        "ppb": np.maximum(state["ppb"], 0.0).tolist(),
        "last_credited_rate": float(np.clip(end.accounts[name]["credited_rate"], *_RATE_BOUNDS)),
        "last_extra_rate": float(state["extra_rate"]),
        "impairments": _impairments(position, state),
        "target_mix": position.funds[name].target_mix,
        "accept_imbalance": True,
    }


def _impairments(position: Position, state: dict[str, Any]) -> dict[str, float]:
    threshold = position.assumptions.accounting.impairment_threshold
    cost, value = (dict(zip(POOLS, state[field], strict=True)) for field in ("book", "value"))
    losses = {pool: cost[pool] - value[pool] for pool in ("equity", "property") if value[pool] < threshold * cost[pool]}
    return {pool: float(state["impairment"] * ratio(loss, sum(losses.values()))) for pool, loss in losses.items()}
