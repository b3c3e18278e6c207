"""The command as users run it: a process of its own, on Prefect's embedded server."""

import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from flows.cli.main import run as run_here
from tests.inline import close

ROOT = Path(__file__).resolve().parents[2]


def bilan(*arguments, **environment):
    command = [sys.executable, "-c", "from flows.cli.main import main; main()", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT, env=os.environ | environment, check=False)


def prefect_rows(home, query):
    with closing(sqlite3.connect(home / "prefect" / "prefect.db")) as connection:
        return connection.execute(query).fetchall()


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The user's own Prefect profile is beside the home, to show that it is left alone."""
    root = tmp_path_factory.mktemp("demo")
    done = bilan("demo", "--json", BILAN_HOME=str(root / "home"), PREFECT_HOME=str(root / "profile"))
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr and not (root / "profile").exists()
    return root / "home", json.loads(done.stdout)


@pytest.mark.slow
def test_the_demo_closes_and_equals_the_same_graph_run_without_prefect(demo, tmp_path):
    home, run = demo
    assert list(run) == ["run_id", "metrics", "standard_errors", "warnings", "tasks"]
    metrics = run["metrics"]
    assert metrics["assets.projected"] == pytest.approx(69_516_277 + 21_500_000)
    assert metrics["assets.projected"] == pytest.approx(metrics["be"] + metrics["pvfp"] + metrics["pv_tax"], rel=1e-12)
    assert metrics["solvency_ratio"] == pytest.approx(metrics["own_funds"] / metrics["scr"])
    assert close(home / "demo", tmp_path).metrics == metrics
    assert 0 < (home / "reports" / f"{run['run_id']}.html").stat().st_size < 3e6


@pytest.mark.slow
def test_prefect_records_every_task_and_a_second_run_as_cached(demo):
    home, first = demo
    second = bilan("close", home / "demo", "--home", home, "--threads", 1)
    assert second.returncode == 0 and "0 tasks ran" in second.stdout and "Solvency ratio" in second.stdout
    for state in ("Completed", "Cached"):
        names = prefect_rows(home, f"SELECT name FROM task_run WHERE state_name = '{state}'")
        assert sorted(name for (name,) in names) == sorted(first["tasks"]["ran"])
    ((inputs,),) = prefect_rows(
        home, "SELECT task_inputs FROM task_run WHERE name = 'project.central' AND state_name = 'Completed'"
    )
    assert len(json.loads(inputs)["upstream"]) == 2
    assert (home / "prefect" / "server.log").read_text() == ""


@pytest.mark.slow
def test_a_closing_on_eiopas_workbook_and_real_swaptions(demo, public_data):
    home, first = demo
    files = {
        "curve": public_data / "eiopa_rfr" / "EIOPA_RFR_20241231_Term_Structures.xlsx",
        "swaptions": public_data / "market" / "eur_swaption_atm_normal_20250210.csv",
    }
    changes = [f"--set=inputs.{kind}={file}" for kind, file in files.items()]
    done = bilan(
        "close", home / "demo", "--home", home, "--json", *changes, "--set", "esg={ equity_volatility = 0.16 }"
    )
    assert done.returncode == 0, done.stderr
    metrics = json.loads(done.stdout)["metrics"]
    assert 0 < metrics["esg.calibration_error"] < 3e-4
    assert metrics["be.certainty_equivalent"] == first["metrics"]["be.certainty_equivalent"]


@pytest.mark.slow
def test_bad_input_exits_2_with_every_problem_and_no_run(demo):
    home, _ = demo
    runs = sorted((home / "runs").iterdir())
    done = bilan(
        "close", home / "demo", "--home", home, "--json", "--set", "tax.rate=25", "--set", "inputs.lapses=gone.csv"
    )
    assert (done.returncode, done.stdout) == (2, "")
    assert "tax.rate" in done.stderr and "gone.csv" in done.stderr and "Traceback" not in done.stderr
    assert sorted((home / "runs").iterdir()) == runs


@pytest.mark.parametrize(
    "arguments",
    [
        ["clos"],
        ["close"],
        ["close", ".", "--threads", "0"],
        ["validate", "nowhere"],
        ["validate", ".", "--set", "nonsense"],
        ["init", "new", "--example", "resilent"],
        ["init", "new", "--bonds", "5"],
        ["init", "."],
        ["curve", "nothing.csv"],
        ["show", "latest"],
    ],
)
def test_bad_usage_exits_2_and_writes_nothing(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("BILAN_HOME", raising=False)
    (tmp_path / "mine.txt").touch()
    assert run_here(arguments) == 2
    assert [path.name for path in tmp_path.iterdir()] == ["mine.txt"]


def test_help_imports_nothing_heavy():
    script = "import sys; from flows.cli.main import run; run(['--help']); "
    script += "print(sorted({'numpy', 'pandas', 'prefect'} & set(sys.modules)))"
    assert subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT, check=True
    ).stdout.endswith("[]\n")


@pytest.mark.slow
def test_a_campaign_shares_the_closings_cache_and_reports_a_failed_case(demo):
    home, first = demo
    (home / "demo" / "trial.toml").write_text(
        """
        [[cases]]
        name = "as it is"
        [[cases]]
        name = "unreachable"
        set = { "esg.equity_implied_volatility" = { 1 = 0.3, 2 = 0.01 } }
        [[cases]]
        name = "{defended}"
        set = { "treaty.enabled" = true, "repo.enabled" = true, stress = "eiopa-2024" }
        """
    )
    done = bilan("campaign", home / "demo" / "trial.toml", "--home", home, "--json")
    assert done.returncode == 1 and "Traceback" not in done.stderr
    base, failed, defended = json.loads(done.stdout)["cases"]
    assert base["metrics"] == first["metrics"] and defended["metrics"]["treaty.capacity"] > 0
    assert (home / "reports" / f"{json.loads(done.stdout)['campaign_id']}.html").is_file()
    assert "less than interest rates" in failed["error"] and "`unreachable` failed" in done.stderr
