"""A fund looked through by its TPT file is the same as its holdings listed by hand."""

import pandas as pd
import pytest

from bilan.alm.assets import Assets
from bilan.readers.folder import Folder
from bilan.readers.validation import read_folder, validate_folder
from schemas.funds import UnitLinked
from schemas.problems import errors
from tests.companies import SETTINGS, Company, bond, holding
from tests.inline import close
from tests.inputs.dialects import messages, read

FIELDS = {
    "fund": "1_Portfolio_identifying_data",
    "date": "6_Valuation_date",
    "cic": "12_CIC_code_of_the_instrument",
    "code": "14_Identification_code_of_the_instrument",
    "nominal": "19_Nominal_amount",
    "currency": "21_Quotation_currency_(A)",
    "own": "22_Market_valuation_in_quotation_currency_(A)",
    "value": "24_Market_valuation_in_portfolio_currency_(B)",
    "assets": "5_Net_asset_valuation",
    "type": "32_Interest_rate_type",
    "coupon": "33_Coupon_rate",
    "margin": "37_Interest_rate_margin",
    "maturity": "39_Maturity_date",
    "issuer": "46_Issuer_name",
    "country": "52_Issuer_country",
    "step": "59_Credit_quality_step",
    "base": "4_Portfolio_currency_(B)",
    "contract": "16_Grouping_code_for_multiple_leg_instruments",
    "exposure": "28_Market_exposure_amount_in_portfolio_currency_(B)",
    "against": "71_Quotation_currency_of_the_underlying_asset_(C)",
}
TERMS = {"nominal": 100, "coupon": 2.5, "maturity": "2030-06-30", "step": 2}
POSITIONS = [
    {"cic": "FR11", "value": 400, **TERMS, "nominal": 380, "country": "FR", "issuer": "France"},
    {"cic": "US21", "value": 200, **TERMS, "nominal": 230, "own": 220, "currency": "USD", "issuer": "Acme"},
    {"cic": "FR21", "value": 100, **TERMS, "type": "Floating", "margin": 0.4, "issuer": "Banque"},
    {"cic": "DE31", "value": 250, "issuer": "Werk"},
    {"cic": "XT72", "value": 50, "issuer": "Banque", "step": 2},
]


def tpt(positions, fund="FR01", **shared):
    total = sum(position["value"] for position in positions)
    shared = {"fund": fund, "date": "2024-12-31", "currency": "EUR", "assets": total} | shared
    rows = pd.DataFrame(
        [shared | {"own": position["value"]} | position for position in positions], columns=list(FIELDS)
    )
    return rows.rename(columns=FIELDS).to_csv(index=False, sep=";", decimal=",")


def closing(folder, files, lines=(), changes=None, points=({"euro_reserve": 90},)):
    Company(points, lines, {"inputs.look_through": list(files), "esg.scenarios": 16, **(changes or {})}).write(folder)
    for name, content in files.items():
        (folder / name).write_text(content)
    return Folder.open(folder)


def held(folder, files, isin="fr01"):
    return read_folder(closing(folder, files, [holding("fund", 100, 90, isin=isin)]))["assets"]


def test_the_holdings_keep_the_funds_market_and_book_values(tmp_path):
    table = held(tmp_path, {"a.csv": tpt(POSITIONS)}).valid()
    lines = table[table.index < 0]
    assert lines["class"].tolist() == ["sovereign", "corporate", "corporate", "equity_1", "cash"]
    assert lines["market_value"].tolist() == pytest.approx([40, 20, 10, 25, 5])
    assert lines["nominal"].tolist()[:3] == pytest.approx([38, 20 * 230 / 220, 10])
    assert lines.iloc[2][["coupon_type", "coupon_rate", "margin", "rating"]].tolist() == ["floating", 0.025, 0.004, "2"]
    assets = Assets.build(table, SETTINGS["date"], UnitLinked(), 0.0)
    assert assets.book_value.tolist() == pytest.approx([*(85 / 95 * value for value in (40, 20, 10, 25)), 5])


@pytest.mark.slow
def test_a_closing_is_that_of_the_holdings_listed_by_hand(tmp_path):
    positions = [{**POSITIONS[1], "maturity": "2030-12-31"}, {**POSITIONS[3], "value": 750}, POSITIONS[4]]
    closing(
        tmp_path / "a", {"a.csv": tpt(positions)}, [holding("fund", 100, isin="FR01")], points=[{"euro_reserve": 100}]
    )
    lines = [
        bond(20, "2030-12-31", 0.025, 20 * 230 / 220, "corporate", rating="A", issuer="Acme", currency="USD"),
        holding("equity_1", 75, issuer="Werk"),
        holding("cash", 5, issuer="Banque", rating="A"),
    ]
    Company([{"euro_reserve": 100}], lines, {"esg.scenarios": 16}).write(tmp_path / "b")
    through, by_hand = (close(tmp_path / name, tmp_path / "home").metrics for name in "ab")
    assert through == pytest.approx(by_hand, rel=1e-9, abs=1e-9) and through["scr.market.currency.gross"] > 0


@pytest.mark.parametrize(
    ("position", "kind"),
    [
        ({"cic": "PL11", "country": "PL", "currency": "PLN", **TERMS}, "sovereign"),
        ({"cic": "LU11", "country": "PL", **TERMS}, "corporate"),
        ({"cic": "US11", "country": "US", "currency": "USD", **TERMS}, "other_sovereign"),
        ({"cic": "FR14", "country": "FR", **TERMS}, "corporate"),
        ({"cic": "FR26", **TERMS}, "covered"),
        ({"cic": "XT74", **TERMS}, "deposit"),
        ({"cic": "CN31"}, "equity_2"),
        ({"cic": "XL31"}, "equity_2"),
        ({"cic": "XT91"}, "property"),
    ],
)
def test_the_class_of_a_position(position, kind):
    fund = read("look_through", tpt([{"value": 100} | position])).valid()["FR01"]
    assert fund.lines["class"].tolist() == [kind] and not errors(fund.problems)


