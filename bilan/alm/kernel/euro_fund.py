"""The projection of one euro fund on one block of scenarios."""

from bilan.alm.kernel import assets, bookkeeping, liabilities, profit_sharing, provisions, repo
from bilan.alm.kernel.assets import share
from bilan.alm.kernel.compiler import compiled, entry_point
from bilan.alm.kernel.layout import LANES, Block, Fund, Record, Records, Workspace


@entry_point
def project_fund(inputs: Fund, block: Block, work: Workspace, accounts: Records, values: Records) -> None:
    """Fill `accounts`, by year from 0, and, if the workspace allows for it, `values` as [year - 1, cohort]."""
    terms, fund, ladders = inputs.terms[0], work.fund[0], work.ladders
    cohorts, states = inputs.cohorts, work.cohorts
    horizon = len(accounts) - 1

    assets.open_assets(fund, ladders, terms, inputs.bond_flows, inputs.bond_books)
    bookkeeping.open_books(fund, terms, cohorts, accounts[0])
    bookkeeping.record_balance_sheet(fund, accounts[0])
    liabilities.open_cohorts(states, cohorts, terms, accounts[1])
    for year in range(1, horizon + 1):
        now, market, prices, total = accounts[year], block.market[year], block.prices[year], work.totals[year - 1]
        if year == 1 and now.instant_lapses[0] > 0:
            bookkeeping.pay_instant_lapses(fund, now)
            if terms.repo_enabled:
                repo.borrow(fund, terms, now)
            assets.plan_forced_sales(fund, now)
            assets.sell(fund, ladders, terms, year - 1, now)
        bookkeeping.start_year(fund, block.market[year - 1], market, now)
        for c in range(len(work.before)):
            work.before[c] = states[c]

        assets.age_bonds(fund, ladders, terms, prices, year, now)
        assets.age_other_assets(fund, terms, market, now)

        liabilities.take_exits(states, cohorts, inputs.decrements[year - 1], terms, fund, market, total)
        bookkeeping.pay_leavers(fund, total, year == horizon, now)
        bookkeeping.pay_expenses(fund, terms, market, total, now)

        if terms.repo_enabled:
            repo.repay(fund, terms, market, now)
            repo.borrow(fund, terms, now)
        assets.plan_forced_sales(fund, now)
        assets.plan_rebalancing(fund, terms)
        assets.sell(fund, ladders, terms, year, now)
        assets.buy(fund, ladders, terms, prices, year, now)

        provisions.move_capitalisation_reserve(fund, terms, now)
        provisions.impair(fund, terms, now)
        provisions.move_pre(fund, terms, now)
        share_profits(states, cohorts, terms, fund, now, total)

        bookkeeping.strike_result(fund, terms, total, now)
        bookkeeping.wind_up(fund, ladders, terms, total, year, now)
        bookkeeping.record_balance_sheet(fund, now)
        value_cohorts(work.before, states, cohorts, terms, fund, market, now, total, values[year - 1])


@compiled
def share_profits(states: Records, cohorts: Records, terms: Record, fund: Record, now: Record, total: Record) -> None:
    provisions.strike_yield(fund, now)
    profit_sharing.realise_gains(fund, terms, now, total)
    provisions.strike_yield(fund, now)
    liabilities.sum_entitlements(states, cohorts, now, total)
    profit_sharing.strike_legal_account(fund, terms, now, total)
    profit_sharing.decide_bonuses(fund, terms, now, total)
    profit_sharing.move_ppb(fund, now)
    liabilities.credit(states, cohorts, terms, fund, now, total)


@compiled
def value_cohorts(
    before: Records,
    after: Records,
    cohorts: Records,
    terms: Record,
    fund: Record,
    market: Record,
    now: Record,
    total: Record,
    values: Records,
) -> None:
    """Split the year's deflated flows by cohort. Everyone is valued as leaving, and those who stay are then taken back.

    Expenses on assets, and the PPB and gains of a fund that is wound up, go pro rata to opening reserves.
    """
    for c in range(len(before)):
        start, end, cohort = before[c], after[c], cohorts[c]
        on_opening, on_survivors, on_policies = 0.0, 0.0, 0.0
        for s in range(LANES):
            pooled = now.investment_expenses[s] + fund.final_ppb[s] + cohort.profit_share * fund.final_gains[s]
            leaving = start.reserve[s] * (1 + cohort.guaranteed_rate + terms.on_reserves)
            levy = terms.levy_rate * max(end.rate[s], 0.0)
            staying = end.reserve[s] / (1 + end.rate[s] - levy)
            kept = staying * (levy - 1 - cohort.guaranteed_rate) + fund.ending[s] * end.reserve[s]
            on_opening += market.weight[s] * (leaving + pooled * share(start.reserve[s], total.opening[s]))
            on_survivors += market.weight[s] * kept
            on_policies += market.weight[s] * start.policies[s] * terms.per_policy * market.expense_index[s]
        values[c].on_opening, values[c].on_survivors, values[c].on_policies = on_opening, on_survivors, on_policies
