"""The study's exact figures, and small funds whose results can be worked out by hand."""

import numpy as np
import pytest

from bilan.curves.curve import Curve
from bilan.eurocroissance.indicators import indicators
from bilan.eurocroissance.projector import RISK_NEUTRAL, World
from bilan.eurocroissance.statement import opening_figures
from bilan.readers.rules import rule_set
from bilan.scr.adjustments import deferred_tax_adjustment, technical_provisions_adjustment
from bilan.scr.aggregation import aggregate
from bilan.scr.market import symmetric_adjustment
from schemas.eurocroissance import SuddenMove
from tests.companies import NO_DEATHS, holding
from tests.eurocroissance.funds import NAME, Diversified, contract, pockets

HOLD = {"rebalancing_band": 1.0}
STUDY_LAPSES = [{"seniority": year, "rate": rate} for year, rate in ((0, 0.051), (6, 0.04), (8, 0.075), (9, 0.052))]


def fund(settings, points=None, assets=None, **options):
    options = {"mortality": NO_DEATHS, **options}
    return Diversified(points or [contract()], assets or pockets(80.0, 20.0), settings, **options)


def path(company, equity, world=RISK_NEUTRAL):
    """The monthly lines when the equity index takes some values from month 0, and then stays."""
    index = np.pad(np.array(equity, float), (0, 145 - len(equity)), "edge")
    return {name: line[:, 0] for name, line in company.months(company.along(index), world).items()}


def opening(company, name):
    return opening_figures(company.position())[f"eurocroissance.{name}"]


def test_e1_ten_years_of_one_contract():
    company = fund({"type": "eurocroissance_2014", "unit_value": 10.0, "minimum_unit_value": 0.5, **HOLD}, curve=0.015)
    returns = np.array([0, 5, 10, -27, -15, -3, 12, 6, -7, -11, 10]) / 100
    months = path(company, np.repeat(np.cumprod(1 + returns), 12))
    expected = {
        "assets": [100.00, 102.20, 105.52, 100.52, 99.24, 100.09, 103.05, 105.29, 105.47, 105.13],
        "mathematical_provision": [87.45, 88.63, 89.83, 91.04, 92.27, 93.51, 94.78, 96.06, 97.35, 98.67],
        "diversification_provision": [12.55, 13.57, 15.69, 9.48, 6.97, 6.57, 8.27, 9.24, 8.12, 6.47],
        "unit_value": [10.00, 10.81, 12.50, 7.55, 5.56, 5.24, 6.59, 7.36, 6.47, 5.15, 6.27],
    }
    for line, values in expected.items():
        assert months[line][::12][: len(values)] == pytest.approx(values, abs=0.005), line
    assert months["maturities"][120] == pytest.approx(107.87, abs=0.005)


@pytest.mark.parametrize(("kind", "reserve"), [("actuarial", 7957), ("eurocroissance_2014", 7522)])
def test_e2_the_opening_split(kind, reserve):
    company = fund({"type": kind}, [contract(10_000)], pockets(8000, 2000), curve=0.0321)
    split = opening(company, "mathematical_provision"), opening(company, "diversification_provision")
    assert split == pytest.approx((reserve, 10_000 - reserve), abs=0.5)


@pytest.mark.parametrize(
    ("kind", "level", "multiplier"),
    [("actuarial", 0.8, 0.562), ("actuarial", 0.6, 0.391), ("contractual", 0.8, 1.022), ("contractual", 0.6, 0.511)],
)
def test_e3_multipliers_that_open_with_the_same_equities(kind, level, multiplier):
    settings = {"type": kind, "allocation": "matched_cushion"}
    company = fund(settings, [contract(10_000, level=level)], pockets(7957, 2043), curve=0.0321)
    assert company.position().ring_fenced[NAME].strategy.multiplier == pytest.approx(multiplier, abs=0.00051)


