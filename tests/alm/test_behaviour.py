"""Behaviour laws on published and worked figures, and the settings that they refuse."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from bilan.alm import laws
from bilan.alm.market_series import unit_growth
from bilan.alm.projection import project
from bilan.alm.year_end import year_end
from bilan.curves import shocks
from bilan.curves.curve import Curve
from bilan.liquidity.measures import measure
from bilan.readers.rules import rule_set
from bilan.scr.aggregation import aggregate
from schemas.behaviour import Behaviour
from schemas.funds import UnitFund, UnitLinked
from schemas.switching import Switching
from tests.alm.by_hand import company, lines
from tests.alm.random_companies import FUZZY, UNIT_FUNDS, random_company
from tests.alm.test_identities import assert_same_accounts
from tests.companies import bond, holding

RULES = rule_set("2026")
EURO, UNITS = 0, -1
BOTH = {"euro_reserve": 1000, "unit_linked_reserve": 500}


def saver(changes, point=None, assets=None, **arguments):
    return company([point or BOTH], assets or [holding("cash", 1000)], changes, **arguments)


def after_a_year(book):
    return year_end(book.position(), book.scenarios().certainty_equivalent())


GAPS = (-6, -1.5, 0, 1.5, 2.5, 3.5, 4.5, 6, 10)
CORRIDOR_RATES = {
    "secure": (-8, -16 / 3, 0, 0, 0, 0, 1.875, 7.5, 15),
    "medium": (-5, -1.25, 0, 0, 5, 15, 25, 30, 30),
    "risky": (-2, 0, 0, 15, 45, 60, 60, 60, 60),
}


@pytest.mark.parametrize("profile", CORRIDOR_RATES)
def test_the_corridor_law_moves_euro_reserves_one_way_and_units_the_other(profile):
    for gap, rate in zip(GAPS, CORRIDOR_RATES[profile], strict=True):
        law = {"law": "corridor", "profile": profile}
        book = saver({"behaviour.switching": law, "behaviour.opening_equity_return": 0.03 + gap / 100})
        assert 100 * lines(book)("switch_rate")[:, 1] == pytest.approx([max(rate, 0), max(-rate, 0)], abs=1e-9), gap


def test_a_one_way_corridor_sends_nothing_back():
    law = Switching(law="corridor", profile="secure", one_way=True)
    assert laws.market_switch(law, np.array([-0.06, 0.06])) == pytest.approx([0, 0.075])


@pytest.mark.parametrize(
    ("profile", "rates"), [("secure", (0.15, 0.00625, 0.00025)), ("risky", (22.1042, 11.1803, 5.4288))]
)
def test_the_power_law_at_a_gap_of_five_points(profile, rates):
    for variant, rate in zip(("upper", "mid", "lower"), rates, strict=True):
        law = {"law": "power", "profile": profile, "variant": variant}
        book = saver({"behaviour.switching": law, "behaviour.opening_equity_return": 0.08})
        assert 100 * lines(book)("switch_rate")[EURO, 1] == pytest.approx(rate, rel=1e-5)
        assert not laws.market_switch(Switching(**law), np.array([-0.05, 0.0])).any()


@pytest.mark.parametrize(("gap", "rate"), [(-0.1, 8.7935), (0, 5.9705), (0.05, 4.5591), (0.25, 0)])
def test_the_regression_law_inverts_the_published_line(gap, rate):
    changes = {"funds.general.last_credited_rate": 0.02, "unit_linked.last_return": 0.02 - gap}
    found = lines(saver({"behaviour.switching": "regression"} | changes))("switch_rate")[:, 1]
    assert 100 * found == pytest.approx([rate, 0], abs=5e-5)
    assert rate == 0 or -3.5424 * found[EURO] + 0.2115 == pytest.approx(gap, abs=1e-12)


@pytest.mark.parametrize(
    ("shortfall", "split"),
    [(1.45, (40, 60, 0)), (0.5, (100, 0, 0)), (2, (0, 100, 0)), (3.1, (0, 80, 20)), (5, (0, 0, 100)), (-1, (0, 0, 0))],
)
def test_the_fuzzy_split_of_100(shortfall, split):
    changes = {
        "behaviour.switching": {"law": "fixed", "rate": 0.1, "split": FUZZY["split"]},
        "behaviour.opening_expected_rate": shortfall / 100,
        "funds.general.last_credited_rate": 0,
    }
    book = saver(UNIT_FUNDS | changes, {"euro_reserve": 1000})
    held = dict(
        zip(book.settings.unit_linked.all_funds(), after_a_year(book).contracts.unit_linked_reserve[0], strict=True)
    )
    assert [held[name] for name in ("main", *FUZZY["split"])] == pytest.approx([0, *split], abs=1e-9)


def test_a_switch_takes_capital_and_last_years_rate_and_is_no_benefit():
    changes = {"behaviour.switching": {"law": "fixed", "rate": 0.1}, "funds.general.last_credited_rate": 0.025}
    line = lines(saver(changes, BOTH | {"guaranteed_rate": 0.01, "profit_share": 1}, lapses=0.2))
    assert line("switches_out")[EURO, 1] == line("switches_in")[UNITS, 1] == pytest.approx(80 * 1.025)
    assert line("lapses")[:, 1] == pytest.approx([200 * 1.01, 100 * 1.03])
    assert line("guaranteed_interest")[EURO, 1] == pytest.approx(10)
    assert line("bonuses")[EURO, 1] == pytest.approx(80 * 0.015 + 720 * (0.03 - 0.01))
    assert line("reserves")[:, 1] == pytest.approx([720 * 1.03, 400 * 1.03 + 82])


def test_a_switch_calls_on_the_cash_of_the_euro_fund():
    changes = {"behaviour.switching": {"law": "fixed", "rate": 0.3}, "funds.general.last_credited_rate": 0}
    book = saver(changes, {"euro_reserve": 1000}, [bond(1000, "2034-12-31", nominal=1000 * 1.03**10)])
    position = book.position()
    result = project(position, book.scenarios().certainty_equivalent())
    liquidity = measure(position, result.accounts, result.contracts, np.ones(1), RULES.liquidity)
    assert liquidity.euro.net_flow[0] == pytest.approx(-300)
    assert liquidity.euro.forced_sales[0] == pytest.approx(300)
    assert liquidity.total.net_flow[0] == pytest.approx(0, abs=1e-9)
    assert liquidity.unit_linked.liquid_assets[1] == pytest.approx(300 * (1 - RULES.liquidity.haircuts["equity_1"]))
    assert liquidity.unit_linked.liquid_surrender_values[1] == pytest.approx(300)


def test_each_support_bears_the_benefits_that_it_pays():
    """Everything is switched in year 1, at 3%, and unit-linked business charges nothing."""
    book = saver({"behaviour.switching": {"law": "fixed", "rate": 1}}, BOTH | {"profit_share": 0})
    figures = project(book.position(), book.scenarios().certainty_equivalent()).valuation.figures()
    found = [figures[name].value for name in ("be.euro", "be.unit_linked", "switches", "fdb")]
    assert found == pytest.approx([0, 1500, 1000, 30 / 1.03], abs=1e-9)


def test_money_can_be_switched_into_a_fund_that_holds_nothing():
    changes = {"behaviour.switching": {"law": "corridor", "profile": "secure"}, "behaviour.opening_equity_return": -0.3}
    line = lines(company([{"unit_linked_reserve": 1000, "fund": "new"}], [], changes))
    assert line("reserves")[1, 1:3] == pytest.approx([0.08 * 1030, 0.08 * 1030 * 1.027])


@pytest.mark.parametrize(("share", "euro", "units"), [(0, 0.05, 0.05), (0.5, 0.125, 0.125), (1, 0.2, 0.2)])
def test_multi_support_holders_judge_the_whole_contract(share, euro, units):
    """Two thirds at 3% and a third at -6% make 0%, three points under what was expected: 15% more lapses."""
    changes = {"behaviour.dynamic_lapse": "mid", "unit_linked.last_return": -0.06}
    for book in (
        saver(changes | {"behaviour.multi_support": share}, lapses=0.05),
        saver(changes, BOTH | {"multi_support": share}, lapses=0.05),
    ):
        assert lines(book)("lapse_rate")[:, 1] == pytest.approx([euro, units])


@pytest.mark.parametrize(("law", "expected"), [("market", 0.06), ("blend", 0.025), ("capped", 0.025 - 0.005)])
def test_the_expected_rate(law, expected):
    """The benchmark is 4%: the mean of 6%, inflation of 2%, and a Livret A at the mean of those."""
    changes = {"behaviour.expected_rate": {"law": law, "cap": 0.01}, "funds.general.last_credited_rate": 0.01}
    assert lines(saver(changes, curve=0.06))("expected_rate")[EURO, 1] == pytest.approx(expected)


def test_the_cap_keeps_dynamic_lapses_within_375_basis_points():
    changes = {"behaviour.dynamic_lapse": "mid", "funds.general.last_credited_rate": 0}
    changes |= {"behaviour.expected_rate": "capped", "behaviour.opening_expected_rate": 0}
    book = saver(changes, assets=[bond(1000 / 1.1**30, "2054-12-31", nominal=1000, book=1000)], curve=0.1)
    assert lines(book)("lapse_rate")[EURO, 2] == pytest.approx(0.0375)


@pytest.mark.parametrize(("inflation", "extra"), [(-0.01, 0), (0.005, 0), (0.02, 0.004), (0.029, 0.004), (0.09, 0.01)])
def test_inflation_adds_to_euro_lapses_by_steps(inflation, extra):
    steps = [[0.01, 0.002], [0.02, 0.004], [0.03, 0.01]]
    line = lines(
        saver(
            {"behaviour.inflation_lapses": steps, "esg.inflation": inflation}, BOTH | {"profit_share": 1}, lapses=0.05
        )
    )
    assert line("lapse_rate")[:, 1:] == pytest.approx(np.repeat([[0.05 + extra], [0.05]], 12, axis=1))
    assert line("real_credited_rate")[EURO, 1] == pytest.approx(0.03 - inflation)


@pytest.mark.parametrize("form", ["index", "compounded"])
def test_both_forms_of_indexed_expenses_agree_on_constant_inflation(form):
    line = lines(saver({"expenses.on_reserves": 0.003, "expenses.reserve_indexation": form}))
    rates = line("administration_expenses")[:, 1:] / line("reserves")[:, :-1]
    assert rates == pytest.approx(np.tile(0.003 * 1.02 ** np.arange(12), (2, 1)))


def test_the_euro_roll_of_a_guarantee_gross_of_loadings():
    """1% gross, less 0.8% of the result, is entered as one net rate. The fund yields nothing."""
    point = {"euro_reserve": 1000, "guaranteed_rate": 1.01 * 0.992 - 1, "euro_loading": 0.008}
    assert lines(saver({}, point, lapses=0.06, curve=0.0))("reserves")[EURO, 1] == pytest.approx(941.8048)


@pytest.mark.parametrize(("duration", "factor"), [(6, 0.9588), (2, 0.9996)])
def test_a_bond_fund_by_its_duration(duration, factor):
    scenarios = saver({}, curve=0.02).scenarios().certainty_equivalent()
    prices = scenarios.zero_coupon.copy()
    prices[1, duration - 1] = 1.03**-duration
    fund = UnitFund(mix={"bonds": 1}, bond_duration=duration, bond_model="duration")
    assert unit_growth(replace(scenarios, zero_coupon=prices), fund)[0, 0] == pytest.approx(factor)


def test_the_standard_formula_figures_that_go_with_these_laws():
    curve, old, new = Curve.flat(0.03), RULES.market.interest, rule_set("2027").market.interest
    shocked = [shocks.relative_up(curve, old), shocks.relative_down(curve, old)]
    shocked += [shocks.shifted_up(curve, new), shocks.shifted_down(curve, new)]
    assert [100 * each.spot[9] for each in shocked] == pytest.approx([4.26, 2.07, 4.95, 1.19])
    assert aggregate({"life": 40, "market": 100}, RULES.basic.correlation) == pytest.approx(116.619, abs=5e-4)
    woman = saver({"behaviour.multi_support": 1}, BOTH | {"age": 60}, mortality=None)
    assert lines(woman)("deaths")[EURO, 1] == pytest.approx(4.6824, abs=5e-5)


def test_the_mid_lapse_law_averages_the_parameters_of_the_other_two():
    lower, mid, upper = (np.array(list(dict(RULES.dynamic_lapse[name]).values())) for name in ("lower", "mid", "upper"))
    assert mid == pytest.approx((lower + upper) / 2)


def test_marginal_reallocation_sells_equities_first_and_only_for_cash():
    assets = [holding("equity_1", 100), holding("property", 300), bond(600, "2044-12-31", nominal=600 * 1.03**20)]
    fund = {"reallocation": "marginal", "dividend_yield": 0, "rent_yield": 0, "target_mix": {"equity": 1}}
    line = lines(saver({"funds.general": fund}, {"euro_reserve": 1000}, assets, lapses=0.2))
    assert [line(name)[EURO, 1] for name in ("equity", "sovereign", "real_estate")] == pytest.approx([0, 618 - 97, 309])


@pytest.mark.parametrize(
    ("neutral", "plain"),
    [
        ({"behaviour.switching": {"law": "fixed", "rate": 0}}, {}),
        ({"behaviour.switching": {"law": "regression", "scale": 0}}, {}),
        ({"behaviour.multi_support": 0, "behaviour.inflation_lapses": [[0, 0]]}, {}),
        ({"behaviour.expected_rate": {"law": "capped", "cap": math.inf}}, {"behaviour.expected_rate": "blend"}),
        (
            {
                "behaviour.expected_rate": {
                    "law": "capped",
                    "cap": math.inf,
                    "credited_weight": 0,
                    "benchmark": {"ten_year_rate": 1},
                }
            },
            {},
        ),
    ],
)
def test_neutral_settings_give_the_plain_run(neutral, plain):
    books = random_company(1, neutral), random_company(1, plain)
    assert books[0].position().follows_laws
    assert_same_accounts(*(project(book.position(), book.scenarios()) for book in books))


@pytest.mark.parametrize("seed", [1, "several funds", "corridor", "every law"])
def test_the_contracts_after_a_year_add_up_to_its_accounts_merged_or_not(seed):
    book = random_company(seed)
    path = book.scenarios().certainty_equivalent()
    merged, apart = (year_end(book.position(merge), path) for merge in (True, False))
    line = project(book.position(), path).accounts.line
    for support, rows in (("euro", slice(-1)), ("unit_linked", -1)):
        assert getattr(merged.contracts, f"{support}_reserve").sum() == pytest.approx(line("reserves")[rows, 1].sum())
        assert getattr(merged.contracts, f"{support}_policies").sum() == pytest.approx(line("policies")[rows, 2].sum())
        assert getattr(merged.contracts, f"{support}_reserve") == pytest.approx(
            getattr(apart.contracts, f"{support}_reserve")
        )


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"switching": {"law": "corridor", "corridor": [0.01, -0.01, 0.02, 0.05, -0.05, 0.3]}}, "out of order"),
        ({"switching": {"law": "corridor"}}, "no parameters"),
        ({"switching": {"law": "fixed"}}, "no rate"),
        ({"switching": {"law": "fixed", "rate": 5}}, "less than or equal to 1"),
        ({"switching": {"rate": 0.05}}, "belong to no law"),
        ({"switching": {"law": "power", "profile": "medium"}}, "two profiles only"),
        ({"switching": {"law": "regression", "split": ["a", "b"]}}, "names 2 funds"),
        ({"switching": {"law": "regression", "breakpoints": [0.02, 0.01, 0.03, 0.04]}}, "out of order"),
        ({"expected_rate": {"law": "blend", "benchmark_weight": 0.6, "credited_weight": 0.6}}, "add to 1.2"),
        ({"expected_rate": {"law": "blend", "benchmark": {"inflation": 0.5}}}, "add to 0.5"),
        ({"expected_rate": {"law": "capped", "cap": -0.01}}, "greater than or equal to 0"),
        ({"expected_rate": {"cap": 0.01}}, "belong to no law"),
        ({"inflation_lapses": [[0.02, 0.01], [0.01, 0.02]]}, "out of order"),
        ({"groups": {"old": {"multi_support": 1.5}}}, "less than or equal to 1"),
    ],
)
def test_parameters_that_make_no_sense_are_refused(settings, reason):
    with pytest.raises(ValidationError, match=reason):
        Behaviour.model_validate(settings)


def test_a_switch_needs_its_funds():
    with pytest.raises(ValueError, match="no fund to switch to"):
        Behaviour(groups={"a": {"switching": "regression"}}).check_against(UnitLinked())
    with pytest.raises(ValueError, match="`bonds`, not a unit-linked fund"):
        Behaviour(switching=FUZZY).check_against(UnitLinked(mix={"cash": 1}))


@pytest.mark.parametrize(
    ("text", "reason"),
    [("stocks", "not a unit-linked fund"), ("main=0.5 bonds=0.4", "add to 0.9"), ("main=x", "not a fund and")],
)
def test_a_wrong_allocation_is_refused(text, reason):
    settings = UnitLinked(mix={"cash": 1}, funds={"bonds": {"mix": {"bonds": 1}}})
    assert settings.shares("bonds = 0,25  main=0.75") == [0.75, 0.25]
    with pytest.raises(ValueError, match=reason):
        settings.shares(text)


def test_an_infinite_cap_survives_being_stored():
    settings = Behaviour(expected_rate={"law": "capped", "cap": math.inf}, switching=FUZZY, groups={"a": {}})
    assert Behaviour.model_validate_json(settings.model_dump_json()) == settings
