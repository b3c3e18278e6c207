"""Behaviour laws, and the cohorts that follow them, laid out for the kernel."""

from dataclasses import dataclass

import numpy as np

from bilan.alm import laws
from bilan.alm.kernel.joint_layout import HOLDING, JOINT_COHORT, LAWS, STREAMS
from bilan.alm.kernel.layout import Records, allocate
from bilan.alm.market_series import ten_year_rates
from bilan.alm.position import Position
from bilan.esg.scenarios import Scenarios
from bilan.estimates import Floats, Integers, Mask
from schemas.base import Corridor
from schemas.behaviour import Behaviour


@dataclass(frozen=True)
class Members:
    """A fund's cohorts in the kernel: each one's row of the book, and which of that row's two holdings it opens with.

    Money keeps its own death rate wherever it is switched to, so the two holdings are two cohorts. Multi-support
    contracts, whose reserves are in the same proportions throughout a row, are one. `reserves` and `policies` are the
    amounts alive, as [member, year from 0], and the `euro_` fields are what opens in euro.
    """

    rows: Integers
    euro: Mask
    units: Mask
    reserves: Floats
    policies: Floats
    euro_reserve: Floats
    euro_policies: Floats

    @classmethod
    def of(cls, position: Position, name: str, reserves: Floats, policies: Floats) -> "Members":
        """`reserves` and `policies` are the book's, as [support, cohort, year from 0]."""
        in_fund, tied = (position.book.cohorts["fund"] == name).to_numpy(), position.tied
        euro, units = in_fund & (reserves[0, :, 0] > 0), in_fund & tied & (reserves[1, :, 0] > 0)
        together = euro & units & (position.book.column("multi_support") > 0)
        rows, second = np.nonzero(np.stack([euro, units & ~together], axis=1))
        has_euro, has_units = second == 0, (second == 1) | together[rows]

        def total(amounts: Floats) -> Floats:
            return amounts[0, rows] * has_euro[:, None] + amounts[1, rows] * has_units[:, None]

        opening = (amounts[0, rows, 0] * has_euro for amounts in (reserves, policies))
        return cls(rows, has_euro, has_units, total(reserves), total(policies), *opening)


@dataclass(frozen=True)
class JointInputs:
    """`signals` are [year, group, scenario]. `cohorts` and `holdings` are by fund."""

    laws: Records
    signals: dict[str, Floats]
    cohorts: dict[str, Records]
    holdings: dict[str, Records]

    @classmethod
    def of(
        cls, position: Position, scenarios: Scenarios, market: dict[str, Floats], members: dict[str, Members]
    ) -> "JointInputs":
        groups = position.assumptions.groups
        signals = [_signals(position, scenarios, market, behaviour) for behaviour in groups.values()]
        records = allocate(len(groups), LAWS)
        for record, behaviour, own in zip(records, groups.values(), signals, strict=True):
            for name, value in _parameters(behaviour, own).items():
                record[name] = value
        group = position.book.cohorts["behaviour"].map({name: row for row, name in enumerate(groups)}).to_numpy(int)
        return cls(
            records,
            {name: np.stack([each[name] for each in signals], axis=1) for name in signals[0]},
            {name: _cohorts(position, own, group[own.rows]) for name, own in members.items()},
            {name: _holdings(position, own, group[own.rows]) for name, own in members.items()},
        )


def _parameters(behaviour: Behaviour, signals: dict[str, Floats]) -> dict[str, float]:
    lapses, switching = behaviour.dynamic_lapse, behaviour.switching
    assert isinstance(lapses, Corridor)
    _, credited_weight, cap = laws.expectation_terms(behaviour.expected_rate)
    first, second, third, fourth = switching.breakpoints
    return {
        "beta": lapses.beta,
        "gamma": lapses.gamma,
        "rising": lapses.maximum / (lapses.beta - lapses.alpha),
        "falling": lapses.minimum / (lapses.delta - lapses.gamma),
        "lowest": lapses.minimum,
        "highest": lapses.maximum,
        "credited_weight": credited_weight,
        "cap": cap,
        "switch_slope": laws.switch_slope(switching),
        "switch_from": -laws.ROUNDING if switching.split and not switching.satisfied_switch else -np.inf,
        "second_from": first,
        "second_slope": bool(switching.split) / (second - first),
        "third_from": third,
        "third_slope": bool(switching.split) / (fourth - third),
        "most_added": lapses.maximum + max(signals["extra_lapse"].max(), 0.0),
        "lag": switching.lag,
        "switches_back": signals["switch_back"].any(),
    }


def _signals(
    position: Position, scenarios: Scenarios, market: dict[str, Floats], behaviour: Behaviour
) -> dict[str, Floats]:
    expected, ten_year, inflation = behaviour.expected_rate, ten_year_rates(scenarios), market["inflation"]
    livret_a = laws.livret_a(expected, 1 / scenarios.zero_coupon[:, 0] - 1, inflation)
    gap = market["equity_growth"] - 1 - ten_year
    gap[0] = position.opening_equity_gap
    switch = laws.market_switch(behaviour.switching, np.roll(gap, behaviour.switching.lag, axis=0))
    return {
        "benchmark": laws.expectation_terms(expected)[0] * laws.benchmark(expected, livret_a, ten_year, inflation),
        "extra_lapse": laws.inflation_add_on(behaviour.inflation_lapses, inflation),
        "switch": switch,
        "switch_back": np.clip(-switch, 0.0, 1.0) * (behaviour.switching.law == "corridor"),
    }


def _cohorts(position: Position, members: Members, group: Integers) -> Records:
    book, rows = position.book, members.rows
    expected = book.column("last_expected_rate")[rows]
    return allocate(
        rows.size,
        JOINT_COHORT,
        group=group,
        multi_support=book.column("multi_support")[rows],
        unit_loading=book.column("unit_linked_loading")[rows],
        unit_policies=members.policies[:, 0] - members.euro_policies,
        last_expected_rate=np.where(np.isnan(expected), position.assumptions.opening_expected_rate or 0.0, expected),
    )


def _holdings(position: Position, members: Members, group: Integers) -> Records:
    """A switch goes to the funds of its law's split, or else, all in its first part, to the contract's own."""
    shares, funds = position.unit_shares[members.rows], list(position.assumptions.unit_linked.all_funds())
    destination = shares[:, :, None] * (np.arange(STREAMS) == 0)
    for index, behaviour in enumerate(position.assumptions.groups.values()):
        if split := behaviour.switching.split:
            destination[group == index] = [[fund == name for name in split] for fund in funds] or 0.0
    opening = (members.reserves[:, 0] - members.euro_reserve)[:, None] * shares * position.unit_prices
    return allocate(
        shares.shape, HOLDING, opening=opening, destination=destination, first_part=(destination > 0).argmax(axis=2)
    )
