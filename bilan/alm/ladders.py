"""A fund's bonds, summed by year. What floaters and linked bonds pay in a scenario is worked out from those sums, so no
cost depends on the number of lines."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bilan.alm import bonds
from bilan.alm.assets import Assets
from bilan.alm.kernel.layout import LADDERS
from bilan.curves.curve import Curve
from bilan.esg.scenarios import Scenarios
from bilan.estimates import Floats, Mask
from schemas.classes import POOLS


@dataclass(frozen=True)
class Ladders:
    """Arrays are [ladder, year]. `floating` is the balance that earns the one-year rate from each year-end, and the other
    `floating_` ladders are the floaters' part of `flows` and `books`. The `real_` ones are in the closing date's money."""

    flows: Floats
    books: Floats
    floating: Floats
    floating_flows: Floats
    floating_books: Floats
    real_flows: Floats
    real_books: Floats

    @classmethod
    def of(cls, assets: Assets, held: Mask, curve: Curve, inflation: Curve | None, length: int) -> "Ladders":
        """The assets' flows must be those expected on these curves."""
        parts = [
            _ladder(assets, held & assets.where("class", *classes), curve, inflation, length)
            for classes in list(POOLS.values())[:LADDERS]
        ]
        return cls(*(np.ascontiguousarray(part) for part in np.stack(parts, axis=1)))

    def variable_bonds(self, scenarios: Scenarios, cash_rate: Floats) -> dict[str, Floats] | None:
        """The fields of `VARIABLE_BONDS` as [year, ladder, scenario], if there are any such bonds."""
        if not any(each.any() for each in (self.floating_flows, self.floating_books, self.real_flows, self.real_books)):
            return None
        years, index = scenarios.horizon + 1, scenarios.price_index[:, None]

        def by_year(ladders: Floats) -> Floats:
            return ladders.T[:years, :, None]

        def priced(flows: Floats, prices: Callable[[int], Floats]) -> Floats:
            if not flows.any():
                return np.zeros((years, LADDERS, scenarios.count))
            reach = int(np.flatnonzero(flows.any(axis=0))[-1])
            return np.einsum(
                "lym,yms->yls", flows[:, np.arange(1, years + 1)[:, None] + np.arange(reach)], prices(reach)
            )

        balance = by_year(self.floating)
        flow = index * by_year(self.real_flows) - balance
        flow[1:] += balance[:-1] * (1 + cash_rate[1:, None])
        known = priced(self.floating_flows, lambda reach: scenarios.zero_coupon[:, :reach])
        return {
            "flow": flow,
            "value": balance + index * priced(self.real_flows, scenarios.real_prices),
            "book": index * by_year(self.real_books),
            "floating_gain": balance + known - by_year(self.floating_books),
        }


def _ladder(assets: Assets, lines: Mask, curve: Curve, inflation: Curve | None, length: int) -> Floats:
    """The fields of `Ladders`, for some lines."""
    variable, ladder = assets.variable, np.zeros((7, length))

    def summed(flows: bonds.Flows, kept: Mask, on: Curve) -> tuple[Floats, Floats]:
        return bonds.ladder(flows.of(lines & kept), assets.market_value, assets.book_value, on, length)

    if variable is None:
        ladder[:2] = summed(assets.flows, lines, curve)
        return ladder
    floats = variable.floating > 0
    ladder[:2] = summed(assets.flows, ~floats & ~variable.linked, curve)
    if (lines & floats).any():
        balance, books = _floating(assets, lines & floats, curve, length)
        # The kernel adds what the balance really pays, so what it pays at forward rates comes off the known flows.
        forward = curve.discount(np.arange(length - 1)) / curve.discount(np.arange(1, length))
        flows = summed(assets.flows, floats, curve)[0] - np.append(0.0, balance[:-1] * forward - balance[1:])
        ladder[:5] += flows, books, balance, flows, books
    if inflation is not None and (lines & variable.linked).any():
        real = Curve((1 + curve.spot) / (1 + inflation.spot) - 1)
        ladder[5:] = summed(replace(assets.flows, amount=variable.known), variable.linked, real)
    return ladder


@dataclass(frozen=True)
class Floaters:
    """By line: the risk-neutralised `nominal`, the years to maturity, and the book value without accrued interest."""

    nominal: Floats
    term: Floats
    cost: Floats

    @classmethod
    def of(cls, assets: Assets, lines: Mask, curve: Curve) -> "Floaters":
        assert assets.variable is not None
        nominal = assets.variable.floating * assets.flows.scale(assets.market_value, curve)
        return cls(
            nominal[lines], assets.flows.last_time()[lines], (assets.book_value - assets.variable.accrued)[lines]
        )

    def cost_after(self, years: int) -> Floats:
        """Its gap to the nominal closes evenly."""
        return self.nominal + (self.cost - self.nominal) * (1 - years / self.term)


def _floating(assets: Assets, lines: Mask, curve: Curve, length: int) -> tuple[Floats, Floats]:
    """The nominal outstanding at each year-end, and its book value."""
    floaters = Floaters.of(assets, lines, curve)
    balance, books = np.zeros((2, length))
    books[0] = assets.book_value[lines].sum()
    for year in range(1, int(np.ceil(floaters.term.max()))):
        outstanding = np.clip(floaters.term - year, 0.0, 1.0)
        balance[year], books[year] = outstanding @ floaters.nominal, outstanding @ floaters.cost_after(year)
    return balance, books
