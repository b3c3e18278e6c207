"""From modules to the SCR, the MCR, the risk margin and own funds."""

import numpy as np
import pytest

from bilan.curves.curve import Curve
from bilan.scr.adjustments import deferred_tax_adjustment, technical_provisions_adjustment
from bilan.scr.aggregation import aggregate
from bilan.scr.operational import operational_charge, operational_risk
from bilan.scr.own_funds import Tiers, combined_mcr, eligible_for_mcr, eligible_for_scr, linear_mcr
from bilan.scr.risk_margin import ReferenceUndertaking, cost_by_duration, cost_of_capital
from bilan.scr.surplus_funds import surplus_funds
from schemas.metrics import BASES, LIFE_RISKS, MARKET_RISKS
from schemas.settings import Operational, OwnFunds
from tests.scr.figures import RULES, RULES_2027, aggregated, charges, shown

FLAT = Curve.flat(0.03)
BASIC = aggregated(equity=(200, 500), default=(25, 30), lapse=(110, 150))


def test_life_aggregation():
    risks = ("mortality", "longevity", "disability", "expense", "revision", "lapse", "catastrophe")
    charges = dict(zip(risks, (10, 20, 5, 30, 2, 100, 4), strict=True))
    assert aggregate(charges, RULES.life.correlation) == shown(127.8280, 4)


def test_basic_scr():
    assert (BASIC["bscr.gross"], BASIC["bscr.net"]) == shown((566.2597, 260), 4)


@pytest.mark.parametrize("rules", [RULES, RULES_2027], ids=lambda rules: rules.name)
def test_correlation_matrices_are_symmetric_and_positive_definite(rules):
    for correlation in (
        rules.market.correlation_up,
        rules.market.correlation_down,
        rules.life.correlation,
        rules.basic.correlation,
    ):
        matrix = np.array(correlation.matrix)
        assert (matrix == matrix.T).all()
        assert np.linalg.eigvalsh(matrix).min() > 0


@pytest.mark.parametrize("seed", range(6))
def test_the_allocation_is_each_charge_times_the_slope_of_the_basic_scr(seed):
    random, rules, up = np.random.default_rng(seed), (RULES, RULES_2027)[seed % 2], seed % 3 == 0
    names = {risk: f"market.{risk}" for risk in MARKET_RISKS} | {risk: f"life.{risk}" for risk in LIFE_RISKS}
    names["default"] = "default"
    charges = {risk: tuple(np.sort(random.uniform(0, 100, 2))) for risk in names}

    def scaled(risk=None, factor=1.0):
        changed = {risk: tuple(factor * amount for amount in charges[risk])} if risk else {}
        return aggregated(rules, up=up, intangible=10, **charges | changed)

    result = scaled()
    for basis in BASES:
        parts = {risk: result[f"allocation.{name}.{basis}"] for risk, name in names.items()}
        slopes = {
            risk: (scaled(risk, 1 + 1e-5)[f"bscr.{basis}"] - scaled(risk, 1 - 1e-5)[f"bscr.{basis}"]) / 2e-5
            for risk in names
        }
        assert parts == pytest.approx(slopes, abs=1e-6)
        assert sum(parts.values()) + 8 == pytest.approx(result[f"bscr.{basis}"])


def test_operational_risk():
    figures = BASIC | {"be.euro": 6000, "unit_linked_expenses": 8}
    result = operational_risk(figures, Operational(premiums=400, previous_premiums=300), RULES.operational)
    assert result == pytest.approx(
        {"scr.operational.premiums": 17.6, "scr.operational.provisions": 27, "scr.operational": 29}
    )


def test_the_cap_on_operational_risk_leaves_unit_linked_expenses_out():
    assert operational_charge(50, 27, 8, RULES.operational) == pytest.approx(15 + 2)


