"""EIOPA's example inputs, which reproduce its euro curve of 2025-12-31, and builders of term structures."""

from datetime import date

import numpy as np

from bilan.curves.curve import MATURITIES
from bilan.curves.term_structure import Quotes, TermStructure
from bilan.readers.rules import rule_set
from schemas.settings import Market

SWAPS = {  # par rates in %, before a credit risk adjustment of 10 basis points
    1: 2.176, 2: 2.2621, 3: 2.3795, 4: 2.48, 5: 2.569, 6: 2.651, 7: 2.732, 8: 2.8, 9: 2.8631, 10: 2.927,
    11: 2.979, 12: 3.027, 13: 3.0779, 15: 3.143, 20: 3.233, 25: 3.25, 30: 3.2431, 40: 3.206, 50: 3.131,
}  # fmt: skip
WEIGHTS = {20: 0.33, 25: 0.12, 30: 0.48, 40: 0.04, 50: 0.03}
TENORS, PAR_RATES = np.array(list(SWAPS), dtype=float), np.array(list(SWAPS.values())) / 100
YEAR_END = date(2025, 12, 31)

# Spot rates in % by maturity, as EIOPA published them for that date.
BASIC = {1: 2.076, 2: 2.163, 10: 2.863, 20: 3.209, 21: 3.222, 30: 3.285, 40: 3.305, 60: 3.311, 100: 3.308, 150: 3.305}
WITH_VA = {1: 2.216, 2: 2.303, 10: 3.003, 20: 3.349, 21: 3.362, 30: 3.406, 40: 3.403, 60: 3.378, 100: 3.348, 150: 3.332}

# The 2027 method on the same swaps. The first two rows are those of EIOPA's demonstration workbook, but for the 40- and
# 60-year rates of the second; the rest is worked out from the formulas.
SMOOTHED = {
    name: dict(zip((1, 2, 20, 21, 40, 60, 150), rates, strict=True))
    for name, rates in {
        "basic": (2.076, 2.163, 3.209, 3.212, 3.250, 3.266, 3.287),
        "va_34": (2.423, 2.510, 3.560, 3.552, 3.449, 3.401, 3.340),
        "phased": (2.076, 2.163, 3.209, 3.212, 3.252, 3.268, 3.287),
        "up": (5.482, 5.169, 4.891, 4.853, 4.306, 4.030, 3.682),
        "down": (-0.288, 0.070, 1.105, 1.106, 1.692, 2.144, 2.745),
    }.items()
}


def swaps(weights=None):
    return Quotes(TENORS, PAR_RATES, are_swaps=True, weights=weights or {})


def spot_rates(rates, adjusted=None):
    adjusted = None if adjusted is None else np.full(150, adjusted)
    return Quotes(MATURITIES, np.full(150, rates), adjusted_rates=adjusted)


def structure(quotes, rules="2026", when=YEAR_END, **market):
    chosen = rule_set(rules)
    return TermStructure(quotes, when, Market(**market), chosen.curve, chosen.market.interest)


def assert_rates(spot, expected, decimals=3):
    """`expected` is in % by maturity, and must be met to half a unit of its last decimal."""
    found = [100 * spot[maturity - 1] for maturity in expected]
    np.testing.assert_allclose(found, list(expected.values()), rtol=0, atol=0.5 * 10**-decimals)
