"""The settings that the next closing takes from this one's results, and from the year in between."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bilan.alm.market_series import market_series
from bilan.alm.position import Position
from bilan.curves.term_structure import TermStructure
from bilan.esg.scenarios import Scenarios
from bilan.outlook.plan import Year
from schemas.settings import Settings

_CALIBRATED = ("real_mean_reversion", "real_volatility", "index_volatility", "nominal_real")


def carried_settings(
    settings: Settings, metrics: Mapping[str, float], structure: TermStructure, year: Year, lapse_factor: float
) -> dict[str, Any]:
    """By dotted key. `lapse_factor` is what any stress multiplied structural lapses by, for good.

    The projection keeps its end date. What EIOPA publishes each year stays at its last known value.
    """
    past = settings.operational
    ufr = (settings.market.ufr, structure.quotes.ufr, structure.rule.ufr.get(settings.date.year))
    changes = {
        "esg.horizon": settings.esg.horizon - 1,
        "market.ufr": next((value for value in ufr if value is not None), None),
        "own_funds.foreseeable_dividends": 0.0 if settings.own_funds.foreseeable_dividends else None,
        "operational": {
            "premiums": year.euro_premiums,
            "previous_premiums": past.premiums or 0.0,
            "unit_linked_premiums": year.unit_linked_premiums,
            "previous_unit_linked_premiums": past.unit_linked_premiums,
        },
        "shock.lapses.change": lapse_factor - 1 if abs(lapse_factor - 1) > 1e-12 else None,
    }
    if settings.market.volatility_adjustment:
        changes["market.volatility_adjustment_rate"] = metrics["volatility_adjustment"]
    if settings.inputs.inflation_caps and settings.esg.jarrow_yildirim.enabled:
        changes |= {f"esg.jarrow_yildirim.{name}": metrics.get(f"esg.{name}") for name in _CALIBRATED}
    return {key: value for key, value in changes.items() if value is not None}


def carried_expenses(position: Position, path: Scenarios) -> dict[str, Any]:
    """At next year's prices, and with what any stress did to them for good."""
    expenses, index = position.assumptions.expenses, float(market_series(position, path)["expense_index"][1, 0])
    amounts = expenses.amounts() | {"per_policy": expenses.per_policy * index}
    amounts["on_reserves"] *= index if expenses.reserve_indexation == "index" else 1.0
    if expenses.reserve_indexation == "compounded":
        amounts["years_compounded"] = expenses.years_compounded + 1
    later = position.extra_inflation[1:]
    extra = later[: np.flatnonzero(np.diff(later, prepend=np.inf))[-1] + 1].tolist()
    return {f"expenses.{name}": value for name, value in amounts.items()} | (
        {"shock.inflation.extra": extra} if later.any() else {}
    )
