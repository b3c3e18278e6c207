"""What must hold of any company, whatever its figures."""

import functools
import random

import numpy as np
import pytest

from bilan.alm.assets import Assets
from bilan.alm.book import Book
from bilan.alm.position import Assumptions, Position
from bilan.alm.projection import project, value
from bilan.alm.shock import Shock
from bilan.curves.curve import Curve
from bilan.curves.term_structure import Curves
from bilan.esg.calibration import calibrate
from bilan.esg.generator import generate
from bilan.examples.folders import write_example
from bilan.readers.folder import Folder, read_input
from bilan.readers.rules import rule_set
from bilan.scr.life import life_shocks
from bilan.scr.market import market_shocks
from schemas.accounts import BENEFITS, EXPENSES, INFLOWS, LINES, PPB_VINTAGES, RATES
from tests.alm.random_companies import LAWS, eiopa_shock, random_company, random_inputs

TOLERANCE = 1e-9
ROUNDING = 1e-13
RULES = rule_set("2026")
EVERYTHING = "annuities and variable coupons"
ONE_LAW = [pytest.param(name, marks=pytest.mark.slow) for name in LAWS if name != "every law"]
SEEDS = (*range(6), *ONE_LAW, "every law", EVERYTHING)
FEW_SEEDS = (0, 1, "every law", EVERYTHING)
SHOCKS = {
    "central": Shock(),
    "mass lapse": Shock(instant_lapse=0.4),
    "first-year mass lapse": Shock(first_year_lapse=0.4),
    "mass lapse as rates rise": Shock(curve=Curve.flat(0.07), instant_lapse=0.9),
}
SITUATIONS = (*SHOCKS, "eiopa-2024")


@functools.cache
def opened(seed, merge=True):
    company = random_company(seed)
    return company.position(merge), company.scenarios()


def shocked(seed, shock, merge=True):
    position = opened(seed, merge)[0]
    if shock == "eiopa-2024":
        return eiopa_shock(position, Curve(position.curve.spot + 0.0168)).apply(position)
    return SHOCKS[shock].apply(position)


@functools.cache
def projected(seed, shock="central", merge=True):
    return project(shocked(seed, shock, merge), opened(seed, merge)[1])


def size(projection):
    return projection.valuation.assets["euro"] + projection.valuation.assets["unit_linked"]


def assert_close(found, expected, tolerance):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance, equal_nan=False)


def assert_same_values(found, expected, scale=1):
    tolerance = TOLERANCE * scale * sum(expected.assets.values())
    for name, values in expected.present_values.items():
        assert_close(found.present_values[name], scale * values, tolerance)


def assert_same_accounts(found, expected, scale=1):
    assert_same_values(found.valuation, expected.valuation, scale)
    in_force = expected.accounts.line("reserves") > 0
    for name in LINES:
        mine, theirs = found.accounts.line(name), expected.accounts.line(name)
        if name in RATES:
            assert_close(mine[in_force], theirs[in_force], TOLERANCE)
        else:
            assert_close(mine, scale * theirs, TOLERANCE * (theirs.max() if name == "policies" else size(expected)))


@pytest.mark.parametrize("shock", SITUATIONS)
@pytest.mark.parametrize("seed", SEEDS)
def test_book_assets_equal_liabilities(seed, shock):
    projection = projected(seed, shock)
    liabilities = projection.accounts.line(
        "reserves", "annuity_reserves", "ppb", "capitalisation_reserve", "pre", "surplus", "debt"
    )
    assert_close(projection.accounts.line("book_assets"), liabilities, TOLERANCE * size(projection))


@pytest.mark.parametrize("shock", SITUATIONS)
@pytest.mark.parametrize("seed", SEEDS)
def test_cash_in_equals_cash_out(seed, shock):
    projection = projected(seed, shock)
    line = projection.accounts.line
    net = line(*INFLOWS, "sales") - line(*BENEFITS, *EXPENSES, "purchases", "instant_lapses", "distribution")
    net += line("repo_proceeds", "switches_in") - line("repo_repayments", "repo_interest", "switches_out")
    assert_close(np.diff(line("cash"), axis=1), net[:, 1:], TOLERANCE * size(projection))
    assert_close(line("market_assets")[:, -1], 0, TOLERANCE * size(projection))


