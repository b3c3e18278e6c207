import numpy as np
import pandas as pd
import pytest
from statsmodels.datasets import danish_data, interest_inflation
from statsmodels.tsa.api import VAR, AutoReg, adfuller
from statsmodels.tsa.vector_ar.vecm import VECM

from bilan.forecast import selection, unit_roots
from bilan.forecast.vecm import Vecm
from schemas.forecast import Model
from schemas.problems import InputError
from tests.forecast.simulated import ALPHA, BETA, CONSTANT, GAMMA, sample_of, system


def test_a_simulated_system_gives_back_its_lag_rank_and_coefficients():
    sample = system(20_000, seed=0)
    chosen = selection.select(sample, Model())
    model = Vecm.fit(sample, Model(), chosen.lag, chosen.rank)
    assert (chosen.lag, chosen.rank) == (2, 2)
    # Short-run coefficients have a standard error of at most 0.012 here, and long-run ones far less.
    assert model.beta == pytest.approx(BETA, abs=0.01)
    assert model.alpha == pytest.approx(ALPHA, abs=0.02)
    assert model.gammas[0] == pytest.approx(GAMMA, abs=0.03)
    assert model.deterministic[:, 0] == pytest.approx(CONSTANT, abs=0.15)
    assert model.covariance == pytest.approx(np.eye(4), abs=0.04)


@pytest.mark.parametrize("rank", [0, 1, 2])
def test_the_trace_test_finds_the_true_rank_about_as_often_as_its_level_says(rank):
    samples = [system(300, seed, ALPHA[:, :rank], BETA[:, :rank]) for seed in range(40)]
    found = [selection.decide_rank(selection.trace_tests(sample, Model(), 2), Model()) for sample in samples]
    assert found.count(rank) >= 33  # 38 are expected, give or take 1.4


def test_engle_and_granger_find_a_single_relation():
    model = Vecm.fit(system(5000, 1, ALPHA[:, :1], BETA[:, :1]), Model(method="engle_granger"), 2, 1)
    assert model.beta == pytest.approx(BETA[:, :1], abs=0.05)
    assert model.alpha == pytest.approx(ALPHA[:, :1], abs=0.04)


def test_danish_money_demand_is_as_johansen_and_juselius_published():
    """Oxford Bulletin of Economics and Statistics 52 (1990), with the digits that R's urca prints."""
    sample = sample_of(danish_data.load().data[["lrm", "lry", "ibo", "ide"]], 4 * 1974)
    settings = Model(trend=False, seasonal=True)
    tests, model = selection.trace_tests(sample, settings, 2), Vecm.fit(sample, settings, 2, 1)
    assert tests["eigenvalue"].tolist() == pytest.approx([0.4331654, 0.1775836, 0.1127905, 0.0434113], abs=1e-6)
    assert tests["trace"].tolist() == pytest.approx([49.14, 19.06, 8.69, 2.35], abs=0.005)
    assert model.beta[:, 0] == pytest.approx([1, -1.032949, 5.206919, -4.215879, -6.059932], abs=1e-5)
    assert model.alpha[:, 0] == pytest.approx([-0.212955, 0.115022, 0.023177, 0.029411], abs=1e-6)


def test_german_inflation_and_interest_are_as_jmulti_prints():
    sample = sample_of(interest_inflation.load().data[["Dp", "R"]], 4 * 1972 + 1)
    model = Vecm.fit(sample, Model(trend=False, seasonal=True), 4, 1)
    assert model.beta[:, 0] == pytest.approx([1, -0.251, 0.011], abs=5e-4)
    assert model.alpha[:, 0] == pytest.approx([-0.632, 0.397], abs=5e-4)
    assert model.gammas[0] == pytest.approx(np.array([[-0.334, 0.068], [-0.202, 0.272]]), abs=5e-4)


