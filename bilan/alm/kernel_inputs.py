"""A position and its scenarios, laid out for the kernel. All that does not depend on the scenario is done here, once."""

from dataclasses import dataclass

import numpy as np

from bilan.alm.annuities import Plan, no_annuitants
from bilan.alm.book import Book
from bilan.alm.joint_inputs import JointInputs, Members
from bilan.alm.kernel.layout import (
    COHORT,
    DECREMENTS,
    LANES,
    MARKET,
    PRICE,
    TAX,
    TERMS,
    UNIT_MARKET,
    Block,
    Fund,
    Records,
    allocate,
)
from bilan.alm.ladders import Ladders
from bilan.alm.market_series import market_series, unit_series
from bilan.alm.position import Assumptions, Position
from bilan.alm.ring_fenced import Projector
from bilan.alm.unit_linked import RunOff
from bilan.esg.scenarios import Scenarios
from bilan.estimates import Floats, ratio
from schemas.base import Corridor
from schemas.classes import POOLS

_TAIL_MATURITIES = 30  # of the zero-coupons that price annuities at the horizon
_AS_STATED = (
    *("ppb", "capitalisation_reserve", "pre", "last_credited_rate", "last_extra_rate", "debit_balance"),
    *("dividend_yield", "rent_yield", "gains_realised", "reinvestment_maturity", "margin_limit"),
)


@dataclass(frozen=True)
class KernelInputs:
    """The series of `market`, `unit_market` and each fund's `variable_bonds` end in the axis of scenarios.

    `joint` is absent when no contract needs more than the plain laws, and `plan` when there are no annuities.
    """

    funds: dict[str, Fund]
    members: dict[str, Members]
    variable_bonds: dict[str, dict[str, Floats] | None]
    joint: JointInputs | None
    plan: Plan | None
    ring_fenced: list[Projector]
    run_off: RunOff
    units: Records
    terms: Records
    tax: Records
    market: dict[str, Floats]
    unit_market: dict[str, Floats]
    zero_coupon: Floats

    @classmethod
    def of(cls, position: Position, scenarios: Scenarios) -> "KernelInputs":
        """The scenarios must already be on the position's curves."""
        book, market, run_off = position.book, market_series(position, scenarios), RunOff.of(position.book)
        if scenarios.horizon != book.horizon:
            raise ValueError(f"the book runs for {book.horizon} years and the scenarios for {scenarios.horizon}")
        reserves = np.stack([book.alive(each.reserve) for each in (book.euro, book.unit_linked)])
        policies = np.stack([book.alive(each.policies) for each in (book.euro, book.unit_linked)])
        members = {name: Members.of(position, name, reserves, policies) for name in position.funds}
        plan = Plan.of(position.annuities, position.curve) if position.annuities else None
        tails = min(_TAIL_MATURITIES, scenarios.maturities) if plan else 1
        funds, variable_bonds = {}, {}
        for name, own in members.items():
            terms, ladders = _assets(position, name)
            annuitants = plan.annuitants(name, book.horizon, tails) if plan else no_annuitants(book.horizon)
            cohorts = _cohorts(book, own, terms[0]["last_credited_rate"])
            funds[name] = Fund(terms, cohorts, _decrements(book, own), ladders.flows, ladders.books, annuitants)
            _check_reach(_reach(funds[name]), scenarios)
            variable_bonds[name] = ladders.variable_bonds(scenarios, market["cash_rate"])
        return cls(
            funds=funds,
            members=members,
            variable_bonds=variable_bonds,
            joint=JointInputs.of(position, scenarios, market, members) if position.follows_laws else None,
            plan=plan,
            ring_fenced=[fund.prepare(position, scenarios) for fund in position.ring_fenced.values()],
            run_off=run_off,
            units=run_off.units(reserves[1], policies[1], position),
            terms=allocate(1, TERMS, **_shared_terms(position.assumptions)),
            tax=_tax(position.assumptions),
            market=market,
            unit_market=unit_series(position, scenarios),
            zero_coupon=scenarios.zero_coupon[:, : max([tails, *map(_reach, funds.values())])],
        )

    def block(self, start: int) -> Block:
        """LANES scenarios from `start`. Past the last one, lanes repeat it with no weight."""
        market = on_lanes(self.market, MARKET, start)
        market["weight"][:, self.zero_coupon.shape[-1] - start :] = 0.0
        prices = on_lanes({"price": self.zero_coupon}, PRICE, start)
        return Block(market, prices, on_lanes(self.unit_market, UNIT_MARKET, start))


