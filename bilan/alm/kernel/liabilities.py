"""The steps that visit every euro cohort. They are nearly all of a large projection's cost.

A year makes two passes. One sums what the cohorts are owed. The other credits each, and takes its exits of the next year
while it is still in the cache: they depend on nothing that the fund does in between.
"""

from bilan.alm.kernel.compiler import cohort_step, compiled, inlined
from bilan.alm.kernel.joint_layout import JointStates
from bilan.alm.kernel.layout import LANES, Block, Fund, Lanes, Record, Records, States, Workspace
from bilan.alm.kernel.rows import fetch_after, row

EitherState = States | JointStates


@compiled
def clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inlined
def state_of(states: States, c: int) -> States:
    return States(
        row(states.rate, 0), row(states.reserve, c), row(states.guaranteed_reserve, c), row(states.policies, c)
    )


@compiled
def open_cohorts(states: States, cohorts: Records, first_year: Record) -> None:
    """Set each cohort to its opening state, less any mass lapse at the closing date."""
    leaving = 0.0
    for c in range(len(cohorts)):
        state, cohort = state_of(states, c), cohorts[c]
        leaving += cohort.reserve * cohort.instant_lapse
        for s in range(LANES):
            state.reserve[s] = state.guaranteed_reserve[s] = cohort.reserve * (1 - cohort.instant_lapse)
            state.policies[s] = cohort.policies * (1 - cohort.instant_lapse)
    for s in range(LANES):
        first_year.instant_lapses[s] = leaving


@compiled
def shocked_lapse(rate: float, factor: float, limit: float, least: float, most: float) -> float:
    """A lapse rate after the shock of Art. 142: scaled, but lowered by no more than `limit`."""
    rate = clip(rate, 0.0, 1.0)
    return clip(max(factor * rate, rate - limit), least, most)


@compiled
def dynamic_lapse(
    gap: float, beta: float, gamma: float, rising: float, falling: float, low: float, high: float
) -> float:
    """The corridor, with its two slopes worked out beforehand."""
    return clip(rising * (beta - gap), 0.0, high) + clip(falling * (gap - gamma), low, 0.0)


@compiled
def turn_year(inputs: Fund, block: Block, work: Workspace, accounts: Records, year: int) -> None:
    """Credit a year, unless it is year 0, and take the exits of the next, unless the accounts stop there."""
    terms, fund, now, states = inputs.terms[0], work.fund[0], accounts[year], work.cohorts
    for c in range(len(inputs.cohorts)):
        state, cohort = state_of(states, c), inputs.cohorts[c]
        if year > 0:
            credit(state, cohort, row(now.expected_rate, 0), terms.levy_rate, fund, now, work.totals[year - 1])
        else:
            recall_rate(state, cohort)
        if work.values.size:
            keep_year_end(state, work.year_ends[year % 2, c])
        if year + 1 < len(accounts):
            rates, market = inputs.decrements[year, c], block.market
            fetch_after(cohort)
            fetch_after(rates)
            take_exits(state, cohort, rates, terms, market[year], market[year + 1], work.totals[year])


@compiled
def recall_rate(state: EitherState, cohort: Record) -> None:
    for s in range(LANES):
        state.rate[s] = max(cohort.guaranteed_rate, cohort.last_credited_rate)


@compiled
def keep_year_end(state: EitherState, end: Record) -> None:
    for s in range(LANES):
        end.reserve[s], end.rate[s], end.policies[s] = state.reserve[s], state.rate[s], state.policies[s]


