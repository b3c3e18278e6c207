from dataclasses import replace

import numpy as np
import pytest

from bilan.curves.curve import MATURITIES, Curve
from bilan.esg.calibration import calibrate
from bilan.esg.generator import generate
from bilan.esg.validation import validate
from bilan.estimates import Estimate, replicate
from bilan.store import scenario_file
from schemas.esg import Esg

CURVE = Curve(0.03 - 0.035 * np.exp(-MATURITIES / 6))
CORRELATED = {"equity_property": 0.5, "equity_rates": -0.3, "property_rates": 0.2}


def draw(count=1024, seed=1, curve=CURVE, **settings):
    model = calibrate(curve, None, Esg(**{"mean_reversion": 0.05, "rate_volatility": 0.008, **settings})).model
    return generate(model, curve, count, seed, 30), model


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"count": 1000, "horizon": 1},
        {"mean_reversion": 0, "correlations": CORRELATED, "equity_volatility": [0.1, 0.3, 0.2]},
        {"rate_volatility": 0, "equity_volatility": 0, "property_volatility": 0},
    ],
)
def test_sound_scenarios_pass_their_tests(settings, seed):
    assert validate(*draw(seed=seed, **settings))["passed"].all()


def test_the_deflator_has_no_discretisation_bias():
    scenarios, _ = draw(16384, horizon=30, rate_volatility=0.01)
    assert scenarios.deflator[30].mean() / CURVE.discount(30) == pytest.approx(1, abs=1e-3)
    a = 0.05
    variance = (0.01 / a) ** 2 * (30 + 2 * np.exp(-30 * a) / a - np.exp(-60 * a) / (2 * a) - 1.5 / a)
    assert np.log(scenarios.deflator[30]).var() == pytest.approx(variance, rel=2e-3)


@pytest.mark.parametrize(
    ("damage", "test"),
    [
        (lambda s: replace(s, deflator=s.deflator * 1.001 ** np.arange(41)[:, None]), "deflator"),
        (lambda s: replace(s, equity=s.equity * 0.98 ** np.arange(41)[:, None]), "equity"),
        (lambda s: replace(s, zero_coupon=s.zero_coupon * 1.005), "bond 10y"),
        (lambda s: draw(rate_volatility=0.0095)[0], "swaption 20y"),
        (lambda s: draw(rate_volatility=0.0083)[0], "variance rates"),
        (lambda s: draw(equity_volatility=0.21)[0], "variance equity"),
        (lambda s: draw(equity_volatility=0.24)[0], "equity call"),
        (lambda s: draw(correlations={"equity_property": 0.4})[0], "correlation equity property"),
        (lambda s: draw(correlations={"equity_rates": 0.1})[0], "correlation equity rates"),
    ],
)
def test_a_faulty_set_fails_the_test_of_its_fault(damage, test):
    scenarios, model = draw()
    results = validate(damage(scenarios), model)
    assert test in set(results["test"][~results["passed"]])


def test_rescaling_to_another_curve_equals_drawing_on_it():
    other = Curve(CURVE.spot * 1.4 + 0.004)
    rescaled, drawn = draw(64)[0].on(other), draw(64, curve=other)[0]
    for series in ("deflator", "zero_coupon", "equity", "real_estate", "price_index"):
        np.testing.assert_allclose(getattr(rescaled, series), getattr(drawn, series), rtol=1e-12)


def test_variants_share_their_draws():
    def shocks(volatility, **settings):
        scenarios, _ = draw(64, equity_volatility=volatility, **settings)
        return np.diff(np.log(scenarios.deflator * scenarios.equity), axis=0) / volatility + volatility / 2

    np.testing.assert_allclose(shocks(0.1), shocks(0.3, mean_reversion=0.2), atol=1e-12)


def test_parquet_gives_back_every_bit():
    scenarios, _ = draw(100, horizon=7)
    read = scenario_file.from_parquet(scenario_file.to_parquet(scenarios))
    for series in ("batch", "deflator", "zero_coupon", "equity", "real_estate", "price_index"):
        np.testing.assert_array_equal(getattr(read, series), getattr(scenarios, series))
    np.testing.assert_array_equal(read.curve.spot, CURVE.spot)


def test_the_error_of_a_mean_is_that_of_its_batch_means():
    samples, batch = np.random.default_rng(0).normal(size=80), np.arange(80) // 10
    expected = samples.reshape(8, 10).mean(axis=1).std(ddof=1) / 8**0.5
    assert Estimate.mean(samples, batch).standard_error == pytest.approx(expected)


def test_stated_errors_match_the_spread_over_seeds():
    values, errors = [], []
    for seed in range(60):
        scenarios, _ = draw(256, seed, horizon=10)
        put = np.maximum(1.2 - scenarios.equity[1:].mean(axis=0), 0) * scenarios.deflator[-1]
        means = {
            "put": Estimate.mean(put, scenarios.batch),
            "bond": Estimate.mean(scenarios.deflator[-1], scenarios.batch),
        }
        figure = replicate(lambda mean: {"ratio": mean["bond"] / mean["put"]}, means)["ratio"]
        values.append(figure.value)
        errors.append(figure.standard_error)
    # Sixty seeds measure a spread to about 9%.
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(np.std(values, ddof=1), rel=0.3)
