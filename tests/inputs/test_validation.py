import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import pytest

from bilan.examples.folders import LAYERS, write_example
from bilan.readers.deferred import deferred
from bilan.readers.expectations import failing_rows
from bilan.readers.folder import Folder
from bilan.readers.validation import validate_folder
from schemas.problems import InputError, errors
from schemas.quality import SUITES
from schemas.quality.check import Check
from tests.companies import Company, bond, holding


def problems_of(folder, changes=None):
    return validate_folder(Folder.open(folder, changes)).problems


def failed_checks(folder, changes=None):
    record = validate_folder(Folder.open(folder, changes)).record
    return set(record["expectation"][record["failed"] > 0])


@pytest.fixture
def sound(tmp_path):
    return Company([{"euro_reserve": 100}], [holding("cash", 100)], {"esg.scenarios": 256}).write(tmp_path / "sound")


@pytest.mark.parametrize("name", sorted(LAYERS.keys() - {"forecast"}))
def test_examples_are_valid(name, tmp_path):
    write_example(name, tmp_path)
    problems = problems_of(tmp_path)
    assert errors(problems) == [] and not [problem for problem in problems if "yields" in problem.message]


@pytest.mark.parametrize(("contracts", "bonds"), [(1, 1), (3000, 700)])
def test_a_synthetic_book_of_any_size_balances(contracts, bonds, tmp_path):
    write_example("synthetic", tmp_path, contracts=contracts, bonds=bonds)
    assert failed_checks(tmp_path) == {"line_has_issuer"}
    assert len((tmp_path / "model_points.csv").read_text().splitlines()) == contracts + 1


def test_each_check_fails_the_rows_outside_its_own_bounds():
    def check(low, high):
        return Check(f"{low} to {high}", "", None, "", "", low, high)

    values = pd.Series([np.nan, -np.inf, *range(1000), np.inf], range(2, 1005))  # the value n is on row n + 4
    expected = {
        check(None, 0): [*range(5, 1005)],
        check(1, 998): [3, 4, 1003, 1004],
        check(0, None): [3],
        check(None, None): [],
    }
    assert failing_rows(dict.fromkeys(expected, values)) == expected
    assert failing_rows({check(0, 1): values[:1], check(0, 2): values[:0]}) == {check(0, 1): [], check(0, 2): []}


def test_sound_inputs_raise_nothing(sound):
    assert problems_of(sound) == ()