@pytest.mark.parametrize(
    ("fdb", "liability", "recoverable", "by_provisions", "by_tax", "scr"),
    [
        (400, 50, 0, -306.2597, -50, 239),
        (250, 50, 0, -250, -50, 295.2597),
        (-10, 0, 0, 0, 0, 595.2597),
        (400, 50, 10, -306.2597, -60, 229),
        (400, -4, 10, -306.2597, -6, 283),
        (400, 90, 0, -306.2597, -0.25825 * 289, 0.74175 * 289),
    ],
)
def test_adjustments(fdb, liability, recoverable, by_provisions, by_tax, scr):
    figures = BASIC | {"fdb": fdb, "scr.operational": 29, "deferred_tax": liability}
    figures |= technical_provisions_adjustment(figures)
    figures |= deferred_tax_adjustment(figures, 0.25825, recoverable)
    names = ("scr.adjustment.technical_provisions", "scr.adjustment.deferred_tax", "scr")
    assert [figures[name] for name in names] == shown([by_provisions, by_tax, scr], 4)


@pytest.mark.parametrize(("scr", "expected"), [(400, 149.45), (300, 135), (700, 175)])
def test_mcr(scr, expected):
    linear = linear_mcr(5000, 1000, 2000, 100, 500, RULES.mcr)
    assert linear == pytest.approx(149.45)
    assert combined_mcr(linear, scr, RULES.mcr) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("capital", "until_2027", "after"),
    [([100, 80, 60, 40, 20], 16.811713, 12.643481), ([100] * 30, 117.602648, 62.628279)],
)
def test_cost_of_capital(capital, until_2027, after):
    assert cost_of_capital(np.array(capital), FLAT, RULES.risk_margin) == shown(until_2027, 6)
    assert cost_of_capital(np.array(capital), FLAT, RULES_2027.risk_margin) == shown(after, 6)


def test_cost_of_capital_by_duration():
    assert cost_by_duration(100, 8, FLAT, RULES.risk_margin) == shown(46.601942, 6)


def test_tier_limits():
    available = Tiers(300, 100, 150, 80)
    assert eligible_for_scr(available, 400, RULES.tiers) == (300, 75, 175, 25)
    assert eligible_for_mcr(available, 150, RULES.tiers) == (300, 75, 30, 0)
    assert eligible_for_scr(Tiers(-20, 100, 0, 80), 400, RULES.tiers) == (-20, 0, 100, 60)


@pytest.mark.parametrize(
    ("method", "fdb", "committed", "expected"),
    [("simplified", 100, 0, 52.5645), ("simplified", 40, 0, 40), ("flat", 100, 20, 35), ("flat", 100, 90, 0)],
)
def test_surplus_funds(method, fdb, committed, expected):
    benefits = np.array([9.0] * 8 + [5, 3, 2])
    figures = {"statutory.ppb_not_due": 70, "run_off.euro_benefits": benefits, "be": 900, "be.euro": 800, "fdb": fdb}
    figures["be.certainty_equivalent"] = 850
    settings = OwnFunds(surplus_funds=method, ppb_committed=committed)
    assert surplus_funds(figures, settings, FLAT, RULES.surplus_funds) == shown(
        {
            "surplus_funds": expected,
            **{name: figures[name] - expected for name in ("be", "be.euro", "be.certainty_equivalent", "fdb")},
        },
        4,
    )


def test_each_charge_of_the_reference_undertaking_runs_off_with_its_own_driver():
    left = {"deaths": 0.9, "expenses": 0.8, "reserves": 0.5, "be.euro": 0.6, "unit_linked_reserves": 0.25, "fdb": 0.1}
    left["longevity"] = 0.7
    figures = charges(mortality=10, expense=20, lapse=(40, 100))
    figures |= {f"run_off.{driver}": 1000 * np.array([1, share]) for driver, share in left.items()}
    figures |= {"scr.default.transferred": 7, "be.euro": 1000, "unit_linked_expenses": 8, "fdb": 50}
    undertaking = ReferenceUndertaking(
        FLAT, Operational(premiums=900), RULES.life, RULES.basic, RULES.operational, RULES.risk_margin
    )
    # After a year there are no premiums or receivables, and only 5 of discretionary benefits are left to absorb losses.
    gross = (9**2 + 16**2 + 50**2 + 2 * 0.25 * 9 * 16 + 2 * 0.5 * 16 * 50) ** 0.5
    assert undertaking.capital(figures, 1) == pytest.approx(gross - 5 + 0.0045 * 600 + 0.25 * 2)
