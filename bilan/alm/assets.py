"""Every asset of the company, line by line, unit-linked ones included."""

import datetime
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from bilan.alm.bonds import Flows, schedule
from bilan.curves.curve import Curve
from bilan.estimates import Floats, Mask, ratio
from schemas.classes import BONDS, EURO, POOLS, SHAREHOLDER, UNIT_LINKED
from schemas.funds import UnitLinked
from schemas.ratings import credit_quality_step

_UNIT_CLASSES = {"bonds": "corporate", "cash": "deposit"}
_TEXT = ("id", "portfolio", "class", "issuer", "currency")


@dataclass(frozen=True)
class Assets:
    """`lines` has `id`, `portfolio`, `class`, `issuer`, `currency`, `step`, `strategic`, `long_term`, `market_value`,
    `book_value` with accrued interest, and `stated_duration` where no real bond stands behind a line."""

    lines: pd.DataFrame
    flows: Flows

    @classmethod
    def build(cls, table: pd.DataFrame, date: datetime.date, unit_linked: UnitLinked, unit_reserves: float) -> "Assets":
        """From a valid assets table. The unit-linked mix becomes lines too, so that shocks treat all alike."""
        table = table[(table["market_value"] != 0) | (table["book_value"] != 0)]
        is_bond = table["class"].isin(BONDS).to_numpy()
        bonds = table[is_bond]
        flows, accrued = schedule(
            date,
            bonds["maturity"].to_numpy().astype("datetime64[D]"),
            bonds["nominal"].to_numpy(float),
            bonds["coupon_rate"].to_numpy(float),
            bonds["coupon_frequency"].to_numpy(np.int64),
        )
        book_value = table["book_value"].to_numpy(float, copy=True)
        book_value[is_bond] += accrued
        lines = table[[*_TEXT, "strategic", "long_term", "market_value"]].assign(
            book_value=book_value, step=table["rating"].map(credit_quality_step).astype(int), stated_duration=np.nan
        )
        units = _unit_lines(unit_linked, unit_reserves)
        lines = pd.DataFrame({name: [*lines[name], *(line[name] for line in units)] for name in lines}).astype(
            lines.dtypes
        )
        stated = np.flatnonzero(lines["stated_duration"].notna())
        return cls(
            lines,
            Flows(
                len(lines),
                np.concatenate([np.flatnonzero(is_bond)[flows.line], stated]),
                np.concatenate([flows.time, lines["stated_duration"].to_numpy()[stated]]),
                np.concatenate([flows.amount, np.ones(stated.size)]),
            ),
        )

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

    def repricing(self, old: Curve, new: Curve) -> Floats:
        """What a move of the curve multiplies each market value by. Flows stay as risk-neutralised on the old one."""
        before = self.flows.value(old)
        return np.where(before > 0, ratio(self.flows.value(new), before), 1.0)

    def spread_repricing(self, widening: Floats | float) -> Floats:
        """What a rise in each bond's annual yield multiplies its market value by."""
        yields, _ = self.flows.yields(self.market_value)
        stated = self.lines["stated_duration"].notna().to_numpy()
        # A stated line has no real yield, and that of a bond within a year of maturity is erratic.
        yields = np.where(stated | (self.flows.last_time() <= 1), 0.0, yields)
        before = self.flows.value_at(yields)
        return np.where(before > 0, ratio(self.flows.value_at(np.log(np.exp(yields) + widening)), before), 1.0)


def _unit_lines(settings: UnitLinked, reserves: float) -> list[dict[str, object]]:
    mix = settings.mix or {}
    currencies = {EURO: 1 - sum(settings.currencies.values()), **settings.currencies}
    durations = {"bonds": float(settings.bond_duration), "cash": 0.0}
    return [
        {
            "id": f"{UNIT_LINKED} {name} {currency}",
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