@pytest.mark.parametrize("lag", [1, 3])
def test_with_a_restricted_trend_the_test_and_the_intervals_are_those_of_the_likelihood(lag):
    sample = system(90, seed=2)
    fits = [
        VECM(sample.values, k_ar_diff=lag - 1, coint_rank=rank, deterministic="coli").fit() for rank in (1, 2, 3, 4)
    ]
    ratios = [2 * (fits[-1].llf - fit.llf) for fit in fits[:-1]]
    assert selection.trace_tests(sample, Model(), lag)["trace"][1:].tolist() == pytest.approx(ratios)
    paths = Vecm.fit(sample, Model(), lag, 2).paths(sample, 8).query("series == 'b'")
    for ours, theirs in zip(("value", "low_95", "high_95"), fits[1].predict(8, alpha=0.05), strict=True):
        assert paths[ours].to_numpy() == pytest.approx(theirs[:, 1], abs=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_the_two_forms_give_one_forecast(seed):
    draw, sample = np.random.default_rng(seed), system(80, seed)
    method = "engle_granger" if seed % 4 == 0 else "johansen"
    settings = Model(method=method, trend=seed % 3 > 0, seasonal=seed % 2 > 0, dummies=("2010Q2",) * (seed % 5 == 0))
    model = Vecm.fit(sample, settings, int(draw.integers(1, 5)), 1 if seed % 4 == 0 else int(draw.integers(0, 5)))
    assert np.abs(model.forecast(sample.values, 12) - model.forecast_in_levels(sample.values, 12)).max() < 1e-8


def test_units_change_no_decision_and_no_forecast():
    sample, units = system(80, seed=3), np.array([1e9, 1e-3, 1.0, 1e4])
    scaled = sample_of(sample.values * units)
    assert selection.select(scaled, Model()).ranks["trace"].tolist() == pytest.approx(
        selection.select(sample, Model()).ranks["trace"].tolist()
    )
    plain, large = (Vecm.fit(each, Model(), 2, 2).forecast(each.values, 8) for each in (sample, scaled))
    assert large / units == pytest.approx(plain, rel=1e-7)


def test_a_dummy_takes_its_period_out_of_the_fit():
    sample = system(80, seed=4)
    outlier = sample_of(np.vstack([sample.values[:-1], sample.values[-1] + 50]))
    fit, shorter = Vecm.fit(outlier, Model(dummies=("2019Q4",)), 2, 2), Vecm.fit(sample.head(79), Model(), 2, 2)
    assert fit.beta == pytest.approx(shorter.beta, abs=1e-8)
    assert fit.alpha == pytest.approx(shorter.alpha, abs=1e-8)


def test_the_criteria_are_those_of_statsmodels():
    sample = system(120, seed=5)
    ours, theirs = selection.lag_criteria(sample, Model()), VAR(sample.values).select_order(4, trend="ct").ics
    for name, other in {"aic": "aic", "hq": "hqic", "sc": "bic", "fpe": "fpe"}.items():
        assert ours[name].tolist() == pytest.approx(theirs[other][-4:])
    alone = [AutoReg(sample.values[:, 0], lag, trend="ct", hold_back=4).fit() for lag in range(1, 5)]
    table = unit_roots.criteria(sample.values[:, 0], 4)
    for name, other in {"aic": "aic", "hq": "hqic", "sc": "bic"}.items():
        assert np.diff(table[name]) == pytest.approx(np.diff([getattr(fit, other) / 116 for fit in alone]))


def test_the_dickey_fuller_statistics_have_their_tabulated_law():
    walks = np.random.default_rng(0).normal(size=(400, 100)).cumsum(axis=1)
    assert unit_roots.dickey_fuller(walks[0], 3)[0]["tau3"] == pytest.approx(
        adfuller(walks[0], 2, "ct", None, result_object=False)[0]
    )
    found = pd.DataFrame([unit_roots.dickey_fuller(walk, 1)[0] for walk in walks])
    for test in found:
        rejected = sum(unit_roots.rejects(test, each, unit_roots.critical_value(test, 0.1, 99)) for each in found[test])
        assert 22 <= rejected <= 58  # 40, within three standard deviations


def test_published_unit_root_statistics_reject_for_consumption_alone():
    published = {
        "tau3": ((-1.90, -2.82, -2.53, -3.49, -3.06, -1.40, -2.96), (-3.15, -3.45, -4.04), [3]),
        "phi2": ((1.70, 2.67, 2.61, 6.34, 3.53, 3.93, 3.49), (4.16, 4.88, 6.50), [3]),
        "phi3": ((2.44, 3.97, 3.87, 6.09, 5.18, 1.17, 4.44), (5.47, 6.49, 8.73), []),
    }
    for test, (statistics, critical, rejected) in published.items():
        assert tuple(unit_roots.critical_value(test, level, 63) for level in unit_roots.LEVELS) == critical
        assert [row for row, each in enumerate(statistics) if unit_roots.rejects(test, each, critical[1])] == rejected


def test_published_trace_statistics_give_rank_two_and_not_the_published_one():
    trace = np.array([178.64, 116.31, 70.87, 43.63, 27.31, 13.51, 2.70])
    tests = selection.critical_values(7, trend=True).assign(trace=trace, corrected_trace=trace * (63 - 14) / 63)
    assert tests["critical_5"].tolist() == [146.76, 114.90, 87.31, 62.99, 42.44, 25.32, 12.25]
    assert [selection.decide_rank(tests, Model(level=level)) for level in (0.1, 0.05, 0.01)] == [2, 2, 1]
    assert selection.decide_rank(tests, Model(small_sample=True)) == 0


def test_a_stationary_series_and_a_doubly_integrated_one_are_pointed_out():
    noise = np.random.default_rng(1).normal(size=(200, 2))
    values = np.column_stack([noise[:, 0], noise[:, 1].cumsum().cumsum()])
    findings = unit_roots.review(unit_roots.examine(sample_of(values), Model())[1])
    assert findings[0].startswith("No unit root is found in a:")
    assert findings[1].startswith("Even the changes of b may")


@pytest.mark.parametrize(("third", "named"), [(lambda a, b: a - b, "a, b, c"), (lambda a, b: 0 * a + 3, "c")])
def test_a_flat_or_redundant_series_is_refused(third, named):
    a, b = system(60, seed=6).values.T[:2]
    with pytest.raises(InputError, match=f"2014Q4, {named} cannot be told"):
        selection.select(sample_of(np.column_stack([a, b, third(a, b)])), Model())


def test_a_lag_that_the_history_cannot_bear_is_refused():
    with pytest.raises(InputError, match="too short for 4 series at lag 8"):
        selection.select(system(40, seed=7), Model(lag=8))
