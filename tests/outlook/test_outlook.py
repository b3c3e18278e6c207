import datetime
import json
import math
import shutil
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from rich.console import Console

from bilan.examples.folders import write_example
from bilan.readers.campaign import read_campaign
from bilan.readers.folder import Folder
from bilan.report.board.words import say
from bilan.report.outlook import terminal
from bilan.report.studies import study_report
from bilan.store import database
from bilan.store.home import Home
from bilan.store.runs import find_run, load_run, save_run
from bilan.store.toml_text import toml_text
from flows.cli import results
from flows.outlook import run_outlook
from schemas.problems import InputError
from tests import inline

SMALL = {"esg.scenarios": 64, "esg.horizon": 10, "esg.accept_failed_tests": True, "outlook.years": 2}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return Home.locate(tmp_path_factory.mktemp("home")).create()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    write_example("switching", path := tmp_path_factory.mktemp("closing"))
    return path


def project(path, home, changes=None):
    return run_outlook(path, SMALL | (changes or {}), home, 1, lambda name, work: work)


def years(study):
    (case,) = study.summary["cases"]
    assert "error" not in case
    return case["years"]


def test_each_year_end_is_an_ordinary_closing(folder, home, tmp_path):
    study = project(folder, home)
    assert [year["date"] for year in years(study)] == ["2022-05-31", "2023-05-31", "2024-05-31"]
    last = years(study)[-1]
    closed = inline.close(shutil.copytree(last["folder"], tmp_path / "copy"), home.path)
    assert closed.metrics.items() <= last["metrics"].items()
    assert closed.metrics["volatility_adjustment"] == 0.0014
    stored = f"SELECT value FROM outlook_years JOIN metrics USING (run_id) WHERE outlook_id = '{study.study_id}'"
    ratios = database.query(home, f"{stored} AND name = 'solvency_ratio' ORDER BY year")[1]
    assert ratios == [(year["metrics"]["solvency_ratio"],) for year in years(study)]
    assert study_report(home, study).sections[0].shown()


def test_future_year_ends_are_marked_and_are_not_the_latest(folder, home, tmp_path, capsys):
    study = project(folder, home)
    today, *future = (load_run(home, year["run_id"]) for year in years(study))
    assert today.projected_by is None and all(run.projected_by for run in future)
    moved = Home.locate(tmp_path).create()
    save_run(moved, future[-1], {})
    assert find_run(moved, "latest") == future[-1]
    save_run(moved, today, {})
    assert today.created_at < future[-1].created_at and find_run(moved, "latest") == today
    results.runs(home=moved.path)
    assert capsys.readouterr().out.count("projected") == 1
    for run in (today, future[-1]):
        results.show(run.run_id, home=moved.path)
        assert ("A projected year-end" in capsys.readouterr().out) == (run is not today)
    assert replace(today, folder=r"C:\home\rolled\0123456789ab\case-2\2025-12-31").projected_by == "0123456789ab"
    assert replace(today, folder="/closings/rolled/2025-12-31").projected_by is None


def test_the_ratio_is_shown_with_its_runs_standard_error(folder, home):
    study = project(folder, home)
    errors = [load_run(home, year["run_id"]).standard_errors["solvency_ratio"] for year in years(study)]
    with (console := Console(width=80)).capture() as printed:
        console.print(terminal.summary(study))
    assert min(errors) > 0 and all(f"±{100 * error:.1f}" in printed.get() for error in errors)
    label, *cells = study_report(home, study).sections[1].shown()[0].rows[1].cells
    assert say(label, "en") == "Standard error" and [cell.number for cell in cells] == pytest.approx(errors)


def test_a_second_projection_computes_nothing(folder, home):
    first, second = project(folder, home), project(folder, home)
    assert second.tasks == {"ran": [], "cached": ["roll.1.base", "roll.2.base"]}
    assert [year["run_id"] for year in years(second)] == [year["run_id"] for year in years(first)]


