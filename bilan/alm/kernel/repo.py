"""One-year repos on sovereign bonds, taken to meet outflows rather than sell bonds at a loss."""

from bilan.alm.kernel.assets import market_assets, share
from bilan.alm.kernel.compiler import compiled
from bilan.alm.kernel.layout import CASH, CORPORATE, LANES, SOVEREIGN, Record


@compiled
def repay(fund: Record, terms: Record, market: Record, now: Record) -> None:
    """The spread leaves the company like any expense, so it is booked as one and is in the best estimate."""
    for s in range(LANES):
        debt = fund.debt[s]
        now.repo_repayments[s], now.repo_interest[s] = debt, debt * market.cash_rate[s]
        now.investment_expenses[s] += debt * terms.repo_spread
        fund.value[CASH, s] -= debt * (1 + market.cash_rate[s] + terms.repo_spread)
        fund.debt[s] = fund.pledged[s] = 0.0


@compiled
def borrow(fund: Record, terms: Record, now: Record) -> None:
    for s in range(LANES):
        need, assets = max(-fund.value[CASH, s], 0.0), max(market_assets(fund, s) - min(fund.value[CASH, s], 0.0), 0.0)
        cost = fund.book[SOVEREIGN, s] + fund.book[CORPORATE, s]
        gain_rate = share(fund.value[SOVEREIGN, s] + fund.value[CORPORATE, s] - cost, cost)
        wanted = (
            gain_rate < terms.repo_loss_threshold and need > terms.repo_need_threshold * assets and fund.ending[s] == 0
        )
        limit = min(terms.repo_advance_rate * max(fund.value[SOVEREIGN, s], 0.0), terms.repo_asset_limit * assets)
        fund.debt[s] = min(need, limit) if wanted else 0.0
        fund.pledged[s] = fund.debt[s] / terms.repo_advance_rate
        now.repo_proceeds[s] += fund.debt[s]
        fund.value[CASH, s] += fund.debt[s]
