"""Whole closings, through the standard formula, of books with switches and with annuities."""

import numpy as np
import pytest

from tests.alm.by_hand import company
from tests.alm.random_companies import random_company
from tests.alm.test_annuities import DEATHS, MEN, alive
from tests.companies import holding
from tests.inline import close

pytestmark = pytest.mark.slow
ANNUITY_TABLE = {"inputs.annuity_mortality": "mortality.csv"}


def test_a_book_of_level_annuities_bears_their_longevity_charge_and_no_other_life_charge(tmp_path):
    annuities = [{"annuity": 1e6, "reserve": 12e6, "policies": 100}]
    book = company([{}], [holding("cash", 12e6)], ANNUITY_TABLE, mortality=DEATHS, annuities=annuities)
    metrics = close(book.write(tmp_path / "book"), tmp_path / "home").metrics
    years = np.arange(1, 80)
    central, shocked = (1e6 * alive(years, rate) @ 1.03**-years for rate in (MEN, 0.8 * MEN))
    assert [metrics["be"], metrics["be.annuities"]] == pytest.approx([central, central])
    assert metrics["scr.life.longevity.net"] == metrics["scr.life.net"] == pytest.approx(shocked - central)
    assert metrics["statutory.reserves.euro"] == 12e6
    assert metrics["risk_margin"] > 5 * 0.06 * (shocked - central)


def test_every_option_at_once_closes_with_a_treaty(tmp_path):
    balances = {f"funds.{name}.accept_imbalance": True for name in ("general", "closed", "overdrawn")}
    changes = balances | {"inputs.annuity_mortality": "TH-TF-00-02", "treaty.enabled": True, "esg.scenarios": 256}
    book = random_company("annuities and variable coupons", changes)
    metrics = close(book.write(tmp_path / "book"), tmp_path / "home").metrics
    assert metrics["be"] + metrics["pvfp"] + metrics["pv_tax"] == pytest.approx(metrics["assets.projected"])
    assert metrics["be.unit_linked"] > metrics["assets.unit_linked"] > 0
    assert metrics["scr.life.longevity.net"] > 0


def test_unit_linked_business_alone_loses_the_margins_on_what_would_have_been_switched(tmp_path):
    point = {"euro_reserve": 1e6, "unit_linked_loading": 0.01}
    book = company([point], [holding("cash", 1e6)], {"behaviour.switching": {"law": "fixed", "rate": 0.2}})
    metrics = close(book.write(tmp_path / "book"), tmp_path / "home").metrics
    margins = metrics["switches"] - metrics["be.unit_linked"]
    assert margins > 0
    assert metrics["scr.life.lapse.mass.unit_linked"] == pytest.approx(0.4 * margins)
