"""Whole closings with a eurocroissance fund, alone and beside other business, and the designs that are refused."""

import math
from pathlib import Path

import pytest

from bilan.campaigns.cases import CaseResult
from bilan.estimates import prefixed
from bilan.readers.campaign import read_campaign
from bilan.readers.folder import Folder
from bilan.readers.source import DATA
from bilan.readers.validation import validate_folder
from bilan.report.board import guarantee_levels
from bilan.report.board.closing import closing_report
from bilan.report.board.document import Table
from bilan.store.home import Home
from flows import api
from schemas.problems import errors
from tests.companies import Company, bond, holding
from tests.eurocroissance.funds import NAME, Diversified, contract, pockets

EXAMPLE = Path(DATA / "examples" / "eurocroissance")
FUND = {"asset_fee": 0.01, "levy": 0.1, "allocation": "fixed", "collective_provision": 2e5}
POINTS = [contract(6e6, 8, premium=7.5e6, policies=100), contract(4e6, 10, premium=5e6, policies=80, age=70)]
ASSETS = pockets(7e6, 3.2e6)
OTHER_POINTS = [
    {"euro_reserve": 2e7, "unit_linked_reserve": 1e7, "guaranteed_rate": 0.02, "unit_linked_loading": 0.008}
]
OTHER_ASSETS = [
    bond(1.6e7, "2025-12-31", 0.03),
    holding("property", 4e6, currency="USD"),
    holding("cash", 6e6, portfolio="shareholder"),
]
COMMON = {"funds.general": {}, "esg.scenarios": 64, "expenses.per_policy": 20}
MIXED = Diversified(POINTS + OTHER_POINTS, ASSETS + OTHER_ASSETS, FUND, COMMON, lapses=0.05)
ALONE = Diversified(POINTS, ASSETS, FUND, {"expenses.per_policy": 20}, lapses=0.05)
WITHOUT = Company(OTHER_POINTS, OTHER_ASSETS, COMMON, lapses=0.05)


def after_absorption(closed):
    return closed["bscr.gross"] + closed["scr.adjustment.technical_provisions"]


def test_three_kinds_of_business_give_one_balance_sheet_and_one_scr(close):
    mixed, alone, without = close(MIXED), close(ALONE), close(WITHOUT)
    mixed.check(
        {name: alone[name] + without[name] for name in ("assets", "be", "be.euro", "fdb", "statutory.net_assets")}
    )
    mixed.check({"be.ring_fenced": alone["be"], "assets.projected": mixed["be"] + mixed["pvfp"] + mixed["pv_tax"]})
    assert set(mixed.table("accounts")["portfolio"]) == {"general", NAME, "unit_linked", "total"}
    assert mixed.table("qrt_checks")["passed"].all()
    assert mixed.table("contracts")["be"].sum() == pytest.approx(mixed["be"], rel=0.01)


def test_each_notional_scr_is_that_of_its_part_closed_alone(close):
    mixed, alone, without = close(MIXED), close(ALONE), close(WITHOUT)
    directions = {each["scr.market.interest.up_kept"] for each in (mixed, alone, without)}
    assert len(directions) == 1, "the parts must keep the scenarios of the whole for this comparison to hold"
    mixed.check(
        {"scr.notional.ring_fenced": after_absorption(alone), "scr.notional.remaining": after_absorption(without)}
    )
    loss = after_absorption(alone) + after_absorption(without) + mixed["scr.operational"]
    mixed.check({"scr": loss + mixed["scr.adjustment.deferred_tax"]})
    cell = mixed.table("qrt", template="S.25.01", row_code="R0120")["value"].item()
    assert cell == mixed["scr.ring_fencing"] > 0 == alone["scr.ring_fencing"]
    assert any("no diversification" in text for text in mixed.run.warnings)


def test_an_immaterial_fund_diversifies_and_the_run_says_so(close):
    separate, pooled = close(MIXED), close(MIXED, {"own_funds.ring_fencing": "immaterial"})
    assert pooled["scr.ring_fencing"] == 0 and pooled["scr"] < separate["scr"]
    assert any("taken as immaterial" in text for text in pooled.run.warnings)