@cohort_step
def take_exits(
    state: States, cohort: Record, year: Record, terms: Record, last: Record, market: Record, total: Record
) -> None:
    """Deaths, then lapses, then maturities. Leavers earn the guaranteed rate, and so does all of the shadow reserve."""
    beta, gamma, highest, lowest = terms.beta, terms.gamma, terms.highest_extra_lapse, terms.lowest_extra_lapse
    rising, falling = highest / (beta - terms.alpha), lowest / (terms.delta - gamma)
    guaranteed, loading, profit_share = cohort.guaranteed_rate, cohort.loading, cohort.profit_share
    factor, limit, least, most = cohort.lapse_factor, cohort.lapse_limit, year.least_lapse, year.most_lapse
    death, lapse, partial, maturity = year.death, year.lapse, year.partial_lapse, year.maturity
    guaranteed_growth = 1 + guaranteed - terms.levy_rate * max(guaranteed, 0.0)
    policy_survival = (1 - year.policy_death) * (1 - maturity)
    for s in range(LANES):
        gap = state.rate[s] - last.expected_rate[s]
        extra = dynamic_lapse(gap, beta, gamma, rising, falling, lowest, highest)
        surrender = shocked_lapse(lapse + partial + extra, factor, limit, least, most)
        closure = 1.0 if surrender >= 1 else shocked_lapse(lapse + extra, factor, limit, least, most)
        persistence = (1 - death) * (1 - surrender) * (1 - maturity)

        opening, shadow = state.reserve[s], state.guaranteed_reserve[s]
        survivors = opening * ((1 - death) * (1 + guaranteed))
        staying, shadow_closing = opening * persistence, shadow * persistence * guaranteed_growth
        total.opening[s] += opening
        total.policies[s] += state.policies[s]
        total.staying[s] += staying
        total.deaths[s] += opening * (death * (1 + guaranteed))
        total.lapses[s] += survivors * surrender
        total.maturities[s] += survivors * (1 - surrender) * maturity
        total.guaranteed_benefits[s] += shadow * (1 + guaranteed) - shadow_closing
        total.guaranteed_closing[s] += shadow_closing
        total.guaranteed_interest[s] += opening * guaranteed
        total.staying_interest[s] += staying * guaranteed
        total.loadings[s] += opening * loading
        total.profit_shares[s] += opening * profit_share
        total.expected_bonus[s] += staying * max(market.expected_rate[s] - guaranteed, 0.0)

        state.reserve[s] = staying
        state.guaranteed_reserve[s] = shadow_closing
        state.policies[s] *= policy_survival * (1 - closure)


@compiled
def contractual_rate(guaranteed: float, profit_share: float, loading: float, asset_yield: float) -> float:
    return max(guaranteed, profit_share * asset_yield - loading)


@compiled
def credited_rate(contractual: float, expected: float, progress: float, extra: float) -> float:
    """The contractual rate, the fund's share of the way to the target, and any extra rate."""
    return contractual + (progress * max(expected - contractual, 0.0) + extra)


@compiled
def sum_entitlements(states: States, cohorts: Records, now: Record, total: Record) -> None:
    for c in range(len(cohorts)):
        add_entitlements(state_of(states, c), cohorts[c], row(now.expected_rate, 0), now, total)


@cohort_step
def add_entitlements(state: EitherState, cohort: Record, expected: Lanes, now: Record, total: Record) -> None:
    """What the clause costs above the guaranteed rate, and what the `expected` rate would."""
    guaranteed, loading, profit_share = cohort.guaranteed_rate, cohort.loading, cohort.profit_share
    for s in range(LANES):
        contractual = contractual_rate(guaranteed, profit_share, loading, now.asset_yield[s])
        total.contractual_bonus[s] += state.reserve[s] * (contractual - guaranteed)
        total.target_bonus[s] += state.reserve[s] * (max(contractual, expected[s]) - guaranteed)


@cohort_step
def credit(
    state: EitherState, cohort: Record, expected: Lanes, levy_rate: float, fund: Record, now: Record, total: Record
) -> None:
    guaranteed, loading, profit_share = cohort.guaranteed_rate, cohort.loading, cohort.profit_share
    for s in range(LANES):
        rate = contractual_rate(guaranteed, profit_share, loading, now.asset_yield[s])
        rate = credited_rate(rate, expected[s], fund.progress[s], fund.extra_rate[s])
        levy, reserve = levy_rate * max(rate, 0.0), state.reserve[s]
        closing = reserve * (1 + rate - levy)
        state.rate[s], state.reserve[s] = rate, closing
        total.levies[s] += reserve * levy
        total.closing[s] += closing
