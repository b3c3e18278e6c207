"""The fund's assets: a ladder of zero-coupons, a pocket of equities and property, and cash."""

from bilan.alm.kernel.assets import share
from bilan.alm.kernel.compiler import compiled
from bilan.alm.kernel.layout import LANES, Record, Records


@compiled
def exp(x: float) -> float:
    """The exponential as plain arithmetic, which the compiler can vectorise. It is within 1e-13 from -10 to 10."""
    x *= 1 / 64
    tail = 1 / 120 + x * (1 / 720 + x * (1 / 5040 + x * (1 / 40320 + x * (1 / 362880 + x * (1 / 3628800)))))
    power = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * tail))))
    for _ in range(6):
        power *= power
    return power


@compiled
def total_assets(fund: Record, s: int) -> float:
    return fund.bonds[s] + fund.growth[s] + fund.cash[s]


@compiled
def earn(fund: Record, ladder: Records, bonds: Records, market: Record, month: int, now: Record) -> None:
    """Move every asset to the month's prices, and redeem the bond that is due."""
    for s in range(LANES):
        fund.performance[s] = total_assets(fund, s)
        fund.growth[s] *= market.growth[s]
        fund.cash[s] *= market.cash_growth[s]
        fund.bonds[s] = fund.purchase_price[s] = 0.0
    if month > 0 and month % 12 == 0:
        due = ladder[month // 12 - 1]
        for s in range(LANES):
            now.bond_flows[s] = due.nominal[s]
            fund.cash[s] += due.nominal[s]
    for year in range(month // 12, len(ladder)):
        rung, level, slope, weight = ladder[year], bonds[year].level, bonds[year].slope, bonds[year].purchase_weight
        for s in range(LANES):
            price = exp(level - slope * market.factor[s])
            fund.bonds[s] += rung.nominal[s] * price
            fund.purchase_price[s] += weight * price
    for s in range(LANES):
        opening = fund.performance[s]
        fund.performance[s] = total_assets(fund, s) - opening
        fund.contribution[s] *= share(total_assets(fund, s), opening)


@compiled
def rebalance(fund: Record, ladder: Records, bonds: Records, terms: Record, month: int, now: Record) -> None:
    """Settle the month's payments and return to the target. Bonds are sold pro rata, and bought on the guarantees' terms."""
    multiplier, growth_share, cash_share = terms.multiplier, terms.growth_share, terms.cash_share
    band, dealing_cost = terms.rebalancing_band, terms.dealing_cost
    for s in range(LANES):
        assets, held = max(total_assets(fund, s), 0.0), fund.growth[s]
        target = min(max(growth_share * assets + multiplier * (assets - fund.floor[s]), 0.0), assets)
        growth = min(held, assets) if abs(held - target) <= band * assets else target
        in_bonds = (1 - cash_share) * (assets - growth)
        bought, sold = max(in_bonds - fund.bonds[s], 0.0), max(fund.bonds[s] - in_bonds, 0.0)
        now.bond_sales[s] = sold
        now.sales[s], now.purchases[s] = sold + max(held - growth, 0.0), bought + max(growth - held, 0.0)
        now.dealing_costs[s] = fund.last_cost[s] = min(dealing_cost * (now.sales[s] + now.purchases[s]), assets)
        left = 1 - share(fund.last_cost[s], assets)
        fund.kept[s] = left * share(min(in_bonds, fund.bonds[s]), fund.bonds[s])
        fund.bought[s] = left * share(bought, fund.purchase_price[s])
        now.bonds[s] = fund.bonds[s] = left * in_bonds
        now.growth[s] = fund.growth[s] = left * growth
        now.cash[s] = fund.cash[s] = left * cash_share * (assets - growth)
    for year in range(month // 12, len(ladder)):
        rung, weight = ladder[year], bonds[year].purchase_weight
        for s in range(LANES):
            rung.nominal[s] = rung.nominal[s] * fund.kept[s] + weight * fund.bought[s]
