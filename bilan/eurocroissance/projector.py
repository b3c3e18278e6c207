"""Runs the monthly kernel on a block of scenarios, and turns its months into the company's yearly accounts."""

from dataclasses import dataclass

import numpy as np

from bilan.alm.kernel.layout import LANES, Records, allocate
from bilan.alm.position import Position
from bilan.esg.scenarios import Scenarios
from bilan.estimates import Floats, Integers, ratio
from bilan.eurocroissance.cohorts import Cohorts
from bilan.eurocroissance.jumps import MONTHS
from bilan.eurocroissance.kernel.fund import project_fund
from bilan.eurocroissance.kernel.layout import FLOW_COUNT, LINES, MARKET, Fund, Output, Workspace
from bilan.eurocroissance.kernel_inputs import lay_out, log_price
from bilan.eurocroissance.monthly import Months
from bilan.eurocroissance.opening import Opening
from schemas.eurocroissance import SuddenMove

_SAME_LINES = (
    *("deaths", "lapses", "maturities", "final_benefits", "guaranteed_benefits", "administration_expenses"),
    *("bond_flows", "sales", "bond_sales", "purchases"),
)


@dataclass(frozen=True)
class World:
    """How a projection departs from the risk-neutral scenarios. One that does values nothing."""

    risk_premium: float = 0.0
    move: SuddenMove = SuddenMove()  # noqa: RUF009 (it is immutable)


RISK_NEUTRAL = World()


@dataclass(frozen=True)
class Projector:
    """The series are [month from 0, 1]. The continuous yield is `yield_level` plus `yield_slope` times the factor.

    `cash_move`, `equity_move` and `property_move` are what a `World` multiplies each month's growth by.
    """

    fund: Opening
    cohorts: Cohorts
    inputs: Fund
    months: Months
    sovereign_share: float
    discount: Floats
    yield_level: Floats
    yield_slope: Floats
    cash_move: Floats
    equity_move: Floats
    property_move: Floats

    @classmethod
    def of(cls, fund: Opening, position: Position, scenarios: Scenarios, world: World = RISK_NEUTRAL) -> "Projector":
        cohorts, curve, move = Cohorts.of(position.book, fund.name), position.curve, world.move
        months = Months.of(scenarios, int(cohorts.months_left.max()))
        maturity = fund.discounting.maturities(cohorts.months_left, cohorts.guarantees, curve)[:, None]
        month = np.arange(len(maturity))[:, None]
        level, slope = log_price(months.rates, curve, month / MONTHS, maturity, move)
        sovereign, corporate = position.assets.by_pool(fund.name, position.assets.market_value)[:2]
        premium = np.exp(world.risk_premium / MONTHS * (month > 0))
        return cls(
            fund=fund,
            cohorts=cohorts,
            inputs=lay_out(fund, position, cohorts, months.rates, move),
            months=months,
            sovereign_share=1 - float(ratio(corporate, sovereign + corporate)),
            discount=curve.discount(month / MONTHS),
            yield_level=-level / maturity,
            yield_slope=slope / maturity,
            cash_move=np.exp(move.rates / MONTHS * (month > move.month)),
            equity_move=premium * (1 + move.equity * (month == move.month)),
            property_move=premium,
        )

    @property
    def members(self) -> Integers:
        return self.cohorts.rows

    def project(self, start: int, market: Records, accounts: Records, value_cohorts: bool) -> Floats:
        """A month's flows are carried to the year's end at the short rate, which keeps their value in each scenario."""
        output = self.run(start, market, False, value_cohorts)
        years, deflator = output.years, market["weight"]
        at_once = years[0, LINES.index("lapses")].copy()
        years[0, LINES.index("guaranteed_benefits")] = years[0, LINES.index("lapses")] = 0.0
        years[1, :FLOW_COUNT] += years[0, :FLOW_COUNT]
        years[0, :FLOW_COUNT] = 0.0
        years[:, :FLOW_COUNT] *= ratio(1.0, deflator)[:, None]
        _fill(accounts, dict(zip(LINES, years.swapaxes(0, 1), strict=True)), at_once, self)
        return output.values if value_cohorts else np.zeros((2, self.members.size, len(accounts)))

    def run(self, start: int, yearly: Records, by_month: bool, value_cohorts: bool = False) -> Output:
        """`yearly` is the block's market in the yearly kernel, of which only the expense indices are read."""
        output = Output.of(self.inputs, len(yearly) - 1, by_month, value_cohorts)
        project_fund(self.inputs, self.market(start, yearly), Workspace.of(self.inputs), output)
        return output

    def market(self, start: int, yearly: Records) -> Records:
        """Past the last scenario, lanes repeat it with no weight."""
        months, count, length = self.months, self.months.factor.shape[1], len(self.discount)
        lanes = np.minimum(np.arange(start, start + LANES), count - 1)
        factor, deflator = months.factor[:length, lanes], self.discount * months.deflator[:length, lanes]
        cash, in_property = self.cash_move / _growth(deflator), self.fund.property_share
        growth = (1 - in_property) * self.equity_move * _growth(months.equity[:length, lanes])
        if in_property:
            growth += in_property * self.property_move * _growth(months.real_estate[:length, lanes])
        yields = np.expm1(self.yield_level + self.yield_slope * factor)
        short, long = self.fund.discounting.rates(
            _rolling(yields, self.fund.last_yield, self.fund.settings.yield_months)
        )
        year, gone = np.divmod(np.arange(length) / MONTHS, 1)
        first, last = year.astype(int), np.ceil(year + gone).astype(int)
        before, after = yearly["expense_index"][first], yearly["expense_index"][last]
        return allocate(
            length,
            MARKET,
            weight=deflator * (np.arange(start, start + LANES) < count),
            factor=factor,
            growth=cash * growth,
            cash_growth=cash,
            short_rate=short,
            long_rate=long,
            expense_index=before + gone[:, None] * (after - before),
            reserve_expense_index=yearly["reserve_expense_index"][last],
        )


