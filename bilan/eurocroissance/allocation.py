"""A fund's investment strategy, and the assets that it would hold at the closing date."""

import datetime
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bilan.alm.calendar import add_months
from bilan.curves.curve import Curve
from bilan.estimates import ratio
from bilan.eurocroissance.cohorts import Cohorts
from bilan.eurocroissance.jumps import MONTHS
from bilan.eurocroissance.provisions import Discounting
from schemas.classes import BONDS, EQUITIES
from schemas.problems import InputError, Problem
from schemas.tables import ASSETS

GROWTH = (*EQUITIES, "property")


@dataclass(frozen=True)
class Strategy:
    """Equities and property are `share` of the assets, plus `multiplier` times what those exceed the floor by."""

    share: float
    multiplier: float

    @classmethod
    def of(cls, name: str, discounting: Discounting, assets: float, growth: float, floor: float) -> "Strategy":
        """From the fund's unshocked assets, of which `growth` is in equities and property."""
        settings = discounting.settings
        share = min(float(ratio(growth, assets)), 1.0) if settings.growth_share is None else settings.growth_share
        if settings.allocation == "fixed":
            return cls(share, 0.0)
        if settings.allocation == "cushion":
            return cls(0.0, settings.multiplier)
        if assets <= floor:
            message = f"guarantees are worth {floor:,.0f} and assets {assets:,.0f}, so there is no cushion to multiply"
            remedy = "Use `cushion` or `fixed`"
            raise InputError([Problem("closing.toml", message, remedy, column=f"eurocroissance.{name}.allocation")])
        return cls(0.0, share * assets / (assets - floor))

    def target(self, assets: float, floor: float) -> float:
        return min(max(self.share * assets + self.multiplier * (assets - floor), 0.0), assets)


def floor_value(cohorts: Cohorts, discounting: Discounting, level: float) -> float:
    """The guarantees discounted at one yield. Deaths count only where no contract owns its share of that (A134-2)."""
    amounts = cohorts.reserve if discounting.in_reserve else cohorts.at_term
    return float((amounts * cohorts.guarantee * discounting.factors(level, cohorts.months_left)).sum())


def invested(
    table: pd.DataFrame, name: str, cohorts: Cohorts, discounting: Discounting, curve: Curve, date: datetime.date
) -> pd.DataFrame:
    """The table of assets, with each of the fund's pockets scaled to its target.

    An empty pocket buys a diversified pool of listed equities, or EEA sovereign zero-coupons due with the guarantees.
    """
    own = table[table["portfolio"] == name]
    assets, held = own["market_value"].sum(), own["market_value"][own["class"].isin(GROWTH)].sum()
    floor = floor_value(cohorts, discounting, discounting.opening_yield(cohorts.months_left, cohorts.guarantees, curve))
    growth = Strategy.of(name, discounting, assets, held, floor).target(assets, floor)
    cash = discounting.settings.cash_share * (assets - growth)
    pockets = (
        (GROWTH, growth, pd.DataFrame({"id": ["equities"], "class": "equity_1", "market_value": 1.0})),
        (BONDS, assets - growth - cash, _zero_coupons(cohorts, curve, date)),
        (("cash",), cash, pd.DataFrame({"id": ["cash"], "class": "cash", "market_value": 1.0})),
    )
    defaults = {column.name: column.default for column in ASSETS.columns if column.default is not None}
    parts = [table[table["portfolio"] != name]]
    for classes, target, bought in pockets:
        lines = own[own["class"].isin(classes)]
        if lines["market_value"].sum() <= 0:
            lines = bought.assign(**defaults).assign(id=f"{name} " + bought["id"], portfolio=name)
        scale = target / lines["market_value"].sum()
        amounts = {key: scale * lines[key] for key in ("market_value", "nominal") if key in lines}
        parts.append(lines.assign(**amounts, book_value=amounts["market_value"]))
    return pd.concat(parts, ignore_index=True).astype(table.dtypes)


def _zero_coupons(cohorts: Cohorts, curve: Curve, date: datetime.date) -> pd.DataFrame:
    nominal = cohorts.ladder()[0]
    years = np.flatnonzero(nominal) + 1
    return pd.DataFrame(
        {
            "id": [f"zero-coupon {year}y" for year in years],
            "class": "sovereign",
            "market_value": nominal[years - 1] * curve.discount(years),
            "nominal": nominal[years - 1],
            "coupon_rate": 0.0,
            "maturity": add_months(np.full(years.size, np.datetime64(date, "D")), MONTHS * years),
        }
    )