def test_the_term_provision_is_in_the_statutory_accounts_and_not_in_the_best_estimate(close):
    alone = close(ALONE)
    assert alone["eurocroissance.term_provision"] == 0
    short = close(ALONE, {"adjust.model_points.guarantee_level": 1.3})
    provision = short["eurocroissance.term_provision"]
    short.check({"statutory.net_assets": -provision, "statutory.eurocroissance": provision + 2e5})
    assert provision > 0 and abs(short["leakage"]) < 0.01


def test_a_real_world_projection_moves_returns_and_no_other_figure(close):
    plain, real = close(ALONE), close(ALONE, {"monthly.risk_premium": 0.03, "monthly.sudden_move.rates": 0.02})
    added = real.run.metrics.keys() - plain.run.metrics.keys()
    assert {name: real[name] for name in plain.run.metrics} == plain.run.metrics
    assert all(name.startswith("eurocroissance.") and "scr" not in name for name in added)
    assert real["eurocroissance.return.real_world"] > real["eurocroissance.return"]
    assert real.table("eurocroissance_scenarios", projection="real_world")["net_value"].isna().all()
    margins = real.table("eurocroissance_scenarios", projection="central")["net_value"].mean()
    assert margins == pytest.approx(real["assets.ring_fenced"] - real["be.ring_fenced"])


@pytest.mark.slow
def test_a_stress_the_volatility_adjustment_and_a_treaty_reach_the_fund(close):
    changes = {"stress": "eiopa-2024", "market.volatility_adjustment": True, "market.volatility_adjustment_rate": 0.002}
    plain, stressed = close(MIXED), close(MIXED, changes | {"treaty.enabled": True, "treaty.premium_rate": 0.02})
    assert stressed["assets.ring_fenced"] < 0.9 * plain["assets.ring_fenced"]
    assert stressed["eurocroissance.diversification_provision"] == pytest.approx(stressed["assets.ring_fenced"] - 2e5)
    name, higher = "eurocroissance.term_provision", {"adjust.model_points.guarantee_level": 1.3}
    assert close(ALONE, higher | changes)[name] == close(ALONE, higher | {"stress": "eiopa-2024"})[name] > 0
    assert all(math.isfinite(stressed[f"scr.{name}"]) for name in ("without_va", "without_treaty", "ring_fencing"))


@pytest.mark.slow
def test_every_figure_is_explained_and_reported(tmp_path):
    changes = {"monthly.risk_premium": 0.03, "monthly.sudden_move.rates": 0.02}
    result = api.close(MIXED.write(tmp_path / "closing"), changes, home=tmp_path / "home", threads=1)
    for metric in result.run.metrics:
        explanation = result.explain(metric)
        assert explanation.steps[metric].formula or explanation.steps[metric].method, metric
        assert explanation.disagreements == [], metric
    sections = {each.key: each for each in closing_report(Home.locate(tmp_path / "home"), result.run).sections}
    (generations,) = (block for block in sections["eurocroissance"].shown()[-1:] if isinstance(block, Table))
    assert [row[:4] for row in generations.rows] == [[NAME, 8, 0, 7.5e6], [NAME, 10, 0, 5e6]]


def test_the_chart_of_return_against_capital_has_a_line_for_each_design():
    def case(kind, level):
        metrics = {"guarantee_level": level, "scr_to_premiums": 0.1 - level / 20, "return": level / 50}
        settings = {"eurocroissance.a.type": kind, "adjust.model_points.guarantee_level": level, "esg.seed": 1}
        return CaseResult(f"{kind} {level}", settings, metrics=prefixed("eurocroissance", metrics))

    cases = [case("pacte", 0.8), case("pacte", 1.0), case("actuarial", 1.0), CaseResult("euro fund", {})]
    (chart,) = guarantee_levels.section(cases).shown()
    assert [(line.name, line.y) for line in chart.series] == [("pacte", [0.02, 0.016])]
    assert guarantee_levels.section(cases[1:]).shown() == []


