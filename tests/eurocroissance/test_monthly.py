"""The monthly scenarios, and the fit of their jumps."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from bilan.curves.curve import Curve
from bilan.esg.calibration import calibrate
from bilan.esg.generator import generate
from bilan.eurocroissance.jumps import Driver, Jumps, fit
from bilan.eurocroissance.monthly import bridge, martingale_tests
from bilan.readers.folder import read_input
from bilan.readers.source import Source
from schemas.esg import Esg
from schemas.problems import InputError

CURVE = Curve.flat(0.03)
CORRELATED = {"equity_rates": -0.4, "property_rates": 0.3, "equity_property": 0.5}
END = datetime.date(2024, 12, 31)


def drawn(jumps, count=16_384, **settings):
    esg = Esg(**{"horizon": 3, "mean_reversion": 0.3, "rate_volatility": 0.02, "equity_volatility": 0.25, **settings})
    model = calibrate(CURVE, None, esg).model
    return bridge(generate(model, CURVE, count, 1, 10), model, jumps, 3, 1)


@pytest.fixture(scope="module")
def scenarios():
    return drawn(Jumps(1.0, 0.1), correlations=CORRELATED)


@pytest.mark.parametrize(
    "settings",
    [
        {"correlations": CORRELATED},
        {"rate_volatility": 0.0, "correlations": CORRELATED},
        {"mean_reversion": 0.0, "property_volatility": 0.0},
        {"mean_reversion": 2.0, "equity_volatility": [0.2, 0.3]},
    ],
)
def test_year_ends_are_the_yearly_scenarios_also_on_a_shocked_curve(settings):
    scenarios = drawn(Jumps(1.0, 0.1), 64, **settings).on(Curve.flat(0.05))
    months, years = scenarios.months, np.arange(4)[:, None]
    deflator = scenarios.curve.discount(years) * months.deflator[::12]
    assert deflator == pytest.approx(scenarios.deflator, rel=1e-12)
    assert months.equity[::12] / deflator == pytest.approx(scenarios.equity, rel=1e-12)
    assert months.real_estate[::12] / deflator == pytest.approx(scenarios.real_estate, rel=1e-12)
    prices = months.rates.zero_coupon(scenarios.curve, years, 10, months.factor[::12])
    assert prices == pytest.approx(scenarios.zero_coupon[:, 9], rel=1e-12)


def test_deflated_prices_are_martingales_and_a_drift_is_caught(scenarios):
    assert martingale_tests(scenarios)["passed"].all()
    drift = np.exp(0.01 * (np.arange(37)[:, None] % 12))
    results = martingale_tests(
        replace(scenarios, months=replace(scenarios.months, equity=scenarios.months.equity * drift))
    )
    assert set(results["test"][~results["passed"]]) == {"equity"}


@pytest.mark.parametrize("jumps", [Jumps(), Jumps(1.0, 0.1), Jumps(0.3, 0.35)])
def test_no_month_foretells_the_next(jumps):
    """A bridge of the wrong law meets the year-ends, but a strategy that watches it earns more than cash."""
    months = drawn(jumps, correlations=CORRELATED).months
    for index in (months.equity, months.real_estate):
        gains = index[2:] / index[1:-1] - 1
        for watched in (months.factor, np.log(months.equity), np.log(months.real_estate)):
            last = np.diff(watched, axis=0)[:-1]
            for signal in (np.sign(last), np.abs(last) > 2 * last.std()):
                earned = (signal * gains).mean(axis=0)
                assert abs(earned.mean()) < 4 * stats.sem(earned)


def test_each_month_has_the_model_s_variances_and_correlations(scenarios):
    months = scenarios.months
    assert months.factor[1:].var(axis=1) == pytest.approx(months.rates.factor_variance(np.arange(1, 37) / 12), rel=0.05)
    equity, real_estate = (np.diff(np.log(each), axis=0) for each in (months.equity, months.real_estate))
    assert equity.var(axis=1) == pytest.approx(0.25**2 / 12, rel=0.08)
    rates = months.factor[1:] - np.exp(-0.3 / 12) * months.factor[:-1]
    found = np.corrcoef([each.ravel() for each in (equity, rates, real_estate)])
    assert (found[0, 1], found[1, 2], found[0, 2]) == pytest.approx((-0.4, 0.3, 0.5), abs=0.01)


def test_monthly_returns_have_nearly_merton_s_fat_tails():
    returns = np.diff(np.log(drawn(Jumps(1.0, 0.1)).months.equity), axis=0).ravel()
    merton = 3 * 1.0 * 0.1**4 * 12 / 0.25**4
    assert 0.8 * merton < stats.kurtosis(returns) < 1.05 * merton
    assert abs(stats.kurtosis(np.diff(np.log(drawn(Jumps()).months.equity), axis=0).ravel())) < 0.03


def test_the_driver_is_merton_s_process():
    random = np.random.default_rng(1)
    paths = Driver(Jumps(2.0, 0.5)).paths(random.standard_normal(100_000), random)
    steps = np.diff(paths, axis=0).ravel()
    assert (steps.var(), stats.kurtosis(steps)) == pytest.approx((1 / 12, 3 * 2.0 * 0.5**4 * 12), rel=0.04)


def test_jumps_larger_than_the_whole_volatility_are_refused():
    with pytest.raises(InputError, match=r"esg\.equity_volatility: jumps alone give equities a volatility of 30\.0%"):
        drawn(Jumps(1.0, 0.3), 8)


def history(returns, days=1):
    dates = pd.Timestamp(END) - pd.to_timedelta(days * np.arange(len(returns), -1, -1), unit="D")
    return pd.DataFrame({"date": dates, "close": np.exp(np.append(0, np.cumsum(returns)))})


def test_the_fit_finds_the_parameters_of_a_simulated_history():
    random, count, step = np.random.default_rng(2), 100_000, 1 / 365.25
    jumps = 0.03 * np.sqrt(random.poisson(60 * step, count)) * random.standard_normal(count)
    found = fit(history(0.15 * step**0.5 * random.standard_normal(count) + jumps), None, END)
    assert found.diffusion**2 + found.jumps.variance == pytest.approx(0.15**2 + 60 * 0.03**2, rel=0.02)
    # A sixth cumulant is noisy: from one seed to another, the size varies by 7% and the intensity by 25%.
    assert found.jumps.size == pytest.approx(0.03, rel=0.15) and found.jumps.intensity == pytest.approx(60, rel=0.5)


@pytest.mark.parametrize(("count", "reason"), [(30, "30 returns"), (500, "too thin")])
def test_a_history_that_shows_no_jumps_is_refused(count, reason):
    with pytest.raises(ValueError, match=reason):
        fit(history(np.random.default_rng(3).uniform(-0.01, 0.01, count)), None, END)


def test_the_fit_on_the_cac_40_reproduces_its_cumulants(public_data):
    table = read_input("index_history", Source.read(public_data / "macro_fr" / "FCHI_daily.csv")).valid()
    found = fit(table, datetime.date(2007, 6, 1), datetime.date(2014, 6, 30))
    returns = np.diff(np.log(table["close"][table["date"].between("2007-06-01", "2014-06-30")]))
    years = 7 + 1 / 12
    assert found.diffusion**2 + found.jumps.variance == pytest.approx(returns.var() * returns.size / years, rel=0.01)
    fourth = 3 * found.jumps.intensity * found.jumps.size**4
    assert fourth == pytest.approx(stats.kstat(returns, 4) * returns.size / years, rel=0.02)
