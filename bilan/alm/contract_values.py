"""Each contract's own best estimate, from the projection of its cohort.

A contract's value is linear in its chances of being alive, so the cohort's mean deflated flows per unit give it with no
second projection, under its own death rates or shocked ones.
"""

from dataclasses import dataclass

import numpy as np

from bilan.alm.book import Book, survival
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
    euro: UnitValues
    unit_linked: UnitValues

    @classmethod
    def of(
        cls, position: Position, inputs: KernelInputs, cohort_values: list[Floats], ring_fenced: list[Floats]
    ) -> "ContractValues":
        euro = _euro(position.book, inputs, cohort_values)
        for fund, values in zip(inputs.ring_fenced, ring_fenced, strict=True):
            euro.reserve[fund.members], euro.policy[fund.members] = values
        return cls(euro, _unit_linked(position, inputs))

    def best_estimates(self, book: Book, death_rates: Floats | None = None) -> tuple[Floats, Floats]:
        """Of each contract's euro part and of its unit-linked part, before leakage."""
        alive = survival(book.death_rates if death_rates is None else death_rates)
        euro, unit_linked = (
            holding.reserve * _expected(values.reserve, alive, book.cohort, book.life)
            + holding.policies * _expected(values.policy, alive, book.cohort, book.life)
            for values, holding in ((self.euro, book.euro), (self.unit_linked, book.unit_linked))
        )
        return euro, unit_linked


def _euro(book: Book, inputs: KernelInputs, cohort_values: list[Floats]) -> UnitValues:
    on_reserves, on_policies = np.zeros((2, len(book.cohorts), book.horizon + 1))
    for rows, values in zip(inputs.members.values(), cohort_values, strict=True):
        on_opening, on_survivors, on_policies[rows, :-1] = values.T
        on_reserves[rows, :-1] += on_opening
        on_reserves[rows, 1:] += on_survivors
    per_reserve = ratio(on_reserves, book.alive(book.euro.reserve))
    per_reserve[:, 0] += book.column("instant_lapse")
    return UnitValues(per_reserve, ratio(on_policies, book.alive(book.euro.policies)))


def _unit_linked(position: Position, inputs: KernelInputs) -> UnitValues:
    run_off, expenses = inputs.run_off, position.assumptions.expenses
    deflator, price = inputs.market["weight"][1:], inputs.market["unit_price"]
    at_end, at_start = (deflator * price[1:]).mean(axis=1), (deflator * price[:-1]).mean(axis=1)
    opening = run_off.units_left[:, :-1]
    on_opening = expenses.on_reserves + expenses.on_assets - position.assumptions.unit_linked.retrocessions
    per_reserve, per_policy = np.zeros((2, *run_off.units_left.shape))
    per_reserve[:, 0] = run_off.instant_lapse
    per_reserve[:, :-1] += opening * (at_end + on_opening * at_start)
    per_reserve[:, 1:] -= opening * (1 - run_off.lapses - run_off.maturities) * at_end
    per_reserve[:, -1] += run_off.units_left[:, -1] * at_end[-1]
    indexed = (deflator * inputs.market["expense_index"][1:]).mean(axis=1)
    per_policy[:, :-1] = run_off.policies_left[:, :-1] * expenses.per_policy * indexed
    return UnitValues(position.unit_price * per_reserve, per_policy)


@entry_point
def _expected(values: Floats, alive: Floats, cohort: Integers, life: Integers) -> Floats:
    expected = np.zeros(cohort.size)
    for contract in range(cohort.size):
        for year in range(values.shape[1]):
            expected[contract] += values[cohort[contract], year] * alive[life[contract], year]
    return expected
