"""Annuities in payment. A cohort's reserve runs off as planned, times its revaluation so far, and so do its payments."""

from bilan.alm.kernel.compiler import compiled
from bilan.alm.kernel.layout import CASH, LANES, Annuitants, Record, Records
from bilan.alm.kernel.liabilities import contractual_rate, credited_rate


@compiled
def open_annuities(states: Records, cohorts: Records, opening: Record) -> None:
    for c in range(len(cohorts)):
        for s in range(LANES):
            states[c].reserve[s] = states[c].guaranteed_reserve[s] = cohorts[c].reserve
            opening.annuity_reserves[s] += cohorts[c].reserve


@compiled
def pay(
    states: Records,
    annuitants: Annuitants,
    year: int,
    terms: Record,
    fund: Record,
    market: Record,
    now: Record,
    total: Record,
) -> None:
    """Revalued annuities join the fund's profit sharing like savings. Level ones are kept out of it."""
    for c in range(len(states)):
        state, cohort, plan = states[c], annuitants.cohorts[c], annuitants.years[year - 1, c]
        technical, revalued = cohort.guaranteed_rate, 1.0 if c < annuitants.revalued else 0.0
        for s in range(LANES):
            opening = state.opening[s] = state.reserve[s]
            paid, staying = opening * plan.paid, opening * plan.kept
            result, shared = (opening - staying) * (1 + technical) - paid, revalued * opening
            expenses = terms.per_policy * market.expense_index[s] * plan.policies
            expenses += terms.on_reserves * market.reserve_expense_index[s] * opening
            now.annuities[s] += paid
            now.annuity_result[s] += result
            fund.value[CASH, s] -= paid
            total.policies[s] += plan.policies
            total.guaranteed_benefits[s] += state.guaranteed_reserve[s] * plan.paid
            total.opening[s] += shared
            total.staying[s] += revalued * staying
            total.guaranteed_interest[s] += shared * technical
            total.staying_interest[s] += revalued * staying * technical
            total.loadings[s] += shared * cohort.loading
            total.profit_shares[s] += shared * cohort.profit_share
            total.expected_bonus[s] += revalued * staying * max(now.expected_rate[s] - technical, 0.0)
            total.shared_annuity_result[s] += revalued * result
            total.level_opening[s] += opening - shared
            total.level_interest[s] += (opening - shared) * technical
            total.level_closing[s] += (1 - revalued) * staying
            total.level_expenses[s] += (1 - revalued) * expenses
            state.reserve[s] = staying
            state.guaranteed_reserve[s] *= plan.kept * (1 + technical)


@compiled
def sum_entitlements(states: Records, annuitants: Annuitants, now: Record, total: Record) -> None:
    for c in range(annuitants.revalued):
        state, cohort = states[c], annuitants.cohorts[c]
        technical = cohort.guaranteed_rate
        for s in range(LANES):
            contractual = contractual_rate(technical, cohort.profit_share, cohort.loading, now.asset_yield[s])
            total.contractual_bonus[s] += state.reserve[s] * (contractual - technical)
            total.target_bonus[s] += state.reserve[s] * (max(contractual, now.expected_rate[s]) - technical)


@compiled
def revalue(states: Records, annuitants: Annuitants, fund: Record, now: Record) -> None:
    """What is credited above the technical rate raises every later payment. It bears no social levy in the fund."""
    for c in range(len(states)):
        state, cohort = states[c], annuitants.cohorts[c]
        for s in range(LANES):
            rate = contractual_rate(cohort.guaranteed_rate, cohort.profit_share, cohort.loading, now.asset_yield[s])
            rate = credited_rate(rate, now.expected_rate[s], fund.progress[s], fund.extra_rate[s])
            state.reserve[s] *= 1 + (rate if c < annuitants.revalued else cohort.guaranteed_rate)
            now.annuity_reserves[s] += state.reserve[s]


@compiled
def value_tails(states: Records, annuitants: Annuitants, prices: Records, total: Record) -> None:
    """At the horizon, annuitants take the market value of the payments left."""
    for c in range(len(states)):
        for ahead in range(annuitants.tails.shape[1]):
            for s in range(LANES):
                price = annuitants.tails[c, ahead] * prices[ahead].price[s]
                states[c].final_value[s] += states[c].reserve[s] * price
                total.annuity_value[s] += states[c].reserve[s] * price
                total.guaranteed_annuity_value[s] += states[c].guaranteed_reserve[s] * price
