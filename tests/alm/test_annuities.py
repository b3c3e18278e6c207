"""Annuities in payment against their closed forms."""

from datetime import date

import numpy as np
import pytest

from bilan.alm.annuities import Annuities, Plan
from bilan.alm.mortality import MortalityTable
from bilan.alm.projection import project, value
from bilan.alm.run_off import run_off
from bilan.alm.shock import Shock
from bilan.curves.curve import Curve
from schemas.mortality import MortalityBasis
from tests.alm.by_hand import company, lines
from tests.companies import holding

MEN, WOMEN, LAST_AGE = 0.06, 0.04, 120
DEATHS = [{"age": age, "male": MEN, "female": WOMEN} for age in range(LAST_AGE)]
CURVE = Curve.through([1, 10, 60], [0.01, 0.03, 0.035])
LEVEL = {"annuity": 100, "reserve": 1500}


def annuitant(row, changes=None, points=({},), **arguments):
    assets = [holding("cash", row["reserve"] + sum(point.get("euro_reserve", 0) for point in points))]
    return company(points, assets, changes, annuities=[row], **{"mortality": DEATHS, "curve": CURVE} | arguments)


def alive(times, rate, age=65):
    """In a straight line within each year."""
    years = np.arange(LAST_AGE - age + 2)
    return np.interp(times, years, (1 - rate) ** years * (years <= LAST_AGE - age))


def best_estimate(book, shock=None):
    position = (shock or Shock()).apply(book.position())
    return value(position, book.scenarios().certainty_equivalent()).figures()["be"].value


@pytest.mark.parametrize("horizon", [1, 12, 70])
@pytest.mark.parametrize(
    ("terms", "times"),
    [
        ({}, np.arange(1, 80)),
        ({"technical_rate": 0.025, "reserve": 900}, np.arange(1, 80)),
        ({"frequency": 12}, np.arange(1, 960) / 12),
        ({"frequency": 4, "in_advance": True}, np.arange(320) / 4),
        ({"deferral": 5}, np.arange(6, 80)),
    ],
)
def test_a_level_annuity_is_worth_its_discounted_expected_payments(terms, times, horizon):
    expected = 100 / terms.get("frequency", 1) * alive(times, MEN) @ CURVE.discount(times)
    assert best_estimate(annuitant(LEVEL | terms, {"esg.horizon": horizon})) == pytest.approx(expected, rel=1e-10)


def test_it_is_worth_the_same_in_random_scenarios_and_beside_savers():
    changes = {"esg.scenarios": 1024, "esg.rate_volatility": 0.01}
    book, years = annuitant(LEVEL, changes, [{"euro_reserve": 5000}]), np.arange(1, 80)
    found = project(book.position(), book.scenarios()).contracts.annuities
    assert found == pytest.approx([100 * alive(years, MEN) @ CURVE.discount(years)], rel=1e-3)


def test_a_reversion_adds_the_spouses_annuity_less_the_joint_one():
    years = np.arange(1, 80)
    husband, wife = alive(years, MEN), alive(years, WOMEN, 60)
    expected = 100 * (husband + 0.6 * (wife - husband * wife)) @ CURVE.discount(years)
    assert best_estimate(annuitant(LEVEL | {"reversion": 0.6, "spouse_age": 60})) == pytest.approx(expected, rel=1e-10)


def test_longevity_costs_the_annuity_on_lower_death_rates_and_no_lapse_touches_it():
    book, years = annuitant(LEVEL), np.arange(1, 80)
    expected = 100 * alive(years, 0.8 * MEN) @ CURVE.discount(years)
    assert best_estimate(book, Shock(annuity_death_factor=0.8)) == pytest.approx(expected, rel=1e-10)
    assert best_estimate(book, Shock(instant_lapse=0.4, lapse_factor=1.5, death_factor=1.15)) == best_estimate(book)


def test_profit_sharing_revalues_payments_by_the_rate_credited_over_the_technical_one():
    """The reserve is the annuity's value at 1%, and the fund yields 4%, all of it shared."""
    years = np.arange(1, 80)
    reserve = 100 * alive(years, MEN) @ 1.01**-years
    row = {"annuity": 100, "reserve": reserve, "technical_rate": 0.01, "profit_share": 1}
    line = lines(annuitant(row, {"tax.social_levies": 0.172}, curve=0.04))
    assert line("annuities")[0, 1:] == pytest.approx(100 * alive(years[:12], MEN) * (1.04 / 1.01) ** np.arange(12))
    assert line("annuity_result")[0] == pytest.approx(0, abs=1e-9)
    assert not line("levies").any()


def test_a_prudent_reserve_is_released_with_the_payments_and_shared_by_law():
    years = np.arange(1, 80)
    row = {"annuity": 100, "reserve": 1.1 * 100 * alive(years, MEN).sum(), "profit_share": 0.9}
    line = lines(annuitant(row, curve=0.0))
    assert line("annuity_result")[0, 1] == pytest.approx(0.1 * 94)
    assert line("legal_minimum")[0, 1] == pytest.approx(0.9 * 0.1 * 94)


def test_the_ppb_goes_to_the_last_savers_when_only_level_annuities_are_left():
    line = lines(annuitant(LEVEL, {"funds.general.ppb": [0] * 7 + [50]}, [{"euro_reserve": 1000, "term": 1}]))
    assert line("final_benefits")[0, 1] >= 50
    assert not line("ppb")[0, 1:].any()
    assert line("annuity_reserves")[0, :-1].all()


def test_each_life_follows_its_own_generation():
    rates = np.full((2, 101, LAST_AGE), 0.5)
    rates[0, 1959 - 1900], rates[1, 1964 - 1900] = MEN, WOMEN
    table = MortalityTable(0, rates, 1900).fitted(date(2024, 12, 31), MortalityBasis())
    rows = annuitant(LEVEL | {"reversion": 1, "spouse_age": 60}).read("annuities")
    plan = Plan.of(Annuities.build(rows, table, 12), CURVE)
    assert plan.payments[0, :2] == pytest.approx([1 - MEN * WOMEN, 1 - (1 - 0.94**2) * (1 - 0.96**2)])


def test_a_tiny_saver_takes_no_gain_on_the_assets_behind_level_annuities():
    def with_savings(amount):
        assets, changes = [holding("equity_1", 2500, 1500)], {"esg.horizon": 2, "funds.general.dividend_yield": 0}
        return best_estimate(company([{"euro_reserve": amount}], assets, changes, annuities=[LEVEL], mortality=DEATHS))

    assert with_savings(0.01) == pytest.approx(with_savings(0), abs=0.05)


def test_the_longevity_risk_of_an_annuity_deferred_past_the_horizon_runs_on_to_it():
    book = annuitant(LEVEL | {"deferral": 20})
    accounts = project(book.position(), book.scenarios()).accounts
    assert run_off(accounts, CURVE)["run_off.longevity"].value == pytest.approx(1500)
