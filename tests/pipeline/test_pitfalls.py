"""Legitimate inputs that could give a misleading figure without a word."""

import unicodedata

import pytest

from tests.companies import NO_DEATHS, NO_TAX, STILL, Company, bond, holding
from tests.inline import close

SAVERS = [{"euro_reserve": 1000, "euro_loading": 0.01, "profit_share": 0.9}]


@pytest.fixture(scope="module")
def closing(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")

    def closing(assets=(), changes=None, lapses=0.05):
        changes = {**STILL, **NO_TAX, "esg.scenarios": 8, **(changes or {})}
        company = Company(SAVERS, [holding("cash", 1000), *assets], changes, lapses, NO_DEATHS)
        return close(company.write(tmp_path_factory.mktemp("closing")), home)

    return closing


def test_one_issuer_spelt_in_several_ways_is_one_name(closing):
    name = "Société Générale"
    spellings = (name, "SOCIETE  GENERALE", name.replace(" ", "\N{NO-BREAK SPACE}"), unicodedata.normalize("NFD", name))
    lines = [
        bond(25, "2030-12-31", kind="corporate", rating="BBB", issuer=each, portfolio="shareholder")
        for each in spellings
    ]
    assert closing(lines).metrics["scr.market.concentration.net"] == pytest.approx(0.27 * (100 - 1.5))


def test_a_written_off_bond_and_a_lower_case_currency_change_nothing(closing):
    extra = [bond(0, "2020-01-01", 0.05, nominal=100, kind="corporate", currency="eur"), holding("corporate", 0)]
    assert closing(extra).metrics == closing().metrics


def test_a_mass_lapse_makes_no_contract_less_liquid(closing):
    metrics = closing().metrics
    assert metrics["liquidity.liabilities_ratio"] == pytest.approx(0.5)
    assert metrics["liquidity.mass_lapse.liabilities_ratio"] == pytest.approx(0.5)
    assert metrics["liquidity.mass_lapse.stock_ratio"] < metrics["liquidity.stock_ratio"]


def test_a_short_horizon_is_warned_of_and_is_no_outflow(closing):
    short, long = (closing(changes={"esg.horizon": years}) for years in (1, 60))
    assert [any("esg.horizon" in text for text in run.warnings) for run in (short, long)] == [True, False]
    for name in ("liquidity.position", "liquidity.forced_sales"):
        assert short.metrics[name] == pytest.approx(long.metrics[name])


def test_a_treaty_priced_on_another_lapse_rate_than_the_books_is_warned_of(closing):
    runs = [closing(changes={"treaty.enabled": True}, lapses=rate) for rate in (0.28, 0.05)]
    assert [any("treaty.best_estimate_rate" in text for text in run.warnings) for run in runs] == [True, False]
