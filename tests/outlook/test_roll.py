"""Each test rolls a folder into another through the real files, and values both along the forward curve."""

import io
import itertools

import numpy as np
import pandas as pd
import pytest

from bilan.alm import projection
from bilan.estimates import values_of
from bilan.examples.folders import write_example
from bilan.outlook.contracts import new_contracts
from bilan.readers.folder import Folder
from bilan.store.cache import Cache
from bilan.store.rolled_folder import Draft
from flows import preparation
from flows.graph import Graph
from flows.outlook import roll_folder
from schemas.metrics.outlook import FIGURES
from schemas.outlook import NewBusiness

NEUTRAL = {"outlook.equity_premium": 0.0, "outlook.property_premium": 0.0}
SMALL = {"esg.scenarios": 2, "esg.horizon": 12, "esg.accept_failed_tests": True, "market.volatility_adjustment": False}


class Company:
    def __init__(self, scratch, path, changes):
        self.scratch, self.changes, self.folder = scratch, changes, Folder.open(path, changes)
        graph = self.graph()
        shared = preparation.prepare(graph, preparation.read(graph, self.folder))
        self.position, self.settings = graph.value(shared.start.position), shared.inputs.settings
        forward = graph.value(shared.scenarios).certainty_equivalent()
        self.worth = values_of(projection.value(self.position, forward).figures())

    def graph(self):
        return Graph(Cache(self.scratch / "cache"), 1)

    def table(self, name):
        return pd.read_csv(self.folder.path / f"{name}.csv").set_index("id")

    def rolled(self, metrics=None):
        rolled, carried, _ = roll_folder(self.graph(), self.folder, self.settings.outlook, 1, metrics or {})
        path = self.scratch / f"rolled-{next(_NUMBERS)}"
        Draft.of(self.folder, self.changes).rolled(rolled, carried).write(path)
        return Company(self.scratch, path, NEUTRAL), {name[5:]: value for name, value in rolled.figures.items()}


_NUMBERS = itertools.count()


