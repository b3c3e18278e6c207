"""The steps that visit every cohort or every term. They are nearly all of a large projection's cost."""

from typing import Any

from bilan.alm.kernel.compiler import compiled
from bilan.alm.kernel.layout import LANES, Record, Records
from bilan.eurocroissance.kernel.assets import exp
from bilan.eurocroissance.kernel.layout import Fund, Workspace


@compiled
def discount_guarantees(
    fund: Record, states: Records, maturities: Records, terms: Record, market: Record, month: int
) -> None:
    for index in range(len(maturities)):
        years, state = (maturities[index].month - month) / 12, states[index]
        if years >= 0:
            short = min(years, terms.short_years)
            for s in range(LANES):
                state.discount[s] = exp(-short * market.short_rate[s] - (years - short) * market.long_rate[s])
    sum_guarantees(fund, states, maturities, month)


@compiled
def sum_guarantees(fund: Record, states: Records, maturities: Records, month: int) -> None:
    """`floor` is their present value: the mathematical provision, or what the term-guarantee provision is measured on."""
    for s in range(LANES):
        fund.guarantees[s] = fund.floor[s] = 0.0
    for index in range(len(maturities)):
        if maturities[index].month >= month:
            state = states[index]
            for s in range(LANES):
                guarantees = fund.guarantee_factor[s] * state.guarantees[s]
                fund.guarantees[s] += guarantees
                fund.floor[s] += guarantees * state.discount[s]


@compiled
def unit_worth(fund: Record, units: float, premium: float, s: int) -> float:
    return (fund.unit_factor[s] * units + fund.issued[s] * premium) * fund.unit_value[s]


@compiled
def guaranteed_worth(fund: Record, units: float, s: int) -> float:
    """Of the opening units, if their value could fall but never pass that of the closing date."""
    return fund.unit_factor[s] * units * min(fund.unit_value[s], fund.opening_unit_value[s])


@compiled
def elapsed(month: int) -> tuple[int, float, float]:
    """The month's year from 0, and the share of that year gone at the month's start and end."""
    year = max(month - 1, 0) // 12
    return year, (max(month - 1, 0) - 12 * year) / 12, (month - 12 * year) / 12


@compiled
def between(opening: float, closing: float, gone: float) -> float:
    """Deaths are spread evenly over the year, which keeps a cohort of different ages exact."""
    return (1 - gone) * opening + gone * closing


@compiled
def surrender(rate: float, cohort: Record, date: Record, month: int) -> float:
    if month < cohort.locked_months:
        return 0.0
    return cohort.instant_lapse if month == 0 else rate + (1 - rate) * date.extra_lapse


@compiled
def take_exits(inputs: Fund, work: Workspace, index: int, month: int, now: Record) -> None:
    """Deaths, then surrenders, for the cohorts of one term. Those who stay are added to the fund's totals."""
    terms, date, maturity = inputs.terms[0], inputs.calendar[month], inputs.maturities[index]
    fund, term, (year, start, end) = work.fund[0], work.maturities[index], elapsed(month)
    paid_share, stays = 1 - terms.surrender_penalty, 0.0 if maturity.month == month else 1.0
    for s in range(LANES):
        term.guarantees[s] = 0.0
    for c in range(maturity.first, maturity.end):
        state, cohort, table = work.cohorts[c], inputs.cohorts[c], inputs.decrements[year, c]
        reserved, units, premium = terms.in_reserve * cohort.guarantee, cohort.units, cohort.premium
        alive, insured = (
            between(table.opening, table.closing, end),
            between(table.opening_policies, table.closing_policies, end),
        )
        dying = between(table.opening, table.closing, start) - alive
        ending = between(table.opening_policies, table.closing_policies, start) - insured
        covered = stays * cohort.guarantee * (alive if terms.in_reserve > 0 else cohort.at_term)
        gain, loss = surrender(table.gain_lapse, cohort, date, month), surrender(table.loss_lapse, cohort, date, month)
        gain_closure = surrender(table.gain_closure, cohort, date, month)
        loss_closure = surrender(table.loss_closure, cohort, date, month)
        for s in range(LANES):
            reserve = reserved * term.discount[s]
            value = reserve * fund.guarantee_factor[s] + unit_worth(fund, units, premium, s)
            rate, closure = (loss, loss_closure) if value < premium else (gain, gain_closure)
            dead, lapsed = state.staying[s] * dying, state.staying[s] * rate * alive
            staying, policies = state.staying[s] * (1 - rate), state.policies[s] * (1 - closure)
            now.deaths[s] += dead * value
            now.lapses[s] += lapsed * value
            now.guaranteed_benefits[s] += (dead + paid_share * lapsed) * (reserve + guaranteed_worth(fund, units, s))
            now.policy_deaths[s] += state.policies[s] * ending
            term.guarantees[s] += staying * covered
            fund.opening_units[s] += staying * (stays * alive * units)
            fund.premiums[s] += staying * (stays * alive * premium)
            now.policies[s] += policies * (stays * insured)
            state.staying[s], state.policies[s] = staying, policies


