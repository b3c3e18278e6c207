"""The steps that visit every joint cohort: exits on both supports, switches between them, and crediting."""

from bilan.alm.kernel import behaviour
from bilan.alm.kernel.compiler import cohort_step, compiled
from bilan.alm.kernel.joint_layout import STREAMS, Joint
from bilan.alm.kernel.layout import LANES, Block, Fund, Record, Records, Workspace
from bilan.alm.kernel.liabilities import add_entitlements, credit
from bilan.alm.kernel.prefetch import FAR_AHEAD, fetch, upcoming
from bilan.alm.kernel.valuation import value_joint_exits

NEARLY_ALL = 0.99  # a lapse rate that is bounded below this cannot round to 1


@compiled
def open_cohorts(states: Records, cohorts: Records, joint: Joint) -> None:
    """The unit-linked side of each cohort, less any mass lapse at the closing date."""
    for c in range(len(cohorts)):
        state, own, staying = states[c], joint.cohorts[c], 1 - cohorts[c].instant_lapse
        for s in range(LANES):
            state.expected_rate[s], state.unit_policies[s] = own.last_expected_rate, own.unit_policies * staying
            state.arriving[s] = 0.0
        for fund in range(len(joint.held)):
            opening, units, held = joint.holdings[c, fund].opening, joint.units[c, fund], joint.held[fund]
            for s in range(LANES):
                units.value[s] = opening * staying
                held.value[s] += opening * staying
                joint.accounts[0].reserves[s] += opening
                joint.accounts[1].instant_lapses[s] += opening * (1 - staying)


@compiled
def turn_year(inputs: Fund, block: Block, work: Workspace, joint: Joint, accounts: Records, year: int) -> None:
    """As for plain cohorts. The exits are deaths, lapses and maturities, then switches out of what remains."""
    terms, fund, scratch, now, states = inputs.terms[0], work.fund[0], joint.scratch[0], accounts[year], work.cohorts
    coming = min(year + 1, len(accounts) - 1)
    last_year, this_year, held, total = block.units[year], block.units[coming], joint.held, work.totals[coming - 1]
    start_year(held, last_year, this_year, fund, scratch)
    for c in range(len(states)):
        state, cohort, own, ahead = states[c], inputs.cohorts[c], joint.cohorts[c], upcoming(states, c)
        law, signals, units = joint.laws[own.group], joint.signals[coming, own.group], joint.units[c]
        fetch(states[ahead], 0, 1)
        if year > 0:
            credit(state, cohort, state, terms.levy_rate, fund, now, work.totals[year - 1])
            if law.switches_back:
                receive(state, work.totals[year - 1])
        if work.values.size:
            work.year_ends[year % 2, c] = state
        if coming == year:
            continue
        rates = inputs.decrements[year, c]
        fetch(states[ahead], 1, 1)
        behaviour.weigh_units(units, last_year, this_year, scratch)
        if own.multi_support > 0:
            behaviour.judge_contract(state, scratch)
        fetch(states[ahead], 2, 1)
        behaviour.decide_lapses(state, rates, law, own.multi_support, signals, scratch)
        fetch(states[ahead], 3, 1)
        behaviour.decide_switches(state, law, own.multi_support, signals, scratch)
        is_shocked = cohort.lapse_factor != 1 or rates.least_lapse > 0 or rates.most_lapse < 1
        if is_shocked:
            behaviour.shock_lapses(cohort, rates, scratch)
        if is_shocked or rates.lapse + rates.partial_lapse + law.most_added > NEARLY_ALL:
            behaviour.close_emptied(scratch)
        if rates.maturity > 0:
            mature(state, cohort, rates, scratch, total)
        fetch(states[ahead], 4, 1)
        leave_euro(state, cohort, rates, terms.levy_rate, scratch, total)
        fetch(states[ahead], 5, 1)
        leave_units(state, own.unit_loading, rates, scratch)
        if law.switches_back:
            switch_back(state, signals, scratch)
        for each in range(len(units)):
            fetch(joint.units[ahead, each], 0, 1)
            invest(units[each], joint.holdings[c, each], this_year[each], held[each], scratch)
        if work.values.size:
            start, values, unit_values = work.year_ends[year % 2, c], work.values[year, c], joint.unit_values[year, c]
            final = coming == len(block.market) - 1
            value_joint_exits(start, cohort, rates, terms, block.market[coming], final, scratch, values, unit_values)


