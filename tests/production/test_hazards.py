"""Closings that meet each other, a locked database, a damaged cache and a full disk."""

import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

from bilan.store.files import file_hash
from bilan.store.home import Home
from bilan.store.runs import run_ids
from tests.production.processes import BILAN, Process, assert_whole, bilan

pytestmark = pytest.mark.slow


def stored(home):
    with duckdb.connect(home.database, read_only=True) as connection:
        return [
            run_id
            for (run_id,) in connection.execute("SELECT run_id FROM metrics WHERE name = 'scr' ORDER BY 1").fetchall()
        ]


@pytest.fixture(scope="module")
def crowded(reference, tmp_path_factory):
    """A new home, on which four closings start at once. Two of them want the very same files."""
    home = Home(tmp_path_factory.mktemp("crowded") / "home")
    command = ("close", reference.folder, "--home", home.path, "--json", "--set")
    processes = [bilan(*command, f"expenses.per_policy={cost}") for cost in (100, 100, 200, 300)]
    with processes[0], processes[1], processes[2], processes[3]:
        return home, [process.json() for process in processes]


def test_four_closings_at_once_all_land(crowded, reference):
    home, runs = crowded
    assert {run["run_id"] for run in runs} <= set(stored(home)) and len({run["run_id"] for run in runs}) == 4
    assert runs[0]["metrics"] == runs[1]["metrics"] == reference.run.metrics
    assert runs[1]["metrics"]["be"] < runs[2]["metrics"]["be"] < runs[3]["metrics"]["be"]
    assert_whole(home, reference.tables)


def test_a_closing_survives_a_held_database_and_a_truncated_cache_file(crowded, reference):
    home = crowded[0]
    (scenarios,) = home.cache.glob("objects/*.parquet")
    content = scenarios.read_bytes()
    scenarios.write_bytes(content[: len(content) // 2])
    with duckdb.connect(home.database):
        process = bilan("close", reference.folder, "--home", home.path, "--json", "--set", "expenses.per_policy=100")
        run = process.json()
        assert "results.duckdb is not up to date" in process.err
    assert run["tasks"]["ran"] == ["scenarios.generate"] and scenarios.read_bytes() == content
    assert run["metrics"] == reference.run.metrics and run["run_id"] not in stored(home)
    assert bilan("sql", "SELECT count(*) AS runs FROM runs", "--home", home.path, "--json").json() == [{"runs": 5}]
    assert stored(home) == run_ids(home)


@pytest.fixture
def small_disk(tmp_path):
    """A tmpfs in a mount namespace of its own: how a command enters it, its path there, and its path from here."""
    script = 'mount -t tmpfs -o size=48m none "$0" && echo mounted && cat'
    if sys.platform != "linux" or not (shutil.which("unshare") and shutil.which("nsenter")):
        pytest.skip("a small disk needs Linux's unshare and nsenter")
    with subprocess.Popen(
        ["unshare", "-rm", "sh", "-c", script, tmp_path], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        if not holder.stdout.readline():
            pytest.skip("this system lets no user mount a tmpfs")
        enter = ("nsenter", "--user", "--mount", "--preserve-credentials", "--target", holder.pid)
        yield enter, tmp_path, Path(f"/proc/{holder.pid}/root{tmp_path}")


def test_a_full_disk_gives_a_clear_error_and_harms_no_earlier_run(reference, small_disk):
    enter, inside, disk = small_disk
    home = Home(shutil.copytree(reference.home.path, disk / "home"))

    def command(*arguments):
        return Process(*enter, *BILAN, *arguments, "--home", inside / "home")

    def kept():
        return {file: file_hash(file) for folder in (home.runs, home.inputs) for file in folder.rglob("*")}

    before, larger = kept(), ("close", reference.folder, "--set", "esg.scenarios=32768")
    # With 6 MB left, Prefect starts and the scenarios do not fit. With nothing left, nothing starts.
    for name, room in (("most", 6_000_000), ("rest", 0)):
        (disk / name).write_bytes(bytes(shutil.disk_usage(disk).free - room))
        error = command(*larger).finish(1).err
        assert "is full. Nothing already stored is harmed" in error and ("Validating" in error) == (room > 0)
        assert kept() == before and list(home.path.rglob(".*.partial")) == []
    rows = command("sql", "SELECT value FROM metrics WHERE name = 'scr'", "--json").json()
    assert rows == [{"value": reference.run.metrics["scr"]}]
    (disk / "most").unlink()
    assert command("close", reference.folder, "--json").json()["metrics"] == reference.run.metrics
    assert command("sql", "SELECT count(*) AS runs FROM runs", "--json").json() == [{"runs": 2}]
