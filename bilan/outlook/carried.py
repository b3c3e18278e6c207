"""The settings that the next closing takes from this one's results, and the figures that compare year-ends."""

from collections.abc import Mapping
from typing import Any

from bilan.curves.term_structure import TermStructure
from bilan.estimates import Figures, Values, replicate
from bilan.outlook.roll import Year
from schemas.metrics.outlook import KEPT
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


def year_end_figures(figures: Figures) -> Figures:
    kept = {name: figures[name] for name in KEPT if name in figures}
    owed = {name: figures[name] for name in ("liabilities.other", "treaty.ceded_be") if name in figures}
    return kept | replicate(_net_asset_value, kept | owed)


def _net_asset_value(values: Values) -> Values:
    """Any treaty's recoverable is among the assets."""
    nav = values["assets"] - values["be"] - values["liabilities.other"]
    reserves = values["statutory.reserves.euro"] + values["statutory.reserves.unit_linked"]
    cover = {"nav.to_scr": nav / values["scr"]} if "solvency_ratio" in values else {}
    amounts = {"nav": nav, "scr": values["scr"], "capital_need": values["scr"] - nav}
    return {"nav": nav, **cover, **{f"{name}.to_reserves": amount / reserves for name, amount in amounts.items()}}