@compiled
def start_year(held: Records, last_year: Records, this_year: Records, fund: Record, scratch: Record) -> None:
    behaviour.weigh_returns(held, last_year, this_year, scratch)
    for s in range(LANES):
        scratch.extra_rate[s] = fund.extra_rate[s]
        scratch.deaths[s] = scratch.lapses[s] = scratch.maturities[s] = scratch.loadings[s] = scratch.policies[s] = 0.0
        scratch.switches_out[s] = scratch.switches_back[s] = scratch.switched_bonuses[s] = 0.0
    for each in range(len(held)):
        for s in range(LANES):
            held[each].value[s] = 0.0


@compiled
def mature(state: Record, cohort: Record, year: Record, scratch: Record, total: Record) -> None:
    maturing, growth = (1 - year.death) * year.maturity, 1 + cohort.guaranteed_rate
    for s in range(LANES):
        total.maturities[s] += state.reserve[s] * (1 - scratch.surrender[s]) * (maturing * growth)
        scratch.maturities[s] += scratch.grown[s] * (1 - scratch.unit_surrender[s]) * maturing


@cohort_step
def leave_euro(state: Record, cohort: Record, year: Record, levy_rate: float, scratch: Record, total: Record) -> None:
    """A switch earns last year's rate, but not the part of it that an expiring PPB vintage forced."""
    guaranteed, loading, profit_share = cohort.guaranteed_rate, cohort.loading, cohort.profit_share
    growth, death, levy = 1 + guaranteed, year.death, levy_rate * max(guaranteed, 0.0)
    alive, policy_survival = (1 - death) * (1 - year.maturity), (1 - year.policy_death) * (1 - year.maturity)
    for s in range(LANES):
        opening, shadow, policies = state.reserve[s], state.guaranteed_reserve[s], state.policies[s]
        surrender, switch, expected = scratch.surrender[s], scratch.switch[s], state.expected_rate[s]
        second, third = scratch.second[s], scratch.third[s]
        bonus = max(0.0, state.rate[s] - scratch.extra_rate[s] - guaranteed)
        persistence = alive * (1 - surrender)
        remaining, shadow_remaining = opening * persistence, shadow * persistence
        switched, shadow_switched, worth = remaining * switch, shadow_remaining * switch, remaining * (growth + bonus)
        staying, shadow_staying, moved = remaining - switched, shadow_remaining - shadow_switched, worth * switch
        shadow_closing = shadow_staying * (growth - levy)

        state.reserve[s], state.guaranteed_reserve[s] = staying, shadow_closing
        state.policies[s] = policies * policy_survival * (1 - scratch.closure[s])
        scratch.parts[0, s] = worth * max(0.0, switch - second)
        scratch.parts[1, s], scratch.parts[2, s] = worth * (second - third), worth * third
        scratch.switches_out[s] += moved
        scratch.switched_bonuses[s] += moved - shadow_switched * growth

        total.opening[s] += opening
        total.policies[s] += policies
        total.deaths[s] += opening * (death * growth)
        total.lapses[s] += opening * surrender * ((1 - death) * growth)
        total.guaranteed_interest[s] += opening * guaranteed
        total.loadings[s] += opening * loading
        total.profit_shares[s] += opening * profit_share
        total.switched[s] += switched
        total.switch_bonus[s] += switched * bonus
        total.staying[s] += staying
        total.staying_interest[s] += staying * guaranteed
        total.expected_interest[s] += staying * expected
        total.expected_bonus[s] += staying * max(0.0, expected - guaranteed)
        total.guaranteed_benefits[s] += (shadow - shadow_switched) * growth - shadow_closing
        total.guaranteed_closing[s] += shadow_closing


