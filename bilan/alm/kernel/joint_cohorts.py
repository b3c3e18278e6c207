"""The passes over a fund's joint cohorts, and the booking of what they sum."""

from bilan.alm.kernel import behaviour, joint_exits
from bilan.alm.kernel.compiler import compiled, inlined
from bilan.alm.kernel.joint_layout import Joint, JointStates
from bilan.alm.kernel.layout import LANES, Block, Fund, Lanes, Record, Records, Workspace
from bilan.alm.kernel.liabilities import add_entitlements, credit, keep_year_end, recall_rate
from bilan.alm.kernel.rows import fetch_after, row
from bilan.alm.kernel.valuation import value_joint_exits


@inlined
def state_of(states: JointStates, c: int) -> JointStates:
    return JointStates(
        rate=row(states.rate, 0),
        reserve=row(states.reserve, c),
        guaranteed_reserve=row(states.guaranteed_reserve, c),
        policies=row(states.policies, c),
        expected_rate=row(states.expected_rate, c),
        unit_policies=row(states.unit_policies, c),
        arriving=row(states.arriving, c),
        units=row(states.units, c * states.units.shape[1]),
    )


@compiled
def open_cohorts(states: JointStates, cohorts: Records, joint: Joint) -> None:
    """The unit-linked side of each cohort, less any mass lapse at the closing date."""
    reserves, leaving = 0.0, 0.0
    for c in range(len(cohorts)):
        state, own, staying = state_of(states, c), joint.cohorts[c], 1 - cohorts[c].instant_lapse
        for s in range(LANES):
            state.expected_rate[s], state.unit_policies[s] = own.last_expected_rate, own.unit_policies * staying
            state.arriving[s] = 0.0
        for fund in range(len(joint.held)):
            opening = joint.holdings[c, fund].opening
            reserves += opening
            leaving += opening * (1 - staying)
            for s in range(LANES):
                states.units[c, fund, s] = opening * staying
                joint.held[fund, s] += opening * staying
    for s in range(LANES):
        joint.accounts[0].reserves[s] += reserves
        joint.accounts[1].instant_lapses[s] += leaving


@compiled
def turn_year(inputs: Fund, block: Block, work: Workspace, joint: Joint, accounts: Records, year: int) -> None:
    """As for plain cohorts. The exits are deaths, lapses and maturities, then switches out of what remains."""
    terms, fund, scratch, now = inputs.terms[0], work.fund[0], joint.scratch[0], accounts[year]
    coming = min(year + 1, len(accounts) - 1)
    last_year, this_year, held, total = block.units[year], block.units[coming], joint.held, work.totals[coming - 1]
    for group, law in enumerate(joint.laws):
        behaviour.read_market(law, held, last_year if law.lag else this_year, joint.signals[coming, group])
    start_year(held, fund, scratch)
    with_means = work.values.size > 0 or len(work.annuities) > 0  # accounts show them, and annuities aim at one
    for c in range(len(inputs.cohorts)):
        state, cohort, own = state_of(work.cohorts, c), inputs.cohorts[c], joint.cohorts[c]
        law, signals = joint.laws[own.group], joint.signals[coming, own.group]
        if year == 0:
            recall_rate(state, cohort)
            add_lanes(state.reserve, total.opening)
        else:
            credit(state, cohort, state.expected_rate, terms.levy_rate, fund, now, work.totals[year - 1])
            if law.switches_back:
                add_lanes(state.arriving, state.reserve)
                add_lanes(state.arriving, work.totals[year - 1].closing)
        if work.values.size:
            keep_year_end(state, work.year_ends[year % 2, c])
            keep_units(state, len(held), work.year_ends[year % 2, c])
        if coming == year:
            continue
        rates = inputs.decrements[year, c]
        fetch_after(cohort)
        fetch_after(own)
        fetch_after(rates)
        behaviour.judge_contract(state, last_year, this_year, scratch)
        if behaviour.may_be_bounded(cohort, rates, law):  # each constant compiles to a loop with no branch
            joint_exits.lapse(state, cohort, own, rates, law, signals, True, scratch, total)
        else:
            joint_exits.lapse(state, cohort, own, rates, law, signals, False, scratch, total)
        if rates.maturity > 0:
            joint_exits.mature(state, cohort, rates, scratch, total)
        joint_exits.leave_euro(
            state, cohort, own.multi_support, rates, law, signals, terms.levy_rate, with_means, scratch, total
        )
        if law.switches_back:
            joint_exits.switch_back(state, signals, scratch)
        for each, holding in enumerate(joint.holdings[c]):
            fetch_after(holding)
            joint_exits.invest(row(state.units, each), holding, this_year[each], row(held, each), scratch)
        if work.values.size:
            start, values, unit_values = work.year_ends[year % 2, c], work.values[year, c], joint.unit_values[year, c]
            final = coming == len(block.market) - 1
            value_joint_exits(start, cohort, rates, terms, block.market[coming], final, scratch, values, unit_values)
    if 0 < year < coming:
        add_lanes(work.totals[year - 1].closing, total.opening)


@compiled
def start_year(held: Lanes, fund: Record, scratch: Record) -> None:
    for s in range(LANES):
        scratch.extra_rate[s] = fund.extra_rate[s]
        scratch.deaths[s] = scratch.lapses[s] = scratch.maturities[s] = scratch.loadings[s] = scratch.policies[s] = 0.0
        scratch.switches_out[s] = scratch.switches_back[s] = scratch.shadow_grown[s] = scratch.shadow_switches[s] = 0.0
        for each in range(len(held)):
            held[each, s] = 0.0


@compiled
def add_lanes(amounts: Lanes, sums: Lanes) -> None:
    for s in range(LANES):
        sums[s] += amounts[s]


@compiled
def keep_units(state: JointStates, funds: int, end: Record) -> None:
    for s in range(LANES):
        end.unit_policies[s], end.arriving[s], end.units[s] = state.unit_policies[s], state.arriving[s], 0.0
    for fund in range(funds):
        add_lanes(row(state.units, fund), end.units)


@compiled
def book_switches(held: Lanes, scratch: Record, total: Record, now: Record, unit_linked: Record) -> None:
    """The shadow reserve pays out what it neither keeps nor switches. What is switched back is guaranteed from then on."""
    for s in range(LANES):
        now.switches_out[s] = scratch.switches_out[s]
        now.switched_bonuses[s] = scratch.switches_out[s] - scratch.shadow_switches[s]
        if total.staying[s] > 0:
            now.expected_rate[s] = total.expected_interest[s] / total.staying[s]
        total.arriving[s] = scratch.switches_back[s]
        total.guaranteed_benefits[s] += (
            scratch.shadow_grown[s] - scratch.shadow_switches[s] - total.guaranteed_closing[s]
        )
        total.guaranteed_closing[s] += scratch.switches_back[s]
        unit_linked.switches_in[s] += scratch.switches_out[s]
        unit_linked.switches_out[s] += scratch.switches_back[s]
        unit_linked.deaths[s] += scratch.deaths[s]
        unit_linked.lapses[s] += scratch.lapses[s]
        unit_linked.maturities[s] += scratch.maturities[s]
        unit_linked.loadings[s] += scratch.loadings[s]
        unit_linked.policies[s] += scratch.policies[s]
        for fund in range(len(held)):
            unit_linked.reserves[s] += held[fund, s]


@compiled
def sum_entitlements(states: JointStates, cohorts: Records, now: Record, total: Record) -> None:
    for c in range(len(cohorts)):
        state = state_of(states, c)
        add_entitlements(state, cohorts[c], state.expected_rate, now, total)
