"""Against EIOPA's own files."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from bilan.curves import smith_wilson
from bilan.curves.curve import Curve
from bilan.readers.curve import read_curve
from bilan.readers.curve_file import curves_from_file
from bilan.readers.rules import rule_set
from bilan.readers.source import Source
from tests.curves.examples import spot_rates, structure, swaps

RULE = rule_set("2026").curve

# The 1- and 10-year rates, the 10-year rate with the adjustment, the UFR and the adjustment.
WORKBOOKS = {
    "2021-12-31": (-0.00585, 0.00205, 0.00235, 0.036, 0.0003),
    "2022-12-31": (0.03176, 0.03092, 0.03282, 0.0345, 0.0019),
    "2023-12-31": (0.03357, 0.02393, 0.02593, 0.0345, 0.0020),
    "2024-12-31": (0.02236, 0.02267, 0.02497, 0.033, 0.0023),
    "2025-03-31": (0.02144, 0.02572, 0.02792, 0.033, 0.0022),
    "2025-12-31": (0.02076, 0.02863, 0.03003, 0.033, 0.0014),
    "2026-06-30": (0.02592, 0.02850, 0.02990, 0.033, 0.0014),
}


@pytest.fixture(scope="module")
def folder(public_data):
    return public_data / "eiopa_rfr"


@pytest.fixture(scope="module")
def history(folder):
    return pd.read_csv(folder / "csv" / "eur_spot_history.csv", index_col=["date", "curve"]).sort_index().loc["2016":]


@pytest.fixture(scope="module", params=WORKBOOKS)
def workbook(request, folder):
    name = "EIOPA_RFR_" + request.param.replace("-", "")
    file = f"{name}.zip" if request.param == "2025-12-31" else f"{name}_Term_Structures.xlsx"
    return request.param, read_curve(Source.read(folder / file)).valid()


def published(history, day, curve):
    return history.loc[(day, curve), "y1":"y150"].to_numpy(float)


def assert_same(found, expected):
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-12)


def test_swaps_give_the_published_curves_at_every_maturity(history):
    built = structure(swaps())
    assert_same(built.basic().central.spot, published(history, "2025-12-31", "no_VA"))
    assert_same(built.adjusted().central.spot, published(history, "2025-12-31", "with_VA"))


def test_a_workbook_gives_its_date_rates_and_parameters(workbook):
    day, quotes = workbook
    assert quotes.date.isoformat() == day
    assert_same([*quotes.rates[[0, 9]], quotes.adjusted_rates[9], quotes.ufr, quotes.adjustment], WORKBOOKS[day])


def test_shocked_curves_are_eiopas(workbook, folder):
    day, quotes = workbook
    expected = pd.read_csv(folder / "csv" / "eur_shocked_curves.csv", index_col="date").loc[day]
    built = structure(quotes, when=quotes.date)
    for name, curves in (("no_va", built.basic()), ("with_va", built.adjusted())):
        assert_same(curves.central.spot, expected[name])
        assert_same(curves.up.spot, expected[f"{name}_up"])
        assert_same(curves.down.spot, expected[f"{name}_down"])


def test_a_sheet_saved_as_csv_is_read(folder, history):
    _, curves, warnings = curves_from_file(folder / "csv" / "Curves_no_VA.csv", date(2023, 3, 31), "auto", {})
    assert_same(curves.central.spot, published(history, "2023-03-31", "no_VA"))
    assert warnings == []


def test_the_published_qb_vector_gives_back_the_published_curve(folder, history):
    table = pd.read_csv(folder / "csv" / "Param_no_VA.csv", index_col=0, encoding="utf-8-sig")
    vector = table.iloc[6:26]
    dates, qb = vector["Euro_Maturities"].to_numpy(float), vector["Euro_Values"].to_numpy(float)
    fit = smith_wilson.SmithWilson(0.0345, history.loc[("2023-03-31", "no_VA"), "alpha"], dates, qb)
    assert_same(fit.curve().rounded(5).spot, published(history, "2023-03-31", "no_VA"))


def test_the_rule_data_are_eiopas(history):
    months = history.xs("with_VA", level="curve")
    years = [int(day[:4]) for day in months.index]
    assert set(RULE.ufr) == set(RULE.credit_risk_adjustment) == set(years)
    assert_same([RULE.ufr[year] for year in years], months["ufr_pct"] / 100)
    assert_same([RULE.credit_risk_adjustment[year] for year in years], months["cra_bp"] / 1e4)
    quarters = months[months.index.str[5:7].isin(["03", "06", "09", "12"])]
    assert RULE.volatility_adjustment == pytest.approx((quarters["va_bp"] / 1e4).to_dict())
    assert set(months["llp"]) == {RULE.last_liquid_point}
    assert set(months["llp"] + months["convergence"]) == {RULE.convergence_point}


def test_the_adjustment_added_to_a_published_curve_is_within_0_2_basis_points_of_eiopas(history):
    """Its inputs are rounded to 0.1 basis point, so it cannot be exact."""
    for day in RULE.volatility_adjustment:
        built = structure(spot_rates(published(history, day, "no_VA")), when=date.fromisoformat(day))
        gap = Curve(built.adjusted().central.spot - published(history, day, "with_VA")).rounded(5).spot
        assert np.abs(gap).max() <= 0.00002, day
