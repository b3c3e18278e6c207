"""What is worked out for the whole company on one block: unit-linked business, tax and present values."""

from typing import Any

from bilan.alm.kernel.assets import share
from bilan.alm.kernel.compiler import compiled, entry_point
from bilan.alm.kernel.layout import LANES, Block, Record, Records

PRESENT_VALUES = ("benefits", "expenses", "shareholder", "tax", "guaranteed_benefits", "switches")


@entry_point
def close_company(
    units: Records, terms: Records, tax: Records, block: Block, accounts: Records, losses: Any, values: Any
) -> None:
    """`accounts` is [portfolio, year], the euro funds already projected and unit-linked last. `units` is [year, fund].

    `values` receives [portfolio, PRESENT_VALUES, lane], and `losses` the tax losses that are left.
    """
    market, unit_linked = block.market, accounts[-1]
    losses[:] = tax[0].opening_losses
    for year in range(len(unit_linked)):
        for fund in range(units.shape[1]):
            price_units(units[year, fund], block.units[year, fund], unit_linked[year])
        if year > 0:
            close_units(terms[0], market[year], year == len(market) - 1, unit_linked[year - 1], unit_linked[year])
            charge_tax(tax[0], accounts, year, losses)
            for portfolio in range(len(accounts)):
                discount(accounts[portfolio, year], market[year], values[portfolio])
        for s in range(LANES):
            unit_linked[year].book_assets[s] = unit_linked[year].market_assets[s] = unit_linked[year].reserves[s]


@compiled
def price_units(count: Record, fund: Record, now: Record) -> None:
    """Where the number of units does not depend on the scenario, each amount is that number times the unit price."""
    for s in range(LANES):
        now.instant_lapses[s] += count.instant_lapses
        now.deaths[s] += count.deaths * fund.price[s]
        now.lapses[s] += count.lapses * fund.price[s]
        now.maturities[s] += count.maturities * fund.price[s]
        now.loadings[s] += count.loadings * fund.price[s]
        now.reserves[s] += count.closing * fund.price[s]
        now.policies[s] += count.policies


@compiled
def close_units(terms: Record, market: Record, at_horizon: bool, last: Record, now: Record) -> None:
    """The rest of the unit-linked accounts, from the movements of reserves."""
    final = 1.0 if at_horizon else 0.0
    for s in range(LANES):
        opening, remaining = last.reserves[s] - now.instant_lapses[s], now.reserves[s] - now.switches_in[s]
        remaining = max(remaining, 0.0) + now.switches_out[s]
        now.lapse_rate[s] = share(now.lapses[s], now.lapses[s] + now.maturities[s] + now.loadings[s] + remaining)
        now.switch_rate[s] = share(now.switches_out[s], remaining)
        now.final_benefits[s], now.reserves[s] = final * now.reserves[s], (1 - final) * now.reserves[s]
        on_policies = terms.per_policy * market.expense_index[s] * now.policies[s]
        now.administration_expenses[s] = on_policies + terms.on_reserves * market.reserve_expense_index[s] * opening
        now.investment_expenses[s] = (terms.on_assets - terms.retrocessions) * opening
        now.technical_result[s] = now.loadings[s] - now.administration_expenses[s]
        now.financial_result[s] = -now.investment_expenses[s]
        now.result[s] = now.distribution[s] = now.technical_result[s] + now.financial_result[s]
        now.guaranteed_benefits[s] = now.deaths[s] + now.lapses[s] + now.maturities[s] + now.final_benefits[s]
        now.purchases[s] = now.switches_in[s]
        now.sales[s] = now.instant_lapses[s] + now.guaranteed_benefits[s] + now.loadings[s] + now.switches_out[s]
        now.forced_sales[s] = now.sales[s] - now.result[s]


@compiled
def taxable_profit(profit: float, losses: float, tax: Record) -> float:
    """Profit less the past losses that it may absorb: an allowance, and a share of the rest (CGI Art. 209)."""
    profit = max(profit, 0.0)
    return profit - min(losses, profit, tax.loss_allowance + tax.loss_share * max(profit - tax.loss_allowance, 0.0))


@compiled
def charge_tax(tax: Record, accounts: Records, year: int, losses: Any) -> None:
    """Tax the sum of all results, and share it out among the portfolios that made a profit."""
    for s in range(LANES):
        profit, gains = 0.0, 0.0
        for portfolio in range(len(accounts)):
            own = accounts[portfolio, year].result[s] + accounts[portfolio, year].capitalised[s]
            profit += own
            gains += max(own, 0.0)
        taxable = taxable_profit(profit, losses[s], tax)
        losses[s] += taxable - profit
        for portfolio in range(len(accounts)):
            now = accounts[portfolio, year]
            own = now.result[s] + now.capitalised[s]
            now.tax[s] = tax.rate * (taxable * share(max(own, 0.0), gains) if tax.carry_forward else own)


@compiled
def discount(now: Record, market: Record, values: Any) -> None:
    """Bonuses count as discretionary when they are switched out, since they are guaranteed no more."""
    for s in range(LANES):
        deflator = market.weight[s]
        benefits = now.deaths[s] + now.lapses[s] + now.maturities[s] + now.final_benefits[s] + now.levies[s]
        values[0, s] += deflator * (benefits + now.annuities[s]) + now.instant_lapses[s]
        values[1, s] += deflator * (now.administration_expenses[s] + now.investment_expenses[s])
        values[2, s] += deflator * (now.distribution[s] - now.tax[s])
        values[3, s] += deflator * now.tax[s]
        values[4, s] += deflator * (now.guaranteed_benefits[s] - now.switched_bonuses[s]) + now.instant_lapses[s]
        values[5, s] += deflator * (now.switches_out[s] - now.switches_in[s])
