"""Everything that a projection starts from."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from bilan.alm.annuities import Annuities
from bilan.alm.assets import Assets
from bilan.alm.book import Book
from bilan.alm.ring_fenced import RingFencedFund
from bilan.curves.curve import Curve
from bilan.estimates import Floats, Mask, ratio
from schemas.behaviour import Behaviour
from schemas.classes import POOLS, SHAREHOLDER, UNIT_LINKED
from schemas.defences import Repo
from schemas.funds import Expenses, Fund, UnitLinked
from schemas.rules import AccountingRule, Rules
from schemas.settings import Settings, Tax

EXPECTED_RATE_MATURITY = 10  # policyholders compare their rate with the 10-year government yield (TME)
_MIX_DIGITS = 13  # two mixes that agree this far differ by rounding


@dataclass(frozen=True)
class Assumptions:
    """The settings and rules that a projection reads. `groups` holds the laws of each group, and under the empty name
    the closing's, with dynamic lapses as a corridor."""

    funds: dict[str, Fund]
    unit_linked: UnitLinked
    expenses: Expenses
    groups: dict[str, Behaviour]
    opening_expected_rate: float | None
    tax: Tax
    repo: Repo
    accounting: AccountingRule

    @classmethod
    def of(cls, settings: Settings, rules: Rules) -> "Assumptions":
        def laws(name: str) -> Behaviour:
            own = settings.behaviour.of_group(name)
            lapses = rules.dynamic_lapse[own.dynamic_lapse] if isinstance(own.dynamic_lapse, str) else own.dynamic_lapse
            return own.model_copy(update={"dynamic_lapse": lapses, "mass_lapse_timing": "instant"})

        return cls(
            funds=settings.funds,
            unit_linked=settings.unit_linked,
            expenses=settings.expenses,
            groups={name: laws(name) for name in ("", *sorted(settings.behaviour.groups))},
            opening_expected_rate=settings.behaviour.opening_expected_rate,
            tax=settings.tax,
            repo=settings.repo if settings.repo.enabled else Repo(),
            accounting=rules.accounting,
        )