def on_lanes(series: dict[str, Floats], dtype: np.dtype, start: int) -> Records:
    """Records of the scenarios from `start`, out of one array for each field."""
    *shape, count = next(iter(series.values())).shape
    stop = start + LANES
    lanes = slice(start, stop) if stop <= count else np.minimum(np.arange(start, stop), count - 1)
    return allocate(tuple(shape), dtype, **{name: values[..., lanes] for name, values in series.items()})


def _reach(fund: Fund) -> int:
    return int(max(fund.terms[0]["longest_bond"], fund.terms[0]["reinvestment_maturity"]))


def _check_reach(reach: int, scenarios: Scenarios) -> None:
    if reach > scenarios.maturities:
        raise ValueError(f"bonds run for {reach} years and the scenarios' prices for {scenarios.maturities}")


def _cohorts(book: Book, members: Members, last_credited_rate: float) -> Records:
    names = ("guaranteed_rate", "profit_share", "lapse_factor", "lapse_limit", "instant_lapse")
    own_rate = book.column("last_credited_rate")[members.rows]
    return allocate(
        members.rows.size,
        COHORT,
        reserve=members.euro_reserve,
        policies=members.euro_policies,
        loading=book.column("euro_loading")[members.rows],
        last_credited_rate=np.where(np.isnan(own_rate), last_credited_rate, own_rate),
        **{name: book.column(name)[members.rows] for name in names},
    )


def _decrements(book: Book, members: Members) -> Records:
    def death_rates(alive: Floats) -> Floats:
        return ratio(alive[:, :-1] - alive[:, 1:], alive[:, :-1])

    rows, (least, most) = members.rows, book.lapse_bounds()
    path = book.cohorts["lapse_path"].to_numpy()[rows]
    return allocate(
        (book.horizon, rows.size),
        DECREMENTS,
        death=death_rates(members.reserves).T,
        policy_death=death_rates(members.policies).T,
        lapse=book.lapses[path].T,
        partial_lapse=book.partial_lapses[path].T,
        least_lapse=least[rows].T,
        most_lapse=most[rows].T,
        maturity=book.maturities()[rows].T,
    )


def _shared_terms(assumptions: Assumptions) -> dict[str, float]:
    corridor, law = assumptions.groups[""].dynamic_lapse, assumptions.accounting
    assert isinstance(corridor, Corridor)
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


def _tax(assumptions: Assumptions) -> Records:
    tax, law = assumptions.tax, assumptions.accounting
    return allocate(
        1,
        TAX,
        rate=tax.rate,
        opening_losses=tax.opening_losses,
        loss_allowance=law.loss_allowance,
        loss_share=law.loss_share,
        carry_forward=tax.carry_losses_forward,
    )


def _assets(position: Position, name: str) -> tuple[Records, Ladders]:
    """A fund's `TERMS`, and its bonds."""
    assets, settings = position.assets.on(position.curve, position.inflation), position.funds[name]
    held = assets.where("portfolio", name)
    longest = int(np.ceil(assets.flows.of(held).time.max(initial=0.0)))
    length = position.book.horizon + max(longest, settings.reinvestment_maturity) + 2
    mix, impairments = (
        np.array([dict(by_pool).get(pool, 0.0) for pool in POOLS])  # type: ignore[call-overload]
        for by_pool in (settings.target_mix or {}, settings.impairments)
    )
    value, book = assets.by_pool(name, assets.market_value), assets.by_pool(name, assets.book_value)
    terms = allocate(
        1,
        TERMS,
        **_shared_terms(position.assumptions),
        **{key: getattr(settings, key) for key in _AS_STATED},
        marginal=settings.reallocation == "marginal",
        value=value,
        book=book + impairments,
        impairment=impairments.sum(),
        target_mix=mix / mix.sum(),
        # Cash is carried at its value, so a shock to it, such as a currency's fall, goes straight to the surplus.
        surplus=position.surplus(name) + value[-1] - book[-1],
        longest_bond=longest,
    )
    return terms, Ladders.of(assets, held, position.curve, position.inflation, length)
