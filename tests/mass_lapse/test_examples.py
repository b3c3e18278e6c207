"""The treaty, the repo and the stress, alone and together, on the two examples."""

import functools

import pytest

from bilan.examples.folders import write_example

OPTIONS = {
    "treaty": {"treaty.enabled": True},
    "repo": {"repo.enabled": True},
    "stress": {"stress": "eiopa-2024"},
    "2027": {"rules": "2027", "market.volatility_adjustment": True, "market.volatility_adjustment_rate": 0.0023},
}
on_both = pytest.mark.parametrize("example", ["resilient", "constrained"])


@pytest.fixture(scope="module")
def closing(close, tmp_path_factory):
    @functools.cache
    def closed(example, *options):
        folder = tmp_path_factory.mktemp(example)
        write_example(example, folder)
        return close(folder, {"esg.scenarios": 256} | {k: v for name in options for k, v in OPTIONS[name].items()})

    return closed


def assert_treaty_works(without, covered):
    assert covered["be"] == without["be"]
    for name in ("scr", "solvency_ratio"):
        assert covered[f"{name}.without_treaty"] == pytest.approx(without[name], rel=1e-12)
    assert covered["scr.life.lapse.mass.net"] < without["scr.life.lapse.mass.net"]
    assert covered["scr.default.net"] > without["scr.default.net"]
    assert covered["risk_margin"] < without["risk_margin"]
    # The ratio itself falls with the SCR when own funds are negative.
    assert covered["own_funds"] - covered["scr"] > without["own_funds"] - without["scr"]


@on_both
def test_the_treaty_lifts_the_ratio_and_moves_no_gross_figure(closing, example):
    without, covered = closing(example), closing(example, "treaty")
    assert_treaty_works(without, covered)
    assert covered["solvency_ratio"] > without["solvency_ratio"]
    assert covered["treaty.indemnity"] == pytest.approx(16 / 21 * covered["treaty.capacity"])
    assert covered["liquidity.position"] == pytest.approx(without["liquidity.position"] - covered["treaty.premium"])


@on_both
def test_the_repo_hardly_moves_the_ratio(closing, example):
    assert 0 < abs(closing(example, "repo")["solvency_ratio"] - closing(example)["solvency_ratio"]) < 0.05


@on_both
def test_under_the_stress_the_repo_improves_the_position_and_cuts_bond_sales(closing, example):
    stressed, borrowing = closing(example, "stress"), closing(example, "stress", "repo")
    assert stressed["solvency_ratio"] < closing(example)["solvency_ratio"]
    assert borrowing["liquidity.position"] > stressed["liquidity.position"]
    for name in ("liquidity.bond_sales.euro", "liquidity.forced_sales.euro"):
        assert borrowing[name] < stressed[name]


@on_both
def test_all_three_together(closing, example):
    together = closing(example, "stress", "repo", "treaty")
    assert_treaty_works(closing(example, "stress", "repo"), together)
    ladder = together.table("liquidity_ladder", situation="central")
    assert ladder["cash"].iloc[-1] == pytest.approx(together["liquidity.position.euro"])


def test_all_three_with_the_volatility_adjustment_and_the_2027_rules(closing):
    together = closing("constrained", "stress", "repo", "treaty", "2027")
    assert together["scr"] < together["scr.without_treaty"]
    assert together["own_funds"] > together["own_funds.without_va"]
    assert together["treaty.capacity"] == closing("constrained", "stress", "repo", "treaty")["treaty.capacity"]