@pytest.mark.parametrize("shock", SITUATIONS)
@pytest.mark.parametrize("seed", SEEDS)
def test_repos_last_a_year_and_pledged_bonds_are_not_sold(seed, shock):
    projection, terms = projected(seed, shock), opened(seed)[0].assumptions.repo
    line, tolerance = projection.accounts.line, TOLERANCE * size(projection)
    assert_close(np.diff(line("debt"), axis=1), (line("repo_proceeds") - line("repo_repayments"))[:, 1:], tolerance)
    assert_close(line("repo_repayments")[:, 2:], line("debt")[:, 1:-1], tolerance)
    assert_close(terms.advance_rate * line("pledged"), line("debt"), tolerance)
    assert (line("sovereign") >= line("pledged") - tolerance).all()
    assert not line("debt")[:, -1].any()
    assert line("repo_proceeds").any() == terms.enabled


@pytest.mark.parametrize("seed", [0, 1])
def test_the_stress_draws_a_repo_at_the_closing_date_and_later(seed):
    line = projected(seed, "eiopa-2024").accounts.line
    assert line("repo_repayments")[:, 1].any()
    assert line("repo_proceeds")[:, 2:].any()


@pytest.mark.parametrize("start", ["central", "eiopa-2024"])
@pytest.mark.parametrize(("seed", "timing"), [(0, "instant"), (7, "first_year"), (EVERYTHING, "instant")])
def test_nothing_leaks_on_the_forward_curve_under_any_shock(seed, timing, start):
    position, scenarios = shocked(seed, start), opened(seed)[1]
    curves = Curves(position.curve, Curve(position.curve.spot + 0.02), Curve(position.curve.spot - 0.015))
    shocks = market_shocks(position.assets, curves, 0.03, RULES.market)
    shocks |= life_shocks(position, projected(seed, start).contracts, timing, RULES.life)
    assert {name.split(".")[1] for name in shocks} >= {
        *("interest", "equity", "property", "spread", "concentration", "currency"),
        *("mortality", "longevity", "catastrophe", "expense", "lapse"),
    }
    for name, shock in (SHOCKS | shocks).items():
        valuation = value(shock.apply(position), scenarios.certainty_equivalent())
        paid = sum(row[0] for kind, row in valuation.present_values.items() if "guaranteed" not in kind)
        assert paid == pytest.approx(valuation.assets["euro"] + valuation.assets["unit_linked"], rel=TOLERANCE), name
        assert abs(valuation.figures()["leakage"].value) < TOLERANCE, name


@pytest.mark.parametrize("example", ["resilient", "constrained"])
def test_the_examples_leak_under_a_thousandth(example, tmp_path):
    write_example(example, tmp_path)
    folder = Folder.open(tmp_path)
    settings, read = (
        folder.settings.valid(),
        {kind: read_input(kind, file).valid() for kind, file in folder.sources.items()},
    )
    curve, esg = Curve.through(read["curve"].maturities, read["curve"].rates), settings.esg
    book = Book.build(read["model_points"], read["lapses"], read["mortality"], esg.horizon)
    assets = Assets.build(read["assets"], settings.date, settings.unit_linked, book.unit_reserves())
    scenarios = generate(calibrate(curve, None, esg).model, curve, 1024, esg.seed, assets.price_maturities())
    position = Position.open(book, assets, curve, Assumptions.of(settings, RULES))
    assert abs(value(position, scenarios).figures()["leakage"].value) < 0.001


@pytest.mark.parametrize("seed", SEEDS)
def test_other_companies_leak_under_a_thousandth_or_three_standard_errors(seed):
    scenarios = random_company(seed, {"esg.scenarios": 1024}).scenarios()
    leakage = value(opened(seed)[0], scenarios).figures()["leakage"]
    assert abs(leakage.value) < max(0.001, 3 * leakage.standard_error)


