"""A euro fund of the reference projection, following docs/projection.md step by step."""

import math
from collections import defaultdict

from tests.alm.reference_assets import LADDERS

EXITS = ("deaths", "lapses", "maturities")


def stated(value, default):
    return default if math.isnan(value) else value


class EuroFund:
    """`reached` collects the names of the branches taken."""

    def __init__(self, settings, mix, assets, contracts, context):
        self.settings, self.mix, self.assets, self.contracts = settings, mix, assets, contracts
        self.context, self.reached = context, context.reached
        self.vintages, self.pre, self.capitalisation = list(settings.ppb), settings.pre, settings.capitalisation_reserve
        self.debit, self.extra_rate = settings.debit_balance, settings.last_extra_rate
        last_rate = (
            context.opening_expected_rate if settings.last_credited_rate is None else settings.last_credited_rate
        )
        for contract in contracts:
            contract.credited = max(stated(contract.point["last_credited_rate"], last_rate), contract.guaranteed_rate)
        for name, amount in settings.impairments.items():
            assets.pools[name].cost += amount
            assets.pools[name].impairment = amount
        self.surplus = assets.book_value() - self.reserves() - sum(self.vintages) - self.pre - self.capitalisation

    def reserves(self):
        return sum(contract.reserve for contract in self.contracts)

    def project(self, path, units):
        """The movements of its contracts' units are added to `units`."""
        years = [defaultdict(float) for _ in range(path.horizon + 1)]
        self.show_balances(years[0])
        self.pay_mass_lapse(years[1])
        for each in (contract.units for contract in self.contracts):
            units[0]["reserves"] += sum(each.holdings.values())
            units[1]["instant_lapses"] += sum(each.holdings.values()) * each.stress.instant_lapse
            each.leave_at_once()
            each.holdings.update({fund: held * (1 - each.stress.instant_lapse) for fund, held in each.holdings.items()})
        for year in range(1, path.horizon + 1):
            self.one_year(year, path, years[year], units[year])
        return years

    def pay_mass_lapse(self, lines):
        amount = sum(contract.leave_at_once() for contract in self.contracts)
        if amount:
            self.reached.add("mass lapse from cash" if amount <= self.assets.cash else "mass lapse from sales")
            self.assets.cash -= amount
            self.borrow("repo at the closing date", lines)
            (self.assets.sell_in_order if self.settings.reallocation == "marginal" else self.assets.clear_overdraft)(
                lines
            )
            lines["instant_lapses"], lines["forced_sales"] = amount, lines["sales"]

    def borrow(self, when, lines):
        reason = self.assets.borrow(self.context.settings.repo, lines)
        self.note(reason, reason is not None)
        self.note(when, self.assets.debt > 0)

    def one_year(self, year, path, lines, unit_lines):
        assets, context = self.assets, self.context
        book, market = assets.book_value() - assets.debt, assets.market_value()
        for contract in self.contracts:
            contract.opening = contract.reserve
        lines["policies"] = sum(contract.policies for contract in self.contracts)
        context.charge_expenses(lines, path, year, self.reserves(), max(market, 0.0))
        self.note("negative cash", assets.cash < -1e-6 * abs(book))
        self.note("book assets not positive", book <= 0 < self.reserves())
        assets.earn(path, self.settings, lines)
        for pool in assets.pools.values():
            gain = self.settings.gains_realised * max(pool.market - pool.cost, 0.0)
            pool.cost, lines["realised_gains"] = pool.cost + gain, lines["realised_gains"] + gain
        self.pay_leavers(year, path, lines, unit_lines)
        assets.cash -= lines["administration_expenses"] + lines["investment_expenses"]
        assets.repay(1 / path.price(year - 1, 1) - 1, context.settings.repo.spread, lines)

        last = year == path.horizon or self.reserves() + lines["switches_in"] == 0
        if not last:
            self.note("negative fund", assets.market_value() < 0)
            self.borrow("repo in a later year", lines)
            self.note(
                "pledge above the target", assets.pledged > max(self.mix.get("sovereign", 0) * assets.market_value(), 0)
            )
            lines["forced_sales"] += min(max(-assets.cash, 0.0), assets.invested() - assets.pledged)
            rebalance = assets.invest_spare_cash if self.settings.reallocation == "marginal" else assets.rebalance
            rebalance(self.mix, self.settings.reinvestment_maturity, lines)
        self.update_statutory_reserves(lines)
        staying, lines["inflation"] = self.reserves(), path.growth("prices", year) - 1
        if staying:
            lines["expected_rate"] = sum(each.reserve * each.expected for each in self.contracts) / staying
        self.share_profits(book, lines)
        self.credit(lines)
        lines["real_credited_rate"] = lines["credited_rate"] - lines["inflation"]

        costs = lines["guaranteed_interest"] + lines["profit_sharing"] + lines["administration_expenses"]
        lines["result"] = lines["investment_income"] - costs
        lines["distribution"] = lines["result"] + context.tax.rate * lines["capitalised"]
        assets.cash -= lines["distribution"]
        if last:
            self.note("early wind-up", year < path.horizon)
            self.wind_up(lines)
        if last or not staying:
            lines["final_benefits"] += sum(self.vintages)
            assets.cash -= sum(self.vintages)
            self.vintages = [0.0] * len(self.vintages)
        lines["technical_result"] = lines["loadings"] - lines["administration_expenses"]
        lines["financial_result"] = lines["result"] - lines["technical_result"]
        self.show_balances(lines)

    def pay_leavers(self, year, path, lines, unit_lines):
        holdings = [holding for each in self.contracts for holding in each.units.holdings.items()]
        unit_returns = [self.context.units.mean_return(holdings, path, year - lag) for lag in (0, 1)]
        self.switch_bonus, sums = 0.0, defaultdict(float)
        for contract in self.contracts:
            laws, views = contract.laws, self.views(contract, path, year)
            extra = [(share, laws.lapses(rate - contract.expected)) for share, rate in views]
            add_on = laws.add_on(path.growth("prices", year) - 1)
            self.note("dynamic lapses up", extra[0][1] > 0 and contract.reserve > 0)
            self.note("dynamic lapses down", extra[0][1] < 0 and contract.reserve > 0)
            self.note("inflation add-on", add_on > 0)
            self.leave_euro(
                contract, contract.exits(year, [(share, rate + add_on) for share, rate in extra]), lines, sums
            )
            self.leave_units(contract.units, path, year, [(extra[0][0], 0.0), extra[1]], unit_lines)
            sums["left"] += contract.reserve
            gap = self.context.equity_gap(path, year - laws.switching.lag)
            self.switch(contract, views, gap, unit_returns[laws.switching.lag], lines)
            contract.expected = laws.expected(path, year, contract.credited)
            unit_lines["reserves"] += sum(contract.units.holdings.values())
        unit_lines["switches_in"] += lines["switches_out"]
        unit_lines["switches_out"] += lines["switches_in"]
        self.assets.cash += lines["switches_in"] - lines["switches_out"]
        lines["lapse_rate"] = lines["lapses"] / sums["survivors"] if sums["survivors"] else 0.0
        lines["switch_rate"] = 1 - self.reserves() / sums["left"] if sums["left"] else 0.0

    def views(self, contract, path, year):
        """The single-support and multi-support shares, each with the return that its holders saw last year."""
        holdings, whole = list(contract.units.holdings.items()), contract.credited
        if units := sum(amount for _, amount in holdings):
            in_euro = contract.reserve / (contract.reserve + units)
            whole = in_euro * whole + (1 - in_euro) * self.context.units.mean_return(holdings, path, year - 1)
            self.note("multi-support", contract.multi > 0 and 0 < in_euro < 1)
        return (1 - contract.multi, contract.credited), (contract.multi, whole)

    def leave_euro(self, contract, shares, lines, sums):
        rate = contract.guaranteed_rate
        for name, share in zip(EXITS, shares, strict=False):
            lines[name] += contract.reserve * share * (1 + rate)
            lines["guaranteed_benefits"] += contract.shadow * share * (1 + rate)
            self.assets.cash -= contract.reserve * share * (1 + rate)
        sums["survivors"] += contract.reserve * (1 - shares[0]) * (1 + rate)
        lines["dynamic_lapses"] += contract.reserve * (shares[1] - (1 - shares[0]) * contract.structural) * (1 + rate)
        lines["guaranteed_interest"] += contract.reserve * rate
        lines["loadings"] += contract.reserve * contract.loading
        contract.reserve *= shares[3]
        contract.shadow *= shares[3]

    def leave_units(self, units, path, year, dynamic, lines):
        lines["policies"] += units.policies
        *leaving, staying = units.exits(year, dynamic)
        for fund, amount in units.holdings.items():
            value = amount * self.context.units.growth(fund, path, year)
            for name, share in zip(EXITS, leaving, strict=True):
                lines[name] += value * share
            lines["loadings"] += value * staying * units.loading
            units.holdings[fund] = value * staying * (1 - units.loading)

    def switch(self, contract, views, equity_gap, unit_return, lines):
        holdings, guaranteed, out = contract.units.holdings, contract.guaranteed_rate, 0.0
        back = max(-contract.laws.switch(equity_gap, contract.credited, unit_return), 0.0)
        contract.arriving = back * sum(holdings.values())
        lines["switches_in"] += contract.arriving
        for fund in holdings:
            holdings[fund] *= 1 - back
        interest = max(contract.credited - self.extra_rate, guaranteed)
        for share, seen in views:
            rate = share * max(contract.laws.switch(equity_gap, seen, unit_return), 0.0)
            destinations = list(contract.laws.destinations(contract.expected - seen, contract.units.allocation))
            for fund, part in destinations:
                holdings[fund] += contract.reserve * rate * part * (1 + interest)
                self.note(f"switch to {fund}", contract.reserve * rate * part > 0)
            out += rate * bool(destinations)
            self.note("satisfied, so no switch", rate > 0 and not destinations)
        self.note("switch back", contract.arriving > 0)
        self.note("switch after a forced release", out * contract.reserve * self.extra_rate > 0)
        lines["switches_out"] += out * contract.reserve * (1 + interest)
        lines["switched_bonuses"] += out * (contract.reserve * (1 + interest) - contract.shadow * (1 + guaranteed))
        self.switch_bonus += out * contract.reserve * (interest - guaranteed)
        contract.reserve *= 1 - out
        contract.shadow *= 1 - out

    def update_statutory_reserves(self, lines):
        lines["capitalised"] = max(lines["bond_gains"], -self.capitalisation)
        self.note("bond gain capitalised", lines["capitalised"] > 0)
        self.note("bond loss absorbed", lines["bond_gains"] == lines["capitalised"] < 0)
        self.note("capitalisation reserve used up", lines["bond_gains"] < lines["capitalised"] < 0)
        self.capitalisation += (1 - self.context.tax.rate) * lines["capitalised"]
        for pool in self.assets.pools.values():
            impairment = pool.cost - pool.market if pool.market < 0.8 * pool.cost else 0.0
            self.note("impairment", impairment > 0)
            self.note("impairment written back", impairment == 0 < pool.impairment)
            lines["impairment_charge"] += impairment - pool.impairment
            pool.impairment = impairment
        loss = max(-sum(pool.gain for pool in self.assets.pools.values()), 0.0)
        pre = min(self.pre + loss / 3, loss)
        self.note("PRE by thirds", 0 < pre < loss)
        self.note("PRE at its cap", 0 < pre == loss)
        lines["pre_charge"], self.pre = pre - self.pre, pre
        earned = ("bond_income", "dividends", "rents", "cash_interest", "realised_gains", "bond_gains")
        spent = ("capitalised", "impairment_charge", "pre_charge", "investment_expenses", "repo_interest")
        lines["investment_income"] = sum(lines[name] for name in earned) - sum(lines[name] for name in spent)

    def bonuses_at(self, rate_of):
        return sum(each.reserve * max(rate_of(each) - each.guaranteed_rate, 0.0) for each in self.contracts)

    def share_profits(self, book, lines):
        opening, staying, ppb = sum(each.opening for each in self.contracts), self.reserves(), sum(self.vintages)
        gross_interest = lines["guaranteed_interest"] + lines["loadings"]
        technical = lines["loadings"] - lines["administration_expenses"]
        before_yield = min(technical, 0.9 * technical) - self.debit
        self.note("technical loss", technical < 0)

        unfunded = max(self.bonuses_at(lambda each: each.expected) - ppb, 0.0)
        clauses = sum(each.profit_share * each.opening for each in self.contracts)
        by_clause = gross_interest + (unfunded * opening / staying if staying else 0.0)
        by_clause = by_clause / clauses if clauses else math.inf
        by_law = (gross_interest + unfunded - before_yield) / (0.85 * (opening + ppb)) if opening + ppb else math.inf
        if book > 0 and opening + ppb > 0:
            gains = self.assets.realise(min(by_clause, by_law) * book - lines["investment_income"])
            self.note(
                "gains realised for the clause" if by_clause < by_law else "gains realised for the law", gains > 0
            )
            lines["realised_gains"] += gains
            lines["investment_income"] += gains
        earned = lines["asset_yield"] = lines["investment_income"] / book if book > 0 else 0.0

        balance = before_yield + 0.85 * earned * (opening + ppb)
        self.debit = max(-balance, 0.0)
        self.note("debit balance", balance < 0)
        lines["legal_minimum"] = max(balance - gross_interest, 0.0)

        def contractual_rate(contract):
            return max(contract.guaranteed_rate, contract.profit_share * earned - contract.loading)

        def target_rate(contract):
            return max(contractual_rate(contract), contract.expected)

        lines["guarantee_cost"] = sum(
            each.opening * (contractual_rate(each) - each.profit_share * earned + each.loading)
            for each in self.contracts
        )
        contractual, target = (self.bonuses_at(rate) + self.switch_bonus for rate in (contractual_rate, target_rate))
        charge = max(contractual, lines["legal_minimum"])
        self.note("legal minimum binds" if charge > contractual else "clauses bind", charge > 0)
        shortfall, limit = max(target - charge - ppb, 0.0), self.settings.margin_limit * staying
        self.note("margin given up", 0 < shortfall < limit)
        self.note("margin limit", 0 < limit < shortfall)
        charge = lines["profit_sharing"] = charge + min(shortfall, limit)
        bonuses = lines["bonuses"] = min(max(target, self.vintages[0]), charge + ppb) if staying else contractual
        self.note("forced release", bonuses > target)
        way = min((bonuses - contractual) / (target - contractual), 1.0) if target > contractual else 0.0
        extra = self.extra_rate = max(bonuses - target, 0.0) / staying if staying else 0.0
        for each in self.contracts:
            each.credited = contractual_rate(each) + way * (target_rate(each) - contractual_rate(each)) + extra
        self.roll_vintages(charge, bonuses)

    def roll_vintages(self, charge, bonuses):
        release = left = max(self.vintages[0], bonuses - charge)
        self.note("younger vintages drawn", release > self.vintages[0] and sum(self.vintages[1:]) > 0)
        for index, vintage in enumerate(self.vintages):
            taken = min(vintage, left)
            self.vintages[index], left = vintage - taken, left - taken
        self.vintages = [*self.vintages[1:], charge + release - bonuses]

    def credit(self, lines):
        levy, staying = self.context.tax.social_levies, self.reserves()
        for contract in self.contracts:
            rate, guaranteed = contract.credited, contract.guaranteed_rate
            self.note("negative credited rate", rate < 0 < contract.reserve)
            withheld = contract.reserve * levy * max(rate, 0.0)
            lines["credited_rate"] += rate * contract.reserve / staying if staying else 0.0
            lines["levies"] += withheld
            self.assets.cash -= withheld
            contract.reserve = contract.reserve * (1 + rate) - withheld + contract.arriving
            withheld = contract.shadow * levy * max(guaranteed, 0.0)
            lines["guaranteed_benefits"] += withheld
            contract.shadow = contract.shadow * (1 + guaranteed) - withheld + contract.arriving

    def wind_up(self, lines):
        opening = sum(each.opening for each in self.contracts)
        share = sum(each.profit_share * each.opening for each in self.contracts) / opening if opening else 0.0
        gain = self.assets.market_value() - self.assets.book_value()
        self.note("final gain" if gain > 0 else "final loss", gain != 0)
        shared = share * max(gain, 0.0)
        lines["final_benefits"] = self.reserves() + shared
        lines["guaranteed_benefits"] += sum(each.shadow for each in self.contracts)
        lines["result"] += gain - shared + self.pre
        lines["distribution"] += self.assets.market_value() - lines["final_benefits"] - sum(self.vintages)
        lines["sales"] += self.assets.invested()
        self.assets.empty(cash=sum(self.vintages))
        self.pre = self.capitalisation = self.surplus = 0.0
        for each in self.contracts:
            each.reserve = each.shadow = 0.0

    def show_balances(self, lines):
        assets = self.assets
        lines.update({name: assets.value(name) for name in (*LADDERS, "equity")}, real_estate=assets.value("property"))
        lines.update(book_assets=assets.book_value(), market_assets=assets.market_value(), cash=assets.cash)
        lines.update(reserves=self.reserves(), ppb=sum(self.vintages), pre=self.pre, surplus=self.surplus)
        lines.update(capitalisation_reserve=self.capitalisation, debt=assets.debt, pledged=assets.pledged)

    def note(self, branch, taken):
        if taken:
            self.reached.add(branch)
