import math
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from bilan.curves import shocks
from bilan.curves.smoothing import Smoothing, bootstrap
from bilan.readers.rules import rule_set
from tests.curves.examples import PAR_RATES, SMOOTHED, TENORS, WEIGHTS, assert_rates, structure, swaps

MARKET = bootstrap(TENORS, PAR_RATES - 0.001)
SMOOTHING = Smoothing(point=20, point_before=15, weights=WEIGHTS, ufr=0.033, speed=0.11)
RULE = rule_set("2027").market.interest


def tail(at_20, last_forward, ufr, speed=0.11):
    """Annual rates for 21 to 150 years, from the continuous 20-year rate."""
    years, ultimate = np.arange(1, 131), math.log(1 + ufr)
    forward = ultimate + (last_forward - ultimate) * (1 - np.exp(-speed * years)) / (speed * years)
    return np.exp((20 * at_20 + years * forward) / (20 + years)) - 1


def test_the_bootstrap_prices_every_swap_at_par():
    prices, last = MARKET.discount(np.arange(1, 51)), TENORS.astype(int) - 1
    assert (PAR_RATES - 0.001) * np.cumsum(prices)[last] + prices[last] == pytest.approx(1, abs=1e-12)
    assert prices[14:19] / prices[15:20] == pytest.approx(prices[18] / prices[19], abs=1e-12)


@pytest.mark.parametrize(
    ("market", "expected"),
    [
        (MARKET, 0.0322488713),
        (shocks.shifted_up(MARKET, RULE), 0.0404702331),
        (shocks.shifted_down(MARKET, RULE), 0.0101223960),
    ],
    ids=["basic", "up", "down"],
)
def test_last_liquid_forward_rate(market, expected):
    assert SMOOTHING.last_liquid_forward(market) == pytest.approx(expected, abs=5e-11)


def test_last_liquid_forward_rate_with_the_adjustment():
    adjusted = SMOOTHING.extrapolate(MARKET, SMOOTHING.last_liquid_forward(MARKET), 0.0034).spot
    assert adjusted[20:] == pytest.approx(tail(math.log1p(adjusted[19]), 0.0333689682, 0.033), abs=5e-11)


def test_central_and_shocked_curves():
    built = structure(swaps(WEIGHTS), "2027")
    curves = built.basic()
    assert_rates(curves.central.spot, SMOOTHED["basic"])
    assert_rates(curves.up.spot, SMOOTHED["up"])
    assert_rates(curves.down.spot, SMOOTHED["down"])
    assert_rates(built.adjusted(0.0034).central.spot, SMOOTHED["va_34"])


def test_shocked_curves_with_the_adjustment():
    curves, spread = structure(swaps(WEIGHTS), "2027").adjusted(0.0034), math.log(1.0034)
    at_20 = MARKET.spot[19]
    for curve, shocked, forward, ufr in (
        (curves.up, at_20 * 1.25 + 0.0088, 0.0404702331, 0.0345),
        (curves.down, at_20 * 0.5 - 0.005, 0.0101223960, 0.0315),
    ):
        expected = tail(math.log1p(shocked) + spread, forward + 0.33 * spread, ufr)
        assert curve.spot[20:] == pytest.approx(expected, abs=5e-6)


@pytest.mark.parametrize(
    ("year", "speed"), [(2027, 0.2), (2028, 0.182), (2029, 0.164), (2030, 0.146), (2031, 0.128), (2032, 0.11)]
)
def test_the_phase_in_follows_the_calendar(year, speed):
    market = {"ufr": 0.04, "credit_risk_adjustment": 0.001, "extrapolation_phase_in": True}
    spot = structure(swaps(WEIGHTS), "2027", date(year, 12, 31), **market).basic().central.spot
    assert spot[20:] == pytest.approx(tail(math.log1p(MARKET.spot[19]), 0.0322488713, 0.04, speed), abs=5e-6)


def test_an_impact_study_phases_in_at_the_first_speed():
    assert_rates(
        structure(swaps(WEIGHTS), "2027", extrapolation_phase_in=True).basic().central.spot, SMOOTHED["phased"]
    )


def test_the_floor_comes_after_the_adjustment():
    quotes = replace(swaps(WEIGHTS), rates=np.full(TENORS.size, -0.011))
    down = structure(quotes, "2027").adjusted(0.0005).down.spot
    assert_rates(down, {1: -1.25, 7: -1.25, 10: -1.168, 20: -0.893})