@pytest.fixture(scope="module")
def company(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("roll")

    def opened(example, changes=None, **sizes):
        if not (scratch / example).exists():
            write_example(example, scratch / example, **sizes)
        return Company(scratch, scratch / example, SMALL | NEUTRAL | (changes or {}))

    return opened


def gaps(before, after, year, instant=0.0):
    """As shares of assets: what the roll made or lost in assets, and in the best estimate."""
    growth = 1 + before.position.curve.spot[0]
    paid = year["benefits"] + year["expenses"] + instant * (growth - 1)
    assets = after.worth["assets.invested"] + paid + year["tax"] + year["dividends"] - year["premiums"]
    return [
        (later / growth - before.worth[name]) / before.worth["assets.invested"]
        for name, later in (("assets.invested", assets), ("be", after.worth["be"] + paid))
    ]


def assert_conserved(before):
    """Over two years, so that a rolled folder is rolled too. Gives the last."""
    for _ in range(2):
        after, year = before.rolled()
        assert gaps(before, after, year) == pytest.approx([0, 0], abs=1e-9)
        assert after.position.surplus("general") == pytest.approx(before.position.surplus("general"), abs=1e-3)
        before = after
    return after


EVERY_LAW = {
    "behaviour.expected_rate.law": "capped",
    "behaviour.switching.law": "regression",
    "behaviour.multi_support": 0.5,
    "expenses.per_policy": 30,
    "expenses.reserve_indexation": "index",
    "tax": {"opening_losses": 2e7},
}
CRASH = {"equity.change": -0.6, "property.change": -0.2, "curve.shifts": 0.02, "lapses.change": 0.5}
CRASH |= {"expenses.change": 0.2, "inflation.extra": [0.03, 0.02, 0.01]}


@pytest.mark.parametrize(
    ("example", "changes"),
    [
        ("resilient", {}),
        ("constrained", {f"shock.{key}": value for key, value in CRASH.items()}),
        ("switching", {"behaviour.switching": {"law": "fixed", "rate": 0.1}, "funds.general.reallocation": "marginal"}),
        ("multi-support", {"behaviour.expected_rate.law": "capped", "shock.inflation.shifts": 0.01}),
        ("multi-support", EVERY_LAW),
        ("resilient", {"expenses.reserve_indexation": "compounded", "shock.inflation.extra": [0.05, 0.03, 0.04, 0]}),
    ],
)
def test_a_year_along_the_forward_curve_conserves_value(company, example, changes):
    assert_conserved(company(example, changes))


def test_a_unit_linked_fund_may_have_a_dot_in_its_name(company):
    units = {"funds": {"a.b": {"mix": {"cash": 1}}}, "allocation": {"a.b": 1}}
    after, year = company("resilient", {"unit_linked": units}).rolled()
    assert after.settings.unit_linked.funds["a.b"].last_return == pytest.approx(year["one_year_rate"])


def test_expenses_are_net_of_retrocessions_and_say_so(company):
    without, paid = (company("resilient", {"unit_linked.retrocessions": rate}) for rate in (0.0, 0.004))
    received = 0.004 * paid.table("model_points")["unit_linked_reserve"].sum()
    assert without.rolled()[1]["expenses"] - paid.rolled()[1]["expenses"] == pytest.approx(received)
    assert "less retrocessions" in FIGURES["year.expenses"].english


def test_a_mass_lapse_is_paid_once(company):
    before = company("constrained", {"stress": "eiopa-2024"})
    after, year = before.rolled()
    instant = before.position.book.column("instant_lapse")[0] * before.position.surrender_values.sum()
    assert instant > 1e7
    assert gaps(before, after, year, instant) == pytest.approx([0, 0], abs=1e-9)


def test_bonds_due_within_years_keep_their_dates_and_their_value(company):
    """The projection moves such flows to year-ends, and the next closing does so afresh: only the assets are exact."""
    before = company("synthetic", {"esg.mean_reversion": 0.05, "esg.rate_volatility": 0.007}, contracts=40, bonds=60)
    after, year = before.rolled()
    assets, best_estimate = gaps(before, after, year)
    assert abs(assets) < 1e-9 and abs(best_estimate) < 1e-4
    kept = (
        after.table("assets")
        .dropna(subset="maturity")
        .join(before.table("assets"), suffixes=("", "_before"), how="inner")
    )
    assert len(kept) > 40 and (kept["maturity"] == kept["maturity_before"]).all()


VARIABLE = """\
id,portfolio,class,market_value,book_value,nominal,coupon_rate,maturity,coupon_frequency,coupon_type,margin,index_ratio
own floater,shareholder,corporate,1010000,990000,1000000,0.031,2029-03-31,4,floating,0.006,
own linker,shareholder,sovereign,1230000,1210000,1000000,0.007,2030-07-25,1,inflation,,1.2
floater,general,corporate,9900000,10100000,10000000,0.034,2031-12-31,1,floating,0.008,
short floater,general,corporate,3000000,2990000,3000000,0.03,2026-12-31,1,floating,0.002,
linker,general,sovereign,11500000,12500000,10000000,0.005,2036-12-31,1,inflation,,1.2
last linker,general,sovereign,2200000,2190000,2000000,0.001,2025-12-31,1,inflation,,1.1
"""


def with_variable_bonds(company, changes, edit=lambda lines: lines):
    folder, lines = company("resilient").folder.path, edit(pd.read_csv(io.StringIO(VARIABLE)))
    pd.concat([pd.read_csv(folder / "assets.csv"), lines]).convert_dtypes().to_csv(folder / "varied.csv", index=False)
    (folder / "swaps.csv").write_text("maturity,rate\n1,0.04\n5,0.03\n30,0.025\n", encoding="utf-8")
    files = {"inputs.assets": "varied.csv", "inputs.inflation_swaps": "swaps.csv"}
    return company("resilient", files | {"funds.general.accept_imbalance": True} | changes)


@pytest.mark.parametrize("shock", [{}, {"curve.shifts": 0.02, "inflation.shifts": 0.01, "lapses.change": 2.0}])
def test_floaters_and_linked_bonds_conserve_value(company, shock):
    before = with_variable_bonds(company, {f"shock.{key}": value for key, value in shock.items()})
    assert_conserved(before)


def test_a_floater_is_fixed_afresh_and_a_linked_bond_is_indexed(company):
    before = with_variable_bonds(company, {}, lambda lines: lines.replace("2031-12-31", "2031-11-15"))
    after, year = before.rolled()
    assets, best_estimate = gaps(before, after, year)
    assert abs(assets) < 1e-9 and abs(best_estimate) < 1e-4
    one, two = 1 + before.position.curve.spot[:2]
    forward, lines = two**2 / one, after.table("assets")
    assert lines["coupon_rate"]["short floater"] == pytest.approx(forward - 1 + 0.002)
    assert lines["coupon_rate"]["own floater"] == pytest.approx(4 * (forward ** (90 / 365) - 1) + 0.006)
    assert lines["coupon_rate"]["floater"] == pytest.approx(one ** (46 / 365) * forward ** (319 / 365) - 1 + 0.008)
    assert lines["index_ratio"].dropna().to_dict() == pytest.approx({"linker": 1.248, "own linker": 1.248})
    assert lines["nominal"]["own linker"] == 1e6 and lines["coupon_rate"]["own linker"] == 0.007


ANNUITIES = """\
id,policies,sex,age,annuity,reserve,technical_rate,profit_share,frequency,in_advance,deferral,reversion,spouse_age,spouse_sex
single,40,F,71.5,300000,5200000,0.005,0.9,12,yes,0,0,,
couple,30,M,70,200000,4500000,0.005,0.9,4,no,0,0.6,65,
level,10,M,80,100000,1300000,0.02,0,1,no,0,1,83.25,M
deferred,10,F,60,50000,900000,0,0.85,1,yes,1,0.5,62,
last year,1,M,108,10000,9000,0,0.9,1,no,0,0,,
"""


def with_annuities(company, changes):
    folder = company("resilient").folder.path
    (folder / "annuities.csv").write_text(ANNUITIES, encoding="utf-8")
    deaths = "".join(f"{age},{age / 2000},{age / 4000}\n" for age in range(109))
    (folder / "lives.csv").write_text(f"age,male,female\n{deaths}109,0.5,0.5\n110,1,1\n111,1,1\n", encoding="utf-8")
    files = {"inputs.annuities": "annuities.csv", "inputs.annuity_mortality": "lives.csv"}
    return company("resilient", files | {"funds.general.accept_imbalance": True} | changes)


def test_annuities_conserve_value(company):
    after = assert_conserved(
        with_annuities(company, {"inputs.annuity_mortality": "TH-TF-00-02", "shock.curve.shifts": 0.01})
    )
    assert after.table("annuities").filter(like="couple", axis=0)["policies"].size == 3


def test_a_couple_of_annuitants_is_parted_by_the_years_deaths(company):
    table = with_annuities(company, {}).rolled()[0].table("annuities")
    couple = table.loc[["couple", "couple (annuitant alone)", "couple (spouse alone)"]]
    he, she = 1 - 70 / 2000, 1 - 65 / 4000
    chances = np.array([he * she, he * (1 - she), (1 - he) * she])
    assert couple["policies"].tolist() == pytest.approx(30 * chances)
    assert couple[["sex", "age", "reversion"]].to_numpy().tolist() == [["M", 71, 0.6], ["M", 71, 0], ["F", 66, 0]]
    revaluation = couple["annuity"] / (200_000 * chances * [1, 1, 0.6])
    assert revaluation.min() > 1.005 and np.ptp(revaluation) < 1e-12
    level = table.filter(like="level", axis=0)
    assert (level["annuity"] / level["policies"]).tolist() == pytest.approx([10_000] * 3)


def test_annuities_outlast_the_savings(company):
    after = assert_conserved(with_annuities(company, {"adjust.model_points.term": 1}))
    assert after.position.surrender_values.sum() == 0 < after.position.annuity_reserves


def test_risk_premiums_are_earned_on_what_is_held(company):
    before = company("resilient", {"outlook.equity_premium": 0.04, "outlook.property_premium": 0.02})
    after, year = before.rolled()
    values = before.position.assets.lines.groupby("class")["market_value"].sum()
    earned = 0.04 * (values["equity_1"] + values["equity_2"]) + 0.02 * values["property"]
    gained = gaps(before, after, year)[0] * before.worth["assets.invested"] * (1 + year["one_year_rate"])
    assert gained == pytest.approx(earned)


def test_premiums_buy_new_contracts_and_dividends_leave(company):
    plan = {"euro": 5e6, "unit_linked": 2e6, "acquisition_cost": 0.02, "guaranteed_rate": 0.001}
    changes = {"outlook.premiums": plan, "outlook.dividends": 1e5, "own_funds.foreseeable_dividends": 5e4}
    before, (plain, plain_year) = company("resilient", changes), company("resilient").rolled()
    after, year = before.rolled()
    new = after.table("model_points").drop(plain.table("model_points").index)
    assert new[["euro_reserve", "unit_linked_reserve"]].sum().tolist() == pytest.approx([5e6, 2e6])
    assert set(zip(new["seniority"], new["guaranteed_rate"], strict=True)) == {(0, 0.001)}
    assert year["tax"] == pytest.approx(plain_year["tax"] - 0.25825 * 140_000)
    gained = after.worth["assets.invested"] - plain.worth["assets.invested"]
    assert gained == pytest.approx(7e6 - (1 - 0.25825) * 140_000 - 150_000)
    assert after.position.surplus("general") == pytest.approx(plain.position.surplus("general"), abs=1e-3)
    assert (after.settings.operational.premiums, after.settings.own_funds.foreseeable_dividends) == (5e6, 0)


def test_new_contracts_take_each_term_from_the_rows_that_hold_its_support():
    common = {"fund": "general", "sex": "F", "age": 50, "seniority": 10, "policies": 1, "term": float("nan")}
    points = pd.DataFrame(
        {"euro_reserve": [77, 0], "profit_share": [0.9, 0], "euro_loading": [0.006, 0], **common}
    ).assign(unit_linked_reserve=[0, 23], unit_linked_loading=[0, 0.008])
    (new,) = new_contracts(points, NewBusiness(), 10, 5, "2025")
    terms = new[["profit_share", "euro_loading", "unit_linked_loading", "age"]].iloc[0]
    assert terms.tolist() == pytest.approx([0.9, 0.006, 0.008, 40])


def test_a_treaty_costs_its_premium_and_pays_on_a_run(company):
    metrics = {"treaty.capacity": 1e6, "treaty.premium": 2e4}
    for instant, recovery in ((0.0, 0), (0.6, 1e6)):
        year = company("resilient", {"treaty.enabled": True, "shock.lapses.instant": instant}).rolled(metrics)[1]
        assert year["treaty"] == pytest.approx(recovery - 2e4 * (1 + year["one_year_rate"]))


TPT = """1_Portfolio_identifying_data,6_Valuation_date,5_Net_asset_valuation,12_CIC_code_of_the_instrument,\
19_Nominal_amount,21_Quotation_currency_(A),22_Market_valuation_in_quotation_currency_(A),\
24_Market_valuation_in_portfolio_currency_(B),33_Coupon_rate,39_Maturity_date,46_Issuer_name,59_Credit_quality_step
FR01,2024-12-31,1000,FR21,600,EUR,600,600,2.5,2030-12-31,Acme,2
FR01,2024-12-31,1000,DE31,,EUR,400,400,,,Werk,
"""


@pytest.mark.slow
def test_funds_that_were_looked_through_roll_without_their_files(company):
    folder = company("resilient").folder.path
    (folder / "tpt.csv").write_text(TPT, encoding="utf-8")
    listed = (
        (folder / "assets.csv")
        .read_text(encoding="utf-8")
        .replace("unlisted-equity,general,equity_2", "FR01,general,fund")
    )
    (folder / "with-fund.csv").write_text(listed, encoding="utf-8")
    changes = {
        "inputs.look_through": "tpt.csv",
        "inputs.assets": "with-fund.csv",
        "unit_linked": {"look_through": "FR01"},
    }
    before = company("resilient", changes)
    after, year = before.rolled()
    assert gaps(before, after, year) == pytest.approx([0, 0], abs=1e-9)
    assert after.settings.unit_linked.mix == pytest.approx({"bonds": 0.6, "equity_1": 0.4})
    assert {"Acme", "Werk"} < set(after.table("assets")["issuer"])


@pytest.mark.slow
def test_inflation_follows_its_swaps(company):
    folder = company("inflation").folder.path
    (folder / "swaps.csv").write_text("maturity,rate\n1,0.06\n3,0.04\n30,0.025\n", encoding="utf-8")
    before = company("inflation", {"inputs.inflation_swaps": "swaps.csv", "expenses.per_policy": 2})
    after, year = before.rolled()
    assert after.settings.expenses.per_policy == pytest.approx(2 * 1.06)
    assert after.position.inflation.spot[1] == pytest.approx((1.04**3 / 1.06) ** 0.5 - 1)
    assert gaps(before, after, year)[0] == pytest.approx(0, abs=1e-9)


def test_a_par_rate_under_zero_buys_bonds_over_par(company):
    december = {"date": "2021-12-31", "inputs.curve": "curve-2021-12.csv", "inputs.assets": "assets-2021-12.csv"}
    before = company("switching", december | {"shock.curve.shifts": -0.01, "adjust.lapses.partial_rate": 0})
    after, year = before.rolled()
    bought = after.table("assets").filter(like="general 2022", axis=0)
    assert len(bought) and (bought["market_value"] > bought["nominal"]).all()
    assert gaps(before, after, year)[0] == pytest.approx(0, abs=1e-9)
