"""Unusual but valid inputs, and bond schedules, each against an answer worked out by hand."""

from datetime import date

import numpy as np
import pytest

from bilan.alm.bonds import schedule
from bilan.alm.projection import project, value
from bilan.alm.shock import Shock
from bilan.curves.curve import Curve
from schemas.accounts import RATES
from tests.alm.random_companies import CachedCompany, random_company
from tests.companies import NO_DEATHS, NO_TAX, STILL, bond, holding

QUIET = STILL | NO_TAX | {"behaviour.dynamic_lapse": "none", "esg.scenarios": 4}


def cash_fund(point=None, changes=None, **arguments):
    points = [{"euro_reserve": 100, **(point or {})}]
    return CachedCompany(
        points, [holding("cash", 100)], QUIET | (changes or {}), **{"mortality": NO_DEATHS} | arguments
    )


def run(company):
    return project(company.position(), company.scenarios())


def run_off_value(credited, lapses, rate, years=12):
    """Of a reserve of 100 whose leavers earn nothing in their last year."""
    growth = (1 - lapses) * (1 + credited) / (1 + rate)
    return 100 * (lapses / (1 + rate) * (1 - growth**years) / (1 - growth) + growth**years)


@pytest.mark.parametrize("reversion", [0.0, 0.05])
@pytest.mark.parametrize(("rate", "credited"), [(0.03, 0.027), (0.0, 0.0), (-0.005, 0.0)])
def test_without_volatility_a_cash_fund_is_a_geometric_series(rate, credited, reversion):
    """A legal minimum of 85% of the yield on 100 stays below the clause's 90% on the 96 that stay."""
    figures = run(cash_fund(changes={"esg.mean_reversion": reversion}, lapses=0.04, curve=rate)).valuation.figures()
    be, guaranteed = run_off_value(credited, 0.04, rate), run_off_value(0, 0.04, rate)
    found = {name: figures[name].value for name in ("be", "pvfp", "fdb", "leakage")}
    assert found == pytest.approx({"be": be, "pvfp": 100 - be, "fdb": be - guaranteed, "leakage": 0}, abs=1e-10)
    assert figures["be"].standard_error < 1e-12


def test_without_volatility_every_scenario_is_the_forward_curve():
    company = random_company(0, STILL)
    position, scenarios = company.position(), company.scenarios()
    forward = value(position, scenarios.certainty_equivalent())
    for name, values in value(position, scenarios).present_values.items():
        np.testing.assert_allclose(values, forward.present_values[name][0], rtol=0, atol=1e-10 * forward.assets["euro"])


def test_zero_mean_reversion_is_the_limit_of_a_small_one():
    position = random_company(2).position()
    zero, small = (
        value(position, random_company(2, {"esg.mean_reversion": speed}).scenarios()).figures()["be"].value
        for speed in (0.0, 1e-9)
    )
    assert zero == pytest.approx(small, rel=1e-8)


def test_on_a_negative_curve_bonds_are_bought_at_par_with_a_negative_coupon():
    mix = {"funds.general.target_mix": {"sovereign": 1.0}}
    line = run(cash_fund(changes=mix, curve=-0.01)).accounts.line
    # The first year's loss of 1 is called from the shareholder after the fund has bought its bonds.
    assert line("purchases")[0, 1] == pytest.approx(99)
    assert line("bond_flows")[0, 2] == pytest.approx(-0.99)
    assert line("result")[0, 1:12] == pytest.approx(-1)


@pytest.mark.parametrize("days", [1, 5])
@pytest.mark.parametrize("book", [100, 90, 110])
def test_a_bond_days_from_maturity_is_as_good_as_cash(days, book):
    line = bond(103.9, f"2025-01-0{days}", 0.04, 100, book=book)
    company = CachedCompany([{"euro_reserve": 100}], [line], QUIET, mortality=NO_DEATHS)
    position, scenarios = company.position(), company.scenarios()
    accrued = 4 * (366 - days) / 366
    for rate, price in ((0.03, 103.9), (0.05, 103.9 * (1.03 / 1.05) ** (days / 365))):
        projection = project(Shock(curve=Curve.flat(rate)).apply(position), scenarios)
        assert projection.valuation.assets["euro"] == pytest.approx(price, rel=1e-13)
        assert projection.accounts.line("bond_flows")[0, 1] == pytest.approx(price * (1 + rate), rel=1e-13)
        assert projection.accounts.line("bond_income")[0, 1] == pytest.approx(price * (1 + rate) - book - accrued)
        assert abs(projection.valuation.figures()["leakage"].value) < 1e-12


DEATH_RATES = [{"age": age, "male": 0.3, "female": 0.3} for age in range(90, 101)]
SURVIVORS = [{"age": 99, "male": 50, "female": 50}, {"age": 100, "male": 20, "female": 20}]


@pytest.mark.parametrize(
    ("table", "age", "deaths"),
    [
        (DEATH_RATES, 99, [30, 21, 49]),
        (DEATH_RATES, 100, [30, 70, 0]),
        (DEATH_RATES, 100.5, [100 * 50 / 85, 100 * 35 / 85, 0]),  # of 100 at 100, 85 live to 100.5 and 35 to 101.5
        (DEATH_RATES, 101, [100, 0, 0]),
        (DEATH_RATES, 129.5, [100, 0, 0]),
        (SURVIVORS, 99, [60, 40, 0]),
        (SURVIVORS, 100, [100, 0, 0]),
        (SURVIVORS, 105, [100, 0, 0]),
    ],
)
def test_nobody_outlives_the_table(table, age, deaths):
    accounts = run(cash_fund({"age": age, "unit_linked_reserve": 100}, mortality=table, curve=0.0)).accounts
    assert accounts.line("deaths")[:, 1:4, 0] == pytest.approx(np.array([deaths, deaths]))
    assert not accounts.line("reserves", "policies")[:, 4:].any()


