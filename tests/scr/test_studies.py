"""The aggregations that two published studies of French savings insurers allow to be redone, to the euro.

Their inputs are printed to the euro, so a result may be one euro off.
"""

import pytest

from bilan.scr.adjustments import deferred_tax_adjustment
from bilan.scr.default import Exposure, type_1_charge
from bilan.scr.operational import operational_risk
from schemas.settings import Operational
from tests.scr.figures import RULES, aggregated, shown


@pytest.mark.parametrize(
    ("market", "life", "bscr", "operational", "tax", "scr"),
    [
        (3_212_976, 1_956_595, 4_164_430, 386_732, 134_417, 4_416_745),
        (4_056_025, 2_058_544, 4_992_005, 380_011, 830_578, 4_541_438),
    ],
    ids=["resilient", "constrained"],
)
def test_the_mass_lapse_study(market, life, bscr, operational, tax, scr):
    figures = aggregated(equity=market, default=18_345, lapse=life)
    assert figures["bscr.gross"] == pytest.approx(bscr, abs=1)
    figures |= {"scr.adjustment.technical_provisions": 0, "scr.operational": operational, "deferred_tax": tax}
    assert deferred_tax_adjustment(figures, 0.25825, 0)["scr"] == pytest.approx(scr, abs=1)


def test_the_default_risk_of_the_mass_lapse_study():
    cash = Exposure("Bank", 1_367_400, RULES.default.probability[0])
    assert type_1_charge([cash], RULES.default) == shown(18_345, 0)


@pytest.mark.parametrize(
    ("be", "bscr", "scr"),
    [
        (49_003_786, 1_463_505, 1_684_023),
        (49_068_535, 1_455_780, 1_676_588),
        (48_997_238, 1_472_013, 1_692_501),
        (46_710_266, 1_982_430, 2_192_626),
        (52_538_132, 1_039_411, 1_275_833),
        (46_737_038, 1_966_644, 2_176_961),
        (46_684_159, 1_997_790, 2_207_869),
        (52_493_078, 1_045_039, 1_281_258),
        (52_584_442, 1_033_666, 1_270_296),
    ],
)
def test_operational_risk_in_the_inflation_study(be, bscr, scr):
    figures = {"bscr.gross": bscr, "be.euro": be, "unit_linked_expenses": 0}
    charge = operational_risk(figures, Operational(), RULES.operational)["scr.operational"]
    assert round(charge) == pytest.approx(scr - bscr, abs=1)


def test_the_euler_allocation_of_the_inflation_study():
    result = aggregated(
        equity=802_300, property=128_700, interest=303_000, spread=250_400, lapse=403_100, expense=69_900
    )
    modules = [result[f"{name}.gross"] for name in ("scr.market", "scr.life", "bscr")]
    assert modules == shown([1_288_866, 442_213, 1_463_457], 0)
    risks = ("market.equity", "market.property", "market.interest", "market.spread", "life.lapse", "life.expense")
    shares = [100 * result[f"allocation.{risk}.gross"] / result["bscr.gross"] for risk in risks]
    assert shares == shown([50.36, 6.57, 13.73, 13.56, 14.25, 1.53], 2)
