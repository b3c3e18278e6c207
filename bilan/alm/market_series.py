"""The yearly series that the kernel reads from a set of scenarios, as [year, scenario] from year 0."""

import numpy as np

from bilan.alm.position import EXPECTED_RATE_MATURITY, Position
from bilan.esg.scenarios import Scenarios
from bilan.estimates import Floats
from schemas.classes import EQUITIES
from schemas.funds import UnitFund


def market_series(position: Position, scenarios: Scenarios) -> dict[str, Floats]:
    expected = ten_year_rates(scenarios)
    expected[0] = position.assumptions.opening_expected_rate
    return {
        "weight": scenarios.deflator,
        "equity_growth": _after(1.0, _growth(scenarios.equity)),
        "property_growth": _after(1.0, _growth(scenarios.real_estate)),
        "cash_rate": _after(1.0, 1 / scenarios.zero_coupon[:-1, 0]) - 1,
        "expected_rate": expected,
        "inflation": _after(1.0, _growth(scenarios.price_index)) - 1,
        **_expense_indices(position, scenarios),
    }


def ten_year_rates(scenarios: Scenarios) -> Floats:
    return scenarios.zero_coupon[:, EXPECTED_RATE_MATURITY - 1] ** (-1 / EXPECTED_RATE_MATURITY) - 1


def unit_series(position: Position, scenarios: Scenarios) -> dict[str, Floats]:
    """As [year, unit-linked fund, scenario]. `price` is the value of 1 invested at the closing date."""
    funds, expected = position.assumptions.unit_linked.all_funds().values(), position.assumptions.opening_expected_rate
    growth = np.ones((scenarios.horizon + 1, len(funds), scenarios.count))
    for index, fund in enumerate(funds):
        growth[1:, index] = unit_growth(scenarios, fund)
    price = np.cumprod(growth, axis=0)
    growth[0] += np.array([expected if fund.last_return is None else fund.last_return for fund in funds])[:, None]
    return {"growth": growth, "price": price}


def unit_growth(scenarios: Scenarios, fund: UnitFund) -> Floats:
    """[year - 1, scenario]: the growth of a mix that is restored each year."""
    mix = fund.mix or {}
    growth = {
        **dict.fromkeys(EQUITIES, _growth(scenarios.equity)),
        "property": _growth(scenarios.real_estate),
        "bonds": _bond_growth(scenarios.zero_coupon, fund),
        "cash": 1 / scenarios.zero_coupon[:-1, 0],
    }
    return np.sum([weight * growth[name] for name, weight in sorted(mix.items())], axis=0) / sum(mix.values())


def _bond_growth(prices: Floats, fund: UnitFund) -> Floats:
    duration = fund.bond_duration
    if fund.bond_model == "rolling":
        return prices[1:, duration - 1] / prices[:-1, duration]
    forward = prices[:-1, duration] / prices[:-1, 0]
    surprise = prices[1:, duration - 1] ** (-1 / duration) - forward ** (-1 / duration)
    return np.maximum(1 - duration * surprise, 0.0) / prices[:-1, 0]


def _expense_indices(position: Position, scenarios: Scenarios) -> dict[str, Floats]:
    expenses = position.assumptions.expenses
    growth = expenses.inflation_weight * _growth(scenarios.price_index) + (1 - expenses.inflation_weight)
    growth = np.maximum(growth + expenses.inflation_spread + position.extra_inflation[:, None], 0.0)
    index, on_reserves = _after(1.0, growth.cumprod(axis=0, dtype=float)), np.ones_like(scenarios.deflator)
    if expenses.reserve_indexation == "index":
        on_reserves[1:] = index[:-1]
    elif expenses.reserve_indexation == "compounded":
        on_reserves[1:] = growth ** (expenses.years_compounded + np.arange(len(growth))[:, None])
    return {"expense_index": index, "reserve_expense_index": on_reserves}


def _growth(index: Floats) -> Floats:
    return index[1:] / index[:-1]


def _after(opening: float, yearly: Floats) -> Floats:
    return np.concatenate([np.full((1, yearly.shape[1]), opening), yearly])
