"""A Dask cluster on loopback: a scheduler and two worker processes, which the tests share until one is killed."""

import contextlib
import json
import shutil
import sys
from types import SimpleNamespace

import pytest

from bilan.store.home import Home
from bilan.store.runs import run_ids
from flows.campaign import run_campaign
from tests.production.processes import PATIENCE, Process, assert_whole, bilan, wait_for

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def cluster(reference, tmp_path_factory):
    root = tmp_path_factory.mktemp("cluster")
    dask, file = (sys.executable, "-m", "dask"), root / "scheduler.json"
    loopback = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", file)
    alone = ("--nthreads", 1, "--no-nanny", "--memory-limit", 0, "--local-directory", root)
    quiet = {"PREFECT_HOME": str(root / "prefect"), "OPENBLAS_NUM_THREADS": "1"}
    with contextlib.ExitStack() as stack:
        scheduler = stack.enter_context(Process(*dask, "scheduler", *loopback, "--port", 0, **quiet))
        workers = {
            name: stack.enter_context(Process(*dask, "worker", *loopback, *alone, "--name", name, **quiet))
            for name in "ab"
        }
        scheduler.wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        client = stack.enter_context(distributed.Client(address, timeout=PATIENCE, set_as_default=False))
        client.wait_for_workers(2, PATIENCE)
        yield SimpleNamespace(address=address, client=client, workers=workers)


@pytest.fixture(scope="module")
def campaign(reference, tmp_path_factory):
    """A campaign's file, and its cases on one machine."""
    root = tmp_path_factory.mktemp("campaign")
    file = shutil.copytree(reference.folder, root / "closing") / "campaign.toml"
    file.write_text("axes.expenses.per_policy = [10, 20, 30, 40, 50]")
    return file, run_campaign(file, Home(root / "home").create(), 1, lambda name, work: work).cases


@pytest.fixture
def home(tmp_path_factory):
    """Empty but for Prefect's database, which takes seconds to create."""
    home = Home(tmp_path_factory.getbasetemp() / "cluster-home")
    for folder in (home.cache, home.runs, home.campaigns):
        shutil.rmtree(folder, ignore_errors=True)
    return home


def assert_equal(cases, expected):
    for name in ("name", "metrics", "standard_errors", "differences", "difference_errors"):
        assert [case[name] for case in cases] == [getattr(case, name) for case in expected]


def executed(cluster):
    return cluster.client.run(lambda dask_worker: dask_worker.state.executed_count)


def test_a_closing_on_the_cluster_equals_one_on_this_machine(cluster, reference, home):
    before = sum(executed(cluster).values())
    run = bilan("close", reference.folder, "--home", home.path, "--json", BILAN_DASK=cluster.address).json()
    assert (run["metrics"], run["standard_errors"]) == (reference.run.metrics, reference.run.standard_errors)
    assert sum(executed(cluster).values()) - before >= len(reference.run.tasks["ran"])


def test_a_campaign_on_two_workers_equals_one_on_this_machine(cluster, campaign, home):
    before = executed(cluster)
    assert_equal(
        bilan("campaign", campaign[0], "--home", home.path, "--json", "--dask", cluster.address).json()["cases"],
        campaign[1],
    )
    assert all(count > before[worker] for worker, count in executed(cluster).items())


def test_so_it_does_when_a_worker_is_killed_in_the_middle_of_a_case(cluster, campaign, reference, home):
    (victim,) = (address for address, each in cluster.client.scheduler_info()["workers"].items() if each["name"] == "a")
    with bilan("campaign", campaign[0], "--home", home.path, "--json", "--dask", cluster.address) as process:

        def is_midway():
            busy = cluster.client.processing()
            return len(run_ids(home)) >= 1 and all(busy.values()) and busy[victim]

        process.wait_for(is_midway, pause=0.02)
        cluster.workers["a"].popen.kill()
        assert len(run_ids(home)) < len(campaign[1])
        assert_equal(process.json()["cases"], campaign[1])
    wait_for(lambda: len(cluster.client.scheduler_info()["workers"]) == 1)
    assert_whole(home, reference.tables)
