"""The table of assets a year on, line by line.

Book values here include accrued interest, as the projection's do, until `as_input` takes it out again.
"""

import datetime
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bilan.alm.assets import Assets
from bilan.curves.curve import Curve
from bilan.esg.scenarios import Scenarios
from bilan.estimates import ratio
from bilan.outlook import bonds
from bilan.outlook.path import forward, years_later
from schemas.classes import BONDS, EQUITIES, EURO, POOLS, SHAREHOLDER

_AMOUNTS = ["market_value", "book_value", "nominal"]
_PURCHASE_TERMS = ["class", "rating", "currency"]
_DUST = 1e-6  # euros


@dataclass(frozen=True)
class Pool:
    """A fund's pool at the year's end, and for bonds the share of the opening ones that it has `kept`."""

    value: float
    book: float
    kept: float


@dataclass(frozen=True)
class Holdings:
    """`lines` are the opening ones a year on, before any trade. Each also has its `opening_value`, the cash `received`
    from it, and the `income` booked on it."""

    lines: pd.DataFrame
    date: datetime.date
    curve: Curve

    @classmethod
    def aged(cls, table: pd.DataFrame, assets: Assets, path: Scenarios, date: datetime.date) -> "Holdings":
        """`assets` were built from `table`, and may have been stressed since."""
        table, date = table[(table["market_value"] != 0) | (table["book_value"] != 0)], years_later(date, 1)
        value, book = assets.market_value[: len(table)], assets.book_value[: len(table)]
        lines = bonds.aged(table, assets, path.curve, path.inflation, date)
        kinds = [table["class"].isin(BONDS), table["class"] == "cash"]
        growth = np.where(table["class"].isin(EQUITIES), path.equity[1, 0], path.real_estate[1, 0])
        lines = lines.assign(
            opening_value=value,
            market_value=np.select(kinds, [lines["market_value"], value], value * growth),
            book_value=np.select(kinds, [lines["book_value"], value], book),
            received=np.select(kinds, [lines["received"], value * path.curve.spot[0]], 0.0),
        )
        return cls(lines.assign(income=lines["received"] + lines["book_value"] - book), date, forward(path.curve))

    def of_fund(self, fund: str, pools: dict[str, Pool], maturity: int) -> list[pd.DataFrame]:
        """The fund's lines once traded, worth by pool just what the projection says, at market and at book value."""
        tables = []
        for name, pool in pools.items():
            lines = self.lines[(self.lines["portfolio"] == fund) & self.lines["class"].isin(POOLS[name])]
            if name == "cash":
                tables.append(self._cash(lines, fund, pool.value))
            elif POOLS[name][0] in BONDS:
                tables += self._bonds(lines, fund, name, pool, maturity)
            else:
                tables.append(_shared_out(self._or_new(lines, fund, name), pool.value, pool.book))
        return tables

    def of_shareholder(self, paid_in: float) -> list[pd.DataFrame]:
        """Nothing is traded: income and `paid_in` go to cash."""
        own = self.lines[self.lines["portfolio"] == SHAREHOLDER]
        cash = own[own["class"] == "cash"]
        balance = cash["market_value"].sum() + own["received"].sum() + paid_in
        return [own.drop(cash.index), self._cash(cash, SHAREHOLDER, balance)]

    def as_input(self, tables: list[pd.DataFrame]) -> pd.DataFrame:
        table = pd.concat(tables, ignore_index=True).drop(columns=["opening_value", "received", "income"])
        table = table[table[["market_value", "book_value"]].abs().max(axis=1) > _DUST]
        accrued = bonds.accrued(table, table["class"].isin(BONDS).to_numpy(), self.date)
        return table.assign(book_value=table["book_value"] - accrued)

    def _bonds(self, lines: pd.DataFrame, fund: str, name: str, pool: Pool, maturity: int) -> list[pd.DataFrame]:
        """The ladder has already reinvested part of next year's flows. Real lines still hold them, so less is bought."""
        remaining = lines["market_value"].sum()
        kept = min(pool.kept, ratio(pool.value, remaining))
        bought = max(pool.value - kept * remaining, 0.0)
        held = lines.assign(**{column: kept * lines[column] for column in _AMOUNTS})
        held["book_value"] *= ratio(pool.book - bought, held["book_value"].sum())
        like = self._or_new(lines, fund, name).groupby(_PURCHASE_TERMS, as_index=False)["opening_value"].sum()
        amounts = bought * _shares(like["opening_value"])
        prices = self.curve.discount(np.arange(1, maturity + 1))
        # No bond has a negative coupon: it is priced over par instead.
        coupon = max((1 - prices[-1]) / prices.sum(), 0.0)
        new = like.assign(
            id=[f"{fund} {self.date} {' '.join(filter(None, terms))}" for terms in like[_PURCHASE_TERMS].to_numpy()],
            portfolio=fund,
            market_value=amounts,
            book_value=amounts,
            nominal=amounts / (coupon * prices.sum() + prices[-1]),
            coupon_rate=coupon,
            maturity=pd.Timestamp(years_later(self.date, maturity)),
            coupon_frequency=1,
            coupon_type="fixed",
        )
        return [held, new]

    def _cash(self, lines: pd.DataFrame, portfolio: str, balance: float) -> pd.DataFrame:
        """With the same banks. A portfolio that had none uses the company's main one."""
        if lines.empty:
            main = self.lines[self.lines["class"] == "cash"].nlargest(1, "opening_value")
            lines = main.assign(id=f"{portfolio} {self.date} cash", portfolio=portfolio, currency=EURO)
        return _shared_out(self._or_new(lines, portfolio, "cash"), balance, balance, "opening_value")

    def _or_new(self, lines: pd.DataFrame, portfolio: str, pool: str) -> pd.DataFrame:
        """A pool with no line yet gets one of its first class, unrated and with no issuer."""
        if not lines.empty:
            return lines
        text = {"id": f"{portfolio} {self.date} {pool}", "portfolio": portfolio, "class": POOLS[pool][0]}
        return pd.DataFrame([text | {"rating": "", "currency": EURO, "opening_value": 0.0, "book_value": 0.0}])


def _shares(amounts: pd.Series) -> pd.Series:
    held = amounts.clip(lower=0)
    return held / held.sum() if held.any() else held + 1 / len(held)


def _shared_out(lines: pd.DataFrame, value: float, book: float, book_key: str = "book_value") -> pd.DataFrame:
    by_value = _shares(lines["opening_value"])
    by_book = _shares(lines[book_key]) if (lines[book_key] > 0).any() else by_value
    return lines.assign(market_value=value * by_value, book_value=book * by_book)
