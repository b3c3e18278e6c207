import datetime
from dataclasses import replace

import numpy as np
import pytest

from bilan.curves.curve import MATURITIES, Curve
from bilan.curves.stress import stressed_inflation, stressed_structure
from bilan.curves.term_structure import Quotes, TermStructure
from bilan.esg.calibration import calibrate
from bilan.esg.generator import generate
from bilan.esg.validation import validate
from bilan.readers.folder import read_input
from bilan.readers.rules import rule_set
from bilan.readers.source import Source
from schemas.esg import Esg
from schemas.problems import InputError
from schemas.settings import Market
from schemas.stress import CurveStress, InflationStress

SWAP = "2025-02-10,ZC_INFLATIONSWAP/RATE/EUHICPXT/{},{}\n"


def read(kind, text):
    return read_input(kind, Source("quotes", text.encode())).valid()


def test_scenarios_on_real_quotes_give_them_back(public_data):
    market = public_data / "market"
    swaps, equity = (
        read_input(kind, Source.read(market / "ore_eur_quotes_20250210.csv")).valid()
        for kind in ("inflation_swaps", "equity_volatilities")
    )
    swaptions = read_input("swaptions", Source.read(market / "eur_swaption_atm_normal_20250210.csv")).valid()
    assert (swaps.date, swaps.maturities.size, equity.maturities.size) == (datetime.date(2025, 2, 10), 19, 13)
    assert swaps.as_curve().spot[[0, 9, 49]].tolist() == [0.02195007, 0.01984317, 0.02413343]
    implied = equity.as_yearly_volatilities()
    assert implied == pytest.approx({1: 0.14908, 2: 0.15678, 3: 0.15705}, abs=3e-4)
    curve, esg = Curve.flat(0.024), Esg(equity_implied_volatility=implied, jarrow_yildirim={"enabled": True})
    model = calibrate(curve, swaptions, esg, swaps.as_curve()).model
    scenarios = generate(model, curve, 1024, 1, 30)
    assert validate(scenarios, model)["passed"].all()
    ten_years = np.average(scenarios.price_index[10], weights=scenarios.deflator[10]) ** 0.1 - 1
    assert ten_years == pytest.approx(0.01984317, abs=1e-4)
    assert np.log(scenarios.equity[2]).std() / 2**0.5 == pytest.approx(0.15678, rel=0.01)


def test_a_table_and_a_market_data_file_give_the_same_swaps():
    table = read("inflation_swaps", "maturity,rate\n10,0.02\n0.5,0.03\n")
    keyed = read("inflation_swaps", "# quotes\n" + SWAP.format("10Y", 0.02) + SWAP.format("6M", 0.03).replace(",", " "))
    np.testing.assert_array_equal(table.as_curve().spot, keyed.as_curve().spot)
    assert table.as_curve().spot[9] == 0.02


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2025-02-10,IR_SWAP/RATE/EUR/2D/3M/10Y,0.02\n", "holds no euro zero-coupon inflation swap"),
        (SWAP.format("1Y", 2.2), "row 1: 2.2 is impossible"),
        (SWAP.format("1Y", 0.02) + SWAP.format("12M", 0.03), "row 2: this maturity already has another quote"),
        (SWAP.format("1Y", 0.02) + SWAP.format("2Y", 0.02).replace("-10", "-11"), "Keep one index and one date"),
        (SWAP.format("1Y", 0.02) + "2025-02-10,ZC_INFL", "row 2: the line is not a date, a key and a number"),
    ],
)
def test_a_bad_market_data_file_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read("inflation_swaps", text)


def test_a_relative_stress_multiplies_spot_or_par_rates():
    rules, spot = rule_set("2026"), 0.03 - 0.04 * np.exp(-MATURITIES / 6)
    structure = TermStructure(
        Quotes(MATURITIES, spot), datetime.date(2024, 12, 31), Market(), rules.curve, rules.market.interest
    )
    moved = stressed_structure(structure, CurveStress(relative_change=0.25, extrapolate=False), 2.0)
    np.testing.assert_allclose(moved.basic().central.spot, 1.5 * spot, atol=1e-5)
    swaps = replace(structure, quotes=Quotes(MATURITIES[:20], spot[:20], True))
    np.testing.assert_allclose(
        stressed_structure(swaps, CurveStress(relative_change=-0.5), 1.0).quotes.rates, spot[:20] / 2
    )
    curve = stressed_structure(structure, CurveStress(relative_change=0.5), 1.0).basic().central

    def par(curve):
        return (1 - curve.discount(10)) / curve.discount(MATURITIES[:10]).sum()

    assert par(curve) == pytest.approx(1.5 * par(Curve(spot)), abs=2e-5)


def test_a_scaled_inflation_stress_stops_at_zero_or_is_refused():
    assert not stressed_inflation(Curve.flat(0.02), InflationStress(relative_change=-0.5), 4).spot.any()
    with pytest.raises(InputError, match="takes an inflation swap rate to -198%"):
        stressed_inflation(Curve.flat(0.02), InflationStress(shifts=-0.2), 10)
