import io

import numpy as np
import pandas as pd
import pytest

from bilan.curves.curve import MATURITIES, Curve
from bilan.esg.calibration import calibrate
from bilan.esg.generator import generate
from bilan.esg.vendor import adopt, refusals
from bilan.estimates import Estimate
from bilan.readers.folder import read_input
from bilan.readers.source import Source
from bilan.store import scenario_file
from schemas.esg import Esg
from schemas.problems import ClosingError, InputError

CURVE = Curve(0.03 - 0.02 * np.exp(-MATURITIES / 6))
ESG = Esg(horizon=5)
SERIES = ("deflator", "zero_coupon", "equity", "real_estate", "price_index")


def ours(count=64, horizon=6, random=True):
    esg = Esg(horizon=horizon, mean_reversion=0.05, rate_volatility=0.008, jarrow_yildirim={"enabled": random})
    return generate(calibrate(CURVE, None, esg).model, CURVE, count, 1, 30)


def barrie_hibbert(s, steps=1, terms=range(1, 31), separator=";", decimal=".", parts=("TotalReturn",)):
    """Between year-ends, every series is interpolated geometrically."""

    def fine(series):
        times = np.arange(s.horizon * steps + 1) / steps
        return np.exp([np.interp(times, np.arange(s.horizon + 1), path) for path in np.log(series.T)])

    def returns(series):
        return np.hstack([np.zeros((s.count, 1)), np.exp(np.diff(np.log(fine(series)))) - 1])

    bond = "ESG.Economies.EUR.NominalYieldCurves.NominalYieldCurve.ZCBP(Govt{0} {1}{0} 3)"
    variables = {
        "ESG.Economies.EUR.Deflator": fine(s.deflator),
        "ESG.Economies.USD.Deflator": 2 * fine(s.deflator),
        **{bond.format(separator, term): fine(s.zero_coupon[:, term - 1]) for term in terms},
        "ESG.Economies.EUR.InflationRates.Inflation.Change": returns(s.price_index),
    }
    for name, index in (("E_EUR", s.equity), ("P_EUR", s.real_estate)):
        total = returns(index)
        given = {"TotalReturn": total, "CapitalChange": total - 0.01, "IncomeReturn": np.full_like(total, 0.01)}
        variables |= {f"ESG.Assets.EquityAssets.{name}.{part}": given[part] for part in parts}
    rows = [[trial + 1, name, *paths[trial]] for trial in range(s.count) for name, paths in variables.items()]
    table = pd.DataFrame(rows, columns=["Trial", "Parameter", *range(s.horizon * steps + 1)])
    return "-;-;-\r\n" * 3 + table.to_csv(index=False, sep=separator, decimal=decimal, lineterminator="\r\n")


def read(content):
    return read_input("scenarios", Source("trials", content.encode() if isinstance(content, str) else content))


def adopted(content, esg=ESG, curve=CURVE, swaps=None):
    return adopt(read(content).valid(), esg, curve, swaps, 30)


def assert_same(found, expected, names=SERIES, tolerance=1e-10):
    for name in names:
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name)[:6], rtol=tolerance)


@pytest.mark.parametrize(
    "form",
    [{}, {"steps": 2, "decimal": ","}, {"steps": 12, "separator": ","}, {"parts": ("CapitalChange", "IncomeReturn")}],
)
def test_a_barrie_hibbert_file_gives_back_the_scenarios_written_in_it(form):
    scenarios = ours(16)
    found = adopted(barrie_hibbert(scenarios, **form))
    assert_same(found.scenarios, scenarios)
    assert found.tests["passed"].all()
    with pytest.raises(ClosingError, match="no real rates"):
        found.scenarios.real_prices(10)


def test_missing_maturities_are_interpolated_around_the_closings_curve():
    scenarios = ours(16)
    found = adopted(barrie_hibbert(scenarios, terms=(1, 2, 3, 5, 7, 10, 15, 20, 25, 30))).scenarios
    np.testing.assert_allclose(found.zero_coupon[0], scenarios.zero_coupon[0], rtol=1e-12)
    assert_same(found, scenarios, ["zero_coupon"], 3e-3)


@pytest.mark.parametrize("random", [True, False])
@pytest.mark.parametrize("encode", [bytes, scenario_file.as_csv])
def test_our_export_is_read_back(encode, random):
    scenarios = ours(random=random)
    found = adopted(encode(scenario_file.to_parquet(scenarios)))
    assert_same(found.scenarios, scenarios)
    np.testing.assert_array_equal(found.scenarios.batch, scenarios.batch)
    np.testing.assert_allclose(found.scenarios.real_prices(30), scenarios.real_prices(30)[:6], rtol=1e-10)
    np.testing.assert_allclose(found.scenarios.inflation.spot[:30], 0.02, rtol=1e-10)
    assert found.tests["passed"].all()


def exported(change, count=64):
    table = pd.read_parquet(io.BytesIO(scenario_file.to_parquet(ours(count))))
    return change(table).to_csv(index=False)


def test_a_price_index_without_dividends_fails_the_martingale_test():
    text = exported(lambda table: table.assign(equity=table["equity"] * 0.97 ** table["year"]), 1024)
    tests = adopted(text).tests
    assert set(tests["test"][~tests["passed"]]) == {"equity"}


