from pathlib import Path

import pytest

from flows.cli.main import run
from schemas.metrics import LIFE_RISKS, MARKET_RISKS
from tests.scr import by_hand

EXPECTED = by_hand.closing()
RATIOS = {
    "solvency_ratio": EXPECTED["own_funds"] / EXPECTED["scr"],
    "mcr_ratio": EXPECTED["own_funds.mcr"] / EXPECTED["mcr"],
}


@pytest.fixture(scope="module")
def metrics(close, tmp_path_factory):
    folder = tmp_path_factory.mktemp("by_hand")
    assert run(["init", str(folder), "--example", "by-hand"]) == 0
    return close(folder).metrics


def test_the_closing_equals_the_arithmetic_to_the_cent(metrics):
    euros = {name: 1000 * amount for name, amount in EXPECTED.items()}
    assert {name: metrics[name] for name in euros} == pytest.approx(euros, rel=0, abs=0.005)
    assert {name: metrics[name] for name in RATIOS} == pytest.approx(RATIOS, rel=1e-9)


def test_the_page_shows_the_same_figures():
    page = (Path(__file__).parents[2] / "docs" / "worked-example.md").read_text(encoding="utf-8")
    shown = [f"{abs(amount):,.1f}".removesuffix(".0") for amount in EXPECTED.values()]
    assert [text for text in (*shown, *(f"{ratio:.1%}" for ratio in RATIOS.values())) if text not in page] == []


def test_the_euler_allocation_adds_up_to_the_scr(metrics):
    risks = ["default", *(f"market.{risk}" for risk in MARKET_RISKS), *(f"life.{risk}" for risk in LIFE_RISKS)]
    outside = ("intangible", "operational", "adjustment.technical_provisions", "adjustment.deferred_tax")
    total = sum(metrics[f"allocation.{risk}.gross"] for risk in risks) + sum(metrics[f"scr.{name}"] for name in outside)
    assert total == pytest.approx(1000 * EXPECTED["scr"])
