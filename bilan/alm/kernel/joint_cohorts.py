"""The steps that visit every joint cohort: exits on both supports, switches between them, and crediting."""

from bilan.alm.kernel import behaviour
from bilan.alm.kernel.compiler import compiled
from bilan.alm.kernel.joint_layout import Joint
from bilan.alm.kernel.layout import LANES, Block, Fund, Record, Records, Workspace
from bilan.alm.kernel.liabilities import contractual_rate, credited_rate
from bilan.alm.kernel.prefetch import fetch, upcoming
from bilan.alm.kernel.valuation import value_joint_exits


@compiled
def open_cohorts(states: Records, cohorts: Records, joint: Joint) -> None:
    """The unit-linked side of each cohort, less any mass lapse at the closing date."""
    for c in range(len(cohorts)):
        state, own, staying = states[c], joint.cohorts[c], 1 - cohorts[c].instant_lapse
        for s in range(LANES):
            state.expected_rate[s], state.unit_policies[s] = own.last_expected_rate, own.unit_policies * staying
        for fund in range(len(joint.held)):
            opening, units, held = joint.holdings[c, fund].opening, joint.units[c, fund], joint.held[fund]
            for s in range(LANES):
                units.value[s] = opening * staying
                held.value[s] += opening * staying
                joint.accounts[0].reserves[s] += opening
                joint.accounts[1].instant_lapses[s] += opening * (1 - staying)


@compiled
def take_exits(inputs: Fund, block: Block, work: Workspace, joint: Joint, year: int, now: Record) -> None:
    """Deaths, lapses and maturities, then switches out of what remains."""
    terms, scratch, total, market = inputs.terms[0], joint.scratch[0], work.totals[year - 1], block.market[year]
    last_year, this_year, held, accounts = block.units[year - 1], block.units[year], joint.held, joint.accounts[year]
    start_year(held, last_year, this_year, work.fund[0], scratch)
    for c in range(len(inputs.cohorts)):
        state, cohort, own, rates = work.cohorts[c], inputs.cohorts[c], joint.cohorts[c], inputs.decrements[year - 1, c]
        law, signals, units = joint.laws[own.group], joint.signals[year, own.group], joint.units[c]
        ahead = upcoming(work.cohorts, c)
        fetch(work.cohorts[ahead], 0, 3)
        behaviour.weigh_units(units, last_year, this_year, scratch)
        if own.multi_support > 0:
            behaviour.judge_contract(state, scratch)
        behaviour.decide_lapses(state, rates, law, own.multi_support, signals, scratch)
        if cohort.lapse_factor != 1 or rates.least_lapse > 0 or rates.most_lapse < 1:
            behaviour.shock_lapses(cohort, rates, scratch)
        fetch(work.cohorts[ahead], 3, 4)
        behaviour.decide_switches(state, law, own.multi_support, signals, scratch)
        behaviour.expect(state, law, signals)
        for each in range(len(units)):
            fetch(joint.units[ahead, each], 0, 1)
        leave_euro(state, cohort, rates, scratch, total)
        switch_out(state, cohort, terms.levy_rate, scratch, total)
        leave_units(state, own.unit_loading, rates, signals, scratch)
        invest(units, joint.holdings[c], this_year, held, scratch)
        if len(work.before):
            values, unit_values = work.values[year - 1, c], joint.unit_values[year - 1, c]
            final = year == len(block.market) - 1
            value_joint_exits(work.before[c], cohort, terms, market, final, scratch, values, unit_values)
    book_switches(held, scratch, total, now, accounts)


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
def leave_euro(state: Record, cohort: Record, year: Record, scratch: Record, total: Record) -> None:
    guaranteed, loading, profit_share = cohort.guaranteed_rate, cohort.loading, cohort.profit_share
    death, maturity, policy_survival = year.death, year.maturity, (1 - year.policy_death) * (1 - year.maturity)
    for s in range(LANES):
        opening, surrender = state.reserve[s], scratch.surrender[s]
        survivors, persistence = (
            opening * ((1 - death) * (1 + guaranteed)),
            (1 - death) * (1 - surrender) * (1 - maturity),
        )
        total.opening[s] += opening
        total.policies[s] += state.policies[s]
        total.deaths[s] += opening * (death * (1 + guaranteed))
        total.lapses[s] += survivors * surrender
        total.maturities[s] += survivors * (1 - surrender) * maturity
        total.guaranteed_benefits[s] += state.guaranteed_reserve[s] * (1 - persistence) * (1 + guaranteed)
        total.guaranteed_interest[s] += opening * guaranteed
        total.loadings[s] += opening * loading
        total.profit_shares[s] += opening * profit_share
        scratch.remaining[s] = opening * persistence
        state.guaranteed_reserve[s] *= persistence
        state.policies[s] *= policy_survival * (1 - scratch.closure[s] if surrender < 1 else 0.0)