def test_an_index_that_misses_the_closings_swaps_fails():
    tests = adopted(barrie_hibbert(ours()), swaps=Curve.flat(0.04)).tests
    assert set(tests["test"][~tests["passed"]]) == {"price index"}


def test_independent_trials_get_the_standard_error_of_their_antithetic_pairs():
    """On pairs, a linear payoff has no error at all, which batches that split a pair would hide."""
    batch = adopted(barrie_hibbert(ours(22))).scenarios.batch
    normals = np.random.default_rng(0).normal(size=11)
    assert len(set(batch)) == 8
    assert Estimate.mean(np.column_stack([normals, -normals]).ravel(), batch).standard_error < 1e-15


def test_another_curve_is_refused_unless_rebasing_is_asked_for():
    text, other = barrie_hibbert(ours(16)), Curve(CURVE.spot + 0.002)
    with pytest.raises(InputError, match=r"start from another curve.*esg\.vendor\.rebase"):
        adopted(text, curve=other)
    found = adopted(text, Esg(horizon=5, vendor={"rebase": True}), other)
    assert_same(found.scenarios, ours(16).on(other), ["deflator", "equity"])
    assert "rescaled to the closing's" in found.warnings[0]
    assert found.tests["passed"].all()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: "", "the file is empty"),
        (lambda: "maturity,rate\n1,0.02\n", "not a scenario file"),
        (lambda: barrie_hibbert(ours(8)), "8 complete trials are too few"),
        (lambda: barrie_hibbert(ours(20))[:-300], "trial 20 is cut short"),
        (lambda: barrie_hibbert(ours(16)).replace(".EUR.", ".GBP."), "no euro zero-coupon price"),
        (lambda: barrie_hibbert(ours(16), parts=["CapitalChange"]), "no equity index `E_EUR`"),
        (lambda: barrie_hibbert(ours(16, horizon=3)), "cover 3 years and the closing projects 5"),
        (lambda: barrie_hibbert(ours(16), terms=range(1, 21)), "prices run from 1 to 20 years"),
        (lambda: barrie_hibbert(ours(16), steps=3), "esg.vendor.steps_per_year"),
        (lambda: barrie_hibbert(ours(16)).replace("Deflator;1.0", "Deflator;abc", 1), "row 5, column 0: `abc`"),
        (lambda: scenario_file.to_parquet(ours(16))[:-50], "truncated or damaged"),
        (lambda: exported(lambda table: table.iloc[:-1]), "scenario 63 is cut short"),
        (lambda: exported(lambda table: table[table["year"] > 0]), "years do not run 0, 1, 2"),
        (lambda: exported(lambda table: pd.concat([table, table.iloc[:1]])), "already has this year"),
        (lambda: exported(lambda table: table.drop(columns="equity")), "column equity: the column is missing"),
        (lambda: exported(lambda table: table.assign(deflator=-table["deflator"])), "row 2, column deflator"),
        (lambda: exported(lambda table: table.assign(batch=0)), "column batch"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused_with_the_reason(content, message):
    with pytest.raises(InputError, match=message):
        adopted(content())


def test_the_public_barrie_hibbert_sample_is_read_as_half_years_and_refused_for_its_four_trials(public_data):
    reading = read_input("scenarios", Source.read(public_data / "esg" / "Exemple BH.csv"))
    assert [problem.message for problem in reading.problems] == [
        "trial 5 is cut short: it has 39 of the 51 variables in full",
        "4 complete trials are too few for a standard error or a martingale test",
    ]
    assert "cover 60 years" in refusals(reading.content, Esg(horizon=61), None)[0].message
    year_one = adopt(reading.content, Esg(horizon=1, vendor={"rebase": True}), CURVE, None, 30).scenarios
    assert (year_one.deflator * year_one.equity)[1, 0] == pytest.approx(
        1.00149119443822 * (1 - 0.158984174535665) * (1 + 0.167474183271856)
    )


def test_simbels_folder_is_on_eiopas_curve_of_2016_and_passes(public_data):
    history = pd.read_csv(public_data / "eiopa_rfr" / "csv" / "eur_spot_history.csv")
    row = history[history.eq("2016-12-31").any(axis=1) & history.eq("no_VA").any(axis=1)]
    curve = Curve(row.iloc[0, -150:].to_numpy(float))
    reading = read_input("scenarios", Source.read(public_data / "books" / "simbel" / "parametres" / "esg" / "ESG"))
    assert "only the first 30 are used" in reading.problems[0].message
    found = adopt(reading.valid(), Esg(horizon=10), curve, None, 30)
    assert found.tests["passed"].all()
    assert found.scenarios.equity[2, 1] == pytest.approx(1.240663037)
    assert found.scenarios.zero_coupon[1, 1, 1] == pytest.approx((1 - 0.002123627) ** -2)
    assert "cover 10 years and the closing projects 40" in refusals(reading.valid(), Esg(), curve)[0].message
    other = adopt(reading.valid(), Esg(horizon=10, vendor={"equity": "ActionsAutres"}), curve, None, 30)
    assert other.scenarios.equity[1, 1] == pytest.approx(0.859550269)
