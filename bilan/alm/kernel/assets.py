"""A euro fund's assets: income, revaluation and trades."""

from typing import Any

from bilan.alm.kernel.compiler import compiled
from bilan.alm.kernel.layout import CASH, CORPORATE, EQUITY, LADDERS, LANES, PROPERTY, SOVEREIGN, Record, Records


@compiled
def share(part: float, whole: float) -> float:
    """A quotient that is 0 where the whole is not positive."""
    return part / whole if whole > 0 else 0.0


@compiled
def invested_value(fund: Record, s: int) -> float:
    value = 0.0
    for pool in range(CASH):
        value += fund.value[pool, s]
    return value


@compiled
def market_assets(fund: Record, s: int) -> float:
    return invested_value(fund, s) + fund.value[CASH, s]


@compiled
def book_assets(fund: Record, s: int) -> float:
    book = fund.value[CASH, s] - fund.impairment[s]
    for pool in range(CASH):
        book += fund.book[pool, s]
    return book


@compiled
def years_ahead(terms: Record, year: int) -> int:
    """How far the ladders reach beyond this year."""
    return max(terms.longest_bond - year, terms.reinvestment_maturity)


@compiled
def open_assets(fund: Record, ladders: Records, terms: Record, flows: Any, books: Any) -> None:
    for pool in range(CASH + 1):
        for s in range(LANES):
            fund.value[pool, s], fund.book[pool, s] = terms.value[pool], terms.book[pool]
    for ladder in range(LADDERS):
        for s in range(LANES):
            fund.held[ladder, s] = 1.0
        for year in range(ladders.shape[1]):
            rung = ladders[ladder, year]
            for s in range(LANES):
                rung.flow[s], rung.book[s] = flows[ladder, year], books[ladder, year]


@compiled
def age_bonds(fund: Record, ladders: Records, terms: Record, prices: Records, year: int, now: Record) -> None:
    """Collect the year's coupons and redemptions, amortise book values, and price what is left."""
    for ladder in range(LADDERS):
        due = ladders[ladder, year]
        for s in range(LANES):
            now.bond_flows[s] += due.flow[s]
            now.bond_income[s] += due.flow[s] + due.book[s] - fund.book[ladder, s]
            fund.book[ladder, s] = due.book[s]
            fund.value[ladder, s] = 0.0
        for ahead in range(years_ahead(terms, year)):
            rung, zero_coupon = ladders[ladder, year + 1 + ahead], prices[ahead]
            for s in range(LANES):
                fund.value[ladder, s] += rung.flow[s] * zero_coupon.price[s]


@compiled
def age_variable_bonds(fund: Record, ladders: Records, now: Record) -> None:
    """Add the floating-rate and inflation-linked bonds still held. Indexation is income, through the book value."""
    for ladder in range(LADDERS):
        bonds = ladders[ladder]
        for s in range(LANES):
            held = fund.held[ladder, s]
            now.bond_flows[s] += held * bonds.flow[s]
            now.bond_income[s] += held * (bonds.flow[s] + bonds.book[s])
            fund.book[ladder, s] += held * bonds.book[s]
            fund.value[ladder, s] += held * bonds.value[s]


@compiled
def book_floater_sales(fund: Record, ladders: Records, now: Record) -> None:
    """The planned sales' gains on floaters are income: they do not go through the capitalisation reserve (A343-3-1)."""
    for ladder in range(LADDERS):
        for s in range(LANES):
            gain = fund.sold[ladder, s] * fund.held[ladder, s] * ladders[ladder].floating_gain[s]
            now.bond_gains[s] -= gain
            now.realised_gains[s] += gain


@compiled
def realise_set_share(fund: Record, terms: Record, now: Record) -> None:
    for pool in range(EQUITY, CASH):
        for s in range(LANES):
            gain = terms.gains_realised * max(fund.value[pool, s] - fund.book[pool, s], 0.0)
            fund.book[pool, s] += gain
            now.realised_gains[s] += gain


@compiled
def age_other_assets(fund: Record, terms: Record, market: Record, now: Record) -> None:
    """Indices are total-return, so dividends and rents come out of the price. All income is then banked."""
    for s in range(LANES):
        equity, real_estate = fund.value[EQUITY, s], fund.value[PROPERTY, s]
        now.dividends[s] = equity * min(terms.dividend_yield, market.equity_growth[s])
        now.rents[s] = real_estate * min(terms.rent_yield, market.property_growth[s])
        now.cash_interest[s] = fund.value[CASH, s] * market.cash_rate[s]
        fund.value[EQUITY, s] = equity * market.equity_growth[s] - now.dividends[s]
        fund.value[PROPERTY, s] = real_estate * market.property_growth[s] - now.rents[s]
        fund.value[CASH, s] += now.bond_flows[s] + now.dividends[s] + now.rents[s] + now.cash_interest[s]


@compiled
def plan_forced_sales(fund: Record, now: Record) -> None:
    """Cover a negative cash balance by selling the same share of every pool, as far as it is not pledged."""
    for s in range(LANES):
        invested = invested_value(fund, s) - fund.pledged[s]
        fraction = min(share(max(-fund.value[CASH, s], 0.0), invested), 1.0) * (1 - fund.ending[s])
        now.forced_sales[s] += fraction * invested
        for pool in range(CASH):
            fund.sold[pool, s] = fraction
        fund.sold[SOVEREIGN, s] *= 1 - share(fund.pledged[s], fund.value[SOVEREIGN, s])


