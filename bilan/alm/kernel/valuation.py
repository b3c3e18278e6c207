"""What is only worked out when accounts are kept: each cohort's share of the deflated flows, and a few indicators."""

from bilan.alm.kernel.assets import share
from bilan.alm.kernel.compiler import compiled
from bilan.alm.kernel.layout import LANES, Annuitants, Record, Records, Workspace
from bilan.alm.kernel.liabilities import shocked_lapse


@compiled
def detail_accounts(before: Records, cohorts: Records, decrements: Records, now: Record) -> None:
    for s in range(LANES):
        now.dynamic_lapses[s] = now.lapses[s]
    for c in range(len(before)):
        state, cohort, year = before[c], cohorts[c], decrements[c]
        guaranteed, loading, profit_share = cohort.guaranteed_rate, cohort.loading, cohort.profit_share
        structural = (1 - year.death) * (1 + guaranteed)
        structural *= shocked_lapse(
            year.lapse + year.partial_lapse, cohort.lapse_factor, cohort.lapse_limit, year.least_lapse, year.most_lapse
        )
        for s in range(LANES):
            now.dynamic_lapses[s] -= state.reserve[s] * structural
            now.guarantee_cost[s] += state.reserve[s] * max(
                guaranteed + loading - profit_share * now.asset_yield[s], 0.0
            )


@compiled
def on_assets(now: Record, total: Record, s: int) -> float:
    """Expenses on assets, per unit of opening reserves."""
    return share(now.investment_expenses[s], total.opening[s] + total.level_opening[s])


@compiled
def on_winding_up(fund: Record, total: Record, profit_share: float, s: int) -> float:
    """The PPB and gains of a fund that is wound up, per unit of opening reserves."""
    return share(fund.final_ppb[s] + profit_share * fund.final_gains[s], total.opening[s])


@compiled
def value_cohorts(work: Workspace, cohorts: Records, year: int, terms: Record, market: Record, now: Record) -> None:
    """Split the year's deflated flows by cohort. Everyone is valued as leaving, and those who stay are then taken back."""
    fund, total = work.fund[0], work.totals[year - 1]
    starts, ends = work.year_ends[(year - 1) % 2], work.year_ends[year % 2]
    for c in range(len(starts)):
        start, end, cohort, values = starts[c], ends[c], cohorts[c], work.values[year - 1, c]
        on_opening, on_survivors, on_policies = 0.0, 0.0, 0.0
        for s in range(LANES):
            pooled = on_assets(now, total, s) + on_winding_up(fund, total, cohort.profit_share, s)
            leaving = 1 + cohort.guaranteed_rate + terms.on_reserves * market.reserve_expense_index[s]
            levy = terms.levy_rate * max(end.rate[s], 0.0)
            staying = end.reserve[s] / (1 + end.rate[s] - levy)
            kept = staying * (levy - 1 - cohort.guaranteed_rate) + fund.ending[s] * end.reserve[s]
            on_opening += market.weight[s] * start.reserve[s] * (leaving + pooled)
            on_survivors += market.weight[s] * kept
            on_policies += market.weight[s] * start.policies[s] * terms.per_policy * market.expense_index[s]
        values.on_opening, values.on_survivors, values.on_policies = on_opening, on_survivors, on_policies


@compiled
def value_joint_exits(
    start: Record,
    cohort: Record,
    year: Record,
    terms: Record,
    market: Record,
    final: bool,
    scratch: Record,
    euro: Record,
    units: Record,
) -> None:
    """The same for a joint cohort, on each support, as far as it is known before profit sharing."""
    growth, on_units = 1 + cohort.guaranteed_rate, terms.on_assets - terms.retrocessions
    alive = (1 - year.death) * (1 - year.maturity)
    for s in range(LANES):
        weight, on_reserves = market.weight[s], terms.on_reserves * market.reserve_expense_index[s]
        per_policy = terms.per_policy * market.expense_index[s]
        moved = scratch.parts[0, s] + scratch.parts[1, s] + scratch.parts[2, s]
        closing = scratch.grown[s] * scratch.unit_kept[s] + moved if final else 0.0
        euro.on_opening += weight * start.reserve[s] * (growth + on_reserves)
        euro.on_survivors -= weight * start.reserve[s] * alive * (1 - scratch.surrender[s]) * growth
        euro.on_policies += weight * start.policies[s] * per_policy
        units.on_opening += weight * (scratch.grown[s] + start.units[s] * (on_reserves + on_units))
        units.on_survivors += weight * (closing - scratch.grown[s] * alive * (1 - scratch.unit_surrender[s]))
        units.on_policies += weight * start.unit_policies[s] * per_policy


@compiled
def value_joint_credits(
    work: Workspace, cohorts: Records, year: int, terms: Record, market: Record, now: Record
) -> None:
    fund, total = work.fund[0], work.totals[year - 1]
    starts, ends = work.year_ends[(year - 1) % 2], work.year_ends[year % 2]
    for c in range(len(starts)):
        start, end, values = starts[c], ends[c], work.values[year - 1, c]
        for s in range(LANES):
            pooled = on_assets(now, total, s) + on_winding_up(fund, total, cohorts[c].profit_share, s)
            levy = terms.levy_rate * max(end.rate[s], 0.0)
            staying = (end.reserve[s] - end.arriving[s]) / (1 + end.rate[s] - levy)
            values.on_opening += market.weight[s] * start.reserve[s] * pooled
            values.on_survivors += market.weight[s] * (staying * levy + fund.ending[s] * end.reserve[s])


@compiled
def value_annuities(
    work: Workspace, annuitants: Annuitants, year: int, terms: Record, market: Record, now: Record
) -> None:
    fund, total = work.fund[0], work.totals[year - 1]
    for c in range(work.annuity_values.shape[1]):
        state, values = work.annuities[c], work.annuity_values[year - 1, c]
        for s in range(LANES):
            rate = terms.on_reserves * market.reserve_expense_index[s] + on_assets(now, total, s)
            if c < annuitants.revalued:
                rate += on_winding_up(fund, total, annuitants.cohorts[c].profit_share, s)
            values.on_payments += market.weight[s] * state.opening[s]
            values.on_opening += market.weight[s] * state.opening[s] * rate
            values.on_policy += market.weight[s] * terms.per_policy * market.expense_index[s]
            values.on_tail += market.weight[s] * state.final_value[s]
