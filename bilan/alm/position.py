"""Everything that a projection starts from."""

from dataclasses import dataclass, field, replace

import numpy as np

from bilan.alm.assets import Assets
from bilan.alm.book import Book
from bilan.alm.ring_fenced import RingFencedFund
from bilan.curves.curve import Curve
from bilan.estimates import Floats, ratio
from schemas.base import Corridor
from schemas.classes import POOLS, SHAREHOLDER, UNIT_LINKED
from schemas.defences import Repo
from schemas.funds import Expenses, Fund, UnitLinked
from schemas.rules import AccountingRule, Rules
from schemas.settings import Settings, Tax

EXPECTED_RATE_MATURITY = 10  # policyholders compare their rate with the 10-year government yield (TME)


@dataclass(frozen=True)
class Assumptions:
    """The settings and rules that a projection reads, and no others."""

    funds: dict[str, Fund]
    unit_linked: UnitLinked
    expenses: Expenses
    dynamic_lapse: Corridor
    opening_expected_rate: float | None
    tax: Tax
    repo: Repo
    accounting: AccountingRule

    @classmethod
    def of(cls, settings: Settings, rules: Rules) -> "Assumptions":
        law = settings.behaviour.dynamic_lapse
        return cls(
            funds=settings.funds,
            unit_linked=settings.unit_linked,
            expenses=settings.expenses,
            dynamic_lapse=rules.dynamic_lapse[law] if isinstance(law, str) else law,
            opening_expected_rate=settings.behaviour.opening_expected_rate,
            tax=settings.tax,
            repo=settings.repo if settings.repo.enabled else Repo(),
            accounting=rules.accounting,
        )


@dataclass(frozen=True)
class Position:
    """The company at the closing date, before or after a shock.

    `funds` are the funds to project, their defaults filled in from the unshocked position: a shock changes neither the
    target mix nor last year's rates. `extra_inflation` is added to each year's growth of expenses per policy.
    `ring_fenced` are the funds that have a kernel of their own. `inflation` holds the inflation swap rates; without
    it they are the scenarios' own.
    """

    book: Book
    assets: Assets
    curve: Curve
    assumptions: Assumptions
    funds: dict[str, Fund]
    extra_inflation: Floats
    ring_fenced: dict[str, RingFencedFund] = field(default_factory=dict)
    inflation: Curve | None = None

    @classmethod
    def open(
        cls, book: Book, assets: Assets, curve: Curve, assumptions: Assumptions, inflation: Curve | None = None
    ) -> "Position":
        with_reserves = book.cohorts["fund"].to_numpy()[np.unique(book.cohort[book.euro.reserve > 0])]
        names = {*with_reserves, *assets.lines["portfolio"], *assumptions.funds} - {SHAREHOLDER, UNIT_LINKED}
        expected = assumptions.opening_expected_rate
        expected = float(curve.spot[EXPECTED_RATE_MATURITY - 1]) if expected is None else expected
        funds = {
            name: _filled_in(assumptions.funds.get(name, Fund()), name, assets, expected) for name in sorted(names)
        }
        return cls(
            book,
            assets,
            curve,
            replace(assumptions, opening_expected_rate=expected),
            funds,
            np.zeros(book.horizon),
            inflation=inflation,
        )

    @property
    def unit_price(self) -> float:
        """What a unit-linked reserve of 1 is worth after the shocks so far."""
        return float(ratio(self.assets.value_of(UNIT_LINKED), self.book.unit_linked.reserve.sum()))

    @property
    def all_funds(self) -> tuple[str, ...]:
        return (*self.funds, *self.ring_fenced)

    @property
    def euro_surrender_values(self) -> Floats:
        values = self.book.euro.reserve
        for fund in self.ring_fenced.values():
            values = values * fund.surrender_factors(self)[self.book.cohort]
        return values

    @property
    def surrender_values(self) -> Floats:
        return self.euro_surrender_values + self.unit_price * self.book.unit_linked.reserve

    def surplus(self, name: str) -> float:
        """A fund's book assets less its liabilities: the shareholder's, of either sign."""
        fund, in_fund = self.funds[name], (self.book.cohorts["fund"] == name).to_numpy()[self.book.cohort]
        liabilities = self.book.euro.reserve[in_fund].sum() + sum(fund.ppb) + fund.capitalisation_reserve + fund.pre
        return float(self.assets.book_value[self.assets.where("portfolio", name)].sum() - liabilities)


def _filled_in(fund: Fund, name: str, assets: Assets, expected_rate: float) -> Fund:
    held = np.maximum(assets.by_pool(name, assets.market_value), 0.0)
    mix = dict(zip(POOLS, ratio(held, held.sum()).tolist(), strict=True)) if held.any() else {"cash": 1.0}
    last_rate = expected_rate if fund.last_credited_rate is None else fund.last_credited_rate
    return fund.model_copy(update={"target_mix": fund.target_mix or mix, "last_credited_rate": last_rate})
