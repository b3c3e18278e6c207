"""Explanations, contracts' values and templates on the books that the plain examples do not have."""

import numpy as np
import pytest

from tests.alm.by_hand import company
from tests.alm.random_companies import random_company
from tests.alm.test_annuities import DEATHS, MEN, alive
from tests.companies import holding
from tests.explaining.conftest import SMALL
from tests.explaining.test_explain import assert_explained

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", ["inflation", "switching", "multi-support", "eurocroissance", "annuities"])
def test_every_figure_is_explained_and_the_contracts_add_up(close, example, tmp_path, name):
    if name == "annuities":
        changes = {f"funds.{fund}.accept_imbalance": True for fund in ("general", "closed", "overdrawn")}
        changes |= {"inputs.annuity_mortality": "TH-TF-00-02", "esg.scenarios": 256}
        result = close(random_company("annuities and variable coupons", changes).write(tmp_path / "book"))
    else:
        result = close(example(name), SMALL)
    assert_explained(result)
    assert result.table("contracts")["be"].sum() == pytest.approx(result["be"], rel=1e-9)


def test_level_annuities_are_other_life_business_and_have_no_surrender_value(close, tmp_path):
    annuities = [{"annuity": 1e6, "reserve": 12e6, "policies": 100}]
    tables = {"inputs.annuity_mortality": "mortality.csv"}
    result = close(
        company([{}], [holding("cash", 12e6)], tables, mortality=DEATHS, annuities=annuities).write(tmp_path / "book")
    )
    years = np.arange(1, 80)
    value = 1e6 * alive(years, MEN) @ 1.03**-years
    cells = result.table("qrt").set_index(["template", "row_code", "column_code"])["value"]
    assert result["mcr.linear"] == pytest.approx(0.021 * value)
    assert cells["S.28.01", "R0240", "C0050"] == pytest.approx(value)
    assert [cells["S.12.01", row, "C0020"] for row in ("R0220", "R0300")] == pytest.approx([0, 0], abs=1e-3)


def test_expected_switches_bring_no_relief_on_money_that_is_guaranteed_today(close, tmp_path):
    """With no unit-linked loading or expense, what is switched in is worth just what is paid out of it later."""
    book = company([{"euro_reserve": 1e6, "profit_share": 1}], [holding("cash", 1e6)])
    result = close(book.write(tmp_path / "book"), {"behaviour.switching": {"law": "fixed", "rate": 0.2}})
    cells = result.table("qrt").set_index(["template", "row_code", "column_code"])["value"]
    assert result["be.unit_linked"] > 1e5
    assert result["scr.operational.provisions"] == pytest.approx(0.0045 * result["be"])
    assert [cells["S.02.01", "R0710", "C0010"], cells["S.28.01", "R0230", "C0050"]] == pytest.approx([0, 0], abs=1e-3)
    assert_explained(result)
