import numpy as np
import pandas as pd
import pytest

from bilan.forecast import backtest, shocks
from bilan.forecast.vecm import Vecm
from schemas.forecast import Model, Shock
from tests.forecast.simulated import sample_of, system

BOTH = {"c": {"scale": 2.0}, "d": {"add": 0.5}}


def test_no_window_sees_its_future():
    sample, settings = system(50, seed=0), Model(dummies=("2011Q3",))
    other = sample_of(np.vstack([sample.values[:44], system(50, seed=1).values[44:]]))
    known, changed = (backtest.backtest(each, settings, 40, 4).drop(columns="actual") for each in (sample, other))
    early = known["origin"] <= sample.label(43)
    pd.testing.assert_frame_equal(known[early], changed[early])
    assert not np.allclose(known["model"][~early], changed["model"][~early])


def test_the_naive_forecasts_repeat_the_last_value_and_the_last_year():
    sample = system(46, seed=2)
    first, inflow = backtest.backtest(sample, Model(), 40, 6).head(6), sample.net_inflow
    assert first["naive"].tolist() == [inflow[39]] * 6
    assert first["seasonal_naive"].tolist() == inflow[[36, 37, 38, 39, 36, 37]].tolist()
    assert first["actual"].tolist() == inflow[40:].tolist()


def test_scores_by_hand():
    forecasts = pd.DataFrame(
        {"horizon": [1, 2], "actual": [3.0, 0.0], "model": [2.0, 3.0], "seasonal_naive": [9.0, 9.0]}
    ).assign(last_known=1.0, naive=1.0, scale=4.0, standard_error=1.0)
    scores = backtest.scores(forecasts)
    assert scores.iloc[0].tolist() == ["model", 0, 2, pytest.approx(5**0.5), 2.0, 0.5, 0.5, 0.5]
    found = backtest.verdict(scores)
    assert (found["beats_naive"], found["horizons_lost"], found["rmse"]["naive"]) == (
        False,
        [2],
        pytest.approx(2.5**0.5),
    )


def test_the_true_model_beats_the_naive_forecast_and_its_intervals_hold():
    found = backtest.verdict(backtest.scores(backtest.backtest(system(400, seed=3), Model(max_lag=2), 300, 1)))
    assert found["beats_naive"]
    assert found["coverage"] >= 0.88  # 95% of 100, less three standard deviations


def effects(**shock):
    sample = system(70, seed=4)
    model = Vecm.fit(sample, Model(), 2, 2)
    table, warnings = shocks.effects("test", sample, model, Model(), Shock(**shock), 8)
    return table.set_index("series"), warnings, model, sample


def test_a_shock_moves_the_next_period_by_the_levels_coefficients():
    table, _, model, _ = effects(series={"d": {"add": 0.5}})
    assert table.loc["d", "difference"].tolist()[:2] == pytest.approx([0.5, 0.5])
    assert table.loc["net_inflow", "difference"].tolist()[:3] == pytest.approx(
        [0, 0, 0.5 * model.alpha[0] @ model.beta[3]]
    )


def test_shocks_add_up_unless_the_model_is_refitted():
    alone = sum(effects(series={name: change})[0]["difference"].to_numpy() for name, change in BOTH.items())
    frozen, (refitted, warnings, *_) = effects(series=BOTH)[0], effects(series=BOTH, refit=True)
    assert frozen["difference"].to_numpy() == pytest.approx(alone, abs=1e-9)
    assert frozen["interaction"].abs().max() < 1e-9 < 1e-3 < refitted["interaction"].abs().max()
    assert "invented" in warnings[0]


def test_a_shock_beyond_the_sample_warns():
    assert "outside the sample's range" in effects(series={"d": {"add": 500.0}})[1][0]


def test_percentages_keep_the_sign_of_the_change_and_vanish_near_zero():
    _, _, model, sample = effects(series=BOTH)
    baseline = model.forecast(sample.values, 8)[:, 0]
    for level, shown in ((0, False), (-1000, True)):
        moved = sample_of(sample.values + np.array([level - baseline[4], 0, 0, 0]))
        table = shocks.effects("test", moved, Vecm.fit(moved, Model(), 2, 2), Model(), Shock(series=BOTH), 8)[0]
        row = table.iloc[4]
        assert row["relative"] == pytest.approx(row["difference"] / 1000) if shown else np.isnan(row["relative"])
