"""The figures of a published mass-lapse study that can be redone from what it prints, to the euro."""

import numpy as np
import pytest

from bilan.alm.assets import Assets
from bilan.examples.folders import write_example
from bilan.liquidity.indicators import INDICATORS
from bilan.liquidity.measures import Measures, liquid_values, liquidity_weights
from bilan.readers.folder import Folder, read_input
from bilan.reinsurance.layer import capacity_of, payout
from bilan.scr.own_funds import own_funds
from schemas.defences import Layer
from tests.scr.figures import RULES, shown


def test_a_year_of_forty_percent_recovers_sixteen_twenty_firsts():
    assert 910_000 * payout(0.4, Layer()) == shown(693_333, 0)
    assert payout(0.4, Layer(trigger="total")) == 1


def test_the_lapse_of_the_stress_test_recovers_nothing():
    assert payout(0.2, Layer()) == 0


def test_all_or_nothing_pays_only_beyond_the_attachment():
    assert payout([0.2, 0.24, 0.2401, 0.9], Layer(all_or_nothing=True)).tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("low", "high", "capacity"), [(85_194_342, 86_155_085, 960_743), (86_611_096, 87_503_975, 892_879), (2, 1, 0)]
)
def test_the_capacity_is_the_loss_between_the_two_points(low, high, capacity):
    assert capacity_of({0.19: low, 0.4: high}, Layer()) == capacity


@pytest.mark.parametrize(
    ("example", "liquid", "be", "pvfp"),
    [("resilient", 43_937_581, 86_042_666, 4_973_611), ("constrained", 42_019_086, 84_541_628, 4_050_495)],
)
def test_the_examples_hold_the_assets_of_the_study(example, liquid, be, pvfp, tmp_path):
    write_example(example, tmp_path)
    folder = Folder.open(tmp_path)
    settings = folder.settings.valid()
    lines, points = (read_input(kind, folder.sources[kind]).valid() for kind in ("assets", "model_points"))
    assets = Assets.build(lines, settings.date, settings.unit_linked, points["unit_linked_reserve"].sum())
    assert liquid_values(assets, RULES.liquidity)[assets.where("portfolio", "general")].sum() == shown(liquid, 0)
    assert assets.value_of("general") + assets.value_of("unit_linked") == shown(be + pvfp, 0)


@pytest.mark.parametrize(
    ("invested", "be", "margin", "scr", "funds", "ratio"),
    [
        (69_516_277, 86_042_666, 1_734_536, 4_416_745, 7_770_824, 1.7594),
        (67_092_123, 84_541_628, 1_663_919, 4_541_438, 6_918_326, 1.5234),
    ],
)
def test_own_funds_on_the_definitions_of_the_study(invested, be, margin, scr, funds, ratio):
    """It counts 70% of the PPB and no deferred tax. Its inputs are printed to the euro, so a result may be one off."""
    debts = ("other", "subordinated", *(f"subordinated.tier_{tier}" for tier in (1, 2, 3)))
    figures = {f"liabilities.{name}": 0 for name in debts} | {"deferred_tax": 0, "pvfp": 0, "mcr": 0, "scr": scr}
    figures |= {"assets": invested + 21_500_000 + 2_500_000, "be": be - 0.7 * 2_902_500, "risk_margin": margin}
    result = own_funds(figures, 0, RULES.tiers)
    assert result["own_funds"] == pytest.approx(funds, abs=1)
    assert result["solvency_ratio"] == shown(ratio, 4)


def test_sustainability_and_position():
    given = {"outflows": 1_201_252, "liquid_assets": 59_607_069, "cash": 1_367_400}
    measures = Measures(**dict.fromkeys(Measures.__annotations__, 0.0) | given)
    assert INDICATORS["sustainability"](measures) == shown(0.9798, 4)
    assert INDICATORS["position"](measures) == 166_148


def test_the_weights_of_liabilities():
    weights = liquidity_weights(np.array([79.9, 80, 99.9, 100, 120]), np.full(5, 100.0), RULES.liquidity)
    assert weights.tolist() == [0.05, 0.25, 0.25, 0.5, 0.5]
