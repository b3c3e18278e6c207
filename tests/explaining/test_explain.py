import hashlib
import json
import shutil

import pandas as pd
import pytest

from bilan.explain.expression import Expression, Term, most, square
from flows import api
from flows.cli.main import run as command
from tests.explaining.conftest import SMALL

VARIANTS = {
    "plain": {},
    "defended": {"treaty.enabled": True, "repo.enabled": True, "own_funds.surplus_funds": "flat"},
    "reviewed": {
        "rules": "2027",
        "unit_linked.currencies": {"USD": 0.2, "GBP": 0.1},
        "operational.premiums": 9e6,
        "own_funds.foreseeable_dividends": 1e5,
    },
    "stressed": {"stress": "eiopa-2024", "market.volatility_adjustment": True, "own_funds.recoverable_tax_assets": 5e5},
}


@pytest.mark.parametrize("variant", ["by-hand", *VARIANTS])
def test_every_metric_is_explained_and_every_formula_gives_back_its_figure(close, example, variant):
    result = (
        close(example("by-hand")) if variant == "by-hand" else close(example("resilient"), SMALL | VARIANTS[variant])
    )
    assert_explained(result)


def assert_explained(result):
    for metric in result.run.metrics:
        explanation = result.explain(metric)
        step = explanation.steps[metric]
        assert step.formula or step.method, metric
        assert "does not keep" not in step.method
        assert step.task in result.run.tasks["ran"] + result.run.tasks["cached"]
        assert explanation.disagreements == []


def test_the_ratio_is_traced_to_the_law_the_projections_and_the_files(close, example):
    folder = example("by-hand")
    explanation = close(folder).explain("solvency_ratio")
    steps = explanation.steps
    assert (steps["solvency_ratio"].formula, steps["scr.operational"].reference) == ("own_funds / scr", "Art. 204")
    assert steps["rules.operational.provision_factor"].value == 0.0045
    assert steps["projection[market.equity.equity_1].be"].task == "project.market.equity.equity_1"
    assert {"model_points", "assets", "curve"} <= set(steps["projection[central].be"].files)
    for name in ("model_points", "assets", "curve", "lapses", "balance_sheet"):
        assert explanation.files[name]["sha256"] == hashlib.sha256((folder / f"{name}.csv").read_bytes()).hexdigest()


def test_a_figure_names_only_the_files_that_reach_it(close, example):
    assert set(close(example("by-hand")).explain("esg.rate_volatility").files) == {"settings", "curve"}


@pytest.fixture
def copied(close, example, tmp_path):
    """The folder of a run in a home of its own."""
    result = close(example("by-hand"))
    return shutil.copytree(result.home.runs / result.run_id, tmp_path / "runs" / result.run_id)


def test_an_edited_figure_is_caught(copied, tmp_path, capsys):
    record = json.loads((copied / "run.json").read_text())
    record["metrics"]["scr.operational"] += 100
    (copied / "run.json").write_text(json.dumps(record))
    assert command(["explain", "latest", "scr", "--home", str(tmp_path)]) == 1
    assert "scr.operational" in capsys.readouterr().err


def test_a_run_that_kept_no_rules_is_explained_as_far_as_it_can_be(copied, tmp_path):
    for name in ("parameters", "provenance"):
        (copied / f"{name}.parquet").unlink()
    steps = api.load(home=tmp_path).explain("scr").steps
    assert steps["scr"].agrees
    assert "does not keep" in steps["scr.operational"].method


def test_the_command_prints_a_paper_or_json_and_names_the_nearest_metric(close, example, home, capsys):
    result = close(example("by-hand"))
    start = ["explain", result.run_id, "--home", str(home)]
    assert command([*start, "scr", "--depth", "1"]) == 0
    printed = capsys.readouterr().out
    assert "[Dir. 103]" in printed and "bscr.gross = " in printed and "scr.market.gross = " not in printed
    assert command([*start, "mcr", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["value"] == result["mcr"]
    assert command([*start, "solvency_rato"]) == 2
    assert "Did you mean `solvency_ratio`?" in capsys.readouterr().err


def test_the_text_of_a_formula_is_what_is_worked_out():
    a, b, c = (Expression.of(Term("metric", name, value)) for name, value in zip("abc", (2.0, 3.0, 7.0), strict=True))
    for formula in (a - (b - c), a / (b * c), (a + b) * c, -(a + b) * c, a * -b, square(a - c) / b, a - most(b, c) / 2):
        assert eval(formula.text.replace("^", "**"), {"a": 2.0, "b": 3.0, "c": 7.0}) == pytest.approx(formula.value)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_contracts_add_up_to_the_best_estimate(close, example, variant):
    result = close(example("resilient"), SMALL | VARIANTS[variant])
    contracts = result.table("contracts")
    assert contracts["id"].tolist() == pd.read_csv(example("resilient") / "model_points.csv", dtype=str)["id"].tolist()
    assert contracts["be"].sum() == pytest.approx(result["be"], rel=1e-10)


def test_the_contracts_are_written_as_parquet_unless_switched_off(close, example, home, tmp_path, capsys):
    out = tmp_path / "contracts.parquet"
    result = close(example("by-hand"))
    assert command(["contracts", result.run_id, "--out", str(out), "--home", str(home)]) == 0
    assert pd.read_parquet(out)["be_unit_linked"].sum() == pytest.approx(result["be.unit_linked"])
    without = close(example("by-hand"), {"outputs.contracts": False})
    assert command(["contracts", without.run_id, "--out", str(out), "--home", str(home)]) == 2
    assert "outputs.contracts" in capsys.readouterr().err
