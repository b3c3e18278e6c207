import numpy as np
import pytest

from bilan.curves.smith_wilson import Instruments, SmithWilson, with_adjustment
from bilan.readers.rules import rule_set
from tests.curves.examples import BASIC, PAR_RATES, TENORS, WITH_VA, assert_rates, spot_rates, structure, swaps

RULE = rule_set("2026").curve


@pytest.fixture(scope="module")
def fitted():
    liquid = TENORS <= 20
    return SmithWilson.calibrate(Instruments.swaps(TENORS[liquid], PAR_RATES[liquid] - 0.001), 0.033, RULE)


def test_alpha_and_qb_are_eiopas(fitted):
    assert fitted.alpha == 0.073632
    assert fitted.qb[[0, 1, 19]] == pytest.approx([-0.080928, 8.854995, -0.095174], abs=5e-7)


def test_alpha_with_the_adjustment_is_eiopas(fitted):
    assert with_adjustment(fitted.curve(), 0.0014, 0.033, RULE).alpha == 0.0873


def test_rates_are_eiopas_with_the_parameters_of_the_date():
    built = structure(swaps())
    assert_rates(built.basic().central.spot, BASIC)
    assert_rates(built.adjusted().central.spot, WITH_VA)
    assert built.adjusted().adjustment == 0.0014


def test_zero_rates_are_fitted():
    zeros = Instruments.zero_coupons(np.array([1.0, 2, 3, 5]), np.array([0.01, 0.02, 0.026, 0.034]))
    spot = SmithWilson.fit(zeros, 0.033, 0.1).curve().spot
    assert_rates(spot, {1: 1, 2: 2, 3: 2.6, 4: 3.05724, 5: 3.4, 10: 3.95434, 60: 3.57510}, decimals=5)
    assert SmithWilson.calibrate(zeros, 0.033, RULE).alpha == 0.09345


def test_a_market_at_the_ufr_takes_the_smallest_alpha():
    fit = SmithWilson.calibrate(Instruments.swaps(np.array([1.0, 10, 20]), np.full(3, 0.033)), 0.033, RULE)
    assert fit.alpha == 0.05
    assert fit.curve().spot == pytest.approx(0.033)


@pytest.mark.parametrize("seed", range(8))
def test_any_market_is_repriced_and_converges_at_60_years(seed):
    random, tenors = np.random.default_rng(seed), TENORS[TENORS <= 20]
    rates = random.uniform(-0.005, 0.04) + random.uniform(-0.005, 0.015) * (1 - np.exp(-tenors / 6))
    fit = SmithWilson.calibrate(Instruments.swaps(tenors, rates), 0.033, RULE)
    prices = fit.curve().discount(np.arange(1, 151))
    last = tenors.astype(int) - 1
    assert rates * np.cumsum(prices)[last] + prices[last] == pytest.approx(1, abs=1e-10)
    # The gap shrinks with time, so its mean over the year after the convergence point is within the tolerance.
    assert abs(np.log(prices[59] / prices[60] / 1.033)) <= 0.0001


@pytest.mark.parametrize("rules", ["2026", "2027"])
def test_an_adjustment_does_not_replace_the_tail_of_a_supplied_curve(rules):
    spread = structure(spot_rates(0.02), rules).adjusted(0.001).central.spot - 0.02
    assert spread[:20] == pytest.approx(0.001 if rules == "2026" else 1.02 * 0.001)
    assert (np.diff(spread[19:]) <= 1e-12).all()
    assert 0 < spread[-1] < 0.0003


def test_a_supplied_adjusted_curve_is_used_unless_another_adjustment_is_stated():
    quotes = spot_rates(0.02, adjusted=0.022)
    for market in ({}, {"volatility_adjustment_rate": 0.002}):
        curves = structure(quotes, **market).adjusted()
        assert (curves.adjustment, set(curves.central.spot)) == (0.002, {0.022})
    assert structure(quotes, volatility_adjustment_rate=0.003).adjusted().central.spot[:20] == pytest.approx(0.023)
