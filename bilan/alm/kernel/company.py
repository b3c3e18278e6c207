"""What is worked out for the whole company on one block: unit-linked business, tax and present values."""

from typing import Any

from bilan.alm.kernel.assets import share
from bilan.alm.kernel.compiler import compiled, entry_point
from bilan.alm.kernel.layout import LANES, Record, Records

PRESENT_VALUES = ("benefits", "expenses", "shareholder", "tax", "guaranteed_benefits")


@entry_point
def close_company(
    units: Records, terms: Records, tax: Records, market: Records, accounts: Records, losses: Any, values: Any
) -> None:
    """`accounts` is [portfolio, year], the euro funds already projected and unit-linked last.

    `values` receives [portfolio, PRESENT_VALUES, lane].
    """
    project_units(units, terms[0], market, accounts[-1])
    losses[:] = tax[0].opening_losses
    for year in range(1, len(market)):
        charge_tax(tax[0], accounts, year, losses)
        for portfolio in range(len(accounts)):
            discount(accounts[portfolio, year], market[year], values[portfolio])


@compiled
def project_units(units: Records, terms: Record, market: Records, accounts: Records) -> None:
    """The number of units does not depend on the scenario, so each amount is that number times the unit price."""
    horizon = len(market) - 1
    for year in range(horizon + 1):
        now, count, final = accounts[year], units[year], 1.0 if year == horizon else 0.0
        for s in range(LANES):
            price, opening = market[year].unit_price[s], count.opening * market[max(year - 1, 0)].unit_price[s]
            now.instant_lapses[s] = count.instant_lapses
            now.deaths[s], now.lapses[s] = count.deaths * price, count.lapses * price
            now.maturities[s], now.loadings[s] = count.maturities * price, count.loadings * price
            now.final_benefits[s] = final * count.closing * price
            on_policies = terms.per_policy * market[year].expense_index[s] * count.policies
            now.administration_expenses[s] = on_policies + terms.on_reserves * opening
            now.investment_expenses[s] = (terms.on_assets - terms.retrocessions) * opening
            now.result[s] = now.loadings[s] - now.administration_expenses[s] - now.investment_expenses[s]
            now.distribution[s] = now.result[s]
            paid = now.deaths[s] + now.lapses[s] + now.maturities[s] + now.final_benefits[s]
            now.guaranteed_benefits[s] = paid
            now.sales[s] = now.instant_lapses[s] + paid + now.loadings[s]
            now.forced_sales[s] = now.instant_lapses[s] + paid + now.loadings[s] - now.result[s]
            now.reserves[s] = now.book_assets[s] = now.market_assets[s] = (1 - final) * count.closing * price
            now.lapse_rate[s] = share(count.lapses, count.opening - count.deaths)
            now.policies[s] = count.policies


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
    for s in range(LANES):
        deflator = market.weight[s]
        benefits = now.deaths[s] + now.lapses[s] + now.maturities[s] + now.final_benefits[s] + now.levies[s]
        values[0, s] += deflator * benefits + now.instant_lapses[s]
        values[1, s] += deflator * (now.administration_expenses[s] + now.investment_expenses[s])
        values[2, s] += deflator * (now.distribution[s] - now.tax[s])
        values[3, s] += deflator * now.tax[s]
        values[4, s] += deflator * now.guaranteed_benefits[s] + now.instant_lapses[s]
