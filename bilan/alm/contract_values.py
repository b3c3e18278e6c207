"""Each contract's own best estimate, from the projection of its cohort.

A contract's value is linear in its chances of being alive, so the cohort's mean deflated flows per unit give it with no
second projection, under its own death rates or shocked ones.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bilan.alm.book import Book, Holding, survival
from bilan.alm.joint_inputs import Members
from bilan.alm.kernel.compiler import entry_point
from bilan.alm.kernel_inputs import KernelInputs
from bilan.alm.position import Position
from bilan.estimates import Floats, Integers, ratio


@dataclass(frozen=True)
class UnitValues:
    """[cohort, year from 0]: the value of a reserve of 1, and of one policy, per unit of the chance of being alive then."""

    reserve: Floats
    policy: Floats


@dataclass(frozen=True)
class ContractValues:
    """`euro` and `unit_linked` value what each support pays for its own holding. Where money switches, `switched` holds
    what unit-linked business pays for the euro holding, and the reverse. `annuities` are best estimates, by row."""

    euro: UnitValues
    unit_linked: UnitValues
    switched: tuple[UnitValues, UnitValues] | None = None
    annuities: Floats | None = None

    @classmethod
    def of(cls, position: Position, inputs: KernelInputs, means: dict[str, list[Floats]]) -> "ContractValues":
        book = position.book
        euro, from_units = _by_holding(book, inputs, means["euro"], lambda members: members.euro_reserve)
        for fund, values in zip(inputs.ring_fenced, means["ring_fenced"], strict=True):
            euro.reserve[fund.members], euro.policy[fund.members] = values
        unit_linked, annuities = _unit_linked(position, inputs), _annuities(inputs, means["annuities"])
        if not position.tied.any():
            return cls(euro, unit_linked, None, annuities)
        prices = (position.unit_shares * position.unit_prices).sum(axis=1)
        from_euro, tied = _by_holding(
            book,
            inputs,
            means["unit_linked"],
            lambda members: (members.reserves[:, 0] - members.euro_reserve) * prices[members.rows],
        )
        unit_linked.reserve[position.tied] = tied.reserve[position.tied]
        unit_linked.policy[position.tied] = tied.policy[position.tied]
        return cls(euro, unit_linked, (from_euro, from_units), annuities)

    def best_estimates(self, book: Book, death_rates: Floats | None = None) -> tuple[Floats, Floats]:
        """Of what the euro fund pays on each contract, and of what unit-linked business pays, before leakage."""
        (euro, from_euro), (unit_linked, from_units) = self._parts(book, death_rates)
        return euro + from_units, unit_linked + from_euro

    def by_holding(self, book: Book) -> tuple[Floats, Floats]:
        """Of each contract's opening euro reserve and of its unit-linked one, whichever support pays."""
        (euro, from_euro), (unit_linked, from_units) = self._parts(book, None)
        return euro + from_euro, unit_linked + from_units

    def _parts(self, book: Book, death_rates: Floats | None) -> list[tuple[Floats, Floats]]:
        alive = survival(book.death_rates if death_rates is None else death_rates)

        def value(holding: Holding, values: UnitValues | None) -> Floats:
            if values is None:
                return np.zeros(book.cohort.size)
            on_reserve = holding.reserve * _expected(values.reserve, alive, book.cohort, book.life)
            return on_reserve + holding.policies * _expected(values.policy, alive, book.cohort, book.life)

        parts = zip(
            (book.euro, book.unit_linked), (self.euro, self.unit_linked), self.switched or (None, None), strict=True
        )
        return [(value(holding, own), value(holding, switched)) for holding, own, switched in parts]


def _by_holding(
    book: Book, inputs: KernelInputs, means: list[Floats], surrender_value: Callable[[Members], Floats]
) -> tuple[UnitValues, UnitValues]:
    """What one support pays, for euro holdings and for unit-linked ones. An instant lapse pays the `surrender_value`."""
    reserve, policy = np.zeros((2, 2, len(book.cohorts), book.horizon + 1))
    for members, values in zip(inputs.members.values(), means, strict=True):
        on_reserves, on_policies = np.zeros((2, *members.reserves.shape))
        on_reserves[:, :-1], on_survivors, on_policies[:, :-1] = values.T
        on_reserves[:, 1:] += on_survivors
        on_reserves[:, 0] += book.column("instant_lapse")[members.rows] * surrender_value(members)
        for holding, opened in enumerate((members.euro, members.units)):
            reserve[holding, members.rows[opened]] = ratio(on_reserves, members.reserves)[opened]
            policy[holding, members.rows[opened]] = ratio(on_policies, members.policies)[opened]
    return UnitValues(reserve[0], policy[0]), UnitValues(reserve[1], policy[1])


def _unit_linked(position: Position, inputs: KernelInputs) -> UnitValues:
    """As if no cohort were tied."""
    run_off, expenses, market = inputs.run_off, position.assumptions.expenses, inputs.market
    deflator, price = market["weight"][1:], inputs.unit_market["price"]
    on_opening = expenses.on_reserves * market["reserve_expense_index"][1:] + expenses.on_assets
    on_opening -= position.assumptions.unit_linked.retrocessions
    at_end, charges = (
        np.einsum("cf,yf->cy", position.unit_shares * position.unit_prices, (weight[:, None] * each).mean(axis=2))
        for weight, each in ((deflator, price[1:]), (deflator * on_opening, price[:-1]))
    )
    opening = run_off.units_left[:, :-1]
    per_reserve, per_policy = np.zeros((2, *run_off.units_left.shape))
    per_reserve[:, 0] = run_off.instant_lapse * (position.unit_shares * position.unit_prices).sum(axis=1)
    per_reserve[:, :-1] += opening * (at_end + charges)
    per_reserve[:, 1:] -= opening * (1 - run_off.lapses - run_off.maturities) * at_end
    per_reserve[:, -1] += run_off.units_left[:, -1] * at_end[:, -1]
    indexed = (deflator * market["expense_index"][1:]).mean(axis=1)
    per_policy[:, :-1] = run_off.policies_left[:, :-1] * expenses.per_policy * indexed
    return UnitValues(per_reserve, per_policy)


def _annuities(inputs: KernelInputs, means: list[Floats]) -> Floats | None:
    if inputs.plan is None:
        return None
    cohorts = np.concatenate([inputs.plan.members(fund) for fund in inputs.funds])
    return inputs.plan.best_estimates(np.concatenate(means, axis=1)[:, np.argsort(cohorts)])


@entry_point
def _expected(values: Floats, alive: Floats, cohort: Integers, life: Integers) -> Floats:
    expected = np.zeros(cohort.size)
    for contract in range(cohort.size):
        for year in range(values.shape[1]):
            expected[contract] += values[cohort[contract], year] * alive[life[contract], year]
    return expected
