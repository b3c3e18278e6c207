"""Single rules of French accounting and of lapse behaviour, on figures small enough to check by hand."""

import numba
import numpy as np
import pytest

from bilan.alm import bonds
from bilan.alm.kernel.layout import ACCOUNTS, EQUITY, FUND_STATE, TERMS
from bilan.alm.kernel.provisions import impair, move_pre
from bilan.alm.shock import Shock
from bilan.curves.curve import Curve
from bilan.readers.rules import rule_set
from tests.alm.by_hand import company, lines
from tests.companies import bond, holding

RULES = rule_set("2026")


@pytest.mark.parametrize(("base", "up", "down"), [(0.04, 0.06, 0.02), (0.6, 0.9, 0.4), (0.8, 1.0, 0.6)])
def test_lapse_shocks_are_capped_at_everybody_and_at_twenty_points(base, up, down):
    book, rule = (
        company([{"euro_reserve": 100, "unit_linked_reserve": 100}], [holding("cash", 100)], lapses=base),
        RULES.life,
    )
    assert lines(book, Shock(lapse_factor=rule.lapse_up))("lapse_rate")[:, 1] == pytest.approx(up)
    lowered = lines(book, Shock(lapse_factor=rule.lapse_down, lapse_limit=rule.lapse_down_limit))
    assert lowered("lapse_rate")[:, 1:] == pytest.approx(down)


GAPS = (-7, -6, -5, -3, -1.5, 0, 1.5, 2, 4, 5)
EXTRA_LAPSES = {
    "upper": (40, 40, 40, 30, 15, 0, -2 / 3, -4 / 3, -4, -4),
    "mid": (30, 30, 30, 15, 3.75, 0, -1.25, -2.5, -5, -5),
    "lower": (20, 20, 15, 5, 0, 0, -3, -6, -6, -6),
    "none": (0,) * len(GAPS),
}


@pytest.mark.parametrize("law", EXTRA_LAPSES)
def test_the_dynamic_lapse_laws(law):
    """One fund for each gap, in points. Unit-linked reserves do not react."""
    funds = {f"fund_{index}": {"last_credited_rate": 0.08 + gap / 100} for index, gap in enumerate(GAPS)}
    book = company(
        [{"euro_reserve": 100, "unit_linked_reserve": 100, "fund": name} for name in funds],
        [holding("cash", 100, portfolio=name) for name in funds],
        {"funds": funds, "behaviour": {"dynamic_lapse": law, "opening_expected_rate": 0.08}},
        lapses=0.1,
    )
    assert 100 * lines(book)("lapse_rate")[:, 1] - 10 == pytest.approx([*EXTRA_LAPSES[law], 0], abs=1e-10)


def legal_account(expenses, curve):
    """On 10,000, loadings are 40 and interest credited, loadings included, is 100."""
    point = {"euro_reserve": 10_000, "guaranteed_rate": 0.006, "euro_loading": 0.004, "profit_share": 0}
    book = company([point], [holding("cash", 10_000)], {"expenses.on_reserves": expenses / 10_000}, curve=curve)
    return lines(book)("legal_minimum")[0]


@pytest.mark.parametrize(("financial", "technical", "minimum"), [(300, 40, 191), (300, -40, 115), (20, -40, 0)])
def test_the_legal_minimum(financial, technical, minimum):
    assert legal_account(40 - technical, financial / 10_000)[1] == pytest.approx(minimum)


def test_a_debit_balance_is_carried_forward():
    curve = Curve.through([1, 2], [0.002, (1.002 * 1.05) ** 0.5 - 1])
    assert legal_account(80, curve)[2] == pytest.approx(10_060 * (0.85 * 0.05 - 0.004 - 0.01) - 23)


@pytest.mark.parametrize(("wanted", "released"), [(2, [5, 0, 10, 0, 0, 0, 0, 20]), (12, [12, 0, 3, 0, 0, 0, 0, 20])])
def test_the_ppb_is_released_oldest_first_and_within_eight_years(wanted, released):
    ppb = {"funds.general.ppb": [5, 0, 10, 0, 0, 0, 0, 20]}
    book = company([{"euro_reserve": 1000}], [holding("cash", 1035)], ppb, curve=0.0)
    line = lines(book, year_one_prices={10: (1 + wanted / 1000) ** -10})
    assert line("bonuses")[0, 1:9] == pytest.approx(released, abs=1e-9)
    assert line("ppb")[0, 1:9] == pytest.approx(35 - np.cumsum(released), abs=1e-9)


