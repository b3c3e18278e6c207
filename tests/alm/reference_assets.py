"""The assets of the reference projection: every bond is kept as its own line, and nothing is summed into ladders."""

import calendar
import math
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta

from scipy.optimize import brentq

POOL_OF = {
    "sovereign": "sovereign",
    **dict.fromkeys(("other_sovereign", "corporate", "covered", "deposit"), "corporate"),
    **dict.fromkeys(("equity_1", "equity_2", "infrastructure", "infrastructure_corporate"), "equity"),
    "property": "property",
    "cash": "cash",
}
LADDERS = ("sovereign", "corporate")


def add_months(day, months):
    """With the end-of-month convention."""
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    last = calendar.monthrange(year, month + 1)[1]
    return date(year, month + 1, last if (day + timedelta(1)).day == 1 else min(day.day, last))


def years_between(closing, day):
    whole = 0
    while add_months(closing, 12 * (whole + 1)) <= day:
        whole += 1
    last, following = add_months(closing, 12 * whole), add_months(closing, 12 * (whole + 1))
    return whole + (day - last) / (following - last)


def schedule(line, closing):
    """A bond's future flows as (time, amount), and its accrued interest."""
    maturity, frequency = line["maturity"].date(), int(line["coupon_frequency"])
    coupon = line["nominal"] * line["coupon_rate"] / frequency
    days = [maturity]
    while days[-1] > closing:
        days.append(add_months(maturity, -len(days) * 12 // frequency))
    paid = days.pop()
    flows = [(years_between(closing, day), coupon + line["nominal"] * (day == maturity)) for day in days]
    return flows, coupon * ((closing - paid) / (days[-1] - paid))


def present_value(flows, curve):
    return sum(amount * float(curve.discount(time)) for time, amount in flows)


def spread_factor(flows, value, widening):
    """The change in price when the annual yield rises. That of a bond in its last year is taken to start from 0."""

    def price(rate):
        return sum(amount * (1 + rate) ** -time for time, amount in flows)

    if not widening:
        return 1.0
    rate = brentq(lambda rate: price(rate) - value, -0.5, 1, xtol=1e-15) if max(flows)[0] > 1 else 0.0
    return price(rate + widening) / price(rate)


def year_end_shares(time, curve):
    """What a flow of 1 pays at each year-end."""
    before, after = math.ceil(time) - 1, math.ceil(time)
    early, exact, late = (float(curve.discount(when)) for when in (before, time, after))
    if before == 0:
        return {1: exact / late}
    first = after - time if early == late else (exact - late) / (early - late)
    return {before: first, after: 1 - first}


@dataclass
class Bond:
    """`flows` and `book` are by year-end, for a holding of 1."""

    pool: str
    flows: dict
    book: dict
    held: float = 1.0

    @classmethod
    def opening(cls, pool, flows, book_value, curve):
        rate = brentq(
            lambda rate: sum(amount * math.exp(-rate * time) for time, amount in flows) - book_value,
            *(bound / max(time for time, _ in flows) for bound in (-30, 300)),
            xtol=1e-15,
        )
        paid, book = defaultdict(float), defaultdict(float, {0: book_value})
        for time, amount in flows:
            for year, share in year_end_shares(time, curve).items():
                paid[year] += amount * share
                for earlier in range(1, year):
                    book[earlier] += amount * share * math.exp(-rate * (time - earlier))
        return cls(pool, dict(paid), dict(book))

    @classmethod
    def at_par(cls, pool, amount, year, maturity, price):
        coupon = (1 - price(maturity)) / sum(price(term) for term in range(1, maturity + 1))
        flows = {year + term: coupon + (term == maturity) for term in range(1, maturity + 1)}
        return cls(pool, flows, dict.fromkeys(range(year, year + maturity), 1.0), amount)

    def flow(self, year):
        return self.held * self.flows.get(year, 0.0)

    def book_value(self, year):
        return self.held * self.book.get(year, 0.0)

    def market_value(self, year, price):
        return self.held * sum(flow * price(due - year) for due, flow in self.flows.items() if due > year)


@dataclass
class Pool:
    market: float = 0.0
    cost: float = 0.0
    impairment: float = 0.0

    @property
    def gain(self):
        return self.market - (self.cost - self.impairment)


class Portfolio:
    """A fund's assets at the end of `year`, when a zero-coupon of some term is worth `price(term)`."""

    def __init__(self, lines, closing, central_curve, curve, stress):
        self.year, self.price = 0, lambda term: float(curve.discount(term))
        self.bonds, self.cash, self.pools = [], 0.0, {"equity": Pool(), "property": Pool()}
        self.debt = self.pledged = 0.0
        for line in lines:
            pool, value = POOL_OF[line["class"]], line["market_value"] * stress.factors.get(line["class"], 1.0)
            if pool in LADDERS:
                flows, accrued = schedule(line, closing)
                value *= spread_factor(flows, line["market_value"], stress.widening(line["class"], line["rating"]))
                scale = value / present_value(flows, central_curve)
                flows = [(time, scale * amount) for time, amount in flows]
                self.bonds.append(Bond.opening(pool, flows, line["book_value"] + accrued, curve))
            elif pool == "cash":
                self.cash += value
            else:
                self.pools[pool].market += value
                self.pools[pool].cost += line["book_value"]

    def value(self, pool):
        if pool in self.pools:
            return self.pools[pool].market
        return sum(bond.market_value(self.year, self.price) for bond in self.bonds if bond.pool == pool)

    def invested(self):
        return sum(self.value(pool) for pool in (*LADDERS, *self.pools))

    def market_value(self):
        return self.cash + self.invested()

    def book_value(self):
        bonds = sum(bond.book_value(self.year) for bond in self.bonds)
        return self.cash + bonds + sum(pool.cost - pool.impairment for pool in self.pools.values())

    def earn(self, path, settings, lines):
        year = self.year = self.year + 1
        self.price = lambda term: path.price(year, term)
        lines["bond_flows"] = sum(bond.flow(year) for bond in self.bonds)
        amortisation = sum(bond.book_value(year) - bond.book_value(year - 1) for bond in self.bonds)
        lines["bond_income"] = lines["bond_flows"] + amortisation
        for name, line, rate in (
            ("equity", "dividends", settings.dividend_yield),
            ("property", "rents", settings.rent_yield),
        ):
            pool = self.pools[name]
            lines[line] = rate * pool.market
            pool.market = pool.market * path.growth(name, year) - lines[line]
        lines["cash_interest"] = self.cash * (1 / path.price(year - 1, 1) - 1)
        self.cash += lines["bond_flows"] + lines["dividends"] + lines["rents"] + lines["cash_interest"]

    def sell(self, name, share, lines):
        proceeds = share * self.value(name)
        if name in self.pools:
            pool = self.pools[name]
            lines["realised_gains"] += proceeds - share * pool.cost
            pool.market, pool.cost = (1 - share) * pool.market, (1 - share) * pool.cost
        else:
            bonds = [bond for bond in self.bonds if bond.pool == name]
            lines["bond_sales"] += proceeds
            lines["bond_gains"] += proceeds - share * sum(bond.book_value(self.year) for bond in bonds)
            for bond in bonds:
                bond.held *= 1 - share
        self.cash += proceeds
        lines["sales"] += proceeds

    def buy(self, name, amount, maturity, lines):
        if name in self.pools:
            self.pools[name].market += amount
            self.pools[name].cost += amount
        else:
            self.bonds.append(Bond.at_par(name, amount, self.year, maturity, self.price))
        self.cash -= amount
        lines["purchases"] += amount

    def rebalance(self, mix, maturity, lines):
        total = max(self.market_value(), 0.0)
        for name in (*LADDERS, *self.pools):
            held, wanted = self.value(name), total * mix.get(name, 0.0)
            wanted = max(wanted, self.value(name) - self.free(name))
            if wanted < held:
                self.sell(name, 1 - wanted / held, lines)
            elif wanted > held:
                self.buy(name, wanted - held, maturity, lines)

    def invest_spare_cash(self, mix, maturity, lines):
        total = max(self.market_value(), 0.0)
        spare = self.cash - mix.get("cash", 0.0) * total
        lacking = {name: max(total * mix.get(name, 0.0) - self.value(name), 0.0) for name in (*LADDERS, *self.pools)}
        for name, amount in lacking.items():
            if spare > 0 and amount > 0:
                self.buy(name, spare * amount / sum(lacking.values()), maturity, lines)
        self.sell_in_order(lines)

    def sell_in_order(self, lines):
        for names in (["equity"], LADDERS, ["property"]):
            missing, free = -self.cash, sum(map(self.free, names))
            for name in names:
                if missing > 0 and free > 0 and self.value(name) > 0:
                    self.sell(name, min(missing / free, 1.0) * self.free(name) / self.value(name), lines)

    def empty(self, cash):
        self.bonds, self.cash, self.pools = [], cash, {name: Pool() for name in self.pools}

    def free(self, name):
        return self.value(name) - self.pledged * (name == "sovereign")

    def clear_overdraft(self, lines):
        missing, free = -self.cash, self.invested() - self.pledged
        if missing > 0 and free > 0:
            for name in (*LADDERS, *self.pools):
                if self.value(name) > 0:
                    self.sell(name, min(missing / free, 1.0) * self.free(name) / self.value(name), lines)

    def repay(self, rate, spread, lines):
        lines["repo_repayments"], lines["repo_interest"] = self.debt, self.debt * rate
        lines["investment_expenses"] += self.debt * spread
        self.cash -= self.debt * (1 + rate + spread)
        self.debt = self.pledged = 0.0

    def borrow(self, terms, lines):
        """Returns what decided the amount, if cash is short."""
        need, assets = -self.cash, self.invested()
        cost = sum(bond.book_value(self.year) for bond in self.bonds)
        if not terms.enabled or need <= 0 or cost <= 0:
            return None
        if sum(map(self.value, LADDERS)) / cost - 1 >= terms.loss_threshold:
            return "no repo: bonds above the threshold"
        if need / assets <= terms.need_threshold:
            return "no repo: small need"
        self.debt, reason = min(
            (need, "repo of the whole need"),
            (terms.advance_rate * self.value("sovereign"), "repo of all sovereigns"),
            (terms.asset_limit * assets, "repo at the asset limit"),
        )
        self.pledged = self.debt / terms.advance_rate
        self.cash += self.debt
        lines["repo_proceeds"] += self.debt
        return reason

    def realise(self, wanted):
        """Sell and buy back, for a gain of at most `wanted`."""
        gains = {name: max(pool.gain, 0.0) for name, pool in self.pools.items()}
        amount = max(min(wanted, sum(pool.gain for pool in self.pools.values())), 0.0)
        if amount > 0:
            for name, gain in gains.items():
                self.pools[name].cost += amount * gain / sum(gains.values())
        return amount
