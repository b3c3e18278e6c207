"""The projection of one euro fund on one block of scenarios.

It is compiled once for each kind of `joint`. With none, the branches on it are dropped, so behaviour laws that are off
cost neither running nor compiling time.
"""

import numpy as np

from bilan.alm.kernel import (
    annuities,
    assets,
    bookkeeping,
    joint_cohorts,
    liabilities,
    profit_sharing,
    provisions,
    repo,
    valuation,
)
from bilan.alm.kernel.compiler import compiled, entry_point
from bilan.alm.kernel.joint_layout import Joint
from bilan.alm.kernel.layout import Block, Fund, Record, Records, Workspace


@entry_point
def project_fund(inputs: Fund, block: Block, work: Workspace, joint: Joint | None, accounts: Records) -> None:
    """Fill `accounts`, by year from 0, which may stop short of the horizon."""
    terms, fund, ladders = inputs.terms[0], work.fund[0], work.ladders
    open_fund(inputs, work, joint, accounts)
    turn_year(inputs, block, work, joint, accounts, int(np.int64(0)))  # a literal would be compiled apart
    for year in range(1, len(accounts)):
        now, market, prices, total = accounts[year], block.market[year], block.prices[year], work.totals[year - 1]
        if year == 1 and now.instant_lapses[0] > 0:
            bookkeeping.pay_instant_lapses(fund, now)
            plan_cash(fund, terms, now)
            sell(work, terms, year - 1, now)
        bookkeeping.start_year(fund, market, now)
        age_assets(work, terms, market, prices, year, now)
        pay_benefits(inputs, block, work, joint, year, now)
        bookkeeping.pay_expenses(fund, terms, market, total, now)

        if terms.repo_enabled:
            repo.repay(fund, terms, market, now)
        plan_cash(fund, terms, now)
        if terms.marginal:
            assets.plan_marginal_purchases(fund, terms)
        else:
            assets.plan_rebalancing(fund, terms)
        sell(work, terms, year, now)
        assets.buy(fund, ladders, terms, prices, year, now)

        strike_yield(fund, terms, now, total)
        share_profits(inputs, work, joint, now, total)
        turn_year(inputs, block, work, joint, accounts, year)
        if year == len(block.market) - 1:
            annuities.value_tails(work.annuities, inputs.annuitants, prices, total)
        bookkeeping.strike_result(fund, terms, total, now)
        bookkeeping.wind_up(fund, ladders, terms, total, year, now)
        bookkeeping.split_result(now)
        bookkeeping.record_balance_sheet(fund, now)
        value_year(inputs, work, joint, year, market, now)


@compiled
def open_fund(inputs: Fund, work: Workspace, joint: Joint | None, accounts: Records) -> None:
    terms, fund = inputs.terms[0], work.fund[0]
    assets.open_assets(fund, work.ladders, terms, inputs.bond_flows, inputs.bond_books)
    bookkeeping.open_books(fund, terms, inputs.cohorts, accounts[0])
    bookkeeping.record_balance_sheet(fund, accounts[0])
    liabilities.open_cohorts(work.cohorts, inputs.cohorts, accounts[1])
    annuities.open_annuities(work.annuities, inputs.annuitants.cohorts, accounts[0])
    if joint is not None:
        joint_cohorts.open_cohorts(work.cohorts, inputs.cohorts, joint)


@compiled
def age_assets(work: Workspace, terms: Record, market: Record, prices: Records, year: int, now: Record) -> None:
    fund = work.fund[0]
    assets.age_bonds(fund, work.ladders, terms, prices, year, now)
    if len(work.variable_bonds):
        assets.age_variable_bonds(fund, work.variable_bonds[year], now)
    assets.age_other_assets(fund, terms, market, now)
    if terms.gains_realised > 0:
        assets.realise_set_share(fund, terms, now)


@compiled
def pay_benefits(inputs: Fund, block: Block, work: Workspace, joint: Joint | None, year: int, now: Record) -> None:
    terms, fund, market, total = inputs.terms[0], work.fund[0], block.market[year], work.totals[year - 1]
    if joint is not None:
        joint_cohorts.book_switches(joint.held, joint.scratch[0], total, now, joint.accounts[year])
    bookkeeping.pay_leavers(fund, total, now)
    annuities.pay(work.annuities, inputs.annuitants, year, terms, fund, market, now, total)
    bookkeeping.close_exits(fund, total, year == len(block.market) - 1, now)


@compiled
def share_profits(inputs: Fund, work: Workspace, joint: Joint | None, now: Record, total: Record) -> None:
    terms, fund = inputs.terms[0], work.fund[0]
    annuities.sum_entitlements(work.annuities, inputs.annuitants, now, total)
    if joint is None:
        liabilities.sum_entitlements(work.cohorts, inputs.cohorts, now, total)
    else:
        joint_cohorts.sum_entitlements(work.cohorts, inputs.cohorts, now, total)
    profit_sharing.strike_legal_account(fund, terms, now, total)
    profit_sharing.decide_bonuses(fund, terms, now, total)
    profit_sharing.move_ppb(fund, now)
    annuities.revalue(work.annuities, inputs.annuitants, fund, now)


@compiled
def turn_year(inputs: Fund, block: Block, work: Workspace, joint: Joint | None, accounts: Records, year: int) -> None:
    if joint is None:
        liabilities.turn_year(inputs, block, work, accounts, year)
    else:
        joint_cohorts.turn_year(inputs, block, work, joint, accounts, year)


@compiled
def value_year(inputs: Fund, work: Workspace, joint: Joint | None, year: int, market: Record, now: Record) -> None:
    valuation.detail_accounts(work.year_ends[(year - 1) % 2], inputs.cohorts, inputs.decrements[year - 1], now)
    valuation.value_annuities(work, inputs.annuitants, year, inputs.terms[0], market, now)
    if joint is None:
        valuation.value_cohorts(work, inputs.cohorts, year, inputs.terms[0], market, now)
    else:
        valuation.value_joint_credits(work, inputs.cohorts, year, inputs.terms[0], market, now)


@compiled
def plan_cash(fund: Record, terms: Record, now: Record) -> None:
    """Meet a negative cash balance by a repo, and plan sales for the rest."""
    if terms.repo_enabled:
        repo.borrow(fund, terms, now)
    assets.plan_forced_sales(fund, now)
    if terms.marginal:
        assets.plan_ordered_sales(fund)


@compiled
def sell(work: Workspace, terms: Record, year: int, now: Record) -> None:
    if len(work.variable_bonds):
        assets.book_floater_sales(work.fund[0], work.variable_bonds[year], now)
    assets.sell(work.fund[0], work.ladders, terms, year, now)


@compiled
def strike_yield(fund: Record, terms: Record, now: Record, total: Record) -> None:
    provisions.move_capitalisation_reserve(fund, terms, now)
    provisions.impair(fund, terms, now)
    provisions.move_pre(fund, terms, now)
    provisions.strike_yield(fund, now)
    profit_sharing.realise_gains(fund, terms, now, total)
    provisions.strike_yield(fund, now)