def _growth(index: Floats) -> Floats:
    growth = np.ones_like(index)
    np.divide(index[1:], index[:-1], out=growth[1:])
    return growth


def _rolling(values: Floats, earlier: float, window: int) -> Floats:
    padded = np.concatenate([np.full((window - 1, LANES), earlier), values])
    return np.sum([padded[lag : lag + len(values)] for lag in range(window)], axis=0) / window


def _fill(accounts: Records, line: dict[str, Floats], at_once: Floats, projector: Projector) -> None:
    """Year 0 is shown before an instant lapse, which the company's accounts hold in year 1."""
    for name in _SAME_LINES:
        accounts[name] = line[name]
    accounts["instant_lapses"][1] = at_once
    accounts["investment_expenses"] = line["investment_expenses"] + line["dealing_costs"]
    accounts["loadings"] = line["fees"] + line["levies"] + line["penalties"]
    support = line["injections"] - line["clawback"] + line["top_ups"] - line["recovered_contribution"]
    expenses = line["administration_expenses"] + line["investment_expenses"]
    accounts["result"] = accounts["distribution"] = accounts["loadings"] - support - expenses
    accounts["policies"][1:] = line["policies"][:-1]

    reserves = line["mathematical_provision"] + line["diversification_provision"]
    surviving = line["lapses"] + line["penalties"] + line["maturities"] + reserves
    accounts["lapse_rate"] = ratio(line["lapses"] + line["penalties"], surviving)
    accounts["forced_sales"] = np.maximum(line["sales"] - line["purchases"], 0.0)
    reserves[0] += at_once
    accounts["reserves"], accounts["ppb"] = reserves, line["collective_provision"]

    pockets = {name: line[name] for name in ("bonds", "growth", "cash")}
    for name, values in pockets.items():
        values[0] = projector.inputs.terms[0][name]
    accounts["market_assets"] = accounts["book_assets"] = sum(pockets.values())
    sovereign, in_property = projector.sovereign_share, projector.fund.property_share
    accounts["sovereign"], accounts["corporate"] = sovereign * line["bonds"], (1 - sovereign) * line["bonds"]
    accounts["equity"], accounts["real_estate"] = (1 - in_property) * line["growth"], in_property * line["growth"]
    accounts["cash"] = line["cash"]
