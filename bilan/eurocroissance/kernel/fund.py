"""The projection of one eurocroissance fund on one block of scenarios."""

from typing import Any

from bilan.alm.kernel.assets import share
from bilan.alm.kernel.compiler import compiled, entry_point
from bilan.alm.kernel.layout import LANES, Record, Records
from bilan.eurocroissance.kernel import account, assets, contracts
from bilan.eurocroissance.kernel.assets import total_assets
from bilan.eurocroissance.kernel.layout import FLOW_COUNT, Fund, Output, Workspace


@entry_point
def project_fund(inputs: Fund, markets: Records, work: Workspace, output: Output) -> None:
    """Month 0 strikes the unit value after any shock, pays any instant lapse, and charges nothing."""
    terms, fund = inputs.terms[0], work.fund[0]
    open_fund(inputs, work)
    for month in range(len(inputs.calendar)):
        row = min(month, len(output.months) - 1)
        date, market, now = inputs.calendar[month], markets[month], output.months[row]
        clear(output.lines[row])

        assets.earn(fund, work.ladder, inputs.bonds[month], market, month, now)
        if month > 0:
            account.take_asset_fee(fund, terms, now)
        contracts.discount_guarantees(fund, work.maturities, inputs.maturities, terms, market, month)

        account.strike_result(fund, terms, date, now)
        if date.recovers:
            account.recover_contribution(fund, terms, now)
        if date.allocates:
            if len(work.set_aside):
                account.smooth(fund, terms, date, work.set_aside, month)
            account.allocate_profits(fund, terms)
        account.strike_unit_value(fund, terms, now)
        if month > 0:
            account.take_unit_fee(fund, terms, now)
            account.book_expenses(fund, terms, market, now)

        start_exits(fund, month)
        for index in range(len(inputs.maturities)):
            if inputs.maturities[index].month >= month:
                if output.values.shape[1]:
                    contracts.value_cohorts(inputs, work, index, month, market, output.values)
                contracts.take_exits(inputs, work, index, month, now)
            if inputs.maturities[index].month == month:
                contracts.pay_maturities(inputs, work, index, month, now, output.held)
        contracts.sum_guarantees(fund, work.maturities, inputs.maturities, month)
        pay_leavers(fund, terms, now)

        record_provisions(fund, terms, now)
        assets.rebalance(fund, work.ladder, inputs.bonds[month], terms, month, now)
        add_to_year(output.lines[row], market, month % 12 == 0, output.years[(month + 11) // 12])


@compiled
def open_fund(inputs: Fund, work: Workspace) -> None:
    terms, fund = inputs.terms[0], work.fund[0]
    for s in range(LANES):
        fund.bonds[s], fund.growth[s], fund.cash[s] = terms.bonds, terms.growth, terms.cash
        fund.collective[s], fund.contribution[s] = terms.collective, terms.contribution
        fund.unit_value[s] = terms.unit_value
        fund.guarantee_factor[s] = fund.unit_factor[s] = 1.0
    for year in range(len(work.ladder)):
        for s in range(LANES):
            work.ladder[year].nominal[s] = inputs.nominals[year]
    for index in range(len(inputs.maturities)):
        for c in range(inputs.maturities[index].first, inputs.maturities[index].end):
            state, cohort, term = work.cohorts[c], inputs.cohorts[c], work.maturities[index]
            covered = cohort.reserve if terms.in_reserve > 0 else cohort.at_term
            for s in range(LANES):
                state.staying[s] = state.policies[s] = 1.0
                term.guarantees[s] += covered * cohort.guarantee
                fund.units[s] += cohort.reserve * cohort.units
                fund.policies[s] += inputs.decrements[0, c].opening_policies


@compiled
def clear(lines: Any) -> None:
    for line in range(len(lines)):
        for s in range(LANES):
            lines[line, s] = 0.0


@compiled
def start_exits(fund: Record, month: int) -> None:
    for s in range(LANES):
        fund.opening_units[s] = fund.premiums[s] = 0.0
        fund.opening_unit_value[s] = fund.unit_value[s] if month == 0 else fund.opening_unit_value[s]


@compiled
def pay_leavers(fund: Record, terms: Record, now: Record) -> None:
    """Leavers take their share of the results that are being carried forward, and none of the collective provision."""
    for s in range(LANES):
        fund.cash[s] -= now.deaths[s] + now.lapses[s] + now.maturities[s] - now.top_ups[s]
        now.penalties[s] = terms.surrender_penalty * now.lapses[s]
        now.lapses[s] -= now.penalties[s]
        now.policy_lapses[s] = fund.policies[s] - now.policy_deaths[s] - now.policy_maturities[s] - now.policies[s]
        units = fund.unit_factor[s] * fund.opening_units[s] + fund.issued[s] * fund.premiums[s]
        staying = share(units, fund.units[s])
        fund.levy_base[s] *= staying
        fund.unallocated[s] *= staying
        fund.units[s], fund.policies[s] = units, now.policies[s]
        now.final_benefits[s] = 0.0 if units > 0 else fund.collective[s]
        fund.collective[s] -= now.final_benefits[s]
        fund.cash[s] -= now.final_benefits[s]


@compiled
def record_provisions(fund: Record, terms: Record, now: Record) -> None:
    for s in range(LANES):
        in_units = fund.units[s] * fund.unit_value[s]
        now.assets[s], now.unit_value[s] = total_assets(fund, s), fund.unit_value[s]
        now.mathematical_provision[s], now.diversification_provision[s] = terms.in_reserve * fund.floor[s], in_units
        now.collective_provision[s] = fund.collective[s]
        now.term_provision[s] = (1 - terms.in_reserve) * max(fund.floor[s] - in_units - fund.collective[s], 0.0)


@compiled
def add_to_year(lines: Any, market: Record, year_end: bool, year: Any) -> None:
    for line in range(FLOW_COUNT):
        for s in range(LANES):
            year[line, s] += market.weight[s] * lines[line, s]
    if year_end:
        for line in range(FLOW_COUNT, len(lines)):
            for s in range(LANES):
                year[line, s] = lines[line, s]
