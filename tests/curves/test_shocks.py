import numpy as np
import pytest

from bilan.curves import shocks
from bilan.curves.curve import Curve
from bilan.readers.rules import rule_set
from tests.curves.examples import assert_rates, spot_rates, structure, swaps


@pytest.mark.parametrize(
    ("rate", "years", "up", "down"),
    [(0.02, 1, 3.4, 0.5), (0.01, 10, 2.0, 0.69), (-0.005, 5, 0.5, -0.5), (0.03, 55, 4.0, 2.265), (0.06, 120, 7.2, 4.8)],
)
def test_relative_shocks(rate, years, up, down):
    curves = structure(spot_rates(rate)).basic()
    assert_rates(curves.up.spot, {years: up})
    assert_rates(curves.down.spot, {years: down})


def test_the_adjustment_is_added_back_unshocked():
    curves = structure(swaps()).adjusted()
    assert_rates(curves.up.spot, {60: 4.378})
    assert_rates(curves.down.spot, {60: 2.588})


@pytest.mark.parametrize(
    ("rate", "years", "up", "down"),
    [
        (0.025, 5, 5.205, 0.79),
        (-0.01, 10, -0.25, -1.16762),
        (0.03, 55, 3 * 1.20875 + 0.365, 3 * (1 - 0.59375) - 0.09),
        (0.03, 100, 3.6, 2.4),
    ],
)
def test_shifted_shocks(rate, years, up, down):
    curve, rule = Curve.flat(rate), rule_set("2027").market.interest
    assert_rates(shocks.shifted_up(curve, rule).spot, {years: up}, decimals=5)
    assert_rates(shocks.floored(shocks.shifted_down(curve, rule), rule).spot, {years: down}, decimals=5)


def test_rounding_does_not_shock_a_negative_rate():
    random = np.random.default_rng(1)
    rates = random.uniform(-0.008, -0.001, 150)
    built = structure(spot_rates(rates, adjusted=(rates + 0.0035).round(7)))
    for curves in (built.basic(), built.adjusted()):
        assert (curves.down.spot == curves.central.spot).all()
