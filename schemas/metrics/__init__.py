"""The catalogue of metrics. Each is declared once here, for the terminal, the database and the docs.

Charges are positive and adjustments negative. "Art." is an article of Delegated Regulation (EU) 2015/35, "Dir." of
Directive 2009/138/EC.
"""

from schemas.metrics import balance_sheet, capital, eurocroissance, liquidity, market, profitability, projection, treaty
from schemas.metrics.capital import SUB_MODULES
from schemas.metrics.metric import WITHOUT, Family, Metric

__all__ = [
    "BASES",
    "CATALOGUE",
    "FAMILIES",
    "LIFE_RISKS",
    "LIQUIDITY",
    "MARKET_RISKS",
    "RESTATED",
    "SUB_MODULES",
    "Metric",
]

BASES = ("net", "gross")
MARKET_RISKS = ("interest", "equity", "property", "spread", "concentration", "currency")
LIFE_RISKS = ("mortality", "longevity", "expense", "lapse", "catastrophe")

# Given again without the volatility adjustment, without surplus funds and without the treaty, where each is used.
RESTATED = (
    "be",
    "be.euro",
    "be.unit_linked",
    "switches",
    "risk_margin",
    "scr",
    "mcr",
    "own_funds",
    "solvency_ratio",
    "mcr_ratio",
)

_TOPICS = (
    balance_sheet,
    projection,
    capital,
    profitability,
    market,
    liquidity,
    treaty,
    eurocroissance,
)
_BASE: tuple[Family, ...] = tuple(family for topic in _TOPICS for family in topic.FAMILIES)
_RESTATED = tuple(metric for family in _BASE for metric in family if metric.name in RESTATED)

FAMILIES = (*_BASE, Family("Restatements", _RESTATED, WITHOUT, alone=False))
CATALOGUE = {metric.name: metric for family in FAMILIES for metric in family}