@compiled
def plan_ordered_sales(fund: Record) -> None:
    """Cover a negative cash balance by selling equities, then the bonds that are not pledged, then property."""
    for s in range(LANES):
        need = max(-fund.value[CASH, s], 0.0) * (1 - fund.ending[s])
        bonds = fund.value[SOVEREIGN, s] + fund.value[CORPORATE, s] - fund.pledged[s]
        after_equities = max(need - fund.value[EQUITY, s], 0.0)
        fund.sold[EQUITY, s] = min(share(need, fund.value[EQUITY, s]), 1.0)
        fund.sold[CORPORATE, s] = min(share(after_equities, bonds), 1.0)
        fund.sold[SOVEREIGN, s] = fund.sold[CORPORATE, s] * (1 - share(fund.pledged[s], fund.value[SOVEREIGN, s]))
        fund.sold[PROPERTY, s] = min(share(max(after_equities - bonds, 0.0), fund.value[PROPERTY, s]), 1.0)


@compiled
def plan_marginal_purchases(fund: Record, terms: Record) -> None:
    """Invest the cash above its target in the pools below theirs, pro rata to what each lacks."""
    for s in range(LANES):
        assets, lacking = max(market_assets(fund, s), 0.0), 0.0
        for pool in range(CASH):
            fund.bought[pool, s] = max(terms.target_mix[pool] * assets - fund.value[pool, s], 0.0)
            lacking += fund.bought[pool, s]
        spare = max(fund.value[CASH, s] - terms.target_mix[CASH] * assets, 0.0) * (1 - fund.ending[s])
        for pool in range(CASH):
            fund.bought[pool, s] *= min(share(spare, lacking), 1.0)


@compiled
def plan_rebalancing(fund: Record, terms: Record) -> None:
    """The trades that restore the target mix. A fund in its last year is wound up instead.

    The mix applies to assets before repo debt. Net of it, the fund would sell as much as if it had not borrowed.
    """
    for pool in range(CASH):
        weight, pledgeable = terms.target_mix[pool], 1.0 if pool == SOVEREIGN else 0.0
        for s in range(LANES):
            target = max(weight * market_assets(fund, s), pledgeable * fund.pledged[s])
            excess = (fund.value[pool, s] - target) * (1 - fund.ending[s])
            fund.sold[pool, s] = share(max(excess, 0.0), fund.value[pool, s])
            fund.bought[pool, s] = max(-excess, 0.0)


@compiled
def cut_ladders(fund: Record, ladders: Records, terms: Record, year: int) -> None:
    """Take the share sold out of every later rung."""
    for ladder in range(LADDERS):
        for s in range(LANES):
            fund.held[ladder, s] *= 1 - fund.sold[ladder, s]
        for ahead in range(years_ahead(terms, year)):
            rung = ladders[ladder, year + 1 + ahead]
            for s in range(LANES):
                kept = 1 - fund.sold[ladder, s]
                rung.flow[s] *= kept
                rung.book[s] *= kept


@compiled
def sell(fund: Record, ladders: Records, terms: Record, year: int, now: Record) -> None:
    """Make the planned sales, pro rata within each pool."""
    cut_ladders(fund, ladders, terms, year)
    for pool in range(CASH):
        gains, is_bond = (now.bond_gains, 1.0) if pool < LADDERS else (now.realised_gains, 0.0)
        for s in range(LANES):
            proceeds, cost = fund.sold[pool, s] * fund.value[pool, s], fund.sold[pool, s] * fund.book[pool, s]
            gains[s] += proceeds - cost
            now.sales[s] += proceeds
            now.bond_sales[s] += is_bond * proceeds
            fund.value[CASH, s] += proceeds
            fund.value[pool, s] -= proceeds
            fund.book[pool, s] -= cost


@compiled
def buy(fund: Record, ladders: Records, terms: Record, prices: Records, year: int, now: Record) -> None:
    """Make the planned purchases. Bonds are bought at par on the risk-free curve: a spread would be free money."""
    for pool in range(CASH):
        for s in range(LANES):
            now.purchases[s] += fund.bought[pool, s]
            fund.value[CASH, s] -= fund.bought[pool, s]
            fund.value[pool, s] += fund.bought[pool, s]
            fund.book[pool, s] += fund.bought[pool, s]
    maturity = terms.reinvestment_maturity
    set_par_coupon(fund, prices, maturity)
    for ladder in range(LADDERS):
        for ahead in range(1, maturity + 1):
            rung, redeemed = ladders[ladder, year + ahead], 1.0 if ahead == maturity else 0.0
            for s in range(LANES):
                rung.flow[s] += fund.bought[ladder, s] * (fund.coupon[s] + redeemed)
                rung.book[s] += fund.bought[ladder, s] * (1 - redeemed)


@compiled
def set_par_coupon(fund: Record, prices: Records, maturity: int) -> None:
    for s in range(LANES):
        fund.annuity[s] = 0.0
    for ahead in range(maturity):
        for s in range(LANES):
            fund.annuity[s] += prices[ahead].price[s]
    for s in range(LANES):
        fund.coupon[s] = (1 - prices[maturity - 1].price[s]) / fund.annuity[s]
