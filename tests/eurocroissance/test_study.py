"""The directions and ranges that a rebuild of the diversification study can be held to."""

import pytest

from tests.eurocroissance.test_closings import EXAMPLE

pytestmark = pytest.mark.slow
DYNAMIC = {"allocation": "matched_cushion", "growth_share": 0.20425}


@pytest.fixture
def design(close):
    def closed(level=1.0, scenarios=1024, **fund):
        changes = {f"eurocroissance.diversified.{key}": value for key, value in fund.items()}
        return close(EXAMPLE, changes | {"adjust.model_points.guarantee_level": level, "esg.scenarios": scenarios})

    return closed


def test_the_base_case_is_near_the_published_one_and_leaks_under_a_thousandth(close):
    base = close(EXAMPLE)
    assert base["eurocroissance.fees"] == pytest.approx(79_611, rel=0.03)
    assert base["scr"] == pytest.approx(29_470, rel=0.2)
    assert base.table("projections")["leakage"].abs().max() < 0.001
    assert base["eurocroissance.shareholder_scr"] < 0


def test_a_lower_guarantee_needs_more_capital_and_returns_less(design):
    high, middle, low = map(design, (1.0, 0.8, 0.6))
    assert high["scr"] < middle["scr"] < low["scr"]
    assert high["eurocroissance.return"] > middle["eurocroissance.return"] > low["eurocroissance.return"]


@pytest.mark.parametrize("level", [1.0, 0.6])
def test_crediting_guarantees_needs_less_capital(design, level):
    assert design(level, clause="guarantee")["scr"] < design(level)["scr"]


def test_an_actuarial_fund_needs_more_capital_than_a_contractual_one_only_if_aligned(design):
    assert design(0.8)["scr"] > design(0.8, type="contractual")["scr"]
    assert design(0.8, **DYNAMIC)["scr"] < design(0.8, type="contractual", **DYNAMIC)["scr"]


@pytest.mark.parametrize("kind", ["actuarial", "contractual"])
def test_the_aligned_allocation_needs_more_capital_than_the_dynamic_one(design, kind):
    assert design(0.6, type=kind)["scr"] > design(0.6, type=kind, **DYNAMIC)["scr"]


def test_a_fixed_allocation_needs_a_hundred_times_the_injections(design):
    fixed = design(allocation="fixed", growth_share=0.2)
    assert fixed["eurocroissance.injections"] > 100 * design()["eurocroissance.injections"] > 0


def test_the_fund_of_2014_is_above_the_actuarial_one(design):
    actuarial, later = design(), design(type="eurocroissance_2014", yield_maturity=10)
    for name in ("eurocroissance.levies.real_world", "eurocroissance.injections.real_world", "scr"):
        assert later[name] > actuarial[name]
