"""EIOPA's liquidity indicators, for the euro funds, for unit-linked business and for both."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bilan.alm.accounts import summarise
from bilan.estimates import Estimate, Figures, Floats
from bilan.liquidity.measures import Liquidity, Measures


def _over(numerator: Floats, denominator: Floats) -> Floats:
    """A ratio, undefined where there is not a cent to divide by."""
    return numerator / np.where(denominator >= 0.005, denominator, np.nan)


INDICATORS: dict[str, Callable[[Measures], Floats]] = {
    "liquid_assets": lambda m: m.liquid_assets,
    "liquid_liabilities": lambda m: m.liquid_liabilities,
    "liquid_surrender_values": lambda m: m.liquid_surrender_values,
    "stock_ratio": lambda m: _over(m.liquid_assets, m.liquid_liabilities),
    "assets_ratio": lambda m: _over(m.liquid_assets, m.assets),
    "liabilities_ratio": lambda m: _over(m.liquid_liabilities, m.liabilities),
    "net_flow": lambda m: m.net_flow,
    "net_flow_after_sales": lambda m: m.net_flow + m.net_sales,
    "flow_ratio": lambda m: _over(m.inflows + m.net_borrowing, m.outflows),
    "sustainability_amount": lambda m: m.left_liquid,
    "sustainability": lambda m: _over(m.left_liquid, m.liquid_assets),
    "position": lambda m: m.net_flow + m.cash,
    "forced_sales": lambda m: m.forced_sales,
    "bond_sales": lambda m: m.bond_sales,
}


@dataclass(frozen=True)
class Indicator:
    """Year 1 as figures, and every year's mean and quantiles by `support`. What is undefined in any scenario is left out."""

    figures: Figures
    by_year: pd.DataFrame


def indicator(name: str, liquidity: Liquidity, prefix: str) -> Indicator:
    parts = {
        "total": liquidity.total,
        "euro": liquidity.euro,
        "unit_linked": liquidity.unit_linked,
    }
    values = {support: INDICATORS[name](measures) for support, measures in parts.items()}
    figures = {
        f"{prefix}.{name}.{support}".removesuffix(".total"): _first_year(series[0], liquidity)
        for support, series in values.items()
        if np.isfinite(series[0]).all()
    }
    by_year = summarise(np.stack(list(values.values()), axis=1), "support", list(values), first_year=1)
    return Indicator(figures, by_year.dropna().reset_index(drop=True))


def _first_year(values: Floats, liquidity: Liquidity) -> Estimate:
    return Estimate.exact(values[0]) if (values == values[0]).all() else Estimate.mean(values, liquidity.batch)
