"""What a first closing's files often hold: a mistyped price, the firm's own codes and French names."""

import re
import tomllib

import pytest

from bilan.readers.folder import Folder
from bilan.readers.validation import read_folder, validate_folder
from flows.cli.output import print_problems
from schemas.problems import errors
from tests.companies import Company, bond, holding
from tests.inputs.dialects import messages, read


def folder_of(path, assets, changes=None, fund="general"):
    return Folder.open(Company([{"euro_reserve": 100, "fund": fund}], assets, changes).write(path))


@pytest.mark.parametrize(
    ("price", "maturity", "coupon", "terms", "doubt"),
    [
        (150, "2026-05-25", 0.025, {}, "under -2%"),
        (60, "2026-05-25", 0.025, {}, "over 25%"),
        (100 / 0.98**10 + 1.1, "2034-12-31", 0, {}, "under -2%"),
        (100 / 0.98**10 + 0.9, "2034-12-31", 0, {}, None),
        (25 / 1.25 + 125 / 1.25**2 - 27, "2026-12-31", 0.25, {}, "over 25%"),
        (108.3, "2025-01-02", 0.08, {}, None),
        (99.5, "2025-01-02", 0.08, {}, None),
        (190, "2054-12-31", 0.06, {"coupon_frequency": 2}, None),
        (25, "2072-05-25", 0.005, {}, None),
        (140, "2026-05-25", 0.001, {"coupon_type": "inflation", "index_ratio": 1.3}, None),
        (130, "2030-12-31", 0, {"coupon_type": "floating", "margin": 0.06}, None),
    ],
)
def test_a_price_is_doubted_by_the_yield_that_it_implies(price, maturity, coupon, terms, doubt, tmp_path):
    problems = validate_folder(folder_of(tmp_path, [bond(price, maturity, coupon, 100, **terms)])).problems
    found = [(p.severity, p.message.partition("yields ")[2]) for p in problems if p.column == "market_value"]
    assert found == ([("warning", doubt)] if doubt else [])


def test_one_wrong_code_is_printed_once_with_remedies_that_are_valid_toml(tmp_path, capsys):
    assets = [holding("cash", 100), *[holding("cash", 1, portfolio='Canton "é"')] * 38, holding("cash", 1, None, "B")]
    print_problems(errors(validate_folder(folder_of(tmp_path, assets)).problems))
    many, other, count = capsys.readouterr().err.splitlines()
    assert "(on 38 rows: 3, 4, 5, 6, 7...)" in many and count.startswith("39 errors")
    assert "row 41" in other and "[funds.B]" in other
    assert tomllib.loads(re.search(r"\[funds.*\]", many)[0]) == {"funds": {'Canton "é"': {}}}
    assert list(tomllib.loads(re.search("formats.*}", many)[0])["formats"]["assets"]["values"]["portfolio"]) == [
        'Canton "é"'
    ]


def test_an_unknown_class_lists_the_classes_once():
    assert messages(read("assets", "id,portfolio,class,vm,vnc\n1,general,zzz,1,1\n")).count("equity_2") == 1


def test_french_classes_are_read_with_what_they_assume_and_the_isin_is_the_id():
    text = "Code ISIN;Libellé;Canton;Classe;VM;VNC\nFR1;A;general;Obligation d'État;1;1\nFR2;A;general;Actions cotées;1;1\n"
    reading = read("assets", text)
    assert reading.valid()[["id", "class"]].to_numpy().tolist() == [["FR1", "sovereign"], ["FR2", "equity_1"]]
    assert "an EEA state" in messages(reading) and "the EEA or the OECD" in messages(reading)
    stated = {"class": {"Obligation d'État": "other_sovereign", "Actions cotées": "equity_1"}}
    reading = read("assets", text, values=stated, ignore=["Libellé"])
    assert reading.problems == () and reading.valid()["class"].tolist() == ["other_sovereign", "equity_1"]
    assert read("assets", "Libellé;Canton;Classe;VM;VNC\nA;general;cash;1;1\n").valid()["id"].tolist() == ["A"]


@pytest.mark.parametrize(
    ("funds", "expected"),
    [
        (["general"], ["general", "shareholder"]),
        (["general", "Actif général", "Fonds propres"], ["Actif général", "Fonds propres"]),
        (["euros"], ["Actif général", "shareholder"]),
    ],
)
def test_french_portfolios_give_way_to_the_funds_of_the_settings(funds, expected, tmp_path):
    assets = [holding("cash", 100, portfolio=name) for name in ("Actif général", "Fonds propres")]
    tables = read_folder(folder_of(tmp_path, assets, {"funds": {name: {} for name in funds}}, "Actif général"))
    assert tables["assets"].valid()["portfolio"].tolist() == expected
    assert tables["model_points"].valid()["fund"].tolist() == expected[:1]