def test_a_new_vintage_is_paid_in_its_eighth_year():
    """The legal minimum of year 1 is set aside, since nothing is promised or expected."""
    curve = Curve(1.04 ** (1 / np.arange(1, 151)) - 1)
    line = lines(company([{"euro_reserve": 1000, "profit_share": 0}], [holding("cash", 1000)], curve=curve))
    assert line("ppb")[0, 1:10] == pytest.approx([34] * 8 + [0], abs=1e-9)
    assert line("bonuses")[0, 1:10] == pytest.approx([0] * 8 + [34], abs=1e-9)


def test_a_premium_is_amortised_at_the_purchase_yield():
    book = company([{"euro_reserve": 105}], [bond(100, "2029-12-31", 0.04, book=105)], curve=0.04)
    assets = book.position().assets
    assert np.expm1(assets.flows.yields(assets.book_value)[0][0]) == pytest.approx(0.0291100, abs=5e-8)
    assert lines(book)("bond_income")[0, 1] == pytest.approx(3.05655, abs=5e-6)
    _, book_values = bonds.ladder(assets.flows, assets.market_value, assets.book_value, book.curve, 7)
    assert book_values[1] == pytest.approx(104.05655, abs=5e-6)


@pytest.mark.parametrize(("gain", "capitalised", "income", "closing"), [(8, 8, 0, 16), (-30, -10, -20, 2.5)])
def test_the_capitalisation_reserve_moves_after_tax(gain, capitalised, income, closing):
    changes = {"funds.general": {"capitalisation_reserve": 10, "target_mix": {"cash": 1.0}}, "tax.rate": 0.25}
    book = company([{"euro_reserve": 90}], [bond(100, "2029-12-31")], changes, curve=0.0)
    line = lines(book, year_one_prices={4: 1 + gain / 100})
    found = [line(name)[0, 1] for name in ("bond_gains", "capitalised", "investment_income", "capitalisation_reserve")]
    assert found == pytest.approx([gain, capitalised, income, closing], abs=1e-9)


@numba.njit
def _provide(fund, terms, accounts):
    impair(fund[0], terms[0], accounts[0])
    move_pre(fund[0], terms[0], accounts[0])


def provisions(cost, market_values):
    """Impairments and PRE on equities that are never traded, which a projection's rebalancing would not allow."""
    fund, terms, accounts = (np.zeros(1, layout) for layout in (FUND_STATE, TERMS, ACCOUNTS))
    terms["impairment_threshold"], terms["pre_share"] = (
        RULES.accounting.impairment_threshold,
        RULES.accounting.pre_share,
    )
    fund["book"][0, EQUITY], history = cost, []
    for market_value in market_values:
        fund["value"][0, EQUITY] = market_value
        _provide(fund, terms, accounts)
        history.append((fund["impairment"][0, 0], fund["pre"][0, 0]))
    return np.transpose(history)


def test_an_impairment_lasts_while_the_value_is_under_four_fifths_of_cost():
    assert provisions(100, [85, 75, 90, 80])[0] == pytest.approx([0, 25, 0, 0])


def test_the_pre_builds_by_thirds_and_never_passes_the_loss():
    assert provisions(1000, [910, 910, 955, 1000])[1] == pytest.approx([30, 60, 45, 0])


def test_social_levies_come_out_of_the_interest_credited():
    point = {"euro_reserve": 100_000, "profit_share": 1.0}
    line = lines(company([point], [holding("cash", 100_000)], {"tax.social_levies": 0.172}, curve=0.01))
    assert (line("levies")[0, 1], line("reserves")[0, 1]) == pytest.approx((172, 100_828))


def test_past_losses_absorb_a_million_and_half_of_the_rest():
    point = {"unit_linked_reserve": 500e6, "unit_linked_loading": 0.01}
    line = lines(company([point], [], {"tax.rate": 0.25, "tax.opening_losses": 10e6}, curve=0.0))
    profits = 5 * 0.99 ** np.arange(5)
    losses_used = [3, 2.975, 2.95025, 1.07475, 0]
    assert line("tax")[-1, 1:6] == pytest.approx(0.25e6 * (profits - losses_used))
