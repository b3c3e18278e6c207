"""Books simple enough to be valued by a formula."""

import functools
import math
from statistics import NormalDist

import numpy as np
import pytest

from bilan.alm.projection import project, value
from bilan.curves.curve import Curve
from bilan.curves.term_structure import Curves
from bilan.readers.rules import rule_set
from bilan.scr.life import life_shocks
from bilan.scr.market import market_shocks
from tests.alm.random_companies import CachedCompany
from tests.companies import NO_DEATHS, NO_TAX, STILL, holding

RULES = rule_set("2026")
RESERVE, POLICIES, LOADING, YEARS = 1e6, 20, 0.009, 12
PER_POLICY, ON_RESERVES, ON_ASSETS, INFLATION = 30, 0.001, 0.0005, 0.02
DEATHS, LAPSES, PARTIAL, RATE, TAX = 0.01, 0.05, 0.02, 0.03, 0.25
MIX = {"equity_1": 0.4, "equity_2": 0.1, "property": 0.2, "bonds": 0.3}


def annuity(growth, years):
    return (1 - growth**years) / (1 - growth)


def profits(price=1, size=1, deaths=DEATHS, lapses=1, rate=RATE, expenses=1, inflation=INFLATION, years=YEARS):
    """Before tax. The deflated unit price has a constant mean, so each term is a geometric series."""
    staying = (1 - deaths) * (1 - lapses * (LAPSES + PARTIAL))
    margin = staying * LOADING - expenses * (ON_RESERVES + ON_ASSETS) / (1 + rate)
    indexed = (1 + inflation) / (1 + rate)
    per_policy = expenses * PER_POLICY * indexed * annuity((1 - deaths) * (1 - lapses * LAPSES) * indexed, years)
    return size * (price * RESERVE * margin * annuity(staying * (1 - LOADING), years) - POLICIES * per_policy)


def profits_after_a_first_year(deaths=DEATHS, surrenders=LAPSES + PARTIAL, closures=LAPSES):
    staying, indexed = (1 - deaths) * (1 - surrenders), (1 + INFLATION) / (1 + RATE)
    first = RESERVE * (staying * LOADING - (ON_RESERVES + ON_ASSETS) / (1 + RATE)) - POLICIES * PER_POLICY * indexed
    size = (1 - deaths) * (1 - closures) * indexed
    return first + profits(price=staying * (1 - LOADING) / size, size=size, years=YEARS - 1)


def unit_linked_book(changes=None):
    return CachedCompany(
        [{"unit_linked_reserve": RESERVE, "policies": POLICIES, "unit_linked_loading": LOADING}],
        changes={
            "unit_linked.mix": MIX,
            "expenses": {"per_policy": PER_POLICY, "on_reserves": ON_RESERVES, "on_assets": ON_ASSETS},
            "tax": {"rate": TAX, "carry_losses_forward": False},
            **(changes or {}),
        },
        lapses=[{"seniority": 0, "rate": LAPSES, "partial_rate": PARTIAL}],
        mortality=[{"age": age, "male": 0.5, "female": DEATHS} for age in range(131)],
        curve=RATE,
    )


@functools.cache
def unit_linked_shocks():
    company = unit_linked_book()
    position, forward = company.position(), company.scenarios().certainty_equivalent()
    contracts = project(position, forward).contracts
    shocks = market_shocks(
        position.assets, Curves(position.curve, Curve.flat(0.04), Curve.flat(0.02)), 0.02, RULES.market
    )
    shocks |= life_shocks(position, contracts, "instant", RULES.life)
    shocks["first-year mass lapse"] = life_shocks(position, contracts, "first_year", RULES.life)["life.lapse.mass"]
    return position, forward, shocks


def test_the_pvfp_of_unit_linked_business_is_its_loadings_less_its_expenses():
    position, forward, _ = unit_linked_shocks()
    figures = value(position, forward).figures()
    assert figures["pvfp"].value == pytest.approx((1 - TAX) * profits(), rel=1e-11)
    assert figures["pv_tax"].value == pytest.approx(TAX * profits(), rel=1e-11)
    assert figures["be"].value == pytest.approx(RESERVE - profits(), rel=1e-11)
    assert figures["fdb"].value == 0


def test_unit_linked_business_has_no_time_value():
    company = unit_linked_book({"esg.scenarios": 1024})
    pvfp = value(company.position(), company.scenarios()).figures()["pvfp"]
    assert abs(pvfp.value - (1 - TAX) * profits()) < 3 * pvfp.standard_error < 0.005 * pvfp.value


SHOCKED_PROFITS = {
    "market.equity.equity_1": profits(price=1 - 0.4 * (0.39 + 0.02)),
    "market.equity.equity_2": profits(price=1 - 0.1 * (0.49 + 0.02)),
    "market.property": profits(price=1 - 0.2 * 0.25),
    "market.spread": profits(price=1 - 0.3 * (0.07 + 0.007)),  # rated A, one year past five (Art. 176)
    "market.interest.up": profits(price=0.7 + 0.3 * (1.03 / 1.04) ** 6, rate=0.04),
    "market.interest.down": profits(price=0.7 + 0.3 * (1.03 / 1.02) ** 6, rate=0.02),
    "life.mortality": profits(deaths=1.15 * DEATHS),
    "life.catastrophe": profits_after_a_first_year(deaths=DEATHS + 0.0015),
    "life.expense": profits(expenses=1.1, inflation=INFLATION + 0.01),
    "life.lapse.up": profits(lapses=1.5),
    "life.lapse.mass": profits(size=0.6),
    "first-year mass lapse": profits_after_a_first_year(surrenders=0.4, closures=0.4),
}