def test_e4_the_symmetric_adjustment():
    assert symmetric_adjustment(1666.82, 1454.71, rule_set("2026").market.equity) == pytest.approx(0.0329, abs=5e-5)


@pytest.mark.parametrize(("final", "rate"), [(12_314, 0.0210), (12_228, 0.0203)])
def test_e5_the_annualised_return(final, rate):
    company = fund(HOLD, [contract(10_000)], pockets(0, 10_000))
    figures = indicators(company.position(), company.along(np.linspace(1, final / 10_000, 121)), RISK_NEUTRAL).figures
    assert (figures["final_value"].value, figures["return"].value) == pytest.approx((final, rate), abs=5e-5)


def test_e6_aggregation():
    rules = rule_set("2026")
    market = aggregate({"interest": 16_930, "equity": 16_607}, rules.market.correlation_up)
    life = aggregate({"mortality": 1340, "lapse": 25_279, "expense": 3283, "catastrophe": 1731}, rules.life.correlation)
    figures = {
        "bscr.net": aggregate({"market": market, "life": life}, rules.basic.correlation),
        "bscr.gross": aggregate({"market": 52_913, "life": 46_055}, rules.basic.correlation),
    }
    assert (market, life, *figures.values()) == pytest.approx((23_715, 27_671, 40_697, 78_354), abs=2)
    figures |= {"scr.operational": 3288, "fdb": 50_000, "deferred_tax": 0.33 * 68_700}
    figures |= technical_provisions_adjustment(figures)
    figures |= deferred_tax_adjustment(figures, 0.33, 0.0)
    adjustments = figures["scr.adjustment.technical_provisions"] + figures["scr.adjustment.deferred_tax"]
    assert (adjustments, figures["scr"]) == pytest.approx((-52_172, 29_470), abs=2)
    with_spread = aggregate({"interest": 12_310, "equity": 32_507, "spread": 1063}, rules.market.correlation_up)
    assert with_spread == pytest.approx(35_514, abs=2)


@pytest.mark.parametrize(("in_units", "provision"), [(780_000, 19_656.76), (820_000, 0.0)])
def test_the_term_guarantee_provision(in_units, provision):
    deaths = [{"age": age, "male": 0, "female": 0.05 * (age == 52)} for age in range(131)]
    points = [contract(in_units, 6, premium=1_000_000)]
    company = fund({"collective_provision": 10_000}, points, pockets(in_units, 10_000), mortality=deaths, lapses=0.1)
    assert opening(company, "term_provision") == pytest.approx(provision, abs=0.005)
    assert path(company, [1])["term_provision"][0] == pytest.approx(provision, abs=0.005)


def test_a_top_up_is_due_contract_by_contract_although_the_pooled_provision_is_nil():
    points = [contract(100, 1, premium=120), contract(100, 1, premium=50)]
    months = path(fund(HOLD, points, pockets(0, 200)), [1])
    assert months["term_provision"].max() == 0
    assert (months["top_ups"].sum(), months["maturities"].sum()) == pytest.approx((20, 220))


def test_deaths_and_surrenders_get_no_guarantee_in_today_s_form():
    months = path(fund(HOLD, assets=pockets(0, 100), lapses=1.0), [1, 0.5])
    assert months["lapses"].sum() == pytest.approx(50) and months["top_ups"].sum() == 0


@pytest.mark.parametrize(("clawback", "repaid", "paid"), [(True, 30.0, 145.0), (False, 0.0, 175.0)])
def test_an_injection_is_taken_back_after_a_full_recovery(clawback, repaid, paid):
    """Equities fall from 100 to 40 under a minimum of 70. The 30 injected buys more of them, and 70 recovers to 175."""
    settings = {"minimum_unit_value": 70.0, "clawback": clawback, "allocation": "fixed"}
    months = path(fund(settings, assets=pockets(0, 100)), [1, 0.4, 1])
    assert [months[line].sum() for line in ("injections", "clawback", "maturities")] == pytest.approx(
        [30, repaid, paid]
    )


