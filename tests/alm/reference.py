"""A plain projection of one scenario, contract by contract and bond by bond, that shares no code with the kernel.

It follows docs/projection.md. The law's constants are written out here, so that it checks the rule data too.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from bilan.curves.curve import Curve
from tests.alm.reference_assets import POOL_OF, Portfolio
from tests.alm.reference_behaviour import Laws
from tests.alm.reference_fund import EXITS, EuroFund, stated
from tests.alm.reference_units import UnitFunds


@dataclass(frozen=True)
class Stress:
    """`factors` multiply market values by asset class. `contracts` are the rows whose deaths and lapses change.

    `spreads` widen yields, by kind of issuer and rating. `extra_inflation` is by year, the last holding.
    """

    curve: Curve | None = None
    factors: dict = field(default_factory=dict)
    contracts: range | None = None
    death_factor: float = 1.0
    extra_deaths: float = 0.0
    lapse_factor: float = 1.0
    lapse_limit: float = 1.0
    instant_lapse: float = 0.0
    first_year_lapse: float | None = None
    expense_factor: float = 1.0
    extra_inflation: tuple = (0.0,)
    spreads: dict = field(default_factory=dict)

    def widening(self, kind, rating):
        return self.spreads["sovereign" if "sovereign" in kind else "corporate"][rating] if self.spreads else 0.0


class Path:
    """One scenario of a set."""

    def __init__(self, scenarios, index):
        self.horizon = scenarios.horizon
        self.deflator = scenarios.deflator[:, index].tolist()
        self.prices = scenarios.zero_coupon[:, :, index].tolist()
        self.indices = {
            "equity": scenarios.equity[:, index].tolist(),
            "property": scenarios.real_estate[:, index].tolist(),
            "prices": scenarios.price_index[:, index].tolist(),
        }

    def price(self, year, term):
        return self.prices[year][term - 1]

    def ten_year(self, year):
        return self.price(year, 10) ** -0.1 - 1

    def growth(self, name, year):
        return self.indices[name][year] / self.indices[name][year - 1]


class Contract:
    """One support of one model point."""

    def __init__(self, point, support, context, stress):
        self.point, self.context, self.stress = point, context, stress
        self.reserve = self.shadow = point[f"{support}_reserve"]
        self.policies = point["policies"] * self.reserve / (point["euro_reserve"] + point["unit_linked_reserve"])
        self.loading = point[f"{support}_loading"]
        self.guaranteed_rate, self.profit_share = point["guaranteed_rate"], point["profit_share"]

    def leave_at_once(self):
        rate = self.stress.instant_lapse
        paid = rate * self.reserve
        self.reserve = self.shadow = self.reserve - paid
        self.policies *= 1 - rate
        return paid

    def death_rate(self, year):
        table = self.context.mortality
        rates = table.rates["MF".index(self.point["sex"])].tolist()
        whole, fraction = divmod(self.point["age"] + year - 1 - table.first_age, 1)
        this, following = (rates[age] if age < len(rates) else 1.0 for age in (int(whole), int(whole) + 1))
        # Survivors fall in a straight line from one birthday to the next.
        rate = 1 - (1 - this) * (1 - fraction * following) / (1 - fraction * this)
        if rate == 1:
            return 1.0
        return min(rate * self.stress.death_factor + self.stress.extra_deaths * (year == 1), 1.0)

    def lapse_rate(self, year, rate):
        stress = self.stress
        if year == 1 and stress.first_year_lapse is not None:
            return stress.first_year_lapse
        rate = min(max(rate, 0.0), 1.0)
        return min(max(rate * stress.lapse_factor, rate - stress.lapse_limit), 1.0)

    def exits(self, year, dynamic):
        """Moves the policy count on, and returns the shares of the reserve that die, lapse, mature and stay.

        `dynamic` pairs each share of the reserve with its extra lapse rate.
        """

        def mean(structural):
            return sum(share * min(max(structural + extra, 0.0), 1.0) for share, extra in dynamic)

        seniority = math.floor(self.point["seniority"]) + year - 1
        row = max(
            (row for row in self.context.lapses if row["seniority"] <= seniority), key=lambda row: row["seniority"]
        )
        deaths, matures = self.death_rate(year), year >= self.point["term"]
        lapses = self.lapse_rate(year, mean(row["rate"] + row["partial_rate"]))
        self.structural = self.lapse_rate(year, row["rate"] + row["partial_rate"])
        closed = 1.0 if lapses == 1 else self.lapse_rate(year, mean(row["rate"]))
        self.policies *= (1 - deaths) * (1 - closed) * (not matures)
        left = (1 - deaths) * (1 - lapses)
        for branch, taken in (
            ("term", matures and left > 0),
            ("partial lapses", closed < lapses),
            ("everybody lapses", lapses == 1),
            ("end of the table", deaths == 1),
        ):
            if taken and self.reserve > 0:
                self.context.reached.add(branch)
        return deaths, (1 - deaths) * lapses, left * matures, left * (not matures)


class Reference:
    """A company under a stress. `reached` names the branches that its projections have taken."""

    def __init__(self, tables, settings, curve, stress):
        self.points, self.lines, self.lapses = (
            tables[kind].to_dict("records") for kind in ("model_points", "assets", "lapses")
        )
        self.mortality, self.settings, self.tax, self.stress = tables["mortality"], settings, settings.tax, stress
        self.central_curve, self.curve = curve, stress.curve or curve
        expected, self.units = settings.behaviour.opening_expected_rate, UnitFunds(self)
        self.opening_expected_rate = float(curve.spot[9]) if expected is None else expected
        self.reached = set()

    def project(self, path):
        """Account lines by portfolio and year. The path must be on the stressed curve."""
        funds = {name: self.euro_fund(name) for name in sorted(self.settings.funds)}
        units = [defaultdict(float) for _ in range(path.horizon + 1)]
        accounts = {name: fund.project(path, units) for name, fund in funds.items()}
        accounts["unit_linked"] = self.close_units(units, path)
        self.charge_tax(list(accounts.values()), path.horizon)
        return accounts

    def contracts(self, fund):
        """The euro side of each, with its `laws`, and its unit-linked side as `units`."""
        contracts, hit = [], self.stress.contracts
        for row, point in enumerate(self.points):
            stress = self.stress if hit is None or row in hit else Stress()
            contract, units = (Contract(point, support, self, stress) for support in ("euro", "unit_linked"))
            contract.units, contract.laws = units, Laws(self.settings.behaviour, point["behaviour"])
            contract.multi = stated(point["multi_support"], contract.laws.multi_support)
            contract.expected = stated(point["last_expected_rate"], self.opening_expected_rate)
            units.allocation = self.units.allocation(point["unit_linked_funds"])
            units.holdings = defaultdict(float)
            for name, share in units.allocation.items():
                units.holdings[name] = units.reserve * share * self.units.price(name)
            contracts += [contract] * (point["fund"] == fund)
        return contracts

    def equity_gap(self, path, year):
        last = self.settings.behaviour.opening_equity_return
        if year == 0:
            return 0.0 if last is None else last - float(self.central_curve.spot[9])
        return path.growth("equity", year) - 1 - path.ten_year(year)

    def euro_fund(self, name):
        settings, lines = self.settings.funds[name], [line for line in self.lines if line["portfolio"] == name]
        held = defaultdict(float)
        for line in lines:
            held[POOL_OF[line["class"]]] += line["market_value"]
        total = sum(max(value, 0.0) for value in held.values())
        mix = settings.target_mix or {pool: max(value, 0.0) / total for pool, value in held.items()}
        assets = Portfolio(lines, self.settings.date, self.central_curve, self.curve, self.stress)
        return EuroFund(settings, mix, assets, self.contracts(name), self)

    def charge_expenses(self, lines, path, year, reserves, assets):
        expenses, stress = self.settings.expenses, self.stress
        extra = (*stress.extra_inflation, *stress.extra_inflation[-1:] * year)
        growths = [
            1
            + expenses.inflation_weight * (path.growth("prices", past) - 1)
            + expenses.inflation_spread
            + extra[past - 1]
            for past in range(1, year + 1)
        ]
        indexed = {"none": 1, "index": math.prod(growths[:-1]), "compounded": growths[-1] ** (year - 1)}
        administration = expenses.per_policy * lines["policies"] * math.prod(growths)
        administration += expenses.on_reserves * reserves * indexed[expenses.reserve_indexation]
        lines["administration_expenses"] = stress.expense_factor * administration
        lines["investment_expenses"] = stress.expense_factor * expenses.on_assets * assets

    def close_units(self, years, path):
        """The funds have booked the movements of their contracts' units."""
        for year, lines in enumerate(years[1:], start=1):
            opening = years[year - 1]["reserves"] - lines["instant_lapses"]
            self.charge_expenses(lines, path, year, opening, opening)
            if year == path.horizon:
                lines["final_benefits"], lines["reserves"] = lines["reserves"], 0.0
            expenses = lines["administration_expenses"] + lines["investment_expenses"]
            lines["result"] = lines["distribution"] = lines["loadings"] - expenses
            lines["guaranteed_benefits"] = sum(lines[name] for name in (*EXITS, "final_benefits"))
        return years

    def charge_tax(self, portfolios, horizon):
        losses = self.tax.opening_losses
        for year in range(1, horizon + 1):
            results = [years[year]["result"] + years[year]["capitalised"] for years in portfolios]
            profit = sum(results)
            if not self.tax.carry_losses_forward:
                self.reached.update(["tax refund"] * (profit < 0))
                taxes = [self.tax.rate * result for result in results]
            elif profit <= 0:
                self.reached.update(["tax loss"] * (profit < 0))
                losses, taxes = losses - profit, [0.0] * len(results)
            else:
                used = min(losses, profit, 1e6 + 0.5 * (profit - 1e6))
                self.reached.update(["tax losses capped"] * (used < min(losses, profit)))
                self.reached.update(["tax losses used up"] * (0 < losses == used))
                losses -= used
                gains = [max(result, 0.0) for result in results]
                taxes = [self.tax.rate * (profit - used) * gain / sum(gains) for gain in gains]
            for years, tax in zip(portfolios, taxes, strict=True):
                years[year]["tax"] = tax


def present_values(accounts, path):
    """Named `support.kind`, as in a valuation."""
    values = defaultdict(float)
    for name, years in accounts.items():
        support = "unit_linked" if name == "unit_linked" else "euro"
        for lines, deflator in zip(years, path.deflator, strict=True):
            flows = {
                "benefits": sum(lines[line] for line in (*EXITS, "final_benefits", "levies")),
                "guaranteed_benefits": lines["guaranteed_benefits"] - lines["switched_bonuses"],
                "switches": lines["switches_out"] - lines["switches_in"],
                "expenses": lines["administration_expenses"] + lines["investment_expenses"],
                "shareholder": lines["distribution"] - lines["tax"],
                "tax": lines["tax"],
            }
            for kind, flow in flows.items():
                values[f"{support}.{kind}"] += deflator * flow + lines["instant_lapses"] * kind.endswith("benefits")
    return values
