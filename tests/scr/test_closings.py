"""Whole closings of companies that have no volatility, so that each figure has a closed form."""

from datetime import date
from math import hypot, sqrt

import numpy as np
import pytest

from schemas.problems import InputError
from tests.companies import NO_DEATHS, NO_TAX, STILL, Company, bond, holding

QUIET = STILL | NO_TAX | {"esg.scenarios": 2, "esg.inflation": 0, "behaviour.dynamic_lapse": "none"}


def company(points, assets=(), changes=None, **tables):
    return Company(points, assets, QUIET | (changes or {}), **{"mortality": NO_DEATHS} | tables)


def shell(assets, changes=None, **tables):
    """Its one contract has no margin and no guarantee, so all its risks and own funds are the shareholder's assets."""
    lines = [line | {"portfolio": "shareholder"} for line in assets]
    return company([{"unit_linked_reserve": 1000}], lines, changes, **tables)


def item(name, value, **columns):
    return {"id": f"{name} {value}", "item": name, "value": value, "statutory_value": value, **columns}


def assert_metrics(run, expected):
    assert {name: run.metrics[name] for name in expected} == pytest.approx(expected, rel=1e-9, abs=1e-7)


def pair(first, second, correlation):
    return sqrt(first**2 + 2 * correlation * first * second + second**2)


def test_equity_classes_flags_and_currencies(close):
    assets = [
        holding("equity_1", 1000, currency="USD"),
        holding("equity_1", 100, strategic=True),
        holding("equity_2", 200, currency="GBP"),
        holding("equity_2", 300, long_term=True),
        holding("infrastructure", 100),
        holding("infrastructure", 10, long_term=True),
        holding("infrastructure_corporate", 50),
        holding("infrastructure_corporate", 20, strategic=True),
        holding("cash", -600, currency="GBP"),  # makes the company short of pounds
    ]
    equity = pair(440 + 22, 108 + 33.85 + 20.3 + 0.22 * 330, 0.75)
    currency = 0.25 * 1000 + 0.25 * 400
    run = close(shell(assets, {"market.symmetric_adjustment": 0.05}))
    expected = {"scr.market.equity.gross": equity, "scr.market.currency.gross": currency, "own_funds": 1180}
    assert_metrics(run, expected | {"scr": pair(equity, currency, 0.25), "mcr": 4_000_000})
    assert any("do not cover the MCR" in warning for warning in run.warnings)
    assert not any("171b" in warning for warning in run.warnings)


def test_bonds_of_each_kind_and_their_concentration(close):
    assets = [
        bond(4000, "2036-12-31", issuer="France"),
        bond(2000, "2032-12-31", kind="covered", rating="AAA", issuer="Bank"),
        bond(1000, "2036-12-31", kind="other_sovereign", rating="A", issuer="Japan", currency="JPY"),
        bond(500, "2029-12-31", kind="corporate", rating="A", issuer="First"),
        bond(250, "2026-12-31", kind="deposit", rating="BBB", issuer="Second"),
        holding("property", 1200, issuer="Tower"),
        holding("property", 1050),
        holding("cash", 700, issuer="Bank"),
    ]
    shocked = {12: (5000, 0.0411), 8: (2000, 0.0441), 5: (500, 0.0465), 2: (250, 0.051)}
    expected = {
        "scr.market.spread.gross": 0.05 * 2000 + 0.094 * 1000 + 0.07 * 500 + 0.05 * 250,
        "scr.market.concentration.gross": hypot(0.12 * 500, 0.12 * 700, 42, 27, 24),
        "scr.market.property.gross": 0.25 * 2250,
        "scr.market.currency.gross": 250,
        "scr.market.interest.gross": sum(value * (1 - (1.03 / (1 + up)) ** t) for t, (value, up) in shocked.items()),
        "scr.market.interest.up_kept": 1,
        "scr.default.gross": 5 * 700 * sqrt(0.005 * 0.995),  # an unrated bank, whose sigma is just above 7%
    }
    assert_metrics(close(shell(assets)), expected)