@compiled
def switch_out(state: Record, cohort: Record, levy_rate: float, scratch: Record, total: Record) -> None:
    """A switch earns last year's rate, but not the part of it that an expiring PPB vintage forced."""
    guaranteed = cohort.guaranteed_rate
    levy = levy_rate * max(guaranteed, 0.0)
    for s in range(LANES):
        remaining, shadow, switch = scratch.remaining[s], state.guaranteed_reserve[s], scratch.first[s]
        rate = max(state.rate[s] - scratch.extra_rate[s], guaranteed)
        staying, shadow_staying, worth = remaining * (1 - switch), shadow * (1 - switch), remaining * (1 + rate)
        total.switched[s] += remaining * switch
        total.switch_bonus[s] += remaining * switch * (rate - guaranteed)
        total.staying[s] += staying
        total.staying_interest[s] += staying * guaranteed
        total.expected_interest[s] += staying * state.expected_rate[s]
        total.expected_bonus[s] += staying * max(state.expected_rate[s] - guaranteed, 0.0)
        total.guaranteed_benefits[s] += shadow_staying * levy
        total.guaranteed_closing[s] += shadow_staying * (1 + guaranteed - levy)
        scratch.switches_out[s] += worth * switch
        scratch.switched_bonuses[s] += (worth - shadow * (1 + guaranteed)) * switch
        state.reserve[s], state.guaranteed_reserve[s] = staying, shadow_staying * (1 + guaranteed - levy)
        second, third = scratch.second[s], scratch.third[s]
        scratch.moved[s], scratch.first[s] = worth * switch, worth * max(switch - second, 0.0)
        scratch.second[s], scratch.third[s] = worth * (second - third), worth * third


@compiled
def leave_units(state: Record, loading: float, year: Record, signals: Record, scratch: Record) -> None:
    """Exits are paid at the year-end value. The loading is taken on what remains, and then any switch back."""
    death, maturity, policy_survival = year.death, year.maturity, (1 - year.policy_death) * (1 - year.maturity)
    for s in range(LANES):
        grown, surrender, back = scratch.grown[s], scratch.unit_surrender[s], signals.switch_back[s]
        persistence = (1 - death) * (1 - surrender) * (1 - maturity)
        arriving = grown * persistence * (1 - loading) * back
        scratch.policies[s] += state.unit_policies[s]
        scratch.deaths[s] += grown * death
        scratch.lapses[s] += grown * (1 - death) * surrender
        scratch.maturities[s] += grown * (1 - death) * (1 - surrender) * maturity
        scratch.loadings[s] += grown * persistence * loading
        scratch.switches_back[s] += arriving
        scratch.unit_remaining[s], scratch.unit_kept[s] = grown * persistence, persistence * (1 - loading) * (1 - back)
        state.arriving[s] = arriving
        state.guaranteed_reserve[s] += arriving
        state.unit_policies[s] *= policy_survival * (1 - scratch.unit_closure[s] if surrender < 1 else 0.0)


@compiled
def invest(units: Records, holdings: Records, this_year: Records, held: Records, scratch: Record) -> None:
    for fund in range(len(units)):
        own, market, whole, shares = units[fund], this_year[fund], held[fund], holdings[fund].destination
        first, second, third = shares[0], shares[1], shares[2]
        for s in range(LANES):
            bought = first * scratch.first[s] + second * scratch.second[s] + third * scratch.third[s]
            value = own.value[s] * market.growth[s] * scratch.unit_kept[s] + bought
            own.value[s] = value
            whole.value[s] += value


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
    for c in range(len(cohorts)):
        fetch(states[upcoming(states, c)], 0, 2)
        state, cohort = states[c], cohorts[c]
        guaranteed, loading, profit_share = cohort.guaranteed_rate, cohort.loading, cohort.profit_share
        for s in range(LANES):
            contractual = contractual_rate(guaranteed, profit_share, loading, now.asset_yield[s])
            total.contractual_bonus[s] += state.reserve[s] * (contractual - guaranteed)
            total.target_bonus[s] += state.reserve[s] * (max(contractual, state.expected_rate[s]) - guaranteed)


@compiled
def credit(states: Records, cohorts: Records, terms: Record, fund: Record, now: Record, total: Record) -> None:
    levy_rate = terms.levy_rate
    for c in range(len(cohorts)):
        fetch(states[upcoming(states, c)], 0, 4)
        state, cohort = states[c], cohorts[c]
        guaranteed, loading, profit_share = cohort.guaranteed_rate, cohort.loading, cohort.profit_share
        for s in range(LANES):
            rate = contractual_rate(guaranteed, profit_share, loading, now.asset_yield[s])
            rate = credited_rate(rate, state.expected_rate[s], fund.progress[s], fund.extra_rate[s])
            levy = levy_rate * max(rate, 0.0)
            total.levies[s] += state.reserve[s] * levy
            state.rate[s] = rate
            state.reserve[s] = state.reserve[s] * (1 + rate - levy) + state.arriving[s]
            total.closing[s] += state.reserve[s]
