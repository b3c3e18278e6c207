"""Every public file is read, or refused for a reason that its owner would accept."""

import numpy as np
import pytest

from bilan.readers.folder import read_input
from bilan.readers.series import read_series
from bilan.readers.source import Source
from tests.inputs.dialects import messages

# A pattern, the input that its owner would give it as, and a check of what is read or the words of its refusal.
FILES = [
    ("eiopa_rfr/*Term_Structures.xlsx", "curve", lambda quotes: quotes.date.day >= 30 and quotes.rates.size == 150),
    ("eiopa_rfr/*.zip", "curve", lambda quotes: (quotes.rates[9], quotes.adjusted_rates[9]) == (0.02863, 0.03003)),
    ("eiopa_rfr/*Qb_SW.xlsx", "curve", "EIOPA's workbook of Smith-Wilson calibration vectors"),
    ("eiopa_rfr/*PD_Cod.xlsx", "curve", "EIOPA's workbook of fundamental spreads"),
    ("eiopa_rfr/csv/Curves_no_VA.csv", "curve", lambda quotes: quotes.rates[0] == 0.03472 and quotes.rates.size == 150),
    ("eiopa_rfr/csv/Param_no_VA.csv", "curve", "the parameters of EIOPA's curves"),
    ("eiopa_rfr/csv/eur_s*.csv", "curve", "the curves of several dates"),
    (
        "mortality/T[HF]00-02_lx.csv",
        "mortality",
        lambda table: round(1e5 * np.prod(1 - table.rates[0, :60])) in (85_538, 93_329),
    ),
    ("mortality/TG*", "annuity_mortality", lambda table: (table.first_generation, table.rates.shape[1]) == (1900, 106)),
    ("market/*20250210.csv", "swaptions", lambda quotes: 0.00680 < ten_by_ten(quotes) < 0.00682),
    ("market/*20240315.*", "swaptions", lambda quotes: 0.00737 < ten_by_ten(quotes) < 0.00739),
    ("market/swaption_atm_vols.csv", "swaptions", lambda quotes: quotes.volatility.size == 900),
    ("market/ore_eur_quotes_20250210.csv", "inflation_swaps", lambda quotes: quotes.maturities.max() == 50),
    ("market/ore_eur_quotes_20250210.csv", "equity_volatilities", lambda quotes: 2.9 < quotes.maturities.max() <= 3),
    ("market/ore_eur_quotes_*", "curve", "a market data file"),
    ("esg/Exemple BH.csv", "scenarios", "trials are too few"),
    ("tpt/01_clean.xlsx", "look_through", lambda funds: is_demo_fund(funds["FR0010000001"].lines)),
    ("tpt/TPT_V7_20241125.xlsx", "look_through", "the TPT's list of fields"),
    ("books/simbel/parametres/tables/T*.csv", "mortality", lambda table: table.last_age == 120),
    ("books/model_alm/th_dc_00_02.csv", "mortality", lambda table: table.rates[0, 0] == 0.00489),
    ("books/model_alm/table_rachat.csv", "lapses", lambda table: len(table) == 4859 and table["age"].max() == 113),
    ("books/simbel/parametres/tables/trt1.csv", "lapses", lambda table: table["rate"].iloc[-1] == 0.085),
]
# The books are imported and closed in test_simbel.py, and the series held to their published values in tests/forecast.
OTHERS = ("books/**/*", "macro_fr/*", "README.md", "market/ORE_license.txt")


def ten_by_ten(quotes):
    return quotes.volatility[(quotes.expiry == 10) & (quotes.tenor == 10)][0]


def is_demo_fund(lines):
    expected = [["sovereign", 0.5], ["equity_1", 0.3], ["cash", 0.2]]
    return lines[["class", "market_value"]].to_numpy().tolist() == expected and lines["coupon_rate"].iloc[0] == 0.015


def test_no_file_is_left_out(public_data):
    covered = {
        path for pattern in (*(pattern for pattern, _, _ in FILES), *OTHERS) for path in public_data.glob(pattern)
    }
    assert {path for path in public_data.rglob("*") if path.is_file()} <= covered


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pattern", "kind", "expected"), FILES, ids=[f"{kind} {pattern}" for pattern, kind, _ in FILES]
)
def test_each_file(public_data, pattern, kind, expected):
    readings = [read_input(kind, Source.read(path)) for path in public_data.glob(pattern)]
    assert readings
    for reading in readings:
        if isinstance(expected, str):
            assert not reading.is_valid and expected in messages(reading)
        else:
            assert expected(reading.valid()), reading.file


@pytest.mark.slow
def test_each_series(public_data):
    columns = {"FCHI": "Close", "Ense": "Ensemble hors tabac"}
    for path in (public_data / "macro_fr").iterdir():
        assert read_series(Source.read(path), columns.get(path.name[:4]), None).is_valid, path.name
