"""What leaves one joint cohort in a year: deaths, lapses and maturities on both supports, then switches between them."""

from bilan.alm.kernel import behaviour
from bilan.alm.kernel.compiler import cohort_step, compiled
from bilan.alm.kernel.joint_layout import STREAMS, JointStates
from bilan.alm.kernel.layout import LANES, Lanes, Record
from bilan.alm.kernel.rows import AHEAD, fetch, row
from bilan.alm.kernel.spans import spans


@cohort_step
def lapse(
    state: JointStates,
    cohort: Record,
    own: Record,
    year: Record,
    law: Record,
    signals: Record,
    is_bounded: bool,
    scratch: Record,
    total: Record,
) -> None:
    """Decide the lapses, and take the exits of policies and of units.

    The multi-support share reacts to the contract's return, on both supports. The rest reacts in euro alone.
    Units are paid at their year-end value, and their loading is taken on what remains.
    """
    multi, loading = own.multi_support, own.unit_loading
    death, policy_survival = year.death, (1 - year.policy_death) * (1 - year.maturity)
    alive = (1 - death) * (1 - year.maturity)
    for s in spans():
        fetch(row(state.policies, AHEAD), s)
        fetch(row(state.unit_policies, AHEAD), s)
        expected, add_on, grown = state.expected_rate[s], signals.extra_lapse[s], scratch.grown[s]
        alone = behaviour.extra_lapse(state.rate[s] - expected, law)
        whole = behaviour.extra_lapse(scratch.contract_rate[s] - expected, law)
        surrender, closure = behaviour.lapse_rates(alone + add_on, whole + add_on, multi, cohort, year, is_bounded)
        unit_surrender, unit_closure = behaviour.lapse_rates(0.0, whole, multi, cohort, year, is_bounded)
        scratch.surrender[s], scratch.unit_surrender[s] = surrender, unit_surrender

        policies, unit_policies = state.policies[s], state.unit_policies[s]
        state.policies[s] = policies * policy_survival * (1 - closure)
        state.unit_policies[s] = unit_policies * policy_survival * (1 - unit_closure)
        total.policies[s] += policies
        scratch.policies[s] += unit_policies

        scratch.deaths[s] += grown * death
        scratch.lapses[s] += grown * (1 - death) * unit_surrender
        scratch.loadings[s] += grown * (alive * loading) * (1 - unit_surrender)
        scratch.unit_kept[s] = (1 - unit_surrender) * (alive * (1 - loading))


@compiled
def mature(state: JointStates, cohort: Record, year: Record, scratch: Record, total: Record) -> None:
    maturing, growth = (1 - year.death) * year.maturity, 1 + cohort.guaranteed_rate
    for s in range(LANES):
        total.maturities[s] += state.reserve[s] * (1 - scratch.surrender[s]) * (maturing * growth)
        scratch.maturities[s] += scratch.grown[s] * (1 - scratch.unit_surrender[s]) * maturing


@cohort_step
def leave_euro(
    state: JointStates,
    cohort: Record,
    multi: float,
    year: Record,
    law: Record,
    signals: Record,
    levy_rate: float,
    with_means: bool,
    scratch: Record,
    total: Record,
) -> None:
    """Decide the switches, and take the exits of the euro reserve. Last year's expected rate then gives way to this year's.

    A switch earns last year's rate, but not the part of it that an expiring PPB vintage forced. The sums behind the
    fund's mean switching and expected rates are only taken `with_means`.
    """
    guaranteed, loading, profit_share = cohort.guaranteed_rate, cohort.loading, cohort.profit_share
    growth, death, levy = 1 + guaranteed, year.death, levy_rate * max(guaranteed, 0.0)
    alive = (1 - death) * (1 - year.maturity)
    for s in spans():
        fetch(row(state.reserve, AHEAD), s)
        fetch(row(state.expected_rate, AHEAD), s)
        fetch(row(state.guaranteed_reserve, AHEAD), s)
        rate = state.rate[s]
        switch, second, third = behaviour.switch_rates(
            rate, scratch.contract_rate[s], state.expected_rate[s], signals.switch_intercept[s], multi, law
        )
        state.expected_rate[s] = expected = min(signals.benchmark[s] + law.credited_weight * rate, rate + law.cap)

        opening, shadow, surrender = state.reserve[s], state.guaranteed_reserve[s], scratch.surrender[s]
        bonus = max(0.0, rate - scratch.extra_rate[s] - guaranteed)
        persistence = alive * (1 - surrender)
        remaining, shadow_remaining = opening * persistence, shadow * persistence
        switched, shadow_switched, worth = remaining * switch, shadow_remaining * switch, remaining * (growth + bonus)
        staying, shadow_closing = remaining * (1 - switch), shadow_remaining * (growth - levy) * (1 - switch)

        state.reserve[s], state.guaranteed_reserve[s] = staying, shadow_closing
        scratch.parts[0][s] = worth * (switch - second)
        scratch.parts[1][s], scratch.parts[2][s] = worth * (second - third), worth * third
        scratch.switches_out[s] += worth * switch
        scratch.shadow_switches[s] += shadow_switched * growth

        total.deaths[s] += opening * (death * growth)
        total.lapses[s] += opening * surrender * ((1 - death) * growth)
        total.guaranteed_interest[s] += opening * guaranteed
        total.loadings[s] += opening * loading
        total.profit_shares[s] += opening * profit_share
        total.switch_bonus[s] += switched * bonus
        total.staying[s] += staying
        total.staying_interest[s] += staying * guaranteed
        total.expected_bonus[s] += staying * max(0.0, expected - guaranteed)
        scratch.shadow_grown[s] += shadow * growth
        total.guaranteed_closing[s] += shadow_closing
        if with_means:
            total.switched[s] += switched
            total.expected_interest[s] += staying * expected


@compiled
def switch_back(state: JointStates, signals: Record, scratch: Record) -> None:
    for s in range(LANES):
        arriving = scratch.grown[s] * scratch.unit_kept[s] * signals.switch_back[s]
        scratch.unit_kept[s] *= 1 - signals.switch_back[s]
        scratch.switches_back[s] += arriving
        state.arriving[s] = arriving
        state.guaranteed_reserve[s] += arriving


@cohort_step
def invest(own: Lanes, holding: Record, market: Record, whole: Lanes, scratch: Record) -> None:
    """Grow what is kept in one unit-linked fund, and add its share of the switch."""
    shares, first = holding.destination, holding.first_part
    for s in range(LANES):
        value = own[s] * market.growth[s] * scratch.unit_kept[s] + shares[first] * scratch.parts[first, s]
        own[s] = value
        whole[s] += value
    for later in range(first + 1, STREAMS):
        if shares[later] > 0:
            for s in range(LANES):
                own[s] += shares[later] * scratch.parts[later, s]
                whole[s] += shares[later] * scratch.parts[later, s]