@pytest.mark.parametrize("shock", ["central", "first-year mass lapse", "eiopa-2024"])
@pytest.mark.parametrize("seed", SEEDS[:-1])
def test_bonuses_and_the_change_in_the_ppb_meet_the_legal_minimum(seed, shock):
    projection = projected(seed, shock)
    line, rounding = lambda *names: projection.accounts.line(*names)[:-1], ROUNDING * size(projection)
    technical, interest = line("loadings") - line("administration_expenses"), line("guaranteed_interest", "loadings")
    debit, ever_due = np.array([[fund.debit_balance] for fund in opened(seed)[0].funds.values()]), False
    for year in range(1, technical.shape[1]):
        financial = line("asset_yield")[:, year] * (
            line("reserves", "ppb")[:, year - 1] - line("instant_lapses")[:, year]
        )
        balance = technical[:, year] - 0.1 * np.maximum(technical[:, year], 0) + 0.85 * financial - debit
        debit, minimum = np.maximum(-balance, 0), np.maximum(balance - interest[:, year], 0)
        # Winding up pays the PPB out with the final benefits.
        shared = line("bonuses", "ppb", "final_benefits")[:, year] - line("ppb")[:, year - 1]
        assert (shared >= minimum - rounding).all()
        assert_close(line("legal_minimum")[:, year], minimum, rounding)
        ever_due |= (minimum > 0).any()
    assert ever_due
    assert (line("profit_sharing") >= line("legal_minimum")).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_no_vintage_outlives_eight_years(seed):
    """The PPB is never more than what was charged, or brought forward, in the last eight years."""
    projection = projected(seed)
    for row, fund in enumerate(opened(seed)[0].funds.values()):
        ppb, charges = (projection.accounts.line(name)[row] for name in ("ppb", "profit_sharing"))
        vintages = np.concatenate([np.outer(fund.ppb, np.ones(ppb.shape[1])), charges[1:]])
        for year, balance in enumerate(ppb):
            assert (balance <= vintages[year : year + PPB_VINTAGES].sum(axis=0) + ROUNDING * size(projection)).all()
        assert (ppb >= 0).all()


def scaled(row, factor, *names):
    return row | {name: factor * row[name] for name in names if name in row}


POINT_AMOUNTS = ("policies", "euro_reserve", "unit_linked_reserve")
ANNUITY_AMOUNTS = ("policies", "annuity", "reserve")
ASSET_AMOUNTS = ("market_value", "book_value", "nominal")


@pytest.mark.parametrize("seed", FEW_SEEDS)
def test_doubling_every_amount_doubles_every_amount_and_changes_no_rate(seed):
    inputs = random_inputs(seed)
    funds = {
        name: scaled(fund, 2, "capitalisation_reserve", "pre") | {"ppb": [2 * vintage for vintage in fund["ppb"]]}
        for name, fund in inputs["changes"]["funds"].items()
    }
    double = random_company(
        seed,
        {key: 2 * amount for key, amount in inputs["changes"].items() if key.endswith("debit_balance")}
        | {key: {"equity": 2 * by["equity"]} for key, by in inputs["changes"].items() if key.endswith("impairments")}
        | {"funds": funds, "tax.opening_losses": 2 * inputs["changes"]["tax.opening_losses"]},
        points=[scaled(point, 2, *POINT_AMOUNTS) for point in inputs["points"]],
        assets=[scaled(line, 2, *ASSET_AMOUNTS) for line in inputs["assets"]],
        annuities=[scaled(row, 2, *ANNUITY_AMOUNTS) for row in inputs.get("annuities", ())],
    )
    law = RULES.accounting.model_copy(update={"loss_allowance": 2 * RULES.accounting.loss_allowance})
    position = double.position(rules=RULES.model_copy(update={"accounting": law}))
    assert_same_accounts(project(position, opened(seed)[1]), projected(seed), scale=2)


