"""The figures that compare year-ends."""

from bilan.estimates import Figures, Values, replicate
from schemas.metrics.outlook import KEPT


def year_end_figures(figures: Figures) -> Figures:
    kept = {name: figures[name] for name in KEPT if name in figures}
    return kept | replicate(_net_asset_value, kept | {"liabilities.other": figures["liabilities.other"]})


def _net_asset_value(values: Values) -> Values:
    """Any treaty's recoverable is among the assets."""
    nav = values["assets"] - values["be"] - values["liabilities.other"]
    reserves = values["statutory.reserves.euro"] + values["statutory.reserves.unit_linked"]
    cover = {"nav.to_scr": nav / values["scr"]} if "solvency_ratio" in values else {}
    amounts = {"nav": nav, "scr": values["scr"], "capital_need": values["scr"] - nav}
    return {"nav": nav, **cover, **{f"{name}.to_reserves": amount / reserves for name, amount in amounts.items()}}
