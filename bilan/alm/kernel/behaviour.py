"""What the holders of a joint cohort see, and the rates at which they lapse and switch."""

from bilan.alm.kernel.assets import share
from bilan.alm.kernel.compiler import cohort_step, compiled, inlined
from bilan.alm.kernel.joint_layout import JointStates
from bilan.alm.kernel.layout import LANES, Lanes, Record, Records
from bilan.alm.kernel.liabilities import clip, dynamic_lapse, shocked_lapse
from bilan.alm.kernel.rows import AHEAD, fetch, row
from bilan.alm.kernel.spans import Vector, if_at_least, spans, vector

NEARLY_ALL = 0.99  # a lapse rate that is bounded below this cannot round to 1


@compiled
def read_market(law: Record, held: Lanes, returns: Records, signals: Record) -> None:
    """Take in the return on all of a fund's contracts' units. Where they hold none, the unit-linked funds weigh the same."""
    for s in range(LANES):
        units, grown, evenly = 0.0, 0.0, 0.0
        for fund in range(len(held)):
            units += held[fund, s]
            grown += held[fund, s] * returns[fund].growth[s]
            evenly += returns[fund].growth[s]
        if units <= 0:
            units, grown = len(held), evenly
        signals.switch_intercept[s] = signals.switch[s] - law.switch_slope * share(grown - units, units)


@cohort_step
def judge_contract(state: JointStates, last_year: Records, this_year: Records, scratch: Record) -> None:
    """Last year's return on both supports together, weighted as they stand now, and the units' value at this year's end."""
    funds = len(this_year)
    for s in spans():
        rate, whole = state.rate[s], state.reserve[s]
        regrown, grown = whole * (1 + rate), vector(0.0)
        for fund in range(funds):
            fetch(row(state.units, AHEAD * funds + fund), s)
            value = row(state.units, fund)[s]
            whole += value
            regrown += value * last_year[fund].growth[s]
            grown += value * this_year[fund].growth[s]
        scratch.grown[s] = grown
        scratch.contract_rate[s] = if_at_least(0.0, whole, rate, regrown / whole - 1)


@inlined
def extra_lapse(gap: Vector, law: Record) -> Vector:
    return dynamic_lapse(gap, law.beta, law.gamma, law.rising, law.falling, law.lowest, law.highest)


@inlined
def may_be_bounded(cohort: Record, year: Record, law: Record) -> bool:
    """Whether a shock, or the ceiling of 1, could change a lapse rate."""
    is_shocked = cohort.lapse_factor != 1 or year.least_lapse > 0 or year.most_lapse < 1
    return is_shocked or year.lapse + year.partial_lapse + law.most_added > NEARLY_ALL


@inlined
def lapse_rates(
    alone: Vector, whole: Vector, multi: float, cohort: Record, year: Record, is_bounded: bool
) -> tuple[Vector, Vector]:
    """The rates on a support's reserve and on its policies. One that is wholly surrendered keeps no policy.

    The multi-support share adds `whole` to the structural rates, and the rest adds `alone`.
    """
    both, total = year.lapse + year.partial_lapse, year.lapse
    if not is_bounded:
        return floored(both, alone, whole, multi), floored(total, alone, whole, multi)
    factor, limit, least, most = cohort.lapse_factor, cohort.lapse_limit, year.least_lapse, year.most_lapse
    surrender = shocked_lapse(blend(both, alone, whole, multi), factor, limit, least, most)
    closure = shocked_lapse(blend(total, alone, whole, multi), factor, limit, least, most)
    return surrender, if_at_least(surrender, 1.0, 1.0, closure)


@inlined
def blend(structural: float, alone: Vector, whole: Vector, multi: float) -> Vector:
    return (1 - multi) * clip(structural + alone, 0.0, 1.0) + multi * clip(structural + whole, 0.0, 1.0)


@inlined
def floored(structural: float, alone: Vector, whole: Vector, multi: float) -> Vector:
    """`blend` where neither bracket can reach 1, in fewer operations. It too is exactly 0 where both are floored."""
    single, mixed = (1 - multi) * structural, multi * structural
    return (single + mixed) + (max((1 - multi) * alone, -single) + max(multi * whole, -mixed))


@inlined
def switch_rates(
    rate: Vector, contract: Vector, expected: Vector, intercept: Vector, multi: float, law: Record
) -> tuple[Vector, Vector, Vector]:
    """The shares of the euro reserve that are switched in all, beyond the split's first part, and in its third."""
    single = switch_parts(1 - multi, rate, expected, intercept, law)
    mixed = switch_parts(multi, contract, expected, intercept, law)
    return single[0] + mixed[0], single[1] + mixed[1], single[2] + mixed[2]


@inlined
def switch_parts(
    weight: float, earned: Vector, expected: Vector, intercept: Vector, law: Record
) -> tuple[Vector, Vector, Vector]:
    dissatisfaction = expected - earned
    rate = weight * clip(intercept + law.switch_slope * earned, 0.0, 1.0)
    rate = if_at_least(dissatisfaction, law.switch_from, rate, 0.0)
    second = clip((dissatisfaction - law.second_from) * law.second_slope, 0.0, 1.0)
    third = clip((dissatisfaction - law.third_from) * law.third_slope, 0.0, 1.0)
    return rate, rate * second, rate * third
