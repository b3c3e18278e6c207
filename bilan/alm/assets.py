"""Every asset of the company, line by line, unit-linked ones included."""

import datetime
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from bilan.alm.bonds import Flows
from bilan.alm.coupons import VariableCoupons, bond_flows
from bilan.curves.curve import Curve
from bilan.estimates import Floats, Mask, ratio
from schemas.classes import BONDS, EURO, POOLS, SHAREHOLDER, UNIT_LINKED
from schemas.funds import MAIN, UnitFund, UnitLinked
from schemas.ratings import credit_quality_step

_UNIT_CLASSES = {"bonds": "corporate", "cash": "deposit"}
_TEXT = ("id", "portfolio", "class", "issuer", "currency")


@dataclass(frozen=True)
class Assets:
    """`lines` has `id`, `portfolio`, `class`, `issuer`, `currency`, `step`, `strategic`, `long_term`, `market_value`,
    `book_value` with accrued interest, `stated_duration` where no real bond stands behind a line, and the `unit_fund`
    of unit-linked ones. With `variable` coupons, `flows` are those expected on the curves last given to `on`."""

    lines: pd.DataFrame
    flows: Flows
    variable: VariableCoupons | None = None

    @classmethod
    def build(
        cls, table: pd.DataFrame, date: datetime.date, unit_linked: UnitLinked, unit_reserves: float | dict[str, float]
    ) -> "Assets":
        """From a valid assets table. The unit-linked mixes become lines too, so that shocks treat all alike.

        `unit_reserves` are by allocation, as `Book.unit_reserves` gives them, or one amount on the default allocation.
        """
        table = table[(table["market_value"] != 0) | (table["book_value"] != 0)]
        units = unit_lines(unit_linked, unit_reserves if isinstance(unit_reserves, dict) else {"": unit_reserves})
        flows, accrued, variable = bond_flows(table, table["class"].isin(BONDS).to_numpy(), date)
        lines = table[[*_TEXT, "strategic", "long_term", "market_value"]].assign(
            book_value=table["book_value"].to_numpy(float) + accrued,
            step=table["rating"].map(credit_quality_step).astype(int),
            stated_duration=np.nan,
            unit_fund=MAIN,
        )
        lines = pd.DataFrame({name: [*lines[name], *(line[name] for line in units)] for name in lines}).astype(
            lines.dtypes
        )
        stated = np.flatnonzero(lines["stated_duration"].notna())
        flows = Flows(
            len(lines),
            np.concatenate([flows.line, stated]),
            np.concatenate([flows.time, lines["stated_duration"].to_numpy()[stated]]),
            np.concatenate([flows.amount, np.ones(stated.size)]),
        )
        return cls(lines, flows, variable and variable.extended(flows))

    def on(self, curve: Curve, inflation: Curve | None) -> "Assets":
        """With variable coupons as these curves expect them, at unchanged prices."""
        return replace(self, flows=self.variable.expected(self.flows, curve, inflation)) if self.variable else self

    @cached_property
    def market_value(self) -> Floats:
        return self.lines["market_value"].to_numpy()

    @cached_property
    def book_value(self) -> Floats:
        return self.lines["book_value"].to_numpy()

    def where(self, column: str, *values: object) -> Mask:
        """The lines with one of some values in a column that describes them."""
        if (column, values) not in self._selections:
            self._selections[column, values] = self.lines[column].isin(values).to_numpy()
        return self._selections[column, values]

    @cached_property
    def _selections(self) -> dict[tuple[str, tuple[object, ...]], Mask]:
        return {}

    def value_of(self, *portfolios: str) -> float:
        return float(self.market_value[self.where("portfolio", *portfolios)].sum())

    def by_pool(self, portfolio: str, amounts: Floats) -> Floats:
        """Sum an amount over one portfolio's lines, by pool of the projection."""
        held = self.where("portfolio", portfolio)
        return np.array([amounts[held & self.where("class", *classes)].sum() for classes in POOLS.values()])

    def price_maturities(self) -> int:
        """How many zero-coupon prices a scenario must hold. It moves by decades, so that most edits keep the scenarios."""
        projected = self.flows.of(~self.where("portfolio", SHAREHOLDER))
        return max(30, 10 * math.ceil(projected.time.max(initial=0.0) / 10))

    def durations(self) -> Floats:
        stated = self.lines["stated_duration"].to_numpy()
        return np.where(np.isnan(stated), self.flows.modified_duration(self.market_value), stated)

    def scaled(self, factors: Floats) -> "Assets":
        return replace(self, lines=self.lines.assign(market_value=self.market_value * factors))

    def repriced(self, old: Curve, new: Curve, inflation: Curve | None) -> "Assets":
        """After a move to a new curve and new inflation swap rates. Each bond stays as risk-neutralised on the old ones."""
        moved, before = self.on(new, inflation), self.flows.value(old)
        return moved.scaled(np.where(before > 0, ratio(moved.flows.value(new), before), 1.0))

    def spread_repricing(self, widening: Floats | float) -> Floats:
        """What a rise in each bond's annual yield multiplies its market value by."""
        yields, _ = self.flows.yields(self.market_value)
        stated = self.lines["stated_duration"].notna().to_numpy()
        # A stated line has no real yield, and that of a bond within a year of maturity is erratic.
        yields = np.where(stated | (self.flows.last_time() <= 1), 0.0, yields)
        before = self.flows.value_at(yields)
        return np.where(before > 0, ratio(self.flows.value_at(np.log(np.exp(yields) + widening)), before), 1.0)


def unit_lines(settings: UnitLinked, reserves: dict[str, float]) -> list[dict[str, object]]:
    by_fund = np.sum([amount * np.array(settings.shares(text)) for text, amount in reserves.items()], axis=0)
    funds = zip(settings.all_funds().items(), by_fund.tolist(), strict=True)
    return [line for (name, fund), amount in funds for line in _fund_lines(name, fund, amount)]


def _fund_lines(fund: str, settings: UnitFund, reserves: float) -> list[dict[str, object]]:
    mix = settings.mix or {}
    currencies = {EURO: 1 - sum(settings.currencies.values()), **settings.currencies}
    durations = {"bonds": float(settings.bond_duration), "cash": 0.0}
    return [
        {
            "id": f"{UNIT_LINKED if fund == MAIN else f'{UNIT_LINKED}.{fund}'} {name} {currency}",
            "unit_fund": fund,
            "portfolio": UNIT_LINKED,
            "class": _UNIT_CLASSES.get(name, name),
            "issuer": "",
            "currency": currency,
            "strategic": False,
            "long_term": False,
            "market_value": value,
            "book_value": value,
            "step": credit_quality_step(settings.bond_rating),
            "stated_duration": durations.get(name, np.nan),
        }
        for name, weight in sorted(mix.items())
        for currency, share in sorted(currencies.items())
        if (value := reserves * weight / sum(mix.values()) * share) > 0
    ]
