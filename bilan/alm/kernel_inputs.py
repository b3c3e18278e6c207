"""A position and its scenarios, laid out for the kernel. All that does not depend on the scenario is done here, once."""

from dataclasses import dataclass

import numpy as np

from bilan.alm import bonds
from bilan.alm.kernel.layout import (
    COHORT,
    DECREMENTS,
    LADDERS,
    LANES,
    MARKET,
    PRICE,
    TAX,
    TERMS,
    Block,
    Fund,
    Records,
    allocate,
)
from bilan.alm.position import EXPECTED_RATE_MATURITY, Assumptions, Position
from bilan.alm.ring_fenced import Projector
from bilan.alm.unit_linked import RunOff, unit_prices
from bilan.esg.scenarios import Scenarios
from bilan.estimates import Floats, Integers
from schemas.classes import POOLS


@dataclass(frozen=True)
class KernelInputs:
    """`members` gives each fund's cohorts as rows of the book, and `market` its series as [year, scenario]."""

    funds: dict[str, Fund]
    members: dict[str, Integers]
    ring_fenced: list[Projector]
    run_off: RunOff
    units: Records
    terms: Records
    tax: Records
    market: dict[str, Floats]
    zero_coupon: Floats

    @classmethod
    def of(cls, position: Position, scenarios: Scenarios) -> "KernelInputs":
        """The scenarios must already be on the position's curve."""
        book, assumptions = position.book, position.assumptions
        if scenarios.horizon != book.horizon:
            raise ValueError(f"the book runs for {book.horizon} years and the scenarios for {scenarios.horizon}")
        cohorts, decrements = _cohorts(position)
        holder = book.cohorts["fund"].to_numpy()
        members = {name: np.flatnonzero((holder == name) & (cohorts["reserve"] > 0)) for name in position.funds}
        funds = {
            name: _fund(position, name, cohorts[rows], decrements.take(rows, axis=1)) for name, rows in members.items()
        }
        reach = max(
            (max(fund.terms[0]["longest_bond"], fund.terms[0]["reinvestment_maturity"]) for fund in funds.values()),
            default=1,
        )
        if reach > scenarios.maturities:
            raise ValueError(f"bonds run for {reach} years and the scenarios' prices for {scenarios.maturities}")
        run_off, tax, law = RunOff.of(book), assumptions.tax, assumptions.accounting
        return cls(
            funds=funds,
            members=members,
            ring_fenced=[fund.prepare(position, scenarios) for fund in position.ring_fenced.values()],
            run_off=run_off,
            units=run_off.units(book, position.unit_price),
            terms=allocate(1, TERMS, **_shared_terms(assumptions)),
            tax=allocate(
                1,
                TAX,
                rate=tax.rate,
                opening_losses=tax.opening_losses,
                loss_allowance=law.loss_allowance,
                loss_share=law.loss_share,
                carry_forward=tax.carry_losses_forward,
            ),
            market=_market(position, scenarios),
            zero_coupon=scenarios.zero_coupon[:, :reach],
        )

    def block(self, start: int) -> Block:
        """LANES scenarios from `start`. Past the last one, lanes repeat it with no weight."""
        years, maturities, count = self.zero_coupon.shape
        used = min(LANES, count - start)
        lanes = slice(start, start + LANES) if used == LANES else np.minimum(np.arange(start, start + LANES), count - 1)
        market = allocate(years, MARKET, **{name: series[:, lanes] for name, series in self.market.items()})
        market["weight"][:, used:] = 0.0
        return Block(market, allocate((years, maturities), PRICE, price=self.zero_coupon[:, :, lanes]))