@pytest.mark.parametrize(("carried", "levies"), [(True, 1.0), (False, 3.0)])
def test_a_levy_may_wait_for_losses_to_be_made_good(carried, levies):
    settings = {"levy": 0.1, "levy_months": 1, "carry_losses_forward": carried, "allocation": "fixed"}
    assert path(fund(settings, assets=pockets(0, 100)), [1, 0.8, 1.1])["levies"].sum() == pytest.approx(levies)


@pytest.mark.parametrize(
    ("clause", "reserve", "unit_value"),
    [
        ("unit_value", 50, 140),
        ({"unit_value": 1.0, "units": 0.0, "guarantee": 0.0}, 50, 140),
        ("units", 50, 100),
        ({"unit_value": 0.0, "units": 1.0}, 50, 100),
        ("guarantee", 70, 100),
        ({"unit_value": 0.0, "guarantee": 1.0}, 70, 100),
        ({"unit_value": 0.95, "guarantee": 0.05}, 51, 138),
        ({"unit_value": 0.5, "units": 0.25, "guarantee": 0.25}, 55, 120),
    ],
)
def test_each_clause_shares_a_profit_of_20(clause, reserve, unit_value):
    settings = {"type": "contractual", "clause": clause}
    months = path(fund(settings, [contract(level=0.5)], pockets(50, 50), curve=0.0), [1, 1.4])
    shown = [months[line][3] for line in ("mathematical_provision", "unit_value", "assets")]
    assert shown == pytest.approx([reserve, unit_value, 120])


def test_guarantees_are_not_raised_out_of_a_thin_diversification_provision():
    settings = {"type": "contractual", "clause": "guarantee"}
    months = path(fund(settings, [contract(level=0.95)], pockets(95, 5), curve=0.0), [1, 1.4])
    assert (months["mathematical_provision"][3], months["unit_value"][3]) == pytest.approx((95, 140))


def test_new_units_go_by_premium_and_not_by_units_held():
    points = [contract(100, 1, 0.0, premium=100), contract(100, 2, 0.0, premium=300)]
    months = path(fund({"clause": "units", "allocation": "fixed"}, points, pockets(0, 200)), [1, 1.2])
    assert months["maturities"][[12, 24]] == pytest.approx([110, 130])


def test_a_collective_provision_with_no_room_changes_nothing():
    plain, capped = (
        fund({"levy": 0.1, **extra}, lapses=0.05).months()
        for extra in ({}, {"collective_cap": 0.0, "target_growth": 0.02})
    )
    assert all(np.array_equal(plain[line], capped[line]) for line in plain)


def test_the_collective_provision_takes_gains_up_to_its_cap_and_absorbs_a_loss():
    settings = {"collective_cap": 0.08, "allocation": "fixed"}
    months = path(fund(settings, assets=pockets(0, 100)), [1, 1.25, 1.25, 1.25, 1.2])
    assert months["collective_provision"][[3, 6, 119, 120]] == pytest.approx([10, 5, 5, 0])
    assert months["unit_value"][[3, 6]] == pytest.approx([115, 115])
    assert months["maturities"].sum() == pytest.approx(120)


@pytest.mark.parametrize(("kind", "years"), [("pacte", 15), ("eurocroissance_2014", 8)])
def test_the_collective_provision_is_used_within_the_legal_period(kind, years):
    settings = {"type": kind, "collective_cap": 0.08, "allocation": "fixed"}
    company = fund(settings, [contract(term=20, level=0.0)], pockets(0, 100), changes={"esg.horizon": 20})
    held = company.months(company.along([1.0] + [1.05] * 240))["collective_provision"][:, 0]
    assert held[[3, 12 * years + 2, 12 * years + 3]] == pytest.approx([5, 5, 0], abs=1e-9)


