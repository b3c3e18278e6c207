"""The whole projection against a compiled loop that does the liability step and nothing else, on one core."""

import numba
import numpy as np

from benchmarks.kernel import CELLS, SCENARIOS, numpy_liabilities, unmergeable_book
from benchmarks.measure import Result, in_turns, report, times_as_long
from bilan.alm.kernel.layout import LANES, NUMBER, Records, States, allocate
from bilan.alm.kernel_inputs import KernelInputs
from bilan.alm.projection import value

_VALUES = np.dtype([(name, np.float64, (LANES,)) for name in ("reserve", "shadow")])


@numba.njit(nogil=True, error_model="numpy")
def _block(
    terms: Records, cohorts: Records, decrements: Records, market: Records, states: States, values: Records
) -> None:
    """Years are outermost, as in any model where the fund's yield depends on last year's exits."""
    law, total = terms[0], values[0]
    beta, gamma, highest, lowest = law.beta, law.gamma, law.highest_extra_lapse, law.lowest_extra_lapse
    rising, falling = 1 / (beta - law.alpha), 1 / (law.delta - gamma)
    per_policy, on_reserves, levy_rate = law.per_policy, law.on_reserves, law.levy_rate
    for c in range(len(cohorts)):
        for s in range(LANES):
            states.reserve[c, s] = states.guaranteed_reserve[c, s] = cohorts[c].reserve
            states.policies[c, s] = cohorts[c].policies
            states.rate[c, s] = max(cohorts[c].guaranteed_rate, law.last_credited_rate)
    for year in range(1, len(market)):
        last, now = market[year - 1], market[year]
        for c in range(len(cohorts)):
            cohort, exits = cohorts[c], decrements[year - 1, c]
            guaranteed, share, loading = cohort.guaranteed_rate, cohort.profit_share, cohort.loading
            lapse, alive, holders = exits.lapse, 1 - exits.death, 1 - exits.policy_death
            guaranteed_levy = levy_rate * max(guaranteed, 0.0)
            for s in range(LANES):
                gap = states.rate[c, s] - last.expected_rate[s]
                extra = highest * min(max((beta - gap) * rising, 0.0), 1.0)
                extra += lowest * min(max((gap - gamma) * falling, 0.0), 1.0)
                kept = 1 - min(max(lapse + extra, 0.0), 1.0)
                staying, reserve, shadow = alive * kept, states.reserve[c, s], states.guaranteed_reserve[c, s]
                expenses = per_policy * now.expense_index[s] * states.policies[c, s] + on_reserves * reserve
                leaving = (1 - staying) * (1 + guaranteed)
                rate = max(guaranteed, share * now.expected_rate[s] - loading)
                levy = levy_rate * max(rate, 0.0)
                total.reserve[s] += now.weight[s] * (reserve * (leaving + staying * levy) + expenses)
                total.shadow[s] += now.weight[s] * (shadow * (leaving + staying * guaranteed_levy) + expenses)
                states.reserve[c, s] = reserve * staying * (1 + rate - levy)
                states.guaranteed_reserve[c, s] = shadow * staying * (1 + guaranteed - guaranteed_levy)
                states.policies[c, s] *= holders * kept
                states.rate[c, s] = rate


def bare_liabilities(inputs: KernelInputs) -> np.ndarray:
    """The work of `numpy_liabilities`, in one pass and in the kernel's own layout."""
    fund, starts = inputs.funds["general"], range(0, SCENARIOS, LANES)
    states = States._make(allocate((len(fund.cohorts), LANES), NUMBER) for _ in States._fields)
    values = allocate(len(starts), _VALUES)
    for index, start in enumerate(starts):
        _block(fund.terms, fund.cohorts, fund.decrements, inputs.block(start).market, states, values[index:])
    return np.array([values[name].ravel() for name in _VALUES.names])


def measure() -> list[Result]:
    position, scenarios = unmergeable_book()
    inputs = KernelInputs.of(position, scenarios)
    np.testing.assert_allclose(bare_liabilities(inputs), numpy_liabilities(inputs), rtol=1e-10)
    bare, whole = in_turns(lambda: bare_liabilities(inputs), lambda: value(position, scenarios, threads=1))
    cost = times_as_long(whole, bare)
    measured = f"{cost:.2f} times its {min(bare) / CELLS * 1e9:.2f} ns a cell"
    return [Result("Whole projection against a bare compiled liability loop", measured, "1.5 times", cost <= 1.5)]


if __name__ == "__main__":
    report(measure())