@pytest.mark.parametrize("name", SHOCKED_PROFITS)
def test_shocks_on_unit_linked_business(name):
    position, forward, shocks = unit_linked_shocks()
    pvfp = value(shocks[name].apply(position), forward).figures()["pvfp"].value
    assert pvfp == pytest.approx((1 - TAX) * SHOCKED_PROFITS[name], rel=1e-11)


def hitting(shocks):
    return {name for name, shock in shocks.items() if shock.contracts is None or shock.contracts.any()}


def test_a_profitable_book_takes_no_longevity_shock_and_no_fall_in_lapses():
    assert hitting(unit_linked_shocks()[2]) == SHOCKED_PROFITS.keys()


def test_a_book_that_costs_more_than_it_earns_is_shocked_the_other_way():
    company = unit_linked_book({"expenses.per_policy": 20 * PER_POLICY})
    position, forward = company.position(), company.scenarios().certainty_equivalent()
    shocks = life_shocks(position, project(position, forward).contracts, "instant", RULES.life)
    assert hitting(shocks) == {"life.longevity", "life.lapse.down", "life.expense"}
    for name, change in (("life.longevity", {"deaths": 0.8 * DEATHS}), ("life.lapse.down", {"lapses": 0.5})):
        expected = profits(price=1 / 20, size=20, **change)
        assert value(shocks[name].apply(position), forward).figures()["pvfp"].value == pytest.approx(
            (1 - TAX) * expected, rel=1e-11
        )


def black_call(forward, strike, deviation):
    upper = math.log(forward / strike) / deviation + deviation / 2
    return forward * NormalDist().cdf(upper) - strike * NormalDist().cdf(upper - deviation)


@pytest.mark.parametrize(("guaranteed", "share"), [(0.0, 1.0), (0.0, 0.9), (0.02, 1.0), (0.02, 0.9), (0.05, 0.9)])
def test_a_one_year_guarantee_on_equities_is_worth_its_black_scholes_value(guaranteed, share):
    """The policyholder gets the guaranteed rate or a share of the return: a bond and that share of a call.

    There are no dividends, which would be shared even in a year when the price falls by more.
    """
    esg = {"esg.equity_volatility": 0.2, "esg.horizon": 1, "esg.scenarios": 8192}
    company = CachedCompany(
        [{"euro_reserve": 100, "guaranteed_rate": guaranteed, "profit_share": share}],
        [holding("equity_1", 100)],
        STILL | NO_TAX | esg | {"funds.general.dividend_yield": 0},
        mortality=NO_DEATHS,
        curve=RATE,
    )
    scenarios, strike = company.scenarios(), 1 + guaranteed / share
    valuation = value(company.position(), scenarios)
    payoff = 100 * (1 + guaranteed + share * np.maximum(scenarios.equity[1] - strike, 0))
    np.testing.assert_allclose(valuation.present_values["euro.benefits"], payoff / (1 + RATE), rtol=1e-12)

    option = 100 * share * black_call(1 + RATE, strike, 0.2) / (1 + RATE)
    be, fdb = (valuation.figures()[name] for name in ("be", "fdb"))
    assert abs(be.value - 100 * (1 + guaranteed) / (1 + RATE) - option) < 3 * be.standard_error < 0.02
    assert abs(fdb.value - option) < 3 * fdb.standard_error < 0.05


@pytest.mark.parametrize("reversion", [0.0, 0.3])
def test_a_guarantee_on_cash_is_worth_a_floorlet(reversion):
    """The second year's guarantee is a call on a zero-coupon, lognormal under Ho-Lee (no reversion) and Hull-White."""
    volatility, guaranteed = 0.015, 0.025
    esg = {"horizon": 2, "scenarios": 8192, "mean_reversion": reversion, "rate_volatility": volatility}
    company = CachedCompany(
        [{"euro_reserve": 100, "guaranteed_rate": guaranteed, "profit_share": 1.0}],
        [holding("cash", 100)],
        NO_TAX | {"esg": esg, "behaviour.dynamic_lapse": "none"},
        mortality=NO_DEATHS,
        curve=RATE,
    )
    deviation = volatility
    if reversion:
        deviation *= -math.expm1(-reversion) / reversion * math.sqrt(-math.expm1(-2 * reversion) / (2 * reversion))
    floorlet = 100 * (1 + guaranteed) * black_call(1 / (1 + RATE), 1 / (1 + guaranteed), deviation)
    pvfp = value(company.position(), company.scenarios()).figures()["pvfp"]
    assert abs(pvfp.value + floorlet) < 3 * pvfp.standard_error < 0.01 * floorlet