def test_unit_linked_assets_are_looked_through(close):
    mix = {"equity_1": 0.4, "equity_2": 0.1, "property": 0.2, "bonds": 0.2, "cash": 0.1}
    points = [{"unit_linked_reserve": 1000, "unit_linked_loading": 0.01, "term": 2}]
    run = close(company(points, changes={"unit_linked.mix": mix, "unit_linked.currencies": {"USD": 0.3}}))
    expected = {  # the insurer's only stake in the units is one loading of 10
        "scr.market.equity.net": 10 * pair(0.4 * 0.39, 0.1 * 0.49, 0.75),
        "scr.market.property.net": 10 * 0.2 * 0.25,
        "scr.market.spread.net": 10 * (0.2 * 0.077 + 0.1 * 0.014),
        "scr.market.interest.net": 10 * 0.2 * (1 - (1.03 / 1.0456) ** 6),
        "scr.market.currency.net": 10 * 0.3 * 0.25,
        "scr.market.concentration.net": 0,
    }
    assert_metrics(run, expected)


def test_other_items_and_subordinated_debt(close):
    items = [
        item("intangible", 50),
        item("overdue_intermediary_receivable", 10),
        item("insurance_receivable", 40),
        item("trade_payable", 600),
        *(item("subordinated_debt", value, tier=tier) for tier, value in enumerate((70, 300, 40, 90))),
    ]
    run = close(shell([holding("property", 2000)], {"own_funds.foreseeable_dividends": 200}, balance_sheet=items))
    scr, margin = pair(500, 15, 0.25) + 0.8 * 50, 0.06 * 15 / 1.03
    unrestricted = 3100 - 1000 - margin - 600 - 500 - 200
    expected = {
        "assets": 3100,
        "scr.default.gross": 0.9 * 10 + 0.15 * 40,
        "scr": scr,
        "risk_margin": margin,
        "net_assets": unrestricted + 200,
        "own_funds.basic": unrestricted + 300 + 40 + 90,
        "own_funds.unrestricted": unrestricted,
        "own_funds.restricted": unrestricted / 4,
        "own_funds.tier_2": 40 + 300 - unrestricted / 4,
        "own_funds.tier_3": 0.15 * scr,
        "own_funds.mcr": unrestricted + 340,
        "solvency_ratio": (unrestricted + 340) / scr + 0.15,
    }
    assert_metrics(run, expected)


def test_the_reference_undertaking_bears_the_default_of_reinsurers(close):
    """Art. 38(1)(i) keeps credit risk on reinsurers in the risk margin, and leaves cash at bank out."""
    items = [item("reinsurance_receivable", 100, rating="BB", issuer="Re")]
    run = close(shell([holding("cash", 500)], balance_sheet=items))
    charge = 5 * 100 * sqrt(0.012 * 0.988)
    assert run.metrics["scr.default.type_1"] > charge
    assert_metrics(run, {"risk_margin.opening_scr": charge})


def test_an_empty_statutory_value_is_the_same_value_and_bears_no_deferred_tax(close):
    items = [{"id": "loan", "item": "subordinated_debt", "value": 100, "tier": 2}]
    run = close(shell([holding("property", 1000, book=600)], {"tax.rate": 0.25}, balance_sheet=items))
    assert_metrics(run, {"statutory.net_assets": 500, "deferred_tax": 100})


