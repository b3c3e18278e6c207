"""A slow, plain projection of one eurocroissance fund in one scenario.

Unlike the kernel, it holds each contract's own guarantee and units, and the collective provision by dated amounts.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from bilan.alm import bonds
from tests.eurocroissance.funds import NAME


@dataclass
class Contract:
    """Amounts are those of the row if nobody had left. `staying` and `open` are the shares not surrendered."""

    months: int
    months_gone: int
    guarantee: float
    premium: float
    policies: float
    alive: list
    lapses: list
    units: float = 0.0
    staying: float = 1.0
    open: float = 1.0

    def living(self, month):
        year, gone = divmod(max(month, 0), 12)
        return self.alive[year] + (gone and gone / 12 * (self.alive[year + 1] - self.alive[year]))


class Reference:
    def __init__(self, company, position, scenarios, lane):
        self.fund, self.curve, self.expenses = (
            company.settings.eurocroissance[NAME],
            company.curve,
            company.settings.expenses,
        )
        self.paths, self.lane, self.prices = scenarios.months, lane, {}
        self.contracts = [
            self._contract(row, company, position.book) for row in enumerate(company.tables["model_points"])
        ]
        self.promised = [(each.months, each.guarantee, row["euro_reserve"]) for each, row in self._rows(company)]
        self.last = max(each.months for each in self.contracts)
        assets = position.assets
        flows = bonds.ladder(assets.flows, assets.market_value, assets.book_value, self.curve, 40)[0]
        self.bonds = defaultdict(float, {year: flow for year, flow in enumerate(flows) if flow})
        *_, equity, real_estate, self.cash = assets.by_pool(NAME, assets.market_value)
        self.growth, self.in_property = equity + real_estate, real_estate / (equity + real_estate)
        self.month, self.unit_value = 0, self.fund.unit_value
        self.yields = [self.market_yield()] * self.fund.yield_months
        for each, row in self._rows(company):
            each.units = (row["euro_reserve"] - self.reserve(each)) / self.unit_value
        vintages = self.fund.collective_provision
        self.collective = [[12 * (index + 1 - len(vintages)), amount] for index, amount in enumerate(vintages)]
        self.owed, self.levy_base, self.unallocated, self.contribution = 0.0, 0.0, 0.0, self.fund.contribution
        self.lines = defaultdict(lambda: np.zeros(self.last + 1))

    def _rows(self, company):
        return zip(self.contracts, company.tables["model_points"], strict=True)

    @staticmethod
    def _contract(numbered, company, book):
        number, row = numbered
        premium = row.get("premium", row["euro_reserve"])
        laws = [
            [law for law in company.tables["lapses"] if law["seniority"] <= row["seniority"] + year][-1]
            for year in range(book.horizon)
        ]
        return Contract(
            round(12 * row["term"]),
            round(12 * row["seniority"]),
            premium * row["guarantee_level"],
            premium,
            row["policies"],
            [1.0, *np.cumprod(1 - book.death_rates[book.life[number]]).tolist()],
            [(law["rate"], law["rate"] + law["partial_rate"]) for law in laws],
        )

    # Prices and provisions

    def price(self, years):
        factor = self.paths.factor[self.month, self.lane]
        return self.paths.rates.zero_coupon(self.curve, self.month / 12, years, factor).tolist()

    def bond_price(self, year):
        if self.month not in self.prices:
            self.prices[self.month] = self.price(np.maximum(np.arange(40) - self.month / 12, 0))
        return self.prices[self.month][year]

    def market_yield(self):
        due = [(months - self.month, g * self.curve.discount(months / 12)) for months, g, _ in self.promised]
        total = sum(value for left, value in due if left >= 0)
        duration = max(sum(left * value for left, value in due if left >= 0) / total if total else 0, 1) / 12
        years = 10 if self.fund.type == "actuarial" else duration
        return self.price(years) ** (-1 / years) - 1

    def discount(self, contract):
        y, years = max(fmean(self.yields[-self.fund.yield_months :]), 0), (contract.months - self.month) / 12
        if self.fund.type == "actuarial":
            return (1 + 0.75 * y) ** -min(years, 8) * (1 + min(0.6 * y, 0.035)) ** -max(years - 8, 0)
        return 1.0 if self.fund.type == "contractual" else (1 + 0.9 * y) ** -years

    def reserve(self, contract):
        return 0.0 if self.fund.type == "pacte" else contract.guarantee * self.discount(contract)

    def total(self, amount, month):
        return sum(each.staying * each.living(month) * amount(each) for each in self.contracts)

    def guarantees(self, month, discounted):
        return sum(
            each.staying
            * each.living(each.months if self.fund.type == "pacte" else month)
            * each.guarantee
            * (self.discount(each) if discounted else 1)
            for each in self.contracts
        )

    def in_bonds(self):
        return sum(nominal * self.bond_price(year) for year, nominal in self.bonds.items())

    def assets(self):
        return self.in_bonds() + self.growth + self.cash

    def set_aside(self):
        return sum(amount for _, amount in self.collective)

    def units(self):
        return self.total(lambda each: each.units, self.month - 1)

    def diversification(self):
        return self.assets() - self.total(self.reserve, self.month - 1) - self.set_aside()

    def room(self):
        return self.diversification() - self.units() * self.fund.minimum_unit_value

    def pay(self, line, amount):
        self.lines[line][self.month] += amount
        self.cash -= amount

    def release(self, amount):
        for vintage in self.collective:
            taken = min(amount, vintage[1])
            vintage[1], amount = vintage[1] - taken, amount - taken

    def is_due(self, period):
        return self.month == self.last or (self.month > 0 and self.month % period == 0)

    # The steps of a month

    def run(self):
        for month in range(self.last + 1):
            performance = self.advance() if month else 0.0
            self.strike_result(performance)
            if self.is_due(self.fund.allocation_months):
                self.smooth()
                self.allocate()
            self.cover()
            if month:
                self.charge()
                self.exits()
            self.record()
            self.rebalance()
        return self.lines

    def advance(self):
        opening = self.assets()
        self.month += 1

        def growth(series):
            return series[self.month, self.lane] / series[self.month - 1, self.lane]

        discounts = self.curve.discount(np.array([self.month - 1, self.month]) / 12)
        cash = discounts[0] / discounts[1] / growth(self.paths.deflator)
        self.cash = self.cash * cash + (self.bonds.pop(self.month // 12, 0.0) if self.month % 12 == 0 else 0.0)
        self.growth *= cash * np.dot(
            [1 - self.in_property, self.in_property], [growth(self.paths.equity), growth(self.paths.real_estate)]
        )
        self.yields.append(self.market_yield())
        self.contribution *= self.assets() / opening
        performance = self.assets() - opening
        self.pay("fees", self.fund.asset_fee / 12 * self.assets())
        return performance

    def strike_result(self, performance):
        result = self.diversification() - self.units() * self.unit_value
        repaid = min(self.owed, max(self.room(), 0))
        self.pay("clawback", repaid)
        self.owed -= repaid
        self.levy_base += result if self.fund.levy_base == "account" else performance
        self.unallocated += result
        if self.is_due(self.fund.levy_months):
            levy = max(min(self.fund.levy * self.levy_base, self.room()), 0)
            self.pay("levies", levy)
            self.unallocated -= levy
            self.levy_base = min(self.levy_base, 0) if self.fund.carry_losses_forward else 0.0
        if self.month == 12 * self.fund.contribution_years:
            recovered = min(self.contribution, 0.1 * max(self.diversification(), 0), self.set_aside())
            self.release(recovered)
            self.pay("recovered_contribution", recovered)

    def smooth(self):
        growth = (1 + self.fund.target_growth) ** (self.fund.allocation_months / 12) - 1
        before = self.set_aside()
        excess = self.unallocated - growth * max(self.diversification() - self.unallocated, 0)
        cap = self.fund.collective_cap * max(self.guarantees(self.month - 1, False), self.assets())
        if excess > 0:
            self.collective.append([self.month, max(min(excess, cap - before, self.room()), 0)])
        else:
            self.release(-excess)
        oldest = self.month - (180 if self.fund.type == "pacte" else 96)
        self.collective = [each for each in self.collective if each[0] > oldest and self.month < self.last]
        self.unallocated += before - self.set_aside()

    def allocate(self):
        profit, reserves = max(min(self.unallocated, self.room()), 0), self.total(self.reserve, self.month - 1)
        self.unallocated = min(self.unallocated, 0)
        gap = self.guarantees(self.month - 1, False) - reserves
        if reserves > 0 and self.diversification() > 1.5 * gap and self.room() > 0.1 * reserves:
            for each in self.contracts:
                credited = self.fund.clause["guarantee"] * profit * self.reserve(each) / reserves
                each.guarantee += credited / self.discount(each)
        if amount := self.fund.clause["units"] * profit:
            price, premiums = (
                (self.diversification() - amount) / self.units(),
                self.total(lambda c: c.premium, self.month - 1),
            )
            for each in self.contracts:
                each.units += amount * each.premium / premiums / price

    def cover(self):
        released = min(max(-self.room(), 0), self.set_aside())
        self.release(released)
        self.unallocated += released
        injection = self.lines["injections"][self.month] = max(-self.room(), 0)
        self.cash += injection
        self.owed += injection * self.fund.clawback
        self.unit_value = self.diversification() / self.units()

    def charge(self):
        self.pay("fees", self.fund.unit_fee / 12 * self.units() * self.unit_value)
        for each in self.contracts:
            each.units *= 1 - self.fund.unit_fee / 12
        policies = sum(each.open * each.policies * each.living(self.month - 1) for each in self.contracts)
        rights = self.assets() - self.set_aside()
        yearly = self.expenses.per_policy * policies + self.expenses.on_reserves * rights
        self.lines["administration_expenses"][self.month] = yearly / 12
        self.lines["investment_expenses"][self.month] = self.expenses.on_assets * self.assets() / 12

    def exits(self):
        month, before = self.month, self.units()
        for each in self.contracts:
            value, year = self.reserve(each) + each.units * self.unit_value, (month - 1) // 12
            left = math.ceil(each.months / 12) - year
            cut = 1.0 if value >= each.premium or left > 4 else 0.5 if left > 2 else 0.25
            free = each.months_gone + month >= 12 * self.fund.lock_up_years
            closure, rate = (free * (1 - (1 - cut * yearly) ** (1 / 12)) for yearly in each.lapses[year])
            self.pay("deaths", each.staying * (each.living(month - 1) - each.living(month)) * value)
            lapsed = each.staying * each.living(month) * rate * value
            self.pay("penalties", self.fund.surrender_penalty * lapsed)
            self.pay("lapses", (1 - self.fund.surrender_penalty) * lapsed)
            self.lines["policy_lapses"][month] += each.open * each.policies * each.living(month) * closure
            each.staying, each.open = each.staying * (1 - rate), each.open * (1 - closure)
            if each.months == month:
                top_up = each.staying * each.living(month) * max(each.guarantee - value, 0)
                self.lines["top_ups"][month] += top_up
                self.cash += top_up
                self.pay("maturities", each.staying * each.living(month) * value + top_up)
        self.contracts = [each for each in self.contracts if each.months > month]
        staying = self.total(lambda each: each.units, month) / before
        self.levy_base, self.unallocated = self.levy_base * staying, self.unallocated * staying

    def record(self):
        in_units = self.total(lambda each: each.units, self.month) * self.unit_value
        uncovered = self.guarantees(self.month, True) - in_units - self.set_aside()
        balances = {
            "assets": self.assets(),
            "unit_value": self.unit_value,
            "mathematical_provision": self.total(self.reserve, self.month),
            "diversification_provision": in_units,
            "collective_provision": self.set_aside(),
            "term_provision": max(uncovered, 0) * (self.fund.type == "pacte"),
        }
        for line, value in balances.items():
            self.lines[line][self.month] = value

    def rebalance(self):
        if self.month == self.last:
            return
        fund, assets, held = self.fund, self.assets(), self.in_bonds()
        cushion = assets - self.guarantees(self.month, True)
        target = fund.growth_share * assets if fund.allocation == "fixed" else fund.multiplier * cushion
        target = min(max(target, 0), assets)
        growth = min(self.growth, assets) if abs(self.growth - target) <= fund.rebalancing_band * assets else target
        wanted = (1 - fund.cash_share) * (assets - growth)
        cost = self.lines["dealing_costs"][self.month] = fund.dealing_cost * (
            abs(wanted - held) + abs(growth - self.growth)
        )
        if wanted > held:
            later = [(math.ceil(months / 12), g, value) for months, g, value in self.promised if months > self.month]
            ladder = [(year, g if any(each[1] for each in later) else value) for year, g, value in later]
            price = sum(weight * self.bond_price(year) for year, weight in ladder)
            for year, weight in ladder:
                self.bonds[year] += (wanted - held) * weight / price
        kept = (1 - cost / assets) * (wanted / held if wanted < held else 1)
        self.bonds = defaultdict(float, {year: kept * nominal for year, nominal in self.bonds.items()})
        self.growth, self.cash = (1 - cost / assets) * growth, (1 - cost / assets) * (assets - growth - wanted)
        self.lines["growth"][self.month] = self.growth