@dataclass(frozen=True)
class Position:
    """The company at the closing date, before or after a shock.

    `funds` are the funds to project, their defaults filled in from the unshocked position: a shock changes neither the
    target mix nor last year's rates. `extra_inflation` is added to each year's growth of the expense index.
    `ring_fenced` are the funds that have a kernel of their own. `inflation` holds the inflation swap rates; without
    it they are the scenarios' own. `opening_equity_gap` is last year's equity return less the 10-year rate.
    """

    book: Book
    assets: Assets
    curve: Curve
    assumptions: Assumptions
    funds: dict[str, Fund]
    extra_inflation: Floats
    ring_fenced: dict[str, RingFencedFund] = field(default_factory=dict)
    inflation: Curve | None = None
    annuities: Annuities | None = None
    opening_equity_gap: float = 0.0

    @classmethod
    def open(
        cls,
        book: Book,
        assets: Assets,
        curve: Curve,
        assumptions: Assumptions,
        inflation: Curve | None = None,
        annuities: Annuities | None = None,
    ) -> "Position":
        book, ten_year = _with_multi_support(book, assumptions), float(curve.spot[EXPECTED_RATE_MATURITY - 1])
        in_a_fund = (book.euro.reserve > 0) | _tied(book, assumptions)[book.cohort] & (book.unit_linked.reserve > 0)
        names = {
            *book.cohorts["fund"].to_numpy()[np.unique(book.cohort[in_a_fund])],
            *(annuities.rows["fund"].unique() if annuities else ()),
            *assets.lines["portfolio"],
            *assumptions.funds,
        } - {SHAREHOLDER, UNIT_LINKED}
        expected, equity_return = assumptions.opening_expected_rate, assumptions.groups[""].opening_equity_return
        expected = ten_year if expected is None else expected
        return cls(
            book,
            assets.on(curve, inflation),
            curve,
            replace(assumptions, opening_expected_rate=expected),
            {name: _filled_in(assumptions.funds.get(name, Fund()), name, assets, expected) for name in sorted(names)},
            np.zeros(book.horizon),
            inflation=inflation,
            annuities=annuities,
            opening_equity_gap=0.0 if equity_return is None else equity_return - ten_year,
        )

    @cached_property
    def tied(self) -> Mask:
        """The cohorts whose unit-linked reserves are projected with their euro fund."""
        return _tied(self.book, self.assumptions) & self.book.cohorts["fund"].isin(self.funds).to_numpy()

    @property
    def follows_laws(self) -> bool:
        """Whether any contract needs more than the closing's dynamic lapses against the market rate."""
        groups, own_rates = self.assumptions.groups, self.book.cohorts["last_expected_rate"].notna().any()
        return bool(self.tied.any() or own_rates) or any(
            laws.expected_rate.law != "market"
            or laws.inflation_lapses
            or laws.dynamic_lapse != groups[""].dynamic_lapse
            for laws in map(groups.__getitem__, self.book.cohorts["behaviour"].unique())
        )

    @cached_property
    def unit_shares(self) -> Floats:
        """[cohort, unit-linked fund]: how reserves are allocated before any shock."""
        row, allocations = pd.factorize(self.book.cohorts["unit_linked_funds"])
        return np.array([self.assumptions.unit_linked.shares(text) for text in allocations])[row]

    @cached_property
    def unit_prices(self) -> Floats:
        """By unit-linked fund: what a reserve of 1 is worth after the shocks so far."""
        book, assets = self.book, self.assets
        reserves = np.bincount(book.cohort, book.unit_linked.reserve, len(book.cohorts))[:, None] * self.unit_shares
        values = [
            assets.market_value[assets.where("portfolio", UNIT_LINKED) & assets.where("unit_fund", name)].sum()
            for name in self.assumptions.unit_linked.all_funds()
        ]
        return ratio(np.array(values), reserves.sum(axis=0))

    @property
    def unit_price(self) -> float:
        """The same, on average."""
        return float(ratio(self.assets.value_of(UNIT_LINKED), self.book.unit_linked.reserve.sum()))

    @property
    def unit_surrender_values(self) -> Floats:
        return (self.unit_shares * self.unit_prices).sum(axis=1)[self.book.cohort] * self.book.unit_linked.reserve

    @property
    def annuity_reserves(self) -> float:
        return self.annuities.reserves() if self.annuities else 0.0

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
        return self.euro_surrender_values + self.unit_surrender_values

    def surplus(self, name: str) -> float:
        """A fund's book assets less its liabilities: the shareholder's, of either sign."""
        fund, in_fund = self.funds[name], (self.book.cohorts["fund"] == name).to_numpy()[self.book.cohort]
        liabilities = self.book.euro.reserve[in_fund].sum() + sum(fund.ppb) + fund.capitalisation_reserve + fund.pre
        liabilities += self.annuities.reserves(name) if self.annuities else 0.0
        return float(self.assets.book_value[self.assets.where("portfolio", name)].sum() - liabilities)


def _with_multi_support(book: Book, assumptions: Assumptions) -> Book:
    """Fill in each cohort's multi-support share. Contracts that read their own mix only merge if it is the same."""
    stated = book.column("multi_support")
    by_group = book.cohorts["behaviour"].map({name: laws.multi_support for name, laws in assumptions.groups.items()})
    multi = np.where(np.isnan(stated), by_group.to_numpy(float), stated)
    book = replace(book, cohorts=book.cohorts.assign(multi_support=multi))
    if not multi.any():
        return book
    euro, units = book.euro, book.unit_linked
    shares = ratio(euro.reserve, euro.reserve + units.reserve), ratio(euro.policies, euro.policies + units.policies)
    return book.split(*(share.round(_MIX_DIGITS) * (multi[book.cohort] > 0) for share in shares))


def _tied(book: Book, assumptions: Assumptions) -> Mask:
    """The regression law reads the return on every contract's units, so it ties them all."""
    law = book.cohorts["behaviour"].map({name: laws.switching.law for name, laws in assumptions.groups.items()})
    return (law != "none").to_numpy() | (law == "regression").any() | (book.column("multi_support") > 0)


def _filled_in(fund: Fund, name: str, assets: Assets, expected_rate: float) -> Fund:
    held = np.maximum(assets.by_pool(name, assets.market_value), 0.0)
    mix = dict(zip(POOLS, ratio(held, held.sum()).tolist(), strict=True)) if held.any() else {"cash": 1.0}
    last_rate = expected_rate if fund.last_credited_rate is None else fund.last_credited_rate
    return fund.model_copy(update={"target_mix": fund.target_mix or mix, "last_credited_rate": last_rate})
