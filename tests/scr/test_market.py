import numpy as np
import pytest

from bilan.scr.charges import Charge, combine
from bilan.scr.concentration import concentration_falls
from bilan.scr.market import equity_falls, symmetric_adjustment
from bilan.scr.spread import spread_falls, spread_stress
from schemas.classes import EQUITIES
from schemas.ratings import UNRATED
from tests.companies import bond, holding
from tests.scr.figures import RULES, RULES_2027, aggregated, assets_of, shown

MARKET = RULES.market


def combined(name, losses):
    return combine(name, {key: Charge(loss, loss) for key, loss in losses.items()}, MARKET.equity.correlation)["gross"]


def concentration(lines):
    assets = assets_of(lines)
    return {name: fall @ assets.market_value for name, fall in concentration_falls(assets, MARKET).items()}


@pytest.mark.parametrize(("level", "until_2027", "after"), [(118, 0.05, 0.05), (132, 0.10, 0.12), (70, -0.10, -0.13)])
def test_symmetric_adjustment(level, until_2027, after):
    assert symmetric_adjustment(level, 100, MARKET.equity) == pytest.approx(until_2027)
    assert symmetric_adjustment(level, 100, RULES_2027.market.equity) == pytest.approx(after)


def test_equity():
    lines = [holding(kind, value) for kind, value in zip(EQUITIES, (1000, 200, 100, 50), strict=True)]
    assets = assets_of([*lines, holding("equity_1", 100, strategic=True)])
    losses = {name: equity_falls(assets, name, 0.05, MARKET.equity) @ assets.market_value for name in EQUITIES}
    assert list(losses.values()) == pytest.approx([462, 108, 33.85, 20.3])
    assert combined("market.equity", losses) == shown(593.3857, 4)


@pytest.mark.parametrize(
    ("kind", "rating", "currency", "duration", "expected"),
    [
        ("corporate", "AA", "EUR", 12, 9.5),
        ("corporate", "BB", "EUR", 20, 46.5),
        ("corporate", "BB", "EUR", 21, 47.1),
        ("corporate", "B", "EUR", 99, 100),
        ("corporate", "", "EUR", 12, 25.9),
        ("corporate", "AAA/A/BB", "EUR", 5, 7),
        ("deposit", "A", "EUR", 2, 2.8),
        ("covered", "AAA", "EUR", 8, 5),
        ("covered", "AA", "EUR", 4, 3.6),
        ("covered", "A", "EUR", 8, 9.1),
        ("sovereign", "AA", "EUR", 12, 0),
        ("sovereign", "AA", "USD", 12, 9.5),
        ("other_sovereign", "A", "JPY", 12, 9.4),
        ("other_sovereign", "AA", "USD", 12, 0),
        ("other_sovereign", "A", "EUR", 12, 11.5),
        ("other_sovereign", "", "JPY", 12, 25.9),
    ],
)
def test_spread_stress_of_a_line(kind, rating, currency, duration, expected):
    """A zero-coupon priced at its nominal has no yield, so its modified duration is its maturity."""
    assets = assets_of([bond(100, f"{2024 + duration}-12-31", kind=kind, rating=rating, currency=currency)])
    assert 100 * spread_falls(assets, MARKET) == pytest.approx([expected])


def test_spread_stress_inside_a_band_and_at_its_cap():
    stress = spread_stress(np.array([3, 5]), np.array([7.5, 100]), MARKET.spread.corporate)
    assert stress == pytest.approx([0.1625, 1])


def test_spread_duration_is_modified_and_at_least_one():
    short = bond(100, "2025-05-26", kind="corporate", rating="AAA")
    at_par = bond(100, "2028-12-31", coupon=0.05, kind="corporate", rating="BBB")
    assert spread_falls(assets_of([short, at_par]), MARKET) == pytest.approx([0.009, 0.025 * (1 - 1.05**-4) / 0.05])


@pytest.mark.parametrize("name", ["corporate", "other_sovereign", "covered"])
def test_spread_stress_grows_with_duration_and_with_the_step(name):
    """The law's tables jump by no more than 0.1 point between bands, so a mistyped cell shows."""
    table, durations = getattr(MARKET.spread, name), np.arange(100, 3000) / 100
    rows = np.array([spread_stress(np.full(durations.size, step), durations, table) for step in range(len(table.base))])
    assert np.abs(np.diff(rows, axis=1)).max() < 0.0011
    assert (np.diff(rows[:UNRATED], axis=0) >= 0).all()


def test_concentration():
    losses = concentration(
        [
            holding("equity_1", 500, rating="A", issuer="First"),
            holding("equity_1", 250, rating="BBB", issuer="Second"),
            holding("property", 1200, issuer="Tower"),
            bond(4000, "2030-12-31", issuer="France"),
            holding("equity_1", 4050),
        ]
    )
    assert losses == pytest.approx({"issuer.first": 42, "issuer.second": 27, "building.tower": 24})
    assert combined("market.concentration", losses) == shown(55.3986, 4)


def test_concentration_by_kind_of_name():
    def line(kind, value, rating, issuer, **columns):
        return bond(value, "2030-12-31", kind=kind, rating=rating, issuer=issuer, **columns)

    losses = concentration(
        [
            line("corporate", 400, "AA", "Group"),
            holding("equity_1", 200, issuer="GROUP"),  # unrated counts as 5, so the mean step 2.33 is rounded up to 3
            line("covered", 2000, "AAA", "Bank"),
            line("corporate", 400, "A", "Bank"),
            line("other_sovereign", 1000, "A", "Japan", currency="JPY"),
            line("other_sovereign", 1000, "AA", "United States", currency="USD"),
            holding("equity_1", 5000),
            holding("cash", 5000, rating="BBB", issuer="Bank"),  # outside the base of 10,000
        ]
    )
    assert losses == pytest.approx(
        {
            "issuer.group": 0.27 * (600 - 150),
            "covered.bank": 0.12 * (2000 - 1500),
            "issuer.bank": 0.21 * (400 - 300),
            "government.japan": 0.12 * (1000 - 300),
        }
    )


@pytest.mark.parametrize(
    ("rules", "up", "expected"),
    [(RULES, True, 388.9730), (RULES_2027, True, 388.9730), (RULES, False, 437.3786), (RULES_2027, False, 428.7190)],
)
def test_market_aggregation(rules, up, expected):
    result = aggregated(rules, up=up, interest=100, equity=200, property=50, spread=150, concentration=20, currency=30)
    assert result["scr.market.gross"] == shown(expected, 4)