def _cohorts(position: Position) -> tuple[Records, Records]:
    book = position.book
    reserve, death = book.cohort_death_rates(book.euro.reserve)
    policies, policy_death = book.cohort_death_rates(book.euro.policies)
    names = ("guaranteed_rate", "profit_share", "lapse_factor", "lapse_limit", "instant_lapse")
    terms = {name: book.column(name) for name in names}
    path, (least, most) = book.cohorts["lapse_path"].to_numpy(), book.lapse_bounds()
    return (
        allocate(
            reserve.size, COHORT, reserve=reserve, policies=policies, loading=book.column("euro_loading"), **terms
        ),
        allocate(
            (book.horizon, reserve.size),
            DECREMENTS,
            death=death.T,
            policy_death=policy_death.T,
            lapse=book.lapses[path].T,
            partial_lapse=book.partial_lapses[path].T,
            least_lapse=least.T,
            most_lapse=most.T,
            maturity=book.maturities().T,
        ),
    )


def _shared_terms(assumptions: Assumptions) -> dict[str, float]:
    corridor, law = assumptions.dynamic_lapse, assumptions.accounting
    return {
        **assumptions.expenses.amounts(),
        **corridor.model_dump(include={"alpha", "beta", "gamma", "delta"}),
        **law.model_dump(include={"financial_share", "technical_share", "impairment_threshold", "pre_share"}),
        **{f"repo_{name}": value for name, value in assumptions.repo},
        "retrocessions": assumptions.unit_linked.retrocessions,
        "lowest_extra_lapse": corridor.minimum,
        "highest_extra_lapse": corridor.maximum,
        "tax_rate": assumptions.tax.rate,
        "levy_rate": assumptions.tax.social_levies,
    }


def _fund(position: Position, name: str, cohorts: Records, decrements: Records) -> Fund:
    assets, settings = position.assets, position.funds[name]
    held = assets.where("portfolio", name)
    longest = int(np.ceil(assets.flows.of(held).time.max(initial=0.0)))
    length = position.book.horizon + max(longest, settings.reinvestment_maturity) + 2
    ladders = [
        bonds.ladder(
            assets.flows.of(held & assets.where("class", *classes)),
            assets.market_value,
            assets.book_value,
            position.curve,
            length,
        )
        for classes in list(POOLS.values())[:LADDERS]
    ]
    mix = np.array([dict(settings.target_mix or {}).get(pool, 0.0) for pool in POOLS])  # type: ignore[call-overload]
    value, book = assets.by_pool(name, assets.market_value), assets.by_pool(name, assets.book_value)
    terms = allocate(
        1,
        TERMS,
        **_shared_terms(position.assumptions),
        **settings.model_dump(include=set(TERMS.names or ()) - {"target_mix"}),
        value=value,
        book=book,
        target_mix=mix / mix.sum(),
        # Cash is carried at its value, so a shock to it, such as a currency's fall, goes straight to the surplus.
        surplus=position.surplus(name) + value[-1] - book[-1],
        longest_bond=longest,
    )
    flows, books = (np.array(part) for part in zip(*ladders, strict=True))
    return Fund(terms, cohorts, decrements, flows, books)


def _market(position: Position, scenarios: Scenarios) -> dict[str, Floats]:
    def from_year_0(yearly: Floats) -> Floats:
        return np.concatenate([np.ones((1, scenarios.count)), yearly])

    def growth(index: Floats) -> Floats:
        return index[1:] / index[:-1]

    expected = scenarios.zero_coupon[:, EXPECTED_RATE_MATURITY - 1] ** (-1 / EXPECTED_RATE_MATURITY) - 1
    expected[0] = position.assumptions.opening_expected_rate
    inflation = growth(scenarios.price_index) + position.extra_inflation[:, None]
    return {
        "weight": scenarios.deflator,
        "equity_growth": from_year_0(growth(scenarios.equity)),
        "property_growth": from_year_0(growth(scenarios.real_estate)),
        "cash_rate": from_year_0(1 / scenarios.zero_coupon[:-1, 0]) - 1,
        "expected_rate": expected,
        "expense_index": from_year_0(np.cumprod(inflation, axis=0)),
        "unit_price": unit_prices(scenarios, position.assumptions.unit_linked),
    }