def test_every_check_can_fail(tmp_path, public_data):
    points = [
        {"euro_reserve": 100, "policies": 0, "age": 10, "seniority": 20, "guaranteed_rate": 0.1, "profit_share": 0.09},
        {"euro_reserve": 100, "fund": "other", "age": 100, "euro_loading": 0.05, "unit_linked_loading": 0.05},
        {"fund": "shareholder"},
        {"unit_linked_reserve": 5, "behaviour": "odd", "unit_linked_funds": "odd", "unit_linked_policies": 2},
    ]
    assets = [
        holding("corporate", -1, portfolio="nowhere", currency="dollar", strategic=True),
        bond(5000, "2009-01-01", nominal=100),
        bond(150, "2012-01-01", nominal=100),
        bond(50, "2012-01-01", nominal=100),
        holding("cash", 10, 1),
        holding("equity_1", 1),
        bond(1, "2030-01-01", issuer="Republic of Poland"),
        bond(1, "2030-01-01", coupon_type="floating", currency="USD", par_floor=True, index_ratio=0.9),
        holding("fund", 1, coupon_type="inflation"),
        bond(1, "2030-01-01", coupon_type="inflation"),
    ]
    changes = {
        "date": date(2010, 12, 31),
        "rules": 2027,
        "stress_scale": 2,
        "market": {"volatility_adjustment": True},
        "inputs.swaptions": "swaptions.csv",
        "funds": {"general": {"ppb": 50, "last_credited_rate": 0.2}, "empty": {"ppb": 1}},
        "unit_linked": {},
        "esg": {
            "scenarios": 8,
            "equity_volatility": 0.9,
            "rate_volatility": 0.04,
            "mean_reversion": 0.1,
            "inflation": 0.2,
        },
        "expenses.per_policy": 100,
        "operational": {"premiums": 5},
        "risk_margin.method": "duration",
    }
    items = [
        {"id": 1, "item": "subordinated_debt", "value": 1},
        {"id": 2, "item": "bank_debt", "value": 1, "tier": 2},
        {"id": 3, "item": "repo", "value": 1},
    ]
    deaths = [{"age": age, "male": 0.01, "female": 0.01} for age in range(20, 90)]
    folder = Company(
        points, assets, changes, [{"seniority": 1, "rate": 0.6, "partial_rate": 0.6}], deaths, balance_sheet=items
    ).write(tmp_path / "a")
    (folder / "curve.csv").write_text("maturity,rate\n1,0.2\n")
    (folder / "swaptions.csv").write_text("expiry,1Y\n1Y,0.2\n")
    empty = Company([{}]).write(tmp_path / "b")
    (empty / "swaptions.csv").write_text("expiry,1Y\n1Y,0.007\n")
    others = {
        "inputs.curve": str(public_data / "eiopa_rfr" / "EIOPA_RFR_20231231_Term_Structures.xlsx"),
        "inputs.swaptions": "swaptions.csv",
        "esg.swaption_quotes": "lognormal",
        "market": {"symmetric_adjustment": 0.12, "own_adjustment": {"risk_corrected_spread": 0.005}},
    }
    failed = failed_checks(folder) | failed_checks(empty, others) | failed_checks(empty, {"esg": {}, "operational": {}})
    failed |= checks_failed_by_annuities_and_products(tmp_path / "c")
    suites = ("model_points", "annuities", "assets", "lapses", "balance_sheet", "funds", "closing")
    assert {check.name for suite in suites for check in SUITES[suite]} - failed == set()


def checks_failed_by_annuities_and_products(folder):
    points = [{"euro_reserve": 1, "product": "young", "age": 5}, {"euro_reserve": 1, "product": "other"}]
    lapses = [{"seniority": 0, "rate": 0.1, "age": 18, "product": "young"}]
    Company(points, lapses=lapses).write(folder)
    (folder / "general.csv").write_text("seniority,rate,product\n0,0.1,young\n0,0.1,\n")
    (folder / "born.csv").write_text("age,gen1950,gen1951\n60,0.1,0.1\n61,0.1,0.1\n")
    (folder / "annuities.csv").write_text(
        "id,policies,sex,age,annuity,reserve,technical_rate,profit_share,reversion,spouse_age,fund\n"
        "1,0,M,20,0,5,0.1,0,0.5,,nowhere\n2,1,M,60,1,500,0,0,0.5,20,\n"
    )
    annuities = {"inputs.annuities": "annuities.csv"}
    tables = {"inputs.mortality": "born.csv", "inputs.annuity_mortality": "born.csv", "inputs.lapses": "general.csv"}
    return failed_checks(folder, annuities) | failed_checks(folder, annuities | tables)


