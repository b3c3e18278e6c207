"""S.02.01. Details come from the lines of assets and items, and totals from the metrics, so that they check each other."""

import numpy as np
import pandas as pd

from bilan.alm.assets import Assets
from bilan.estimates import Floats
from bilan.report.qrt.sources import Cells, Sources, down
from schemas.classes import EQUITIES, OTHER_ASSETS, UNIT_LINKED

_ITEMS = {
    "R0030": ("intangible",),
    "R0360": ("insurance_receivable", "overdue_intermediary_receivable"),
    "R0370": ("reinsurance_receivable",),
    "R0380": ("trade_receivable",),
    "R0420": ("other_asset",),
    "R0750": ("other_provision",),
    "R0770": ("reinsurer_deposit",),
    "R0800": ("bank_debt", "repo"),
    "R0810": ("other_financial_debt",),
    "R0820": ("insurance_payable",),
    "R0830": ("reinsurance_payable",),
    "R0840": ("trade_payable",),
    "R0850": ("subordinated_debt",),
    "R0880": ("other_liability",),
}
_GOVERNMENT, _CORPORATE = ("sovereign", "other_sovereign"), ("corporate", "covered")

# Funds are looked through, and no input can be a derivative or a loan.
_NIL = dict.fromkeys(("R0180", "R0190", "R0210", "R0230", "R0240", "R0260", "R0790"), 0.0)


def balance_sheet(sources: Sources) -> Cells:
    return down("C0010", _solvency(sources)) | down("C0020", _statutory(sources))


def _solvency(sources: Sources) -> dict[str, float]:
    metrics = sources.metrics
    tax_asset, tax_liability = max(-metrics["deferred_tax"], 0.0), max(metrics["deferred_tax"], 0.0)
    debts = metrics["liabilities.other"] + metrics["liabilities.subordinated"]
    return {
        **_NIL,
        **_investments(sources.assets, sources.assets.market_value),
        **_items(sources.items, "value"),
        "R0040": tax_asset,
        "R0270": metrics["treaty.ceded_be"],
        **dict.fromkeys(("R0310", "R0330"), metrics["treaty.ceded_be.euro"]),
        "R0340": metrics["treaty.ceded_be.unit_linked"],
        "R0500": metrics["assets"] + tax_asset,
        **dict.fromkeys(("R0600", "R0650"), metrics["be.euro"] + metrics["risk_margin.euro"]),
        "R0670": metrics["be.euro"],
        "R0680": metrics["risk_margin.euro"],
        "R0690": metrics["be.unit_linked"] + metrics["risk_margin.unit_linked"],
        "R0710": metrics["be.unit_linked"],
        "R0720": metrics["risk_margin.unit_linked"],
        "R0780": tax_liability,
        "R0900": metrics["be"] + metrics["risk_margin"] + debts + tax_liability,
        "R1000": metrics["net_assets"],
    }


def _statutory(sources: Sources) -> dict[str, float]:
    """French accounts hold unit-linked assets at market value, the PPB and the PRE in provisions, and no deferred tax."""
    metrics, assets = sources.metrics, sources.assets
    items = sources.items
    values = np.where(assets.where("portfolio", UNIT_LINKED), assets.market_value, assets.book_value)
    euro = metrics["statutory.reserves.euro"] + metrics["statutory.ppb"] + metrics["statutory.pre"]
    euro += metrics.get("statutory.eurocroissance", 0.0)
    unit_linked, is_asset = metrics["statutory.reserves.unit_linked"], items["item"].isin(OTHER_ASSETS)
    return {
        **_NIL,
        **dict.fromkeys(("R0040", "R0270", "R0310", "R0330", "R0340", "R0780"), 0.0),
        **_investments(assets, values),
        **_items(items, "statutory_value"),
        "R0500": values.sum() + items["statutory_value"][is_asset].sum(),
        **dict.fromkeys(("R0600", "R0650"), euro),
        "R0690": unit_linked,
        "R0900": euro + unit_linked + items["statutory_value"][~is_asset].sum(),
        "R1000": metrics["statutory.net_assets"],
    }


def _investments(assets: Assets, values: Floats) -> dict[str, float]:
    own, strategic = ~assets.where("portfolio", UNIT_LINKED), assets.where("strategic", True)
    equity, listed, cash = (assets.where("class", *names) for names in (EQUITIES, ["equity_1"], ["cash"]))
    lines = {
        "R0070": ~cash,
        "R0080": assets.where("class", "property"),
        "R0090": equity & strategic,
        "R0100": equity & ~strategic,
        "R0110": listed & ~strategic,
        "R0120": equity & ~listed & ~strategic,
        "R0130": assets.where("class", *_GOVERNMENT, *_CORPORATE),
        "R0140": assets.where("class", *_GOVERNMENT),
        "R0150": assets.where("class", *_CORPORATE),
        "R0200": assets.where("class", "deposit"),
        "R0410": cash,
    }
    return {row: values[own & held].sum() for row, held in lines.items()} | {"R0220": values[~own].sum()}


def _items(items: pd.DataFrame, column: str) -> dict[str, float]:
    debt, tiered = items["item"] == "subordinated_debt", items["tier"].isin((1, 2, 3))
    lines = {row: items["item"].isin(names) for row, names in _ITEMS.items()}
    lines |= {"R0860": debt & ~tiered, "R0870": debt & tiered}
    return {row: items[column][held].sum() for row, held in lines.items()}