def problems(company, folder):
    return [str(problem) for problem in errors(validate_folder(Folder.open(company.write(folder))).problems)]


def one(fund=None, point=None, assets=None, changes=None, **options):
    return Diversified([{**contract(), **(point or {})}], assets or pockets(80, 20), fund, changes, **options)


REFUSED = [
    (
        one({"type": "contractual"}),
        "row 2, column guarantee_level: the guarantee needs a mathematical provision of 100",
    ),
    (one({"type": "actuarial"}, curve=0.0), "leaves no diversification provision"),
    (one({"type": "eurocroissance_2014"}, curve=-0.005), "leaves no diversification provision"),
    (one(point={"term": None}), "column term: a eurocroissance contract needs a term"),
    (one(point={"term": 13}), "past the horizon"),
    (one(point={"guarantee_level": None}), "column guarantee_level: the cell is empty"),
    (one(point={"premium": 0}), "a value and no premium"),
    (one(assets=pockets(80, 30)), "assets are worth 110"),
    (one({"clause": "guarantee"}), "no mathematical provision to credit"),
    (one({"clause": {"units": 0.5}}), "the weights add to 0.5"),
    (one({"minimum_unit_value": 101}), "under its guaranteed minimum"),
    (one({"type": "actuarial", "collective_cap": 0.05}), "no deferred collective provision"),
    (one({"type": "eurocroissance_2014", "collective_cap": 0.1}), "above the legal 0.08"),
    (one({"type": "actuarial", "levy": 0.2}), "above the legal 0.15"),
    (one({"surrender_penalty": 0.06}), "above the legal 0.05"),
    (one(changes={f"funds.{NAME}": {"accept_imbalance": True}}), "the name is taken"),
    (one(changes={"eurocroissance.idle": {}}), "no contract has a value in this fund"),
    (one(changes={"monthly.sudden_move.month": 121}), "before the move"),
    (one(changes={"monthly.jump_size": 0.1}), "an intensity and a size"),
    (one(assets=[bond(100, "2030-12-31", portfolio=NAME, coupon_type="floating", margin=0)]), "fixed coupons"),
    (Company([{"euro_reserve": 1, "guarantee_level": 1}], [holding("cash", 1)]), "`general` is a euro fund"),
]


@pytest.mark.parametrize(
    ("company", "words"), [REFUSED[0], *(pytest.param(*case, marks=pytest.mark.slow) for case in REFUSED[1:])]
)
def test_a_design_that_cannot_work_is_refused_with_the_reason(company, words, tmp_path):
    assert any(words in problem for problem in problems(company, tmp_path))


@pytest.mark.parametrize(
    ("volatility", "year"),
    [
        ({"esg.equity_volatility": [0.4, 0.4, 0.29]}, 3),
        ({"esg.equity_implied_volatility": {"1": 0.4, "2": 0.33}}, 2),  # a forward volatility of 24%
        ({"esg.equity_volatility": [0.31] * 10 + [0.1]}, None),  # the last contract has matured by year 11
    ],
)
def test_jumps_larger_than_a_years_volatility_are_refused_before_the_closing(volatility, year, tmp_path):
    found = problems(one(changes={"monthly.jump_intensity": 1.0, "monthly.jump_size": 0.3} | volatility), tmp_path)
    assert [f"a volatility of 30.0%, and in year {year} " in problem for problem in found] == [True] * bool(year)


@pytest.mark.slow
@pytest.mark.parametrize("file", sorted(set(EXAMPLE.glob("*.toml")) - {EXAMPLE / "closing.toml"}), ids=lambda f: f.stem)
def test_the_example_s_campaigns_are_valid(file):
    plan = read_campaign(file)
    for variant in (plan.variants[0], plan.variants[-1]):
        folder = Folder.open(plan.closing, plan.common | variant.settings)
        assert errors(validate_folder(folder).problems) == []
        assert folder.settings.valid().eurocroissance["diversified"].invest_at_closing, (
            "a case replaced the whole section"
        )
