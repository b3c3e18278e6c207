"""The study's printed identities, through our formulas and our example. Its operational risk and Euler allocation are
with the other studies of the standard formula."""

import numpy as np
import pytest

from benchmarks.inflation_published import GRID, PORTFOLIOS, RESERVES
from bilan.alm.assets import Assets
from bilan.alm.laws import corridor
from bilan.alm.profitability import profitability
from bilan.campaigns.cases import differences
from bilan.estimates import exact
from bilan.examples.folders import write_example
from bilan.readers.campaign import read_campaign
from bilan.readers.folder import Folder, read_input
from bilan.readers.rules import rule_set
from tests import inline
from tests.scr.figures import shown


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inflation")
    write_example("inflation", folder)
    return folder


def tables(example, changes=None):
    folder = Folder.open(example, changes)
    points, assets = (read_input(kind, folder.sources[kind]).valid() for kind in ("model_points", "assets"))
    return folder.settings.valid(), points, assets


def ratios(vif, scr, pvfp=0.0):
    reserves = {"statutory.reserves.euro": 35e6, "statutory.reserves.unit_linked": 8.75e6}
    return profitability({"vif": vif, "scr": scr, "pvfp": pvfp, **reserves})


def test_the_examples_assets_are_those_published(example):
    settings, points, assets = tables(example)
    fund, by_class = (
        settings.funds["general"],
        assets.groupby("class", sort=False)[["book_value", "market_value"]].sum(),
    )
    assert by_class["book_value"].sum() == points["euro_reserve"].sum() + sum(fund.ppb) + fund.capitalisation_reserve
    assert by_class.sum().tolist() == [37_625_000, 43_511_431]
    assert (100 * by_class["market_value"] / 43_511_431).tolist() == shown([33.81, 37.58, 19.40, 7.48, 1.73], 2)
    assert (by_class["market_value"] / by_class["book_value"]).tolist() == shown([1.15, 1.06, 1.36, 1.33, 1], 6)
    built = Assets.build(assets, settings.date, settings.unit_linked, 0.0)
    for kind, published in (("sovereign", 11.39), ("corporate", 8.28)):
        held = built.where("class", kind)
        duration = np.average(built.flows.yields(built.market_value)[1][held], weights=built.market_value[held])
        assert duration == pytest.approx(published, abs=0.1)


def test_the_examples_contracts_are_those_published(example):
    _, points, assets = tables(example)
    assert (len(points), round(points["euro_reserve"].mean())) == (81, 432_099)
    assert points[["euro_reserve", "unit_linked_reserve"]].to_numpy().sum() == RESERVES
    total = assets["market_value"].sum() + (units := points["unit_linked_reserve"].sum())
    assert [units / total, GRID["Central"].pvfp / total] == shown([0.17, 0.06], 2)
    assert points[["age", "seniority"]].mean().tolist() == pytest.approx([55.67, 16.22], abs=0.03)
    assert points[["guaranteed_rate", "profit_share"]].mean().tolist() == pytest.approx([0.0078, 0.9465], abs=2.1e-4)


@pytest.mark.parametrize(("name", "bonds", "sovereign"), [("A1", 0.83, 34 / 75), ("A2", 0.75, 0.6)])
def test_the_other_portfolios_keep_the_book_value(example, name, bonds, sovereign):
    book = tables(example, {"inputs.assets": f"assets_{name}.csv"})[2].groupby("class")["book_value"].sum() / 37_625_000
    assert [book.sum(), book["sovereign"], book["corporate"]] == shown(
        [1, bonds * sovereign, bonds * (1 - sovereign)], 6
    )


@pytest.mark.parametrize(("name", "count"), [("grid", 9), ("additive", 12), ("portfolio", 5), ("volatility", 4)])
def test_each_campaigns_cases_have_valid_settings(example, name, count):
    plan = read_campaign(example / f"{name}.toml")
    assert [Folder.open(example, plan.common | case.settings).settings.is_valid for case in plan.variants] == [
        True
    ] * count


def test_the_published_ratios_follow_from_one_value_in_force():
    for case in GRID.values():
        vif = case.vif_to_scr / 100 * case.scr
        assert 100 * ratios(vif, case.scr)["vif.to_reserves"] == pytest.approx(case.vif_to_reserves, abs=0.01)
    assert 100 * ratios(2_727_444, GRID["Central"].scr)["vif.to_scr"] == shown(161.96, 2)
    assert GRID["Central"].pvfp - 2_727_444 == shown(406_000, -3)
    found = {name: round(100 * ratios(vif, scr)["vif.to_scr"]) for name, (_, vif, _, scr, _) in PORTFOLIOS.items()}
    assert found == {"Central": 162, "A1": 259, "A2": 175, "L1": 172, "L2": 166}  # L2's value in force is misprinted


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("I+", {"expenses": 2.081}),
        ("I-", {"expenses": -1.938}),
        ("R+", {"expenses": -8.370, "be": -4.680, "scr": 30.202, "profit_sharing": 11.661}),
        ("R-", {"be": 7.212, "scr": -24.239, "profit_sharing": -21.932}),
    ],
)
def test_the_published_changes_on_central(name, changes):
    central = GRID["Central"]._asdict()
    found, _ = differences(exact(GRID[name]._asdict()), exact(central))
    assert {key: 100 * found[key] / central[key] for key in changes} == shown(changes, 3)
    assert GRID["R+"].profit_sharing / 40 == shown(560_592, 0)


def test_the_dynamic_lapse_law_is_the_midpoint_and_is_continuous():
    laws = rule_set("2026").dynamic_lapse
    assert dict(laws["mid"]) == pytest.approx(
        {key: (value + dict(laws["upper"])[key]) / 2 for key, value in laws["lower"]}
    )
    mid, gaps = laws["mid"], np.array([-0.06, -0.03, 0, 0.02, 0.04])
    assert corridor(gaps, mid.maximum, mid.minimum, mid) == pytest.approx([0.30, 0.15, 0, -0.025, -0.05])


@pytest.mark.slow
def test_the_directions_of_the_study(example, tmp_path):
    def close(rates=0.0, inflation=0.0):
        curve = {"relative_change": rates, "extrapolate": False}
        changes = {"esg.scenarios": 256, "shock": {"curve": curve, "inflation": {"relative_change": inflation}}}
        return inline.close(example, tmp_path, changes).metrics

    central, dearer, higher, lower = close(), close(inflation=0.05), close(rates=0.5), close(rates=-0.5)
    assert dearer["be"] + dearer["pvfp"] == pytest.approx(central["be"] + central["pvfp"], rel=1e-12)
    assert dearer["lifetime.expenses"] > central["lifetime.expenses"]
    assert dearer["pvfp"] < central["pvfp"]
    assert dearer["vif.to_scr"] < central["vif.to_scr"]
    assert higher["be"] < central["be"] < lower["be"]
    assert higher["lifetime.credited_rate"] > central["lifetime.credited_rate"] > lower["lifetime.credited_rate"]
    assert lower["pvfp"] < central["pvfp"]