@pytest.mark.parametrize(
    ("book", "changes", "liability", "absorbed"),
    [
        (600, {}, 100, 62.5),
        (600, {"tax.opening_losses": 240}, 40, 40),
        (1400, {}, 0, 0),
        (1400, {"own_funds.recoverable_tax_assets": 120}, -100, 20),
    ],
    ids=["liability", "past losses", "asset not shown to be recoverable", "recoverable asset"],
)
def test_deferred_tax(close, book, changes, liability, absorbed):
    run = close(shell([holding("property", 1000, book)], {"tax.rate": 0.25} | changes))
    scr, tier_1 = 250 - absorbed, 1000 - max(liability, 0)
    expected = {
        "deferred_tax": liability,
        "scr": scr,
        "net_assets": 1000 - liability,
        "own_funds.unrestricted": tier_1,
        "own_funds": tier_1 + 0.15 * scr * (liability < 0),
    }
    assert_metrics(run, expected)


def test_a_mass_lapse_hits_only_the_contract_worth_less_than_its_surrender_value(close):
    """Best estimates of 90 and 105 on surrender values of 100, with no interest and nothing to share."""
    points = [
        {"unit_linked_reserve": 100, "unit_linked_loading": 0.1, "term": 2},
        {"euro_reserve": 100, "guaranteed_rate": 0.05, "term": 1},
    ]
    run = close(company(points, [holding("cash", 100)], curve=0.0))
    assert_metrics(run, {"be.unit_linked": 90, "be.euro": 105, "scr.life.lapse.mass.net": 4, "scr.life.lapse.net": 4})


def test_each_life_shock_hits_only_the_contracts_for_which_it_is_onerous(close):
    """Each survivor to year 2 earns the insurer 20 on the first contract, and costs it 10 / 1.03 ** 2 on both."""
    points = [{"unit_linked_reserve": 1000, "unit_linked_loading": loading, "term": 2} for loading in (0.02, 0)]
    mortality = [{"age": age, "male": 0.1, "female": 0.1} for age in range(131)]
    run = close(company(points, changes={"expenses.per_policy": 10}, lapses=0.6, mortality=mortality))
    cost = 10 / 1.03**2
    gain, staying = 20 - cost, 0.9 * 0.4
    # The first year's expenses outweigh the first contract's margin, so neither is onerous to surrender today.
    # The rise in lapses falls at the year's end, when they are spent, so it still costs something on the whole book.
    expected = {
        "mortality": 0.015 * 0.4 * gain,
        "catastrophe": 0.0015 * 0.4 * gain,
        "longevity": 0.02 * 0.4 * cost,
        "lapse.up": 0.9 * 0.3 * (gain - cost),
        "lapse.mass": 0,
        "expense": 2 * (1.11 / 1.03 + staying * cost * (1.1 * 1.01**2 - 1)),
    }
    assert_metrics(run, {f"scr.life.{name}.net": amount for name, amount in expected.items()})


def test_a_mass_lapse_is_charged_when_the_ppb_hides_its_cost(close):
    """The contract is worth more than its reserve, thanks to a PPB that those who stay would inherit."""
    changes = {"funds.general.ppb": 80, "esg.horizon": 1, "behaviour.dynamic_lapse": "none"}
    points = [{"euro_reserve": 1000, "unit_linked_reserve": 500, "unit_linked_loading": 0.02}]
    run = close(company(points, [holding("cash", 1080)], changes, curve=0.0))
    assert_metrics(run, {"be": 1000 + 80 + 490, "scr.life.lapse.mass.net": 0.4 * 10})


def test_lapses_rise_on_profitable_contracts_and_fall_on_the_others(close):
    points = [{"unit_linked_reserve": 1000, "unit_linked_loading": loading, "term": 2} for loading in (0.1, 0)]
    run = close(company(points, changes={"expenses.per_policy": 10}, lapses=0.6))
    cost = 10 / 1.03**2
    expected = {
        "lapse.up": 0.3 * (100 - cost),
        "lapse.down": 0.2 * cost,  # limited to 20 points
        "lapse.mass": 0.4 * (0.4 * (100 - cost) - 10 / 1.03),
        "lapse": 0.3 * (100 - cost),
    }
    assert_metrics(run, {f"scr.life.{name}.net": amount for name, amount in expected.items()})


