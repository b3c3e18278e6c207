from dataclasses import replace

import pytest

from bilan.alm.projection import value
from schemas.problems import ClosingError
from tests.companies import Company, holding

MIXED = Company(
    [{"euro_reserve": 100}], [holding("cash", 80), holding("equity_1", 20)], {"esg.scenarios": 1024}, lapses=0.05
)


def test_scenarios_that_make_money_from_nothing_fail_the_projection():
    position, scenarios = MIXED.position(), MIXED.scenarios()
    value(position, scenarios).check_leakage()
    drifting = replace(scenarios, equity=scenarios.equity * scenarios.price_index**0.25)  # half a point a year
    with pytest.raises(ClosingError, match="leaks"):
        value(position, drifting).check_leakage()
