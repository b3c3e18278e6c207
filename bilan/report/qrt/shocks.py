"""S.26.01 and S.26.03. The values before and after a shock come from its projection, and its charges from the metrics."""

from collections.abc import Mapping, Sequence

import pandas as pd

from bilan.report.qrt.capital import diversification
from bilan.report.qrt.layout import EQUITY_ROWS
from bilan.report.qrt.sources import Cells, Sources, across
from bilan.scr.charges import Charge, kept_by_currency, scenarios_of
from schemas.metrics import LIFE_RISKS, MARKET_RISKS
from schemas.rules import Correlation

CHARGE_COLUMNS = {"C0060": "net", "C0080": "gross"}

# Rows that are one shock, whose charges are the metrics of the same name.
MARKET_SHOCKS = {
    "R0110": "market.interest.down",
    "R0120": "market.interest.up",
    "R0300": "market.property",
    "R0410": "market.spread",
    "R0412": "market.spread",
}
LIFE_SHOCKS = {
    "R0100": "life.mortality",
    "R0200": "life.longevity",
    "R0410": "life.lapse.up",
    "R0420": "life.lapse.down",
    "R0430": "life.lapse.mass",
    "R0500": "life.expense",
    "R0700": "life.catastrophe",
}
CURRENCY_ROWS = {"R0610": "up", "R0620": "down"}
NIL_LIFE_ROWS = ("R0300", "R0600")  # savings contracts have no disability cover and no annuity to revise

_MARKET_TOTALS = {
    "R0100": "market.interest",
    "R0200": "market.equity",
    "R0400": "market.spread",
    "R0500": "market.concentration",
    "R0600": "market.currency",
    "R0800": "market",
}
_LIFE_TOTALS = {"R0400": "life.lapse", "R0900": "life"}


def market_risk(sources: Sources) -> Cells:
    metrics, rule, projections = sources.metrics, sources.rules.market, sources.projections
    matrix = rule.correlation_up if metrics["scr.market.interest.up_kept"] else rule.correlation_down
    cells = _named_rows(sources, MARKET_SHOCKS, _MARKET_TOTALS)
    cells |= across("R0700", _diversification(metrics, "market", MARKET_RISKS, matrix))
    cells["R0500", "C0020"] = projections["exposed"][scenarios_of("market.concentration", projections.index)].sum()
    for name in EQUITY_ROWS:
        cells |= _equity(sources, name)
    kept = _kept_currencies(projections)
    for row, direction in CURRENCY_ROWS.items():
        cells |= across(row, _shock(sources, [name for name in kept if name.endswith(f".{direction}")]))
    return cells


def life_risk(sources: Sources) -> Cells:
    cells = _named_rows(sources, LIFE_SHOCKS, _LIFE_TOTALS)
    for row in NIL_LIFE_ROWS:
        cells |= across(row, _shock(sources, []))
    return cells | across(
        "R0800", _diversification(sources.metrics, "life", LIFE_RISKS, sources.rules.life.correlation)
    )


def _named_rows(sources: Sources, shocks: Mapping[str, str], totals: Mapping[str, str]) -> Cells:
    cells: Cells = {}
    for row, name in shocks.items():
        cells |= across(row, _shock(sources, [name]))
    for row, name in {**shocks, **totals}.items():
        cells |= {(row, column): sources.metrics[f"scr.{name}.{basis}"] for column, basis in CHARGE_COLUMNS.items()}
    return cells


def _shock(sources: Sources, names: Sequence[str]) -> dict[str, float]:
    """One row, for some shocks together. It is nil if none of them hit anything.

    Liabilities are net of recoverables. They move by whatever the fall in assets does not explain of the loss.
    """
    projections, metrics = sources.projections, sources.metrics
    hit = projections[projections.index.isin(names)]
    assets, fall = hit["exposed"].sum(), (projections["assets"]["central"] - hit["assets"]).sum()
    liabilities = metrics["be"] - metrics["treaty.ceded_be"] if len(hit) else 0.0
    net, gross = _loss(hit["net_loss"]), _loss(hit["gross_loss"])
    return {
        "C0020": assets,
        "C0030": liabilities,
        "C0040": assets - fall,
        "C0050": liabilities - fall + net,
        "C0060": max(net, 0.0),
        "C0070": liabilities - fall + gross,
        "C0080": max(gross, 0.0),
    }


def _loss(losses: pd.Series) -> float:
    """A gain in one currency does not offset a loss in another (Art. 188(1))."""
    return float(losses.clip(lower=0.0).sum() or losses.sum())


def _kept_currencies(projections: pd.DataFrame) -> list[str]:
    losses = projections.loc[scenarios_of("market.currency", projections.index), ["net_loss", "gross_loss"]]
    return kept_by_currency({name: Charge(net, gross) for name, net, gross in losses.clip(lower=0.0).itertuples()})


def _equity(sources: Sources, name: str) -> Cells:
    """A holding that is both strategic and long-term shows as strategic."""
    assets, shock = sources.assets, sources.shocks.get(f"market.equity.{name}")
    before = assets.market_value * assets.where("class", name)
    after = before if shock is None or shock.asset_factors is None else before * shock.asset_factors
    strategic, long_term = assets.where("strategic", True), assets.where("long_term", True)
    total, *details = EQUITY_ROWS[name]
    cells = across(total, _shock(sources, [f"market.equity.{name}"]))
    for row, held in zip(details, (~strategic & ~long_term, strategic, long_term & ~strategic), strict=True):
        cells |= across(row, {"C0020": before[held].sum(), "C0040": after[held].sum()})
    return cells


def _diversification(
    metrics: Mapping[str, float], module: str, risks: Sequence[str], correlation: Correlation
) -> dict[str, float]:
    return {
        column: diversification({risk: metrics[f"scr.{module}.{risk}.{basis}"] for risk in risks}, correlation)
        for column, basis in CHARGE_COLUMNS.items()
    }
