import pytest

from bilan.curves.volatility_adjustment import notional_adjustment, own_adjustment, risk_correction, sensitivity_ratio
from bilan.readers.rules import rule_set
from schemas.settings import OwnAdjustment

RULE = rule_set("2027").own_adjustment


def test_the_adjustment_follows_the_sensitivity_ratio():
    spreads = OwnAdjustment(risk_corrected_spread=0.005)
    notional = notional_adjustment(spreads, RULE)
    assert notional == 0.0043  # 42.5 basis points
    assert sensitivity_ratio(12, 15, notional) == 0.8
    assert own_adjustment(spreads, 0.8, RULE) == 0.0034


@pytest.mark.parametrize(
    ("assets", "liabilities", "notional", "expected"),
    [(20, 15, 0.004, 1), (-1, 15, 0.004, 0), (12, 0, 0.004, 1), (12, -3, 0.004, 1), (-12, -15, -0.004, 0.8)],
)
def test_the_sensitivity_ratio_stays_within_0_and_1(assets, liabilities, notional, expected):
    assert sensitivity_ratio(assets, liabilities, notional) == expected


@pytest.mark.parametrize(
    ("spreads", "expected"),
    [
        ({"country_spread": 0.0125, "country_debt_share": 0.4}, 0.0034),  # under the trigger
        ({"country_spread": 0.0125, "country_debt_share": 0.6}, 0.0065),  # 85% of 40 + (125 - 52) / 2
        ({"country_spread": 0.0125}, 0.0096),  # 85% of 40 + 125 - 52
        ({"own_spread": 0.002}, 0.0017),
        ({"own_spread": 0.008, "country_spread": 0.0125}, 0.0036),  # 85% of 105% of 40, and no macro part
        ({"own_spread": 0.008, "country_spread": 0.0125, "risk_corrected_spread": 0.0}, 0),
    ],
)
def test_macro_adjustment_and_own_portfolio(spreads, expected):
    assert own_adjustment(OwnAdjustment(**{"risk_corrected_spread": 0.004} | spreads), 1.0, RULE) == expected


@pytest.mark.parametrize(
    ("kind", "spread", "average", "expected"),
    [
        ("other", 0.025, 0.01, 0.0105),
        ("government", 0.008, 0.005, 0.0021),
        ("other", 0.05, 0.01, 0.0125),
        ("government", 0.05, 0.005, 0.00325),
        ("other", -0.001, 0.01, 0),
    ],
)
def test_risk_correction(kind, spread, average, expected):
    assert risk_correction(spread, average, getattr(RULE, kind)) == pytest.approx(expected)