@cohort_step
def leave_units(state: Record, loading: float, year: Record, scratch: Record) -> None:
    """Exits are paid at the year-end value. The loading is taken on what remains."""
    death, policy_survival = year.death, (1 - year.policy_death) * (1 - year.maturity)
    alive = (1 - death) * (1 - year.maturity)
    for s in range(LANES):
        grown, surrender, policies = scratch.grown[s], scratch.unit_surrender[s], state.unit_policies[s]
        state.unit_policies[s] = policies * policy_survival * (1 - scratch.unit_closure[s])
        scratch.policies[s] += policies
        scratch.deaths[s] += grown * death
        scratch.lapses[s] += grown * surrender * (1 - death)
        scratch.loadings[s] += grown * (1 - surrender) * (alive * loading)
        scratch.unit_kept[s] = (1 - surrender) * (alive * (1 - loading))


@compiled
def switch_back(state: Record, signals: Record, scratch: Record) -> None:
    for s in range(LANES):
        arriving = scratch.grown[s] * scratch.unit_kept[s] * signals.switch_back[s]
        scratch.unit_kept[s] *= 1 - signals.switch_back[s]
        scratch.switches_back[s] += arriving
        state.arriving[s] = arriving
        state.guaranteed_reserve[s] += arriving


@compiled
def receive(state: Record, total: Record) -> None:
    for s in range(LANES):
        state.reserve[s] += state.arriving[s]
        total.closing[s] += state.arriving[s]


@cohort_step
def invest(own: Record, holding: Record, market: Record, whole: Record, scratch: Record) -> None:
    """Grow what is kept in one unit-linked fund, and add its share of the switch."""
    shares, first = holding.destination, holding.first_part
    for s in range(LANES):
        value = own.value[s] * market.growth[s] * scratch.unit_kept[s] + shares[first] * scratch.parts[first, s]
        own.value[s] = value
        whole.value[s] += value
    for later in range(first + 1, STREAMS):
        if shares[later] > 0:
            for s in range(LANES):
                own.value[s] += shares[later] * scratch.parts[later, s]
                whole.value[s] += shares[later] * scratch.parts[later, s]


@compiled
def book_switches(held: Records, scratch: Record, total: Record, now: Record, unit_linked: Record) -> None:
    """What is switched back is guaranteed from then on, so it joins the shadow reserve too."""
    for s in range(LANES):
        now.switches_out[s], now.switched_bonuses[s] = scratch.switches_out[s], scratch.switched_bonuses[s]
        if total.staying[s] > 0:
            now.expected_rate[s] = total.expected_interest[s] / total.staying[s]
        total.arriving[s] = scratch.switches_back[s]
        total.guaranteed_closing[s] += scratch.switches_back[s]
        unit_linked.switches_in[s] += scratch.switches_out[s]
        unit_linked.switches_out[s] += scratch.switches_back[s]
        unit_linked.deaths[s] += scratch.deaths[s]
        unit_linked.lapses[s] += scratch.lapses[s]
        unit_linked.maturities[s] += scratch.maturities[s]
        unit_linked.loadings[s] += scratch.loadings[s]
        unit_linked.policies[s] += scratch.policies[s]
        for fund in range(len(held)):
            unit_linked.reserves[s] += held[fund].value[s]


@compiled
def sum_entitlements(states: Records, cohorts: Records, now: Record, total: Record) -> None:
    for c in range(len(cohorts) - 1, -1, -1):
        fetch(states[max(c - FAR_AHEAD, 0)], 0, 2)
        add_entitlements(states[c], cohorts[c], states[c], now, total)
