"""A euro fund's books: opening them, paying out, striking the result, and winding up."""

from bilan.alm.kernel.assets import book_assets, cut_ladders, invested_value, market_assets, share
from bilan.alm.kernel.compiler import compiled
from bilan.alm.kernel.layout import CASH, CORPORATE, EQUITY, LADDERS, LANES, PROPERTY, SOVEREIGN, Record, Records
from bilan.alm.kernel.profit_sharing import ppb_total
from schemas.accounts import PPB_VINTAGES


@compiled
def open_books(fund: Record, terms: Record, cohorts: Records, opening: Record) -> None:
    reserves = 0.0
    for c in range(len(cohorts)):
        reserves += cohorts[c].reserve
    for s in range(LANES):
        opening.reserves[s] = reserves
        opening.credited_rate[s] = terms.last_credited_rate
        fund.capitalisation_reserve[s], fund.pre[s] = terms.capitalisation_reserve, terms.pre
        fund.surplus[s], fund.impairment[s] = terms.surplus, terms.impairment
        fund.debit_balance[s], fund.extra_rate[s] = terms.debit_balance, terms.last_extra_rate
        for vintage in range(PPB_VINTAGES):
            fund.ppb[vintage, s] = terms.ppb[vintage]


@compiled
def pay_instant_lapses(fund: Record, first_year: Record) -> None:
    for s in range(LANES):
        fund.value[CASH, s] -= first_year.instant_lapses[s]


@compiled
def start_year(fund: Record, market: Record, now: Record) -> None:
    for s in range(LANES):
        fund.opening_book[s], fund.opening_value[s] = book_assets(fund, s) - fund.debt[s], market_assets(fund, s)
        fund.opening_ppb[s] = ppb_total(fund, s)
        now.expected_rate[s], now.inflation[s] = market.expected_rate[s], market.inflation[s]


@compiled
def pay_leavers(fund: Record, total: Record, now: Record) -> None:
    """A switch is no benefit, but it leaves the fund's cash all the same."""
    for s in range(LANES):
        now.deaths[s], now.lapses[s], now.maturities[s] = total.deaths[s], total.lapses[s], total.maturities[s]
        survivors = total.lapses[s] + total.maturities[s] + total.staying[s] + total.staying_interest[s]
        now.lapse_rate[s] = share(total.lapses[s], survivors + now.switches_out[s] - total.switch_bonus[s])
        now.switch_rate[s] = share(total.switched[s], total.switched[s] + total.staying[s])
        now.switches_in[s] = total.arriving[s]
        fund.value[CASH, s] -= (
            now.deaths[s] + now.lapses[s] + now.maturities[s] + now.switches_out[s] - now.switches_in[s]
        )


@compiled
def close_exits(fund: Record, total: Record, at_horizon: bool, now: Record) -> None:
    for s in range(LANES):
        now.guaranteed_interest[s], now.loadings[s] = total.guaranteed_interest[s], total.loadings[s]
        now.policies[s] = total.policies[s]
        left = total.staying[s] + total.arriving[s] + total.level_closing[s]
        fund.ending[s] = 1.0 if at_horizon or left <= 0 else 0.0


@compiled
def pay_expenses(fund: Record, terms: Record, market: Record, total: Record, now: Record) -> None:
    for s in range(LANES):
        on_policies = terms.per_policy * market.expense_index[s] * total.policies[s]
        on_reserves = terms.on_reserves * market.reserve_expense_index[s] * (total.opening[s] + total.level_opening[s])
        now.administration_expenses[s] = on_policies + on_reserves
        now.investment_expenses[s] = terms.on_assets * max(fund.opening_value[s], 0.0)
        fund.value[CASH, s] -= now.administration_expenses[s] + now.investment_expenses[s]