def test_a_contribution_comes_back_within_a_tenth_of_the_diversification_provision():
    settings = {"collective_provision": 15.0, "contribution": 15.0, "contribution_years": 2, "allocation": "fixed"}
    months = path(fund(settings, assets=pockets(0, 115)), [1])
    assert (months["recovered_contribution"][24], months["maturities"].sum()) == pytest.approx((10, 105))


def test_each_term_has_its_own_discount_and_its_own_bond():
    points = [contract(100, term) for term in (8, 10, 15, 20, 30)]
    settings, cash = {"type": "eurocroissance_2014", "multiplier": 0.0}, [holding("cash", 500, portfolio=NAME)]
    company = fund(settings, points, cash, changes={"esg.horizon": 30})
    months = company.months(company.along(np.ones(361)))
    assert months["mathematical_provision"][0, 0] == pytest.approx(
        sum(100 / 1.027**term for term in (8, 10, 15, 20, 30))
    )
    assert list(np.flatnonzero(months["maturities"][:, 0])) == [96, 120, 180, 240, 360]
    assert list(np.flatnonzero(months["bond_flows"][:, 0])) == [96, 120, 180, 240, 360]
    returns = indicators(company.position(), company.along(np.ones(361)), RISK_NEUTRAL).tables["returns"]
    assert list(returns["term"]) == [8, 10, 15, 20, 30] and returns["annual_return"].is_monotonic_increasing


@pytest.mark.parametrize(("premium", "exits"), [(5_000, (8.33, 39.12, 52.56)), (10**6, (8.54, 30.97, 60.49))])
def test_exits_when_always_in_gain_and_always_in_loss(premium, exits):
    counts = {"M": (1, 1, 4, 7, 12, 22), "F": (1, 1, 3, 7, 10, 31)}
    points = [
        contract(10_000 * count, level=0.0, premium=premium * count, policies=count, sex=sex, age=15 + 10 * index)
        for sex, by_age in counts.items()
        for index, count in enumerate(by_age)
    ]
    settings = {"lapses_in_loss": {4: 0.5, 2: 0.25}}
    months = path(fund(settings, points, pockets(0, 10**6), mortality=None, lapses=STUDY_LAPSES), [1])
    assert [months[f"policy_{name}"].sum() for name in ("deaths", "lapses", "maturities")] == pytest.approx(
        exits, abs=0.02
    )


@pytest.mark.parametrize(
    ("kind", "lag", "discount"),
    [
        ("contractual", 1, lambda y: 1.0),
        ("actuarial", 1, lambda y: (1 + 0.75 * y) ** -8 / 1.035),
        ("actuarial", 6, lambda y: (1 + 0.75 * (m := 0.04 + (y - 0.04) / 6)) ** -8 / (1 + 0.6 * m)),
        ("eurocroissance_2014", 1, lambda y: (1 + 0.9 * y) ** -9),
    ],
)
def test_a_sudden_rise_in_rates_moves_bonds_at_once_and_the_provision_by_its_own_rule(kind, lag, discount):
    company = fund({"type": kind, "yield_months": lag, **HOLD}, [contract(level=0.6)], curve=Curve.flat(0.04))
    months = path(company, [1], World(move=SuddenMove(month=12, rates=0.03, equity=-0.25, lapses=0.1)))
    assets = 80 * 1.04 * np.exp(-0.03 * 9) + 15
    assert (months["assets"][12], months["lapses"][12]) == pytest.approx((0.9 * assets, 0.1 * assets))
    assert months["mathematical_provision"][12] == pytest.approx(0.9 * 60 * discount(1.04 * np.exp(0.03) - 1))


def test_a_risk_premium_is_earned_by_equities_alone():
    months = path(fund(HOLD, [contract(level=0.0)]), [1], World(risk_premium=0.02))
    assert months["maturities"].sum() == pytest.approx(80 * 1.03**10 + 20 * np.exp(0.2))