@pytest.mark.slow
def test_a_stress_strikes_in_its_year_and_its_loss_stays(folder, home):
    (folder / "crash.toml").write_text("equity.change = -0.4", encoding="utf-8")
    central = years(project(folder, home, {"outlook.years": 3}))
    stressed = years(project(folder, home, {"outlook.years": 3, "stress": "crash.toml", "outlook.stress_year": 2}))
    assert [year["run_id"] for year in stressed[:2]] == [year["run_id"] for year in central[:2]]
    losses = [
        one["metrics"]["assets"] - other["metrics"]["assets"] for one, other in zip(central, stressed, strict=True)
    ]
    assert losses[2] > 5e6 and losses[3] == pytest.approx(losses[2], rel=0.15)
    assert [Folder.open(Path(year["folder"])).settings.valid().stress for year in stressed[2:]] == [
        "stress.toml",
        "none",
    ]


@pytest.mark.slow
def test_a_users_own_headers_and_units_do_not_follow_into_rolled_tables(folder, home, tmp_path):
    own = shutil.copytree(folder, tmp_path / "own")
    points = pd.read_csv(own / "model_points.csv")
    points.assign(euro_reserve=points["euro_reserve"] / 2000).rename(
        columns={"euro_reserve": "Total A", "seniority": "Duree B"}
    ).to_csv(own / "model_points.csv", index=False)
    (own / "lapses.csv").write_text("Duree B,rate,partial_rate\n0,0.006,0.054\n", encoding="utf-8")
    layout = {
        "columns": {"euro_reserve": "Total A", "seniority": "Duree B"},
        "formats.model_points.units.euro_reserve": "thousands",
        "adjust.model_points.euro_reserve.scale": 2,
    }
    expected = years(project(folder, home))[-1]["metrics"]["own_funds"]
    assert years(project(own, home, layout))[-1]["metrics"]["own_funds"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"esg.horizon": 2}, "the projection ends before the last year-end"),
        ({"outlook.stress_year": 1}, "there is no stress to strike"),
    ],
)
def test_what_cannot_be_rolled_is_refused(folder, home, changes, reason):
    with pytest.raises(InputError, match=reason):
        project(folder, home, changes)


def test_eurocroissance_is_refused(home, tmp_path):
    write_example("eurocroissance", tmp_path)
    with pytest.raises(InputError, match="eurocroissance funds cannot be rolled"):
        project(tmp_path, home, {"esg.horizon": 40})


def test_settings_survive_being_written():
    document = {
        "entity": 'L\'"Étoile" \\ \n\x7f 🙂',
        "date": datetime.date(2025, 12, 31),
        "funds": {"a.b c": {"ppb": [1e-7, 2.5e20, 3], "impairments": {}}, "": {"x": True}},
        "cap": math.inf,
        "steps": [[0.1, 0.2], {"a": {"b": 1}}],
    }
    assert tomllib.loads(toml_text(document)) == document


@pytest.mark.parametrize(("example", "experiments"), [("switching", 9), ("multi-support", 3)])
def test_every_case_of_the_examples_has_valid_settings(example, experiments, tmp_path):
    write_example(example, tmp_path)
    plans = [read_campaign(file) for file in tmp_path.glob("*.toml") if file.name != "closing.toml"]
    assert len(plans) == experiments
    for plan in plans:
        for variant in plan.variants:
            case = Folder.open(plan.closing, plan.common | variant.settings)
            assert case.settings.valid() and not any(source.failure for source in case.sources.values())


@pytest.mark.slow
def test_the_command_projects_each_case_of_a_campaign(folder, tmp_path):
    from tests.browser import opened

    campaign = f"closing = {json.dumps(str(folder))}\n[axes]\n'outlook.dividends' = [0, 400_000]"
    (tmp_path / "plans.toml").write_text(campaign, encoding="utf-8")
    options = [f"--set={key}={json.dumps(value)}" for key, value in (SMALL | {"outlook.years": 1}).items()]
    command = [sys.executable, "-c", "from flows.cli.main import main; main()", "project", str(tmp_path / "plans.toml")]
    done = subprocess.run([*command, *options, "--json", "--home", str(tmp_path)], capture_output=True, check=True)
    found = json.loads(done.stdout)
    kept, paid = (case["years"][1]["metrics"]["own_funds"] for case in found["cases"])
    assert kept - paid == pytest.approx(400_000, rel=0.02)  # less cash at the bank also lowers the risk margin a little
    with opened(tmp_path / "reports" / f"{found['outlook_id']}.html") as visit:
        visit.assert_sound()
