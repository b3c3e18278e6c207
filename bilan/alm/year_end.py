"""The company after one year of one scenario: all that next year's closing starts from."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bilan.alm.engine import BlockRun
from bilan.alm.kernel_inputs import KernelInputs
from bilan.alm.position import Position
from bilan.esg.scenarios import Scenarios
from bilan.estimates import Floats, ratio
from schemas.accounts import LINES
from schemas.classes import UNIT_LINKED
from schemas.funds import MAIN


@dataclass(frozen=True)
class Contracts:
    """By row of the model points. `unit_linked_reserve` is [contract, fund of `UnitLinked.all_funds`], in money.

    The rates are missing where a contract has nothing in a euro fund's projection.
    """

    euro_reserve: Floats
    unit_linked_reserve: Floats
    euro_policies: Floats
    unit_linked_policies: Floats
    credited_rate: Floats
    expected_rate: Floats


@dataclass(frozen=True)
class YearEnd:
    """`accounts` are year 1's lines by portfolio, and `funds` the fields of each fund's `FUND_STATE`.

    `revaluation` multiplies the later payments of each row of annuities. `carried` are the settings, by dotted key, that
    hold what policyholders remember.
    """

    accounts: dict[str, dict[str, float]]
    funds: dict[str, dict[str, Any]]
    contracts: Contracts
    revaluation: Floats
    carried: dict[str, float]

    def total(self, *lines: str) -> float:
        return sum(accounts[line] for accounts in self.accounts.values() for line in lines)


def year_end(position: Position, path: Scenarios) -> YearEnd:
    """`path` is one scenario, used as it stands, over the book's horizon, which must be beyond year 1."""
    if position.book.horizon < 2 or position.ring_fenced:
        raise ValueError("a roll needs a horizon of 2 or more, and no ring-fenced fund")
    inputs = KernelInputs.of(position, path)
    run = BlockRun.of(inputs, 0, value_cohorts=True, years=2)
    market, growth = inputs.market, inputs.unit_market["growth"][1, :, 0]
    returns = zip(position.assumptions.unit_linked.all_funds(), growth - 1, strict=True)
    return YearEnd(
        accounts={
            name: {line: float(years[1][line][0]) for line in LINES}
            for name, years in zip((*position.funds, UNIT_LINKED), run.accounts, strict=True)
        },
        funds={
            name: {field: work.fund[0][field][..., 0][()] for field in work.fund.dtype.names}
            for name, work in zip(position.funds, run.workspaces, strict=True)
        },
        contracts=_contracts(position, inputs, run),
        revaluation=_revaluation(inputs, run),
        carried={
            "behaviour.opening_expected_rate": float(market["expected_rate"][1, 0]),
            "behaviour.opening_equity_return": float(market["equity_growth"][1, 0] - 1),
            **{f"{_section(name)}.last_return": float(rate) for name, rate in returns},
        },
    )


def _section(unit_fund: str) -> str:
    return "unit_linked" if unit_fund == MAIN else f'unit_linked.funds."{unit_fund}"'


def _revaluation(inputs: KernelInputs, run: BlockRun) -> Floats:
    """Each cohort's reserve, over what was planned."""
    if (plan := inputs.plan) is None:
        return np.zeros(0)
    planned = plan.by_cohort("reserve", plan.reserves)[:, 1]
    reserves = np.zeros_like(planned)
    for fund, work in zip(inputs.funds, run.workspaces, strict=True):
        reserves[plan.members(fund)] = work.annuities["reserve"][:, 0]
    return ratio(reserves, planned)[plan.rows["cohort"]]


def _contracts(position: Position, inputs: KernelInputs, run: BlockRun) -> Contracts:
    """Each cohort's state per unit alive, by the holding that it opened with, times what each contract has alive."""
    book, run_off, apart = position.book, inputs.run_off, ~position.tied
    size, growth = len(book.cohorts), inputs.unit_market["growth"][1, :, 0]
    reserves, policies = np.zeros((2, size, 1 + growth.size)), np.zeros((2, size, 2))
    reserves[1, :, 1:] = (
        (apart * run_off.units_left[:, 1])[:, None] * position.unit_shares * position.unit_prices * growth
    )
    policies[1, :, 1] = apart * run_off.policies_left[:, 1]
    credited, expected = np.full((2, size), np.nan)
    for members, work in zip(inputs.members.values(), run.workspaces, strict=True):
        state = {name: lanes[..., 0] for name, lanes in work.cohorts._asdict().items()}
        units = state.get("units", np.zeros((members.rows.size, growth.size)))
        amounts = ratio(np.column_stack([state["reserve"], units]), members.reserves[:, 1:2])
        counts = np.column_stack([state["policies"], state.get("unit_policies", 0 * state["policies"])])
        for holding, opened in enumerate((members.euro, members.units)):
            reserves[holding, members.rows[opened]] = amounts[opened]
            policies[holding, members.rows[opened]] = ratio(counts, members.policies[:, 1:2])[opened]
        credited[members.rows] = work.year_ends[1]["rate"][:, 0]
        expected[members.rows] = state.get("expected_rate", inputs.market["expected_rate"][1, 0])
    alive, holdings = 1 - book.death_rates[book.life, :1], list(enumerate((book.euro, book.unit_linked)))
    amounts = alive * sum(each.reserve[:, None] * reserves[index, book.cohort] for index, each in holdings)
    counts = alive * sum(each.policies[:, None] * policies[index, book.cohort] for index, each in holdings)
    return Contracts(
        amounts[:, 0], amounts[:, 1:], counts[:, 0], counts[:, 1], credited[book.cohort], expected[book.cohort]
    )