def test_the_longevity_shock_does_not_open_the_end_of_the_table():
    company = cash_fund({"age": 100}, mortality=DEATH_RATES, curve=0.0)
    accounts = project(Shock(death_factor=0.8).apply(company.position()), company.scenarios()).accounts
    assert accounts.line("deaths")[0, 1:4, 0] == pytest.approx([24, 76, 0])


@pytest.mark.parametrize(
    ("assets", "changes"), [([], {"funds": {}}), ([], {}), ([holding("equity_1", 30, 20), bond(20, "2030-06-30")], {})]
)
def test_without_euro_reserves_a_fund_belongs_to_the_shareholder(assets, changes):
    point = {"unit_linked_reserve": 100, "unit_linked_loading": 0.01}
    figures = run(CachedCompany([point], assets, QUIET | changes, mortality=NO_DEATHS)).valuation.figures()
    held = sum(line["market_value"] for line in assets)
    expected = {"be.euro": 0, "fdb": 0, "be.unit_linked": 100 * 0.99**12, "pvfp": held + 100 * (1 - 0.99**12)}
    assert {name: figures[name].value for name in expected} == pytest.approx(expected, abs=1e-10)


def test_without_unit_linked_reserves_no_mix_is_needed():
    projection = run(cash_fund({"unit_linked_loading": 0.01}, {"unit_linked": {}}))
    assert not projection.accounts.values[-1].any()
    assert projection.valuation.figures()["be"].value == pytest.approx(100 * (1.027 / 1.03) ** 12, rel=1e-12)


def test_a_fund_that_has_been_wound_up_shows_no_yield():
    company = random_company(0)
    accounts = run(company).accounts
    closed = accounts.portfolios.index("closed")
    assert not accounts.line("reserves")[closed, 6:].any()
    for name in RATES.keys() - {"expected_rate", "inflation"}:
        assert not accounts.line(name)[closed, 7:].any(), name


@pytest.mark.parametrize(
    ("closing", "maturity", "frequency", "times", "accrued_share"),
    [
        ("2024-12-31", "2026-12-31", 1, [1, 2], 0),  # the coupon of the closing date has been paid
        ("2024-12-31", "2026-01-01", 1, [1 / 365, 1 + 1 / 365], 365 / 366),
        ("2024-12-31", "2026-05-25", 1, [145 / 365, 1 + 145 / 365], 220 / 365),
        ("2024-12-31", "2025-11-15", 2, [135 / 365, 319 / 365], 46 / 181),
        ("2024-12-31", "2025-10-15", 3, [46 / 365, 166 / 365, 288 / 365], 77 / 123),
        ("2024-12-31", "2025-08-31", 4, [59 / 365, 151 / 365, 243 / 365], 31 / 90),  # 28 February, then 31 May
        ("2024-12-31", "2025-08-30", 4, [59 / 365, 150 / 365, 242 / 365], 31 / 90),  # 28 February, then 30 May
        ("2024-12-31", "2025-06-30", 2, [181 / 365], 0),  # from one month's end to another
        ("2024-12-31", "2025-03-10", 6, [10 / 365, 69 / 365], 51 / 61),
        ("2024-12-31", "2025-03-31", 12, [31 / 365, 59 / 365, 90 / 365], 0),
        ("2025-12-31", "2028-02-29", 1, [59 / 365, 1 + 59 / 365, 2 + 60 / 366], 306 / 365),
        ("2024-02-29", "2026-02-28", 1, [1, 2], 0),
        ("2024-02-29", "2025-03-01", 1, [1 / 365, 1 + 1 / 365], 365 / 366),
        ("2023-06-30", "2024-03-31", 1, [275 / 366], 91 / 366),
    ],
)
def test_bond_schedules(closing, maturity, frequency, times, accrued_share):
    terms = (np.array([term]) for term in (np.datetime64(maturity), 100.0, 0.06, frequency))
    flows, accrued = schedule(date.fromisoformat(closing), *terms)
    coupon, order = 6 / frequency, np.argsort(flows.time)
    assert flows.time[order] == pytest.approx(times, rel=1e-14)
    assert flows.amount[order] == pytest.approx([coupon] * (len(times) - 1) + [100 + coupon])
    assert accrued == pytest.approx([coupon * accrued_share])


def test_a_zero_coupon_has_one_flow_and_accrues_nothing():
    terms = (np.array([term]) for term in (np.datetime64("2030-07-01"), 100.0, 0.0, 2))
    flows, accrued = schedule(date(2024, 12, 31), *terms)
    assert (*flows.time, *flows.amount, *accrued) == pytest.approx((5 + 182 / 365, 100, 0))


def test_accrued_interest_joins_the_book_assets_and_the_surplus():
    line = run(CachedCompany([{"euro_reserve": 100}], [bond(100, "2026-05-25", 0.0365)], QUIET)).accounts.line
    assert line("book_assets")[0, 0] == pytest.approx(102.2)
    assert line("surplus")[0, :12] == pytest.approx(2.2)
