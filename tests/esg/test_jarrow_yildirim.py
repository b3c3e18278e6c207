from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from bilan.curves.curve import MATURITIES, Curve
from bilan.esg.calibration import calibrate
from bilan.esg.generator import generate
from bilan.esg.jarrow_yildirim import CapQuotes
from bilan.esg.validation import validate
from bilan.estimates import Estimate
from bilan.store import scenario_file
from schemas.esg import Esg
from schemas.problems import InputError

CURVE = Curve(0.03 - 0.035 * np.exp(-MATURITIES / 6))
SWAPS = Curve.through([1, 5, 30], [0.05, 0.03, 0.022])
A_N, S_N, A_R, S_R, S_I, RHO_NR, RHO_NI, RHO_RI = 0.05, 0.01, 0.08, 0.008, 0.01, 0.6, 0.1, -0.2
TRUTH = {"real_mean_reversion": A_R, "real_volatility": S_R, "index_volatility": S_I, "nominal_real": RHO_NR}
NOMINAL = ("deflator", "zero_coupon", "equity", "real_estate")


def model_of(curve=CURVE, swaps=SWAPS, caps=None, esg=None, **inflation):
    settings = {"mean_reversion": A_N, "rate_volatility": S_N, **(esg or {})}
    return calibrate(curve, None, Esg(**settings, jarrow_yildirim={"enabled": True, **inflation}), swaps, caps)


def draw(count=1024, seed=1, curve=CURVE, **settings):
    model = model_of(curve, **settings).model
    return generate(model, curve, count, seed, 30), model


def loading(a, h):
    return (1 - np.exp(-a * h)) / a


def log_index_variance(years):
    def rate(u):
        n, r = S_N * loading(A_N, u), S_R * loading(A_R, u)
        return n**2 + r**2 + S_I**2 - 2 * RHO_NR * n * r + 2 * RHO_NI * n * S_I - 2 * RHO_RI * r * S_I

    return quad(rate, 0, years)[0]


def test_nominal_real_and_index_martingales_hold_over_40_years():
    """Eight seeds give 64 batches, so that the standard errors are themselves well known."""
    real = CURVE.discount(np.arange(71)) * np.append(1, (1 + SWAPS.spot[:70]) ** np.arange(1, 71))
    today = np.array([CURVE.discount(np.arange(41)), real[:41], real[1:42], real[30:]])
    paths, batch = [], []
    for seed in range(8):
        s, _ = draw(512, seed)
        index = s.deflator * s.price_index
        paths.append([s.deflator, index, index * s.real_zero_coupon[:, 0], index * s.real_zero_coupon[:, 29]])
        batch.append(s.batch + 8 * seed)
    mean = Estimate.mean(np.concatenate(paths, axis=2) / today[:, :, None], np.concatenate(batch))
    assert (abs(mean.value - 1) <= 3.5 * mean.standard_error + 1e-12).all()
    assert mean.standard_error.max() < 0.01


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"count": 100, "esg": {"horizon": 1}},
        {"count": 256, "volatility_scale": 0.3, "real_mean_reversion": 0.0},
        {"count": 256, "esg": {"rate_volatility": 0, "correlations": {"equity_rates": -0.3}}, "equity_index": 0.3},
        {"count": 256, "real_volatility": 0, "index_volatility": 0},
        {"count": 256, "nominal_real": 1, "nominal_index": 0.2, "real_index": 0.2},
    ],
)
def test_sound_scenarios_pass_their_tests(settings, seed):
    results = validate(*draw(seed=seed, **settings))
    assert results["passed"].all()
    assert {"price index", "real bond 30y", "inflation cap", "variance price index"} <= set(results["test"])


@pytest.mark.parametrize(
    ("damage", "test"),
    [
        (lambda s: replace(s, price_index=s.price_index * 1.001 ** np.arange(41)[:, None]), "price index"),
        (lambda s: replace(s, real_zero_coupon=s.real_zero_coupon * 1.005), "real bond 10y"),
        (lambda s: draw(index_volatility=0.011)[0], "variance price index"),
        (lambda s: draw(real_volatility=0.0085)[0], "variance real rates"),
        (lambda s: draw(volatility_scale=1.5)[0], "inflation cap"),
        (lambda s: draw(nominal_real=0.5)[0], "correlation rates real rates"),
        (lambda s: draw(real_index=-0.05)[0], "correlation real rates price index"),
    ],
)
def test_a_faulty_set_fails_the_test_of_its_fault(damage, test):
    scenarios, model = draw()
    results = validate(damage(scenarios), model)
    assert test in set(results["test"][~results["passed"]])


def test_the_index_has_the_mean_and_variance_of_the_equations_with_their_drift_written_out():
    """Under the nominal measure the real rate loses rho s_r s_i a year, which the generator never writes."""

    def variance(a, s, h):
        return (s / a) ** 2 * (h + 2 * np.exp(-a * h) / a - np.exp(-2 * a * h) / (2 * a) - 1.5 / a)

    scenarios, model = draw(4096, esg={"horizon": 30})
    for t in (1, 10, 30):
        quanto = RHO_RI * S_R * S_I / A_R * (t - loading(A_R, t))
        mean = (variance(A_N, S_N, t) - variance(A_R, S_R, t)) / 2 + quanto - S_I**2 * t / 2
        logs = np.log(scenarios.price_index[t] / (1 + SWAPS.spot[t - 1]) ** t)
        assert model.prices.drift(t)[t] == pytest.approx(mean, rel=1e-9)
        assert model.prices.index_variance(t)[t] == pytest.approx(log_index_variance(t), rel=1e-10)
        assert logs.mean() == pytest.approx(mean, abs=0.005 * logs.std())
        assert logs.var() == pytest.approx(log_index_variance(t), rel=0.05)