# A loading of 1% is taken in years 1 and 2, and a tenth of the contracts leave each year.
RUNNING_OFF = company([{"unit_linked_reserve": 1000, "unit_linked_loading": 0.01, "term": 3}], lapses=0.1)
KEPT = 0.9 * 0.99
RESERVES = 1000 * (1.03 * KEPT) ** np.arange(3)
BEST_ESTIMATES = RESERVES * (1 - np.array([0.009 * (1 + KEPT), 0.009, 0]))
OPENING_SCR = pair(0.4, 0.0015, 0.25) * (RESERVES[0] - BEST_ESTIMATES[0])  # mass lapse and catastrophe
DURATION = (100 + 2 * 100 * KEPT + 3 * 1000 * KEPT**2) / BEST_ESTIMATES[0]


def years_held(driver, decay=1.0):
    return (driver / driver[0] * decay ** np.arange(3)) @ 1.03 ** -np.arange(1.0, 4)


@pytest.mark.parametrize(
    ("method", "years"),
    [("proportional", years_held(BEST_ESTIMATES)), ("duration", DURATION / 1.03**2)],
    ids=["proportional", "duration"],
)
def test_simpler_risk_margin_methods(close, method, years):
    margin = 0.06 * OPENING_SCR * years
    expected = {"risk_margin.opening_scr": OPENING_SCR, "risk_margin": margin, "risk_margin.unit_linked": margin}
    assert_metrics(close(RUNNING_OFF, {"risk_margin.method": method}), expected)


@pytest.mark.parametrize(
    ("day", "rules", "cost", "decay"), [(29, "2026", 0.06, 1), (30, "2027", 0.0475, 0.96)], ids=["before", "from"]
)
def test_the_risk_margin_by_drivers_changes_on_30_january_2027(close, day, rules, cost, decay):
    run = close(RUNNING_OFF, {"date": date(2027, 1, day), "market.ufr": 0.033})
    assert run.rules == rules
    assert_metrics(run, {"risk_margin": cost * OPENING_SCR * years_held(RESERVES, decay)})


def test_what_the_rules_or_the_scope_exclude_is_refused(close):
    with pytest.raises(InputError) as refusal:
        close(shell([holding("securitisation", 100)], {"rules": "2027", "risk_margin.method": "duration"}))
    messages = " ".join(problem.message for problem in refusal.value.problems)
    assert "securitisations are outside" in messages
    assert "duration method is not offered" in messages


def test_long_term_equity_that_fails_the_2027_test_warns_and_keeps_its_shock(close):
    points = [{"euro_reserve": 1000, "term": 5}]
    assets = [holding("cash", 1000), holding("equity_1", 100, portfolio="shareholder", long_term=True)]
    run = close(company(points, assets, {"rules": "2027"}))
    assert_metrics(run, {"scr.market.equity.gross": 22})
    assert [warning for warning in run.warnings if "171b: its duration is 5.0 years, not above 9.5." in warning]


def test_each_fund_absorbs_only_its_own_losses(close):
    """Both funds hold property and end in a year. The first shares 90% of its gains, and the second none."""
    points = [
        {"euro_reserve": 1000, "term": 1, "fund": name, "profit_share": share}
        for name, share in (("general", 0.9), ("second", 0))
    ]
    assets = [holding("property", 2000, 1000, portfolio=name) for name in ("general", "second")]
    run = close(company(points, assets, {"funds.general.rent_yield": 0, "funds.second.rent_yield": 0}))
    fdb = 0.9 * (2000 - 1000 / 1.03)
    expected = {"be": 2000 / 1.03 + fdb, "fdb": fdb, "scr.market.property.gross": 1000}
    assert_metrics(run, expected | {"scr.market.property.net": 0.1 * 500 + 500})


