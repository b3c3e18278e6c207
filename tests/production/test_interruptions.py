"""Commands that are killed, or stopped with Ctrl-C."""

import os
import shutil
import signal
import time

import pytest

from bilan.store import database
from bilan.store.home import Home
from bilan.store.runs import run_ids
from flows.campaign import run_campaign
from tests.production.processes import assert_whole, bilan, wait_until_gone

pytestmark = pytest.mark.slow


def cached(home):
    return len(list(home.cache.glob("tasks/*.json")))


def partials(home):
    return list(home.path.rglob(".*.partial"))


def kill_when(condition, *arguments):
    """SIGKILL goes to the command alone. All that it started must end by itself."""
    with bilan(*arguments) as process:
        process.wait_for(lambda: condition(process), pause=0.005)
        process.popen.send_signal(signal.SIGSTOP)
        others = process.descendants()
        process.popen.kill()
        assert process.popen.wait() == -signal.SIGKILL and others
        wait_until_gone(others)


def test_a_closing_killed_at_several_points_finishes_from_the_cache(reference, tmp_path):
    home = Home(tmp_path / "home")
    command = ("close", reference.folder, "--home", home.path, "--json")
    for point in (
        lambda process: (home.prefect / "prefect.db").exists(),
        lambda process: cached(home) >= 30,
        lambda process: home.runs.exists() and any(home.runs.iterdir()),
    ):
        kill_when(point, *command)
        assert_whole(home, reference.tables)
    run = bilan(*command).json()
    assert (run["metrics"], run["standard_errors"]) == (reference.run.metrics, reference.run.standard_errors)
    assert run["tasks"]["ran"] == [] and partials(home) == []
    assert database.query(home, "SELECT run_id FROM runs ORDER BY 1")[1] == [(run_id,) for run_id in run_ids(home)]


def test_a_campaign_killed_at_several_points_finishes_from_the_cache(reference, tmp_path):
    home, file = Home(tmp_path / "home"), shutil.copytree(reference.folder, tmp_path / "closing") / "campaign.toml"
    file.write_text("axes.expenses.per_policy = [10, 20, 30, 40, 50]")
    alone = run_campaign(file, Home(tmp_path / "other").create(), 1, lambda name, work: work)
    command = ("campaign", file, "--home", home.path, "--threads", 2, "--json")
    for point in (lambda process: cached(home) >= 40, lambda process: len(run_ids(home)) >= 2):
        kill_when(point, *command)
        assert_whole(home, reference.tables)
    assert not any(home.campaigns.glob("*.json"))
    cases = bilan(*command).json()["cases"]
    for name in ("metrics", "standard_errors", "differences"):
        assert [case[name] for case in cases] == [getattr(case, name) for case in alone.cases]
    assert cases[0]["cached"] and partials(home) == []


@pytest.mark.parametrize("stage", ["Starting Prefect", "Projecting"])
def test_ctrl_c_exits_promptly(reference, tmp_path, stage):
    home = Home(tmp_path / "home")
    with bilan("close", reference.folder, "--home", home.path, "--set", "esg.scenarios=65536") as process:
        process.wait_for(lambda: stage in process.err, pause=0.02)
        others, start = process.descendants(), time.monotonic()
        os.killpg(process.popen.pid, signal.SIGINT)
        process.finish(130)
        assert time.monotonic() - start < 15
        wait_until_gone(others)
    assert run_ids(home) == []