@compiled
def pay_maturities(inputs: Fund, work: Workspace, index: int, month: int, now: Record, held: Records) -> None:
    """The shareholder makes up each contract's guarantee, whatever the others are worth."""
    fund, maturity, (year, _, end) = work.fund[0], inputs.maturities[index], elapsed(month)
    for c in range(maturity.first, maturity.end):
        state, cohort, table = work.cohorts[c], inputs.cohorts[c], inputs.decrements[year, c]
        guarantee, reserved = cohort.guarantee, inputs.terms[0].in_reserve * cohort.guarantee
        generation, insured = held[cohort.generation], between(table.opening_policies, table.closing_policies, end)
        for s in range(LANES):
            reserve = reserved * fund.guarantee_factor[s]
            value = reserve + unit_worth(fund, cohort.units, cohort.premium, s)
            paid, maturing = max(value, guarantee), state.staying[s] * cohort.at_term
            now.maturities[s] += maturing * paid
            now.top_ups[s] += maturing * (paid - value)
            now.guaranteed_benefits[s] += maturing * max(reserved + guaranteed_worth(fund, cohort.units, s), guarantee)
            now.policy_maturities[s] += state.policies[s] * insured
            generation.value[s] += cohort.reserve * paid
            generation.mathematical_provision[s] += cohort.reserve * reserve


@compiled
def value_cohorts(inputs: Fund, work: Workspace, index: int, month: int, market: Record, values: Any) -> None:
    """Add the month's deflated flows per unit alive at each year-end. All are valued as dying, and survivors taken back."""
    terms, date, maturity = inputs.terms[0], inputs.calendar[month], inputs.maturities[index]
    fund, term, (year, start, end) = work.fund[0], work.maturities[index], elapsed(month)
    per_policy, matures = terms.per_policy if month > 0 else 0.0, 1.0 if maturity.month == month else 0.0
    for c in range(maturity.first, maturity.end):
        state, cohort, table = work.cohorts[c], inputs.cohorts[c], inputs.decrements[year, c]
        gain, loss = surrender(table.gain_lapse, cohort, date, month), surrender(table.loss_lapse, cohort, date, month)
        on_opening, on_survivors, on_policies = 0.0, 0.0, 0.0
        for s in range(LANES):
            reserve = terms.in_reserve * cohort.guarantee * term.discount[s]
            value = reserve * fund.guarantee_factor[s] + unit_worth(fund, cohort.units, cohort.premium, s)
            rate, weight = loss if value < cohort.premium else gain, market.weight[s] * state.staying[s]
            paid = rate * (1 - terms.surrender_penalty) * value + matures * (1 - rate) * max(value, cohort.guarantee)
            on_opening += weight * value * (1 + fund.expense_rate[s])
            on_survivors += weight * (paid - value)
            on_policies += market.weight[s] * state.policies[s] * per_policy * market.expense_index[s]
        values[0, c, year] += (1 - start) * on_opening + (1 - end) * on_survivors
        values[0, c, year + 1] += start * on_opening + end * on_survivors
        values[1, c, year] += (1 - start) * on_policies
        values[1, c, year + 1] += start * on_policies
