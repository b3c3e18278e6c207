import json
import os
import shutil
import subprocess
import sys
import threading

import duckdb
import pandas as pd
import pytest

from bilan.readers.folder import Folder
from bilan.store import cache, database
from bilan.store.cache import Cache, healing
from bilan.store.home import Home
from bilan.store.locks import in_use
from flows.cli.main import run as bilan
from flows.closing import run_closing
from flows.graph import Graph
from schemas.problems import ClosingError
from tasks.step import Code
from tests.inline import close
from tests.production.processes import ROOT, wait_for


@pytest.fixture
def home(reference, tmp_path):
    return Home(shutil.copytree(reference.home.path, tmp_path / "home"))


@pytest.fixture
def ask(home, capsys):
    def ask(*arguments, status=0):
        ended = bilan([*map(str, arguments), "--home", str(home.path)])
        output = capsys.readouterr()
        assert ended == status, output.err
        return json.loads(output.out) if "--json" in arguments else output.out + output.err

    return ask


def files(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def edit_record(home, run, edit):
    file = home.runs / run.run_id / "run.json"
    record = json.loads(file.read_text())
    edit(record)
    file.write_text(json.dumps(record))


def test_a_run_is_replayed_once_its_folder_is_deleted_and_the_cache_pruned(reference, home, ask, tmp_path):
    folder = shutil.copytree(reference.folder, tmp_path / "closing")
    run = close(folder, home.path, {"tax.rate": 0.3, "stress": "eiopa-2024"})
    shutil.rmtree(folder)
    assert ask("prune", "--days", 0, "--json")["kept_files"] == 0
    before = files(home.path)
    again = ask("replay", run.run_id, "--json")
    assert again == run.summary() | {"tasks": {"ran": again["tasks"]["ran"], "cached": []}}
    assert set(again["tasks"]["ran"]) == {*run.tasks["ran"], *run.tasks["cached"]} and files(home.path) == before


def test_a_replay_names_each_difference_and_what_has_changed_since(reference, home, ask):
    def edit(record):
        record["metrics"]["scr"] *= 1 + 2**-52
        record["versions"] |= {"numpy": "1.0", "source": "0" * 64}

    ask("final", "latest")
    edit_record(home, reference.run, edit)
    folder = home.runs / reference.run.run_id
    accounts, rules = (pd.read_parquet(folder / f"{name}.parquet") for name in ("accounts", "parameters"))
    accounts.assign(q95=accounts["q95"] + 1).to_parquet(folder / "accounts.parquet")
    rules.assign(value=["0.123", *rules["value"][1:]]).to_parquet(folder / "parameters.parquet")
    (folder / "curves.parquet").write_bytes(b"PAR1")
    output = ask("replay", status=1)
    for expected in (
        f"and is now {reference.run.metrics['scr']!r}",
        "the table accounts differs in q95\n",
        "curves.parquet is damaged",
        "run.json has changed since the run was marked final",
        "made with numpy 1.0",
        "made by other code",
        f"{rules['name'][0]} was 0.123",
    ):
        assert expected in output


def test_a_run_whose_input_is_damaged_is_neither_replayed_nor_marked(reference, home, ask):
    (home.inputs / reference.run.inputs["assets"]["sha256"]).write_text("id\n")
    assert all("`assets.csv`" in ask(command, "latest", status=2) for command in ("replay", "final"))


def test_a_mark_shows_everywhere_and_its_withdrawal_is_kept(reference, home, ask):
    before = files(home.runs)
    ask("final", reference.run.run_id[:4], "--note", "Board of 12 March")
    assert ask("runs", "--json")[0]["final"] and "Board of 12 March" in ask("show")
    assert ask("sql", "SELECT run_id, note FROM final_runs", "--json") == [
        {"run_id": reference.run.run_id, "note": "Board of 12 March"}
    ]
    assert "final already" in ask("final", "latest")
    ask("final", "latest", "--withdraw")
    assert not ask("runs", "--json")[0]["final"] and ask("sql", "FROM final_runs", "--json") == []
    assert len(list(home.marks.iterdir())) == 2 and files(home.runs) == before


def test_pruning_keeps_what_final_and_recent_runs_used(reference, home, ask):
    ask("final", "latest")
    other = close(reference.folder, home.path, {"expenses.per_policy": 1})
    for file in home.cache.glob("*/*"):
        os.utime(file, (0, 0))
    cached = files(home.cache)
    assert ask("prune", "--json")["removed_files"] == 0
    edit_record(home, other, lambda record: record.update(created_at="2020-01-01T00:00:00+00:00"))
    planned = ask("prune", "--dry-run", "--json")
    assert planned["removed_files"] > 0 and files(home.cache) == cached
    kept = {**files(home.runs), **files(home.inputs)}
    assert ask("prune", "--json") == planned and {**files(home.runs), **files(home.inputs)} == kept
    assert sum(map(len, files(home.cache).values())) == planned["kept_bytes"]
    assert close(reference.folder, home.path).tasks["ran"] == []


def test_pruning_waits_for_a_closing(home, capsys):
    cached = files(home.cache)
    pruning = threading.Thread(target=bilan, args=(["prune", "--days", "0", "--home", str(home.path)],))
    with in_use(home):
        pruning.start()
        wait_for(lambda: "Waiting" in capsys.readouterr().err)
        with in_use(home):
            assert files(home.cache) == cached
    pruning.join()
    assert files(home.cache) == {}


def test_what_a_killed_command_left_is_cleared_by_the_last_to_leave(home):
    left = [
        home.runs / ".0a1b.partial" / "run.json",
        home.cache / "objects" / ".2c3d.partial",
        home.locks / "dead.user",
    ]
    for file in (*left, mine := home.path / "inbox" / ".mine.partial"):
        file.parent.mkdir(exist_ok=True)
        file.touch()
        os.utime(file, (0, 0))
    os.utime(left[0].parent, (0, 0))
    with in_use(home):
        with in_use(home):
            pass
        assert left[0].exists() and left[1].exists()
    assert not any(file.exists() for file in left) and mine.exists()


def test_a_file_damaged_between_its_task_and_its_reader_is_rebuilt(reference, home, monkeypatch):
    (scenarios,) = home.cache.glob("objects/*.parquet")
    damages = [lambda: scenarios.write_bytes(b"")]

    class Unlucky(Graph):
        def add(self, name, step, /, **arguments):
            if name == "project.central" and damages:
                damages.pop()()
                monkeypatch.setattr(cache, "_RECENT", cache._Recent())
            return super().add(name, step, **arguments)

    folder = Folder.open(reference.folder, {"expenses.per_policy": 7})
    run = healing(lambda: run_closing(Unlucky(Cache(home.cache), 1), folder, home))
    assert {"scenarios.generate", "project.central"} <= set(run.tasks["ran"]) and scenarios.stat().st_size > 0


def test_a_damaged_database_is_bypassed_and_rebuilt(home, ask):
    rows = ask("sql", "FROM figures", "--json")
    home.database.write_bytes(b"rubbish" * 1000)
    assert ask("sql", "FROM figures", "--json") == rows and not database.synchronise(home)
    assert "Runs: 1" in ask("rebuild")
    assert database.synchronise(home) and ask("sql", "FROM figures", "--json") == rows


def test_a_database_that_is_open_elsewhere_is_not_replaced(home, ask):
    script = "import duckdb, sys; held = duckdb.connect(sys.argv[1]); print(flush=True); sys.stdin.read()"
    with subprocess.Popen(
        [sys.executable, "-c", script, home.database], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        holder.stdout.readline()
        assert "Another program has" in ask("rebuild", status=1)


def test_a_database_of_an_earlier_layout_is_reloaded_and_keeps_the_users_tables(reference, home, ask):
    with duckdb.connect(home.database) as connection:
        connection.execute("CREATE TABLE format AS SELECT 1 AS version; CREATE TABLE figures (old INTEGER)")
        connection.execute("CREATE TABLE mine AS SELECT 42 AS answer")
    query = "SELECT answer, count(*) AS metrics FROM mine, metrics GROUP BY 1"
    assert ask("sql", query, "--json") == [{"answer": 42, "metrics": len(reference.run.metrics)}]


@pytest.mark.parametrize("file", ["run.json", "accounts.parquet"])
def test_a_damaged_run_keeps_no_other_out_of_the_database(reference, home, file):
    copy = shutil.copytree(home.runs / reference.run.run_id, home.runs / "000")
    (copy / file).write_bytes((copy / file).read_bytes()[:200])
    warnings = []
    assert database.query(home, "SELECT run_id FROM runs", warnings.append)[1] == [(reference.run.run_id,)]
    assert len(warnings) == 1 and "leaves out run 000" in warnings[0]


@pytest.mark.skipif(sys.platform == "win32", reason="there is no limit on a file's size")
def test_a_write_that_does_not_fit_says_so_and_leaves_the_earlier_file(tmp_path):
    script = (
        "import pathlib, resource, sys; from bilan.store.files import write_atomically as write; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); file = pathlib.Path(sys.argv[1]); "
        "write(file, b'earlier'); write(file, bytes(101))"
    )
    done = subprocess.run(
        [sys.executable, "-B", "-c", script, tmp_path / "file"], capture_output=True, cwd=ROOT, check=False
    )
    assert b"is full" in done.stderr and files(tmp_path) == {tmp_path / "file": b"earlier"}


def test_a_worker_with_other_code_takes_no_task():
    code = Code("tasks.project")
    code.digest = "another"
    with pytest.raises(ClosingError, match="another version"):
        code.checked()