def test_equity_has_its_stated_correlation_with_the_index():
    still = {"rate_volatility": 0, "correlations": {"equity_rates": 0.3}}
    s, _ = draw(esg=still, real_volatility=0, equity_index=-0.4)
    moves = [np.diff(np.log(index / index.mean(axis=1, keepdims=True)), axis=0) for index in (s.equity, s.price_index)]
    assert np.corrcoef(moves[0].ravel(), moves[1].ravel())[0, 1] == pytest.approx(-0.4, abs=0.015)


@pytest.mark.parametrize(
    "still",
    [
        {"volatility_scale": 0},
        {
            "real_mean_reversion": A_N,
            "real_volatility": S_N,
            "index_volatility": 0,
            "nominal_real": 1,
            "real_index": 0.1,
        },
    ],
)
def test_with_no_inflation_volatility_the_set_is_the_deterministic_one(still):
    scenarios, model = draw(64, **still)
    plain = generate(replace(model, prices=None), CURVE, 64, 1, 30)
    np.testing.assert_allclose(scenarios.price_index, plain.price_index, rtol=1e-8)
    np.testing.assert_allclose(scenarios.real_prices(30), plain.real_prices(30), rtol=1e-8)
    assert validate(scenarios, model)["passed"].all()


def test_random_inflation_leaves_every_nominal_bit():
    scenarios, model = draw(64)
    plain = generate(replace(model, prices=None), CURVE, 64, 1, 30)
    for series in NOMINAL:
        np.testing.assert_array_equal(getattr(scenarios, series), getattr(plain, series))


@pytest.mark.parametrize("enabled", [True, False])
def test_rescaling_to_other_curves_equals_drawing_on_them(enabled):
    curve, swaps = Curve(CURVE.spot * 1.4 + 0.004), Curve(SWAPS.spot + 0.02)
    rescaled = draw(64, enabled=enabled)[0].on(curve, swaps)
    drawn = draw(64, curve=curve, swaps=swaps, enabled=enabled)[0]
    for series in (*NOMINAL, "price_index"):
        np.testing.assert_allclose(getattr(rescaled, series), getattr(drawn, series), rtol=1e-12)
    np.testing.assert_allclose(rescaled.real_prices(30), drawn.real_prices(30), rtol=1e-12)


def test_the_certainty_equivalent_prices_a_real_bond_at_its_value_today():
    forward = draw(64)[0].certainty_equivalent()
    value = (forward.deflator * forward.price_index * forward.real_prices(10)[:, 9])[20, 0]
    assert value == pytest.approx(((1 + SWAPS.spot[29]) / (1 + CURVE.spot[29])) ** 30, rel=1e-12)


def test_parquet_gives_back_the_real_prices():
    scenarios, _ = draw(20, esg={"horizon": 3})
    read = scenario_file.from_parquet(scenario_file.to_parquet(scenarios))
    for series in (*NOMINAL, "price_index", "real_zero_coupon"):
        np.testing.assert_array_equal(getattr(read, series), getattr(scenarios, series))
    np.testing.assert_array_equal(read.inflation.spot, SWAPS.spot)


def quoted(**parameters):
    years, strikes = (grid.ravel() for grid in np.meshgrid([1, 2, 3, 5, 7, 10, 15, 20, 30], [0.02, 0.03, 0.04]))
    options = CapQuotes(years, strikes, strikes < 0.025, np.zeros(years.size))
    return replace(options, price=model_of(**parameters).model.prices.option_prices(CURVE, SWAPS, options))


def test_option_prices_are_their_payoffs_integrated():
    options = quoted()
    for years, strike, is_floor, price in list(zip(*vars(options).values(), strict=True))[::4]:
        spread, normals = log_index_variance(years) ** 0.5, np.linspace(-9, 9, 200_001)
        index = (1 + SWAPS.spot[years - 1]) ** years * np.exp(spread * normals - spread**2 / 2)
        payoff = np.maximum((index - (1 + strike) ** years) * (-1 if is_floor else 1), 0)
        assert price == pytest.approx(
            CURVE.discount(years) * np.average(payoff, weights=np.exp(-(normals**2) / 2)), abs=1e-9
        )


def test_caps_give_back_the_parameters_that_priced_them():
    truth = {"real_mean_reversion": 0.12, "real_volatility": 0.011, "index_volatility": 0.015, "nominal_real": 0.8}
    fitted = model_of(caps=quoted(**truth), volatility_scale=2)
    assert fitted.cap_error < 1e-7
    assert not fitted.warnings()
    assert {name: fitted.figures()[f"esg.{name}"] for name in truth} == pytest.approx(truth, rel=0.01)
    assert fitted.model.prices.scale == 2


def test_a_stated_parameter_is_kept_and_a_poor_fit_is_told():
    fitted = model_of(caps=quoted(index_volatility=0.06), **TRUTH | {"nominal_real": None})
    assert fitted.model.prices.index_volatility == S_I
    assert "misses the prices of inflation options" in fitted.warnings()[0]


def test_impossible_correlations_are_refused():
    with pytest.raises(InputError, match="no five drivers can have these correlations"):
        model_of(nominal_real=0.9, nominal_index=0.9, real_index=-0.9)
