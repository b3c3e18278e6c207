"""What the holders of one joint cohort decide in a year. Each step leaves its rates in the scratch record."""

from bilan.alm.kernel.assets import share
from bilan.alm.kernel.compiler import cohort_step, compiled
from bilan.alm.kernel.layout import LANES, Record, Records
from bilan.alm.kernel.liabilities import clip, dynamic_lapse, shocked_lapse


@compiled
def weigh_units(units: Records, last_year: Records, this_year: Records, scratch: Record) -> None:
    """The opening value of some holdings, and that value grown at this year's returns and at last year's."""
    for fund in range(len(units)):
        weigh_holding(units[fund], last_year[fund], this_year[fund], fund == 0, scratch)


@cohort_step
def weigh_holding(held: Record, before: Record, now: Record, is_first: bool, scratch: Record) -> None:
    if is_first:
        for s in range(LANES):
            value = held.value[s]
            scratch.units[s], scratch.grown[s] = value, value * now.growth[s]
            scratch.regrown[s] = value * before.growth[s]
    else:
        for s in range(LANES):
            value = held.value[s]
            scratch.units[s] += value
            scratch.grown[s] += value * now.growth[s]
            scratch.regrown[s] += value * before.growth[s]


@compiled
def weigh_returns(held: Records, last_year: Records, this_year: Records, scratch: Record) -> None:
    """The return on all of a fund's contracts' units, by lag. Where they hold none, the unit-linked funds weigh the same."""
    weigh_units(held, last_year, this_year, scratch)
    for s in range(LANES):
        units, grown, regrown = scratch.units[s], scratch.grown[s], scratch.regrown[s]
        if units <= 0:
            for fund in range(len(held)):
                units, grown, regrown = (
                    units + 1,
                    grown + this_year[fund].growth[s],
                    regrown + last_year[fund].growth[s],
                )
        scratch.unit_return[s], scratch.last_unit_return[s] = (
            share(grown - units, units),
            share(regrown - units, units),
        )


@cohort_step
def judge_contract(state: Record, scratch: Record) -> None:
    """Last year's return on both supports together, weighted as they stand now."""
    for s in range(LANES):
        rate, units = state.rate[s], scratch.units[s]
        scratch.contract_rate[s] = rate + share(scratch.regrown[s] - units * (1 + rate), state.reserve[s] + units)


@cohort_step
def decide_lapses(state: Record, year: Record, law: Record, multi: float, signals: Record, scratch: Record) -> None:
    """The multi-support share reacts to the contract's return, on both supports. The rest reacts in euro alone."""
    beta, gamma, rising, falling, low, high = law.beta, law.gamma, law.rising, law.falling, law.lowest, law.highest
    total, both = year.lapse, year.lapse + year.partial_lapse
    for s in range(LANES):
        expected, extra = state.expected_rate[s], signals.extra_lapse[s]
        alone = dynamic_lapse(state.rate[s] - expected, beta, gamma, rising, falling, low, high)
        whole = dynamic_lapse(scratch.contract_rate[s] - expected, beta, gamma, rising, falling, low, high)
        scratch.surrender[s] = blend(both + extra, alone, whole, multi)
        scratch.closure[s] = blend(total + extra, alone, whole, multi)
        scratch.unit_surrender[s] = blend(both, 0.0, whole, multi)
        scratch.unit_closure[s] = blend(total, 0.0, whole, multi)


@cohort_step
def decide_switches(state: Record, law: Record, multi: float, signals: Record, scratch: Record) -> None:
    """The shares of the euro reserve that are switched in all, beyond the split's first part, and in its third.

    Last year's expected rate has then served, and gives way to this year's.
    """
    slope, threshold, lag, weight, cap = law.switch_slope, law.switch_from, law.lag, law.credited_weight, law.cap
    second_from, second_slope = law.second_from, law.second_slope
    third_from, third_slope = law.third_from, law.third_slope
    for s in range(LANES):
        rate, contract, expected = state.rate[s], scratch.contract_rate[s], state.expected_rate[s]
        base = signals.switch[s] - slope * (scratch.last_unit_return[s] if lag else scratch.unit_return[s])
        alone, whole = expected - rate, expected - contract
        single = (1 - multi) * clip(base + slope * rate, 0.0, 1.0) if alone >= threshold else 0.0
        mixed = multi * clip(base + slope * contract, 0.0, 1.0) if whole >= threshold else 0.0
        state.expected_rate[s] = min(signals.benchmark[s] + weight * rate, rate + cap)
        scratch.switch[s] = min(1.0, single + mixed)
        scratch.second[s] = single * ramp(alone, second_from, second_slope) + mixed * ramp(
            whole, second_from, second_slope
        )
        scratch.third[s] = single * ramp(alone, third_from, third_slope) + mixed * ramp(whole, third_from, third_slope)


@compiled
def shock_lapses(cohort: Record, year: Record, scratch: Record) -> None:
    factor, limit, least, most = cohort.lapse_factor, cohort.lapse_limit, year.least_lapse, year.most_lapse
    for s in range(LANES):
        scratch.surrender[s] = shocked_lapse(scratch.surrender[s], factor, limit, least, most)
        scratch.closure[s] = shocked_lapse(scratch.closure[s], factor, limit, least, most)
        scratch.unit_surrender[s] = shocked_lapse(scratch.unit_surrender[s], factor, limit, least, most)
        scratch.unit_closure[s] = shocked_lapse(scratch.unit_closure[s], factor, limit, least, most)


@compiled
def close_emptied(scratch: Record) -> None:
    """A support that is wholly surrendered keeps no policy."""
    for s in range(LANES):
        scratch.closure[s] = scratch.closure[s] if scratch.surrender[s] < 1 else 1.0
        scratch.unit_closure[s] = scratch.unit_closure[s] if scratch.unit_surrender[s] < 1 else 1.0


@compiled
def blend(structural: float, alone: float, whole: float, multi: float) -> float:
    return (1 - multi) * clip(structural + alone, 0.0, 1.0) + multi * clip(structural + whole, 0.0, 1.0)


@compiled
def ramp(value: float, start: float, slope: float) -> float:
    return clip((value - start) * slope, 0.0, 1.0)