@pytest.mark.parametrize(
    ("position", "named"),
    [
        ({"cic": "DEA1", "value": 0}, "row 7, column 12_cic: derivatives are outside"),
        ({"cic": "FR64"}, "securitisations are outside"),
        ({"cic": "FR22", **TERMS}, "convertible bonds are outside"),
        ({"cic": "FR31", "value": -5}, "short positions"),
        ({"cic": "FR28", **TERMS, "maturity": "9999-12-31"}, "a maturity within 100 years"),
    ],
)
def test_what_is_out_of_scope_is_refused_if_the_fund_is_held(position, named, tmp_path):
    files = {"a.csv": tpt([*POSITIONS, {"value": 10} | position]), "b.csv": tpt(POSITIONS, "FR02")}
    refused = held(tmp_path, files)
    assert not refused.is_valid and named in messages(refused)
    assert held(tmp_path, files, "FR02").problems == ()


def leg(currency, exposure, value=0, **fields):
    return {"cic": "XLE2", "currency": currency, "exposure": exposure, "value": value, "issuer": "Dealer"} | fields


@pytest.mark.parametrize(
    "legs",
    [
        [leg("USD", -180, -180, contract="a"), leg("EUR", 190, 190, contract="a")],
        [leg("USD", -180, 10), leg("EUR", 190)],
        [leg("USD", -180, 10)],
        [leg("EUR", 180, 10, against="USD")],
    ],
)
def test_a_currency_hedge_keeps_its_value_and_is_given_no_credit(legs):
    positions = [*POSITIONS[:4], POSITIONS[4] | {"value": 40}, *legs]
    fund = read("look_through", tpt(positions, base="EUR")).valid()["FR01"]
    assert fund.lines["market_value"].tolist() == pytest.approx([0.4, 0.2, 0.1, 0.25, 0.04, 0.01])
    assert fund.lines.iloc[-1][["class", "issuer"]].tolist() == ["cash", "Dealer"]
    assert fund.lines["currency"].tolist() == ["EUR", "USD", "EUR", "EUR", "EUR", "EUR"]
    assert not errors(fund.problems) and "from 20.0% to 2.0% of its value, and it is charged as if" in messages(fund)


@pytest.mark.parametrize(
    ("legs", "named"),
    [
        ([leg("USD", 50), leg("EUR", -50)], "raise its exposure to other currencies from 20.0% to 25.0%"),
        ([leg("USD", -500)], "from 20.0% to 30.0%"),
        ([leg("JPY", -100, against="USD")], "from 20.0% to 40.0%"),
        ([leg("EUR", 180)], "row 7, column 21_currency: the contract's other currency is not given"),
        ([leg("USD", None)], "row 7, column 28_exposure: a currency contract needs its signed exposure"),
    ],
)
def test_currency_contracts_that_are_not_shown_to_be_hedges_are_refused(legs, named):
    fund = read("look_through", tpt([*POSITIONS, *legs], base="EUR")).valid()["FR01"]
    assert errors(fund.problems) and named in messages(fund)


def test_a_fund_must_be_described_once_and_whole(tmp_path):
    assert "no TPT file describes the fund `LU99`" in messages(held(tmp_path, {"a.csv": tpt(POSITIONS)}, "LU99"))
    assert "add up to 50.0%" in messages(held(tmp_path, {"a.csv": tpt(POSITIONS, assets=2000)}))
    twice = closing(tmp_path, {"a.csv": tpt(POSITIONS), "b.csv": tpt(POSITIONS)})
    assert "is given twice" in messages(read_folder(twice)["look_through"])


def test_a_fund_within_a_fund_is_looked_through_or_is_type_2_equity(tmp_path):
    outer = [{"cic": "LU41", "code": "LU02", "value": 60}, {"cic": "LU41", "code": "LU03", "value": 40}]
    inner = [{"cic": "FR31", "value": 3}, {"cic": "FR41", "code": "FR01", "value": 1}]
    reading = held(tmp_path, {"a.csv": tpt(outer), "b.csv": tpt(inner, "LU02")})
    by_class = reading.valid().groupby("class")["market_value"].sum()
    assert by_class.to_dict() == pytest.approx({"equity_1": 45, "equity_2": 55, "fund": 0})
    assert "`LU03`, which is taken as type 2 equity" in messages(reading)


def test_a_unit_linked_fund_takes_its_mix_from_its_files(tmp_path):
    bonds = [{"cic": "FR21", "value": 100, "nominal": 100, "coupon": 0, "maturity": "2028-12-31", "step": 3}]
    files = {"a.csv": tpt(bonds), "b.csv": tpt([{"cic": "US31", "value": 9, "currency": "USD"}], "LU02")}
    changes = {"unit_linked": {"look_through": {"FR01": 0.25, "LU02": 0.75}}, "funds": {}}
    folder = closing(tmp_path, files, changes=changes, points=[{"unit_linked_reserve": 5}])
    fund = folder.settings.valid().unit_linked
    assert (fund.mix, fund.bond_duration, fund.bond_rating) == ({"bonds": 0.25, "equity_1": 0.75}, 4, "3")
    assert fund.currencies == pytest.approx({"USD": 0.75})
    assert not errors(validate_folder(folder).problems)
    wrong = Folder.open(tmp_path, {"unit_linked.funds.other.look_through": "IE03"}).settings
    assert not wrong.is_valid and "no TPT file describes the fund `IE03`" in messages(wrong)
