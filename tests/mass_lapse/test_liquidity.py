"""Liquidity and repos by hand, on a curve of 0% so that nothing earns interest."""

import functools
from math import sqrt

import numpy as np
import pytest

from tests.companies import bond, holding
from tests.mass_lapse.quiet import quiet

MONTH = np.arange(1, 13)


@functools.cache
def fund(maturity):
    """It pays 60 a month, from cash of 120, a bond of 300 and shares that cannot be sold."""
    assets = [holding("cash", 120), bond(300, maturity), holding("equity_2", 780)]
    return quiet([{"euro_reserve": 1200}], assets, {"funds.general.dividend_yield": 0}, lapses=0.6, curve=0.0)


def assert_ladder(closed, situation, **columns):
    ladder = closed.table("liquidity_ladder", situation=situation)
    for name, expected in columns.items():
        np.testing.assert_allclose(ladder[name], expected, atol=1e-8, err_msg=name)
    prefix = "liquidity" if situation == "central" else "liquidity.mass_lapse"
    net_flow = (ladder["inflows"] - ladder["outflows"]).sum() + ladder["repo"].iloc[-1]
    closed.check({f"{prefix}.net_flow.euro": net_flow, f"{prefix}.position.euro": ladder["cash"].iloc[-1]})


def test_the_indicators_and_the_ladder(close):
    closed = close(fund("2025-06-30"))
    expected = {
        **{"liquid_assets": 405, "liquid_liabilities": 600, "stock_ratio": 405 / 600, "assets_ratio": 405 / 1200},
        **{"net_flow": -420, "flow_ratio": 300 / 720, "position": -300, "forced_sales": 300},
        **{"sustainability": -15 / 405, "net_flow_after_sales": 48 - 120, "cash_horizon": 2, "survival_horizon": 7},
    }
    closed.check({f"liquidity.{name}": value for name, value in expected.items()})
    cash = 120 - 60 * MONTH + 300 * (MONTH >= 6)
    assert_ladder(
        closed, "central", inflows=300 * (MONTH == 6), outflows=60, cash=cash, buffer=cash + 285 * (MONTH < 6)
    )


def test_an_instant_mass_lapse_falls_in_the_first_month(close):
    """A third of the bond is sold to pay it, which the ladder takes off in month 12."""
    closed = close(fund("2025-06-30"))
    inflows = 300 * (MONTH == 6) - 100 * (MONTH == 12)
    assert_ladder(closed, "mass_lapse", inflows=inflows, outflows=36 + 480 * (MONTH == 1))
    closed.check({"liquidity.mass_lapse.cash_horizon": 0, "liquidity.mass_lapse.survival_horizon": 0})


def test_a_bond_due_in_year_two_pays_nothing_during_year_one(close):
    closed, early = close(fund("2026-03-31")), 1 - 90 / 365
    buffer = 405 - 60 * MONTH + 15 * early * (MONTH == 12)
    assert_ladder(closed, "central", inflows=300 * early * (MONTH == 12), buffer=buffer)
    closed.check({"liquidity.survival_horizon": 6})


def test_a_repo_replaces_sales_and_creates_no_liquid_assets(close):
    """A lapse of 165 leaves the fund 65 short. Its bond is worth 900, and 855 after its haircut."""
    assets = [holding("cash", 100), bond(900, "2034-12-31", book=1000)]
    company = quiet([{"euro_reserve": 1100}], assets, {"liquidity.mass_lapse": 0.15}, curve=0.0)
    selling, borrowing = close(company), close(company, {"repo.enabled": True})
    for closed, repo in ((selling, 0), (borrowing, 65)):
        expected = {"position": repo - 65, "forced_sales": 65 - repo, "sustainability_amount": 790}
        closed.check({f"liquidity.mass_lapse.{name}": value for name, value in expected.items()})
        assert_ladder(closed, "mass_lapse", repo=repo, cash=repo - 65, buffer=790)


def test_a_repo_repaid_within_the_year_still_bridges_it(close):
    assets = [holding("cash", 100), bond(800, "2034-12-31", book=900), bond(100, "2025-12-31")]
    changes = {"liquidity.mass_lapse": 0.15, "repo.enabled": True}
    closed = close(quiet([{"euro_reserve": 1100}], assets, changes, curve=0.0))
    assert_ladder(closed, "mass_lapse", repo=65 * (MONTH < 12), cash=35 * (MONTH == 12))
    closed.check({"liquidity.mass_lapse.cash_horizon": 12})


@pytest.mark.parametrize(
    ("rules", "type_1", "type_2"), [("2026", 0, 0.15 * 50), ("2027", 150 * sqrt(0.0005 * 0.9995), 0)]
)
def test_a_repo_open_at_the_closing_date_is_charged_on_its_haircut(close, rules, type_1, type_2):
    repo = {"id": "repo", "item": "repo", "value": 950, "pledged": 1000, "issuer": "Bank", "rating": "A"}
    company = quiet([{"unit_linked_reserve": 1000}], changes={"rules": rules}, balance_sheet=[repo])
    close(company).check({"scr.default.type_1": type_1, "scr.default.type_2": type_2, "liabilities.other": 950})