def guaranteed(ppb):
    """A guarantee of 3% whose only benefit is paid in ten years, backed by a zero-coupon that yields 3%."""
    total = 1000 + ppb
    assets = [bond(total, "2034-12-31", nominal=total * 1.03**10), holding("property", 300, portfolio="shareholder")]
    points = [{"euro_reserve": 1000, "guaranteed_rate": 0.03, "term": 10}]
    return company(points, assets, {"funds.general.ppb": ppb})


@pytest.fixture(scope="module")
def with_ppb(close):
    return close(guaranteed(ppb=80)).metrics


@pytest.mark.parametrize(("method", "value"), [("simplified", 70 / 1.03**10), ("flat", 0.7 * 70)])
def test_surplus_funds_move_from_the_best_estimate_to_tier_1(close, with_ppb, method, value):
    run = close(guaranteed(ppb=80), {"own_funds.surplus_funds": method})
    expected = {name: with_ppb[name] - value for name in ("be", "fdb")}
    expected |= {name: with_ppb[name] for name in ("bscr.gross", "bscr.net", "risk_margin", "be.guaranteed")}
    expected |= {
        f"{name}.without_surplus_funds": with_ppb[name] for name in ("be", "scr", "own_funds", "solvency_ratio")
    }
    expected["own_funds.unrestricted"] = with_ppb["own_funds.unrestricted"] + value
    absorbed = min(with_ppb["bscr.gross"] - with_ppb["bscr.net"], with_ppb["fdb"] - value)
    assert_metrics(run, expected | {"surplus_funds": value, "scr.adjustment.technical_provisions": -absorbed})


def test_the_volatility_adjustment_leaves_the_risk_margin_and_restates_the_plain_closing(close):
    points = [{"euro_reserve": 1000, "guaranteed_rate": 0.04, "term": 10}]
    assets = [holding("cash", 1000), holding("property", 300, portfolio="shareholder")]
    costly = company(points, assets, lapses=0.1)
    plain = close(costly).metrics
    run = close(costly, {"market.volatility_adjustment": True})

    def best_estimate(rate):
        growth = 1.04 / (1 + rate)
        return sum(100 * 0.9 ** (year - 1) * growth**year for year in range(1, 11)) + 1000 * (0.9 * growth) ** 10

    assert plain["risk_margin"] > 1
    expected = {f"{name}.without_va": plain[name] for name in ("scr", "mcr", "own_funds", "solvency_ratio")}
    expected |= {"volatility_adjustment": 0.0023, "be": best_estimate(0.0323), "be.without_va": best_estimate(0.03)}
    assert_metrics(run, expected | {"risk_margin": plain["risk_margin"], "assets": 1300})


@pytest.mark.parametrize("stated", [None, 0.8], ids=["computed", "stated"])
def test_the_firms_own_adjustment(close, stated):
    """A five-year zero-coupon and cash back a guarantee, due in ten years, that leaves nothing to share."""
    points = [{"euro_reserve": 1000, "guaranteed_rate": 0.04, "term": 10}]
    assets = [bond(900, "2029-12-31", nominal=900 * 1.03**5), holding("cash", 100)]
    changes = {
        "rules": "2027",
        "market.volatility_adjustment": True,
        "market.own_adjustment.risk_corrected_spread": 0.005,
    }
    run = close(
        company(points, assets, changes | ({"market.own_adjustment.sensitivity_ratio": stated} if stated else {}))
    )

    def best_estimate(adjustment):
        return 1000 * (1.04 / round(1.03 * (1 + adjustment), 5)) ** 10

    sensitivity = stated or 900 * (1 - (1.03 / 1.0343) ** 5) / (best_estimate(0) - best_estimate(0.0043))
    adjustment = round(0.85 * sensitivity * 0.005, 4)
    expected = {"volatility_adjustment.sensitivity_ratio": sensitivity, "volatility_adjustment": adjustment}
    assert_metrics(run, expected | {"be": best_estimate(adjustment), "be.without_va": best_estimate(0)})
