"""The lapse process against its closed forms and a plain simulation, and its fit to a history."""

import math

import numpy as np
import pandas as pd
import pytest

from bilan.readers.folder import read_input
from bilan.readers.source import Source
from bilan.reinsurance.history import LapseHistory, fit
from bilan.reinsurance.lapse_process import WorstRates, Year
from bilan.reinsurance.layer import payout
from schemas.defences import Layer, Pricing
from tests.scr.figures import shown

SPEED, LEVEL, VOLATILITY, SPREAD, INTENSITY = 0.75, 0.05, 0.01, 0.01, 0.025


def assert_mean(values, weights, expected, slack=0.0):
    """Within four standard errors. Calm years and years with a jump are sampled apart, each with its own weight."""
    error = math.sqrt(sum(each**2 * (weights == each).sum() * values[weights == each].var() for each in set(weights)))
    assert weights @ values == pytest.approx(expected, rel=0, abs=4 * error + slack)


def test_the_mean_and_variance_after_a_year():
    mean = LEVEL + INTENSITY * 0.15 * -math.expm1(-SPEED) / SPEED
    variance = (VOLATILITY**2 + INTENSITY * (0.15**2 + SPREAD**2)) * -math.expm1(-2 * SPEED) / (2 * SPEED)
    assert (mean, variance) == (shown(0.052638, 6), shown(3.4441e-4, 8))
    year = Year.draw(Pricing(level=LEVEL), LEVEL)
    last = year.paths(0.15)[:, -1]
    assert_mean(last, year.weights, mean)
    assert_mean((last - mean) ** 2, year.weights, variance)


def test_with_no_level_the_mean_stays_at_the_start():
    year = Year.draw(Pricing(jump_intensity=0.5), 0.07)
    assert_mean(year.paths(0.3)[:, -1], year.weights, 0.07)


def test_the_mean_with_contagion():
    """The mean intensity is lambda (1 - n exp(-k t)) / (1 - n), where k is (1 - n) over the mean delay."""
    intensity, n, size = 0.3, 0.6, 0.2
    k = (1 - n) / 0.25
    faded = -math.expm1(-SPEED) / SPEED - n * (math.exp(-k) - math.exp(-SPEED)) / (SPEED - k)
    year = Year.draw(Pricing(level=LEVEL, jump_intensity=intensity, contagion=n, contagion_months=3), LEVEL)
    assert_mean(year.paths(size)[:, -1], year.weights, LEVEL + size * intensity / (1 - n) * faded)


@pytest.mark.parametrize(
    ("size", "paths", "quantile", "excess", "total"),
    [(0.15, 1e6, 0.209, (0.00011, 5), (0.0014, 4)), (0.35, 3e5, 0.407, (0.018, 3), (0.024, 3))],
)
def test_the_prices_of_a_plain_simulation(size, paths, quantile, excess, total):
    """Each figure has the error of its own number of paths, and is rounded."""
    worst = WorstRates.of(Pricing(level=LEVEL, jump_size=size), LEVEL)
    error = 3 * math.sqrt(0.005 * 0.995 / paths)
    assert worst.weights @ (worst.rates > quantile + 0.0005) < 0.005 + error
    assert worst.weights @ (worst.rates > quantile - 0.0005) > 0.005 - error
    assert worst.weights @ (worst.rates > worst.quantile) == pytest.approx(0.005, abs=worst.weights.max())
    for trigger, (price, decimals) in (("excess", excess), ("total", total)):
        layer = Layer(trigger=trigger)
        error = math.sqrt(worst.weights @ payout(worst.rates, layer) ** 2 / paths)
        assert worst.pure_premium_rate(layer) == pytest.approx(price, rel=0, abs=3 * error + 0.5 * 10**-decimals)


@pytest.mark.parametrize("process", [Pricing(), Pricing(quantile=0.24, contagion=0.3)], ids=["plain", "contagious"])
def test_the_solved_jump_size_gives_the_quantile_on_other_draws(process):
    size, year = WorstRates.of(process, LEVEL).jump_size, Year.draw(process, LEVEL, seed=2)
    assert_mean(1.0 * (year.paths(size).max(axis=1) > process.quantile), year.weights, 0.005)


def test_a_quantile_out_of_reach_is_refused():
    with pytest.raises(ValueError, match=r"no jump size gives a 1-in-200 year of 40\.0%"):
        WorstRates.of(Pricing(jump_intensity=0.001), LEVEL)


def simulated(years, speed, volatility, intensity, size):
    random, step, rates = np.random.default_rng(3), 1 / 12, [LEVEL]
    for _ in range(12 * years):
        noise = volatility * math.sqrt(-math.expm1(-2 * speed * step) / (2 * speed)) * random.standard_normal()
        ages = random.uniform(0, step, random.poisson(intensity * step))
        jumps = random.normal(size, SPREAD, ages.size) @ np.exp(-speed * ages)
        rates.append(LEVEL + (rates[-1] - LEVEL) * math.exp(-speed * step) + noise + jumps)
    return LapseHistory(np.array(rates), step)


def test_the_fit_recovers_a_simulated_process():
    """The bounds are three standard errors, with about 100 jumps in 6,000 months."""
    process, jumps = fit(simulated(500, 1.5, 0.02, 0.2, 0.25), Pricing())
    assert jumps == pytest.approx(100, abs=30)
    assert process.jump_intensity == pytest.approx(jumps / 500)
    assert process.mean_reversion == pytest.approx(1.5, abs=3 * 0.02 / math.sqrt(500 * 0.2 * 0.25**2 / 3))
    assert process.volatility == pytest.approx(0.02, rel=3 / math.sqrt(2 * 6000))
    assert process.jump_size == pytest.approx(0.25, abs=3 * process.jump_spread / math.sqrt(jumps))


def test_a_calm_history_leaves_the_stated_jumps():
    process, jumps = fit(simulated(100, 1.5, 0.02, 0, 0), Pricing(jump_intensity=0.04))
    assert (jumps, process.jump_intensity, process.jump_size) == (0, 0.04, None)
    assert process.volatility == pytest.approx(0.02, rel=3 / math.sqrt(2 * 1200))


def history(dates):
    rows = "".join(f"{day:%Y-%m-%d},0.05\n" for day in dates)
    return read_input("lapse_history", Source("history.csv", f"date,rate\n{rows}".encode()))


def test_a_history_gives_its_step_and_is_refused_if_short_or_with_a_gap():
    quarters = pd.date_range("2020-03-31", periods=14, freq="QE")
    assert history(quarters[::-1]).valid().step == 0.25
    assert list(map(str, history(quarters.delete(5)).problems)) == [
        "history.csv, row 7, column date: this date is not 3 months after the one before. Give one row for every period."
    ]
    assert [problem.remedy for problem in history(quarters[:11]).problems] == ["Give at least 12"]