@pytest.mark.parametrize(
    ("cash", "accept", "severities"),
    [
        (100.05, False, []),
        (101, False, ["warning"]),
        (94, False, ["error"]),
        (106, False, ["error"]),
        (94, True, ["warning"]),
    ],
)
def test_the_gap_between_book_assets_and_liabilities(cash, accept, severities, tmp_path):
    changes = {"funds.general.accept_imbalance": accept, "esg.scenarios": 256}
    folder = Company([{"euro_reserve": 100}], [holding("cash", cash)], changes).write(tmp_path)
    assert [problem.severity for problem in problems_of(folder)] == severities


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"esg.senarios": 8}, "setting esg.senarios: the key is unknown. Did you mean `esg.scenarios`?"),
        ({"tax.horizon": 8}, "Did you mean `esg.horizon`?"),
        ({"funds.general.pbb": 1}, "Did you mean `funds.general.ppb`?"),
        ({"esg.equity_volatility": 20}, "for 20%, write 0.2"),
        ({"tax.rate": "high"}, "setting tax.rate: `high` is not valid here"),
        ({"esg.seed": True}, "setting esg.seed"),
        ({"esg.inflation": float("nan")}, "setting esg.inflation"),
        ({"expenses": {"per_policy": 1, "on_assets": 0}}, "setting expenses.on_reserves: it is missing"),
        ({"funds.general.ppb": [1, 2]}, "there are 2 vintages"),
        ({"unit_linked.mix": {"bonds": 0.5}}, "the weights add to 0.5"),
        ({"behaviour.dynamic_lapse": [0, -0.01, 0.01, 0.03, -0.05, 0.3]}, "the corridor is out of order"),
        ({"behaviour.switching.law": "magic"}, "setting behaviour.switching.law"),
        (
            {"esg.correlations": {"equity_property": 0.9, "equity_rates": 0.9, "property_rates": -0.9}},
            "not positive definite",
        ),
        ({"inputs.lapses": "gone.csv"}, "gone.csv: the file does not exist"),
        ({"date": date(2029, 12, 31), "rules": 2026, "stress": "eiopa-2024"}, "setting market.ufr"),
        ({"inputs": 3}, "setting inputs"),
        ({"date": date(2027, 3, 31)}, "setting market.ufr: the ultimate forward rate at 2027-03-31 is not known"),
    ],
)
def test_a_bad_setting_is_refused_with_its_remedy(sound, changes, message):
    found = errors(problems_of(sound, changes))
    assert len(found) == 1 and message in str(found[0])


def test_problems_of_settings_and_of_tables_are_listed_together(tmp_path):
    write_example("resilient", tmp_path)
    settings, points = tmp_path / "closing.toml", tmp_path / "model_points.csv"
    settings.write_text(settings.read_text().replace("seed = 1", "sead = 1"))
    points.write_text(points.read_text().replace(",27,1,", ",520,1,"))
    (tmp_path / "lapses.csv").unlink()
    line = settings.read_text().splitlines().index("sead = 1") + 1
    assert [(problem.file, problem.row, problem.column) for problem in errors(problems_of(tmp_path))] == [
        ("closing.toml", line, "esg.sead"),
        ("model_points.csv", 2, "age"),
        ("lapses.csv", None, None),
    ]


def test_settings_as_people_type_them(sound):
    changes = {"date": "31/12/2024", "entity": 2024, 'funds."v1.2".rent_yield': 0.01}
    settings = Folder.open(sound, changes).settings.valid()
    assert (settings.date, settings.entity, settings.funds["v1.2"].rent_yield) == (date(2024, 12, 31), "2024", 0.01)


def test_broken_toml_gives_its_line(tmp_path):
    (tmp_path / "closing.toml").write_text('entity = "A"\nrate = 2,5\n')
    with pytest.raises(InputError, match=r"closing\.toml, row 2"):
        Folder.open(tmp_path)


@pytest.mark.slow
def test_validating_loads_none_of_the_slowest_libraries_that_it_can_do_without(sound):
    code = f"""
import pathlib, sys
from bilan.readers.folder import Folder
from bilan.readers.validation import validate_folder
validate_folder(Folder.open(pathlib.Path({str(sound)!r}))).raise_errors()
print([name for name in ("altair", "numba", "scipy.optimize", "scipy.stats") if name in sys.modules])
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.parametrize("statement", ["import late_package as late", "from late_package import part as late"])
@pytest.mark.parametrize("is_used_at_once", [False, True])
def test_a_deferred_module_is_loaded_when_it_is_used(statement, is_used_at_once, tmp_path, monkeypatch):
    (tmp_path / "late_package").mkdir()
    for file in ("__init__.py", "part.py"):
        (tmp_path / "late_package" / file).write_text("VALUE = 7")
    monkeypatch.syspath_prepend(tmp_path)
    name, names = "late_package.part" if "part" in statement else "late_package", {}
    try:
        with deferred(name):
            exec(statement, names)
            assert not is_used_at_once or names["late"].VALUE == 7
        assert (name in sys.modules) == is_used_at_once
        assert names["late"].VALUE == 7
        exec(statement, names)
        assert names["late"] is sys.modules[name] and names["late"].__file__.startswith(str(tmp_path))
    finally:
        for module in ("late_package", "late_package.part"):
            sys.modules.pop(module, None)
