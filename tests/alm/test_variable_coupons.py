"""Floating-rate and inflation-linked bonds."""

from dataclasses import replace

import numpy as np
import pytest

from bilan.alm.projection import project
from bilan.alm.shock import Shock
from bilan.curves.curve import Curve
from tests.alm.by_hand import company, lines
from tests.companies import bond, holding

CURVE = Curve.through([1, 5, 20, 60], [0.01, 0.025, 0.035, 0.03])
KEEP = {"funds.general": {"reallocation": "marginal", "target_mix": {"cash": 1}}}
RANDOM = {"esg.scenarios": 64, "esg.rate_volatility": 0.01}


def holder(line, changes=None, curve=CURVE):
    """A fund that never trades: it pays its results out of cash, and its savers are owed next to nothing."""
    assets = [line, holding("cash", 500)]
    return company([{"euro_reserve": 1e-9, "profit_share": 0}], assets, KEEP | (changes or {}), curve=curve)


def floater(maturity="2032-12-31", coupon=0.01, value=100, **columns):
    return bond(value, maturity, coupon, 100, **{"coupon_type": "floating", "margin": 0, "book": 100} | columns)


def linker(value, coupon=0.01):
    return bond(value, "2032-12-31", coupon, 100, coupon_type="inflation", index_ratio=1.2, book=120)


def price(book, shock):
    return shock.apply(book.position()).assets.market_value[0]


def test_a_floater_at_par_stays_there_and_pays_each_scenarios_one_year_rate():
    book = holder(floater(), RANDOM)
    scenarios = book.scenarios()
    line = project(book.position(), scenarios).accounts.line
    rates = 1 / scenarios.zero_coupon[:8, 0] - 1
    assert rates[-1].std() > 0.01
    assert line("bond_income")[0, 1:9] == pytest.approx(100 * rates, abs=1e-9)
    assert line("sovereign")[0, :8] == pytest.approx(100)
    assert line("bond_flows")[0, 8] == pytest.approx(100 * (1 + rates[-1]))


def test_rates_move_a_floater_only_until_its_next_fixing_but_for_its_margin():
    book, up = holder(floater(coupon=0.02, coupon_frequency=4, margin=0.01, value=108)), Curve(CURVE.spot + 0.02)

    def worth(curve):
        dates = np.array(
            [np.datetime64(f"{2025 + month // 12}-{month % 12 + 1:02}-01") - 1 for month in range(3, 97, 3)]
        )
        years = dates.astype("datetime64[Y]")
        times = (
            years.astype(int)
            - 55
            + (dates + 1 - years).astype(int) / (years + 1 - years.astype("datetime64[D]")).astype(int)
        )
        return 100.5 * curve.discount(times[0]) + 0.25 * curve.discount(times[1:]).sum()

    assert price(book, Shock(curve=up)) == pytest.approx(108 * worth(up) / worth(CURVE), rel=1e-12)


def test_a_floater_has_the_spread_duration_of_a_fixed_bond_that_pays_the_forward_rates():
    """Delegated Regulation 2015/35, Art. 176(2)."""
    floating, fixed = (holder(line, curve=0.03) for line in (floater(coupon=0.03), bond(100, "2032-12-31", 0.03)))
    assert floating.position().assets.durations() == pytest.approx(fixed.position().assets.durations())


@pytest.mark.parametrize("maturity", ["2025-01-20", "2025-11-15", "2026-03-31", "2031-08-25"])
def test_a_floaters_income_adds_up_to_its_flows_less_its_cost(maturity):
    book = holder(floater(maturity, coupon_frequency=4, margin=0.005, value=99, book=102), RANDOM)
    position = book.position()
    line = project(position, book.scenarios()).accounts.line
    cost = line("bond_flows")[0].sum(axis=0) - line("bond_income")[0].sum(axis=0)
    assert cost == pytest.approx(position.assets.book_value[0])


@pytest.mark.parametrize("shock", [Shock(instant_lapse=0.5), Shock(first_year_lapse=0.5)])
def test_a_gain_on_a_floater_is_income_and_is_not_capitalised(shock):
    line = lines(company([{"euro_reserve": 100}], [floater(margin=0.01, value=107)], curve=CURVE), shock)
    assert line("realised_gains")[0, 1] > 2.5
    assert line("bond_gains")[0] == pytest.approx(0, abs=1e-9)


def real_value(rate, inflation, years=8):
    discount = ((1 + inflation) / (1 + rate)) ** np.arange(1, years + 1)
    return 120 * (0.01 * discount.sum() + discount[-1])


def test_a_linked_bond_pays_indexed_coupons_and_books_indexation_as_income():
    line = lines(holder(linker(real_value(0.03, 0.02)), curve=0.03))
    index = 1.02 ** np.arange(9)
    assert line("bond_flows")[0, 1:9] == pytest.approx(120 * index[1:] * (0.01 + (np.arange(1, 9) == 8)))
    assert line("bond_income")[0, 1:9] == pytest.approx(120 * (0.01 * index[1:] + np.diff(index)))
    assert line("sovereign")[0, 3] == pytest.approx(index[3] * real_value(0.03, 0.02, 5))


@pytest.mark.parametrize(("rate", "inflation"), [(0.05, None), (None, 0.04), (0.05, 0.04)])
def test_rate_and_inflation_shocks_reprice_a_linked_bond(rate, inflation):
    shock = Shock(curve=rate and Curve.flat(rate), inflation=inflation and Curve.flat(inflation))
    expected = 110 * real_value(rate or 0.03, inflation or 0.02) / real_value(0.03, 0.02)
    book = holder(linker(110), curve=0.03)
    assert price(book, shock) == pytest.approx(expected, rel=1e-12)
    valuation = project(shock.apply(book.position()), book.scenarios().certainty_equivalent()).valuation
    assert abs(valuation.figures()["leakage"].value) < 1e-12


def test_expense_inflation_leaves_linked_bonds_alone():
    book = holder(linker(110))
    assert np.array_equal(lines(book, Shock(extra_inflation=(0.01,)))("bond_flows"), lines(book)("bond_flows"))


def test_a_linked_bond_follows_each_scenarios_index_and_real_rates():
    book = holder(linker(real_value(0.03, 0.02)), RANDOM | {"esg.jarrow_yildirim.enabled": True}, curve=0.03)
    scenarios = book.scenarios()
    prices, index = scenarios.real_prices(5)[3], scenarios.price_index[3]
    assert index.std() > 0.005
    found = project(book.position(), scenarios).accounts.line("sovereign")[0, 3]
    assert found == pytest.approx(120 * index * (0.01 * prices.sum(axis=0) + prices[-1]))


def test_linked_bonds_are_not_valued_without_an_inflation_curve():
    position = holder(linker(110)).position()
    with pytest.raises(ValueError, match="inflation curve"):
        Shock(curve=CURVE).apply(replace(position, inflation=None))