@compiled
def strike_result(fund: Record, terms: Record, total: Record, now: Record) -> None:
    """Levies and the result leave the fund, with the tax on what went through the capitalisation reserve."""
    for s in range(LANES):
        now.guaranteed_interest[s] += total.level_interest[s]
        charges = now.guaranteed_interest[s] + now.profit_sharing[s] + now.administration_expenses[s]
        now.result[s] = now.investment_income[s] - charges + now.annuity_result[s]
        now.distribution[s] = now.result[s] + terms.tax_rate * now.capitalised[s]
        now.asset_yield[s] = now.asset_yield[s] if total.opening[s] > 0 else 0.0  # a wound-up fund holds only rounding
        now.levies[s], now.reserves[s] = total.levies[s], total.closing[s]
        now.guaranteed_benefits[s] = total.guaranteed_benefits[s]
        now.credited_rate[s] = share(
            total.staying_interest[s] + now.bonuses[s] - total.switch_bonus[s], total.staying[s]
        )
        now.real_credited_rate[s] = now.credited_rate[s] - now.inflation[s] if total.staying[s] > 0 else 0.0
        fund.value[CASH, s] -= now.levies[s] + now.distribution[s]


@compiled
def wind_up(fund: Record, ladders: Records, terms: Record, total: Record, year: int, now: Record) -> None:
    """Policyholders take reserves, the PPB and their share of net gains. The shareholder takes the rest, or the loss."""
    any_ending = False
    for s in range(LANES):
        fund.final_ppb[s] = fund.final_gains[s] = 0.0
        if fund.ending[s] > 0:
            any_ending = True
            settle(fund, total, now, s)
        if fund.ending[s] > 0 or total.staying[s] <= 0:
            pay_out_ppb(fund, now, s)
        for ladder in range(LADDERS):
            fund.sold[ladder, s] = fund.ending[s]
    if any_ending:
        cut_ladders(fund, ladders, terms, year)


@compiled
def pay_out_ppb(fund: Record, now: Record, s: int) -> None:
    """With nobody left to credit it to, the PPB goes to the year's leavers."""
    fund.final_ppb[s] = ppb_total(fund, s)
    now.final_benefits[s] += fund.final_ppb[s]
    fund.value[CASH, s] -= fund.final_ppb[s]
    for vintage in range(PPB_VINTAGES):
        fund.ppb[vintage, s] = 0.0


@compiled
def settle(fund: Record, total: Record, now: Record, s: int) -> None:
    """The gains shared are net of the rise in the value of annuities, and leave out the part that backs level ones."""
    gains = market_assets(fund, s) - book_assets(fund, s) - (total.annuity_value[s] - now.annuity_reserves[s])
    fund.final_gains[s] = max(gains, 0.0) * share(total.opening[s], total.opening[s] + total.level_opening[s])
    shared = fund.final_gains[s] * share(total.profit_shares[s], total.opening[s])
    now.final_benefits[s] = now.reserves[s] + total.annuity_value[s] + shared
    now.guaranteed_benefits[s] += total.guaranteed_closing[s] + total.guaranteed_annuity_value[s]
    profit = gains - shared + fund.pre[s]
    # The capitalisation reserve and the opening surplus have already borne tax, so they are no part of the result.
    released = profit + fund.capitalisation_reserve[s] + fund.surplus[s]
    now.result[s] += profit
    now.distribution[s] += released
    now.sales[s] += invested_value(fund, s)
    fund.value[CASH, s] += invested_value(fund, s) - now.final_benefits[s] - released
    now.reserves[s] = now.annuity_reserves[s] = 0.0
    fund.impairment[s] = fund.capitalisation_reserve[s] = fund.pre[s] = fund.surplus[s] = 0.0
    for pool in range(CASH):
        fund.value[pool, s] = fund.book[pool, s] = 0.0


@compiled
def split_result(now: Record) -> None:
    for s in range(LANES):
        now.technical_result[s] = now.loadings[s] + now.annuity_result[s] - now.administration_expenses[s]
        now.financial_result[s] = now.result[s] - now.technical_result[s]


@compiled
def record_balance_sheet(fund: Record, now: Record) -> None:
    for s in range(LANES):
        now.book_assets[s], now.market_assets[s] = book_assets(fund, s), market_assets(fund, s)
        now.sovereign[s], now.corporate[s] = fund.value[SOVEREIGN, s], fund.value[CORPORATE, s]
        now.equity[s], now.real_estate[s] = fund.value[EQUITY, s], fund.value[PROPERTY, s]
        now.cash[s], now.ppb[s], now.pre[s] = fund.value[CASH, s], ppb_total(fund, s), fund.pre[s]
        now.debt[s], now.pledged[s] = fund.debt[s], fund.pledged[s]
        now.capitalisation_reserve[s], now.surplus[s] = fund.capitalisation_reserve[s], fund.surplus[s]