@pytest.mark.parametrize(
    ("seed", "table"),
    [*((seed, table) for seed in FEW_SEEDS for table in ("points", "assets")), (EVERYTHING, "annuities")],
)
def test_splitting_rows_changes_nothing(seed, table):
    amounts = (*POINT_AMOUNTS, *ASSET_AMOUNTS, "annuity", "reserve")
    rows = [scaled(row, part, *amounts) for row in random_inputs(seed)[table] for part in (0.3, 0.7)]
    assert_same_accounts(project(random_company(seed, **{table: rows}).position(), opened(seed)[1]), projected(seed))


@pytest.mark.parametrize("seed", FEW_SEEDS)
def test_reordering_rows_changes_nothing(seed):
    inputs, draw = random_inputs(seed), random.Random(seed)
    tables = {
        name: draw.sample(inputs[name], len(inputs[name])) for name in sorted(inputs.keys() - {"curve", "changes"})
    }
    assert_same_accounts(project(random_company(seed, **tables).position(), opened(seed)[1]), projected(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_merging_changes_nothing(seed):
    assert len(opened(seed)[0].book.cohorts) < len(opened(seed, merge=False)[0].book.cohorts)
    assert_same_accounts(projected(seed, merge=False), projected(seed))


@pytest.mark.parametrize(("seed", "timing"), [(0, "instant"), (7, "first_year"), (EVERYTHING, "instant")])
def test_merging_changes_no_life_shock(seed, timing):
    (merged, scenarios), (apart, _) = opened(seed), opened(seed, merge=False)
    shocks = life_shocks(merged, projected(seed).contracts, timing, RULES.life)
    shocks_apart = life_shocks(apart, projected(seed, merge=False).contracts, timing, RULES.life)
    assert len(shocks) == 7
    for name, shock in shocks.items():
        assert np.array_equal(shock.contracts, shocks_apart[name].contracts)
        assert_same_values(value(shock.apply(merged), scenarios), value(shocks_apart[name].apply(apart), scenarios))


@pytest.mark.parametrize(("seed", "threads"), [(1, 2), (1, 3), (1, 7), ("corridor", 2), (EVERYTHING, 3)])
def test_threads_change_no_bit(seed, threads):
    position, scenarios = opened(seed)[0], random_company(seed, {"esg.scenarios": 300}).scenarios()
    one, many = project(position, scenarios, 1), project(position, scenarios, threads)
    assert one.accounts.values.tobytes() == many.accounts.values.tobytes()
    assert np.array_equal(*(each.contracts.best_estimates(position.book) for each in (one, many)))
    for name, values in value(position, scenarios, threads).present_values.items():
        assert values.tobytes() == one.valuation.present_values[name].tobytes()


@pytest.mark.parametrize("shock", SITUATIONS)
@pytest.mark.parametrize("seed", [*SEEDS[:4], *SEEDS[6:]])
def test_contracts_add_up_to_the_raw_best_estimate_and_equal_the_unmerged_ones(seed, shock):
    merged, apart = (
        projected(seed, shock, merge).contracts.best_estimates(shocked(seed, shock, merge).book)
        for merge in (True, False)
    )
    values, annuities = projected(seed, shock).valuation.present_values, projected(seed, shock).contracts.annuities
    for support, contracts in zip(("euro", "unit_linked"), merged, strict=True):
        raw = (values[f"{support}.benefits"] + values[f"{support}.expenses"]).mean()
        raw -= annuities.sum() if annuities is not None and support == "euro" else 0
        assert contracts.sum() == pytest.approx(raw, rel=TOLERANCE)
    np.testing.assert_allclose(merged, apart, rtol=TOLERANCE, equal_nan=False)


def test_writing_out_the_default_expected_rate_changes_no_interest_shock():
    """Last year's expected rate is a past fact, like last year's credited rate, so no shock moves it."""
    position, scenarios = opened(0)
    assert random_company(0).settings.behaviour.opening_expected_rate is None
    stated = random_company(0, {"behaviour.opening_expected_rate": float(position.curve.spot[9])}).position()
    for shock in (Shock(), Shock(curve=Curve(position.curve.spot + 0.02))):
        assert_same_values(value(shock.apply(position), scenarios), value(shock.apply(stated), scenarios))
