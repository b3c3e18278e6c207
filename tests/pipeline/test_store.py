import json
import shutil
import subprocess
import sys

import pytest

from bilan.store import database
from bilan.store.home import Home
from flows.cli.main import run as bilan
from schemas.database import RUN_TABLES
from tests.companies import Company, holding
from tests.inline import close

ENTITY = "[bold]O'Neil[/bold]'); DROP TABLE runs; --"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    root = tmp_path_factory.mktemp("store")
    points = [{"euro_reserve": 100, "unit_linked_reserve": 30, "euro_loading": 0.01, "unit_linked_loading": 0.01}]
    Company(points, [holding("cash", 80), holding("equity_1", 20)], {"entity": ENTITY}, lapses=0.1).write(
        root / "closing"
    )
    run = close(root / "closing", root / "home")
    assert database.synchronise(Home(root / "home"))
    return root, run


@pytest.fixture
def home(stored, tmp_path):
    return Home(shutil.copytree(stored[0] / "home", tmp_path / "a [home]'s copy"))


@pytest.fixture
def ask(home, capsys):
    def ask(*arguments):
        status = bilan([*arguments, "--home", str(home.path)])
        output = capsys.readouterr()
        return status, json.loads(output.out) if "--json" in arguments and status == 0 else output.out + output.err

    return ask


def test_the_database_holds_the_runs_metrics_and_errors(stored, ask):
    _, rows = ask("sql", "SELECT * FROM metrics", "--json")
    assert list(rows[0]) == ["run_id", "name", "value", "standard_error"]
    assert {row["name"]: row["value"] for row in rows} == stored[1].metrics
    assert {row["name"]: row["standard_error"] for row in rows} == stored[1].standard_errors
    assert stored[1].standard_errors["be"] > 0 and stored[1].standard_errors["assets"] == 0


def test_yearly_accounts_balance_in_the_database(ask):
    query = """SELECT year, sum(CASE line WHEN 'book_assets' THEN mean ELSE -mean END) AS gap, max(mean) AS assets FROM accounts
        WHERE portfolio = 'total' AND line IN ('book_assets', 'reserves', 'ppb', 'capitalisation_reserve', 'pre', 'surplus')
        GROUP BY year ORDER BY year"""
    _, rows = ask("sql", query, "--json")
    assert [row["year"] for row in rows] == list(range(13)) and rows[0]["assets"] == 130
    assert max(abs(row["gap"]) for row in rows) < 1e-9


def test_the_database_is_rebuilt_from_the_runs_files(home):
    def content():
        return {name: database.query(home, f"SELECT * FROM {name}") for name in ("runs", *RUN_TABLES)}

    before = content()
    home.database.unlink()
    shutil.rmtree(home.cache)
    assert content() == before


def test_many_runs_are_loaded_by_parts(stored, home, monkeypatch):
    monkeypatch.setattr(database, "_RUNS_AT_ONCE", 2)
    for number in range(5):
        shutil.copytree(home.runs / stored[1].run_id, home.runs / f"copy{number}")
    assert database.query(home, "SELECT count(*) FROM metrics WHERE name = 'scr'")[1] == [(6,)]


def test_a_closing_lands_while_another_program_holds_the_database(stored, home):
    script = "import duckdb, sys; held = duckdb.connect(sys.argv[1]); print(flush=True); sys.stdin.read()"
    with subprocess.Popen(
        [sys.executable, "-c", script, home.database], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        holder.stdout.readline()
        close(stored[0] / "closing", home.path)
        assert not database.synchronise(home)
        assert database.query(home, "SELECT count(*) FROM runs")[1] == [(2,)]
    assert database.synchronise(home)
    assert database.query(home, "SELECT count(*) FROM runs")[1] == [(2,)]


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM figures",
        "SELECT 1; DROP TABLE runs",
        "EXPLAIN ANALYZE DELETE FROM figures",
        "COPY runs TO '{out}'",
        "EXPLAIN ANALYZE COPY runs TO '{out}'",
        "SELECT * FROM read_text('{home}/home.json')",
        "SELECT * FROM read_blob('{own}/results.duckdb')",
        "EXPLAIN (ANALYZE) COPY runs TO '{own}/results.duckdb.tmp/out.csv'",
        "WITH done AS (COPY runs TO '{out}') SELECT * FROM done",
        "WITH done AS (DELETE FROM figures RETURNING 1) SELECT * FROM done",
        "SELECT * FROM enable_logging(storage = 'file', storage_path = '{out}')",
        "EXPORT DATABASE '{out}'",
        "ATTACH '{out}'",
        "SET enable_external_access = true",
        "SELECT * FROM nothing",
        "",
    ],
)
def test_sql_only_reads_the_results(stored, home, ask, tmp_path, query):
    assert (
        ask(
            "sql",
            query.format(out=tmp_path / "out.csv", home=stored[0] / "home", own=str(home.path).replace("'", "''")),
        )[0]
        == 2
    )
    assert not list(tmp_path.rglob("out.csv"))
    assert database.query(home, "SELECT count(*) FROM figures")[1] == [(len(stored[1].metrics),)]


def test_a_run_is_found_by_id_prefix_or_latest(stored, ask):
    for name in (stored[1].run_id, stored[1].run_id[:3], "latest"):
        assert ask("show", name, "--json") == (0, stored[1].summary())
    assert ask("show", "nothing")[0] == 2


def test_users_text_stays_text(ask):
    assert ENTITY in ask("show")[1] and ENTITY in ask("sql", "SELECT entity FROM runs")[1]
    assert ask("runs", "--json")[1][0]["entity"] == ENTITY


def test_a_run_keeps_its_settings_and_inputs(stored, home):
    run = stored[1]
    assert run.settings["tax"]["rate"] == 0.25825
    assert (home.inputs / run.inputs["assets"]["sha256"]).read_bytes() == (
        stored[0] / "closing" / "assets.csv"
    ).read_bytes()


@pytest.mark.parametrize(
    ("command", "name"), [("scenarios", "a.csv"), ("contracts", "a.parquet"), ("report", "a.html")]
)
def test_an_export_replaces_an_earlier_one_but_no_input_or_stored_result(stored, home, ask, tmp_path, command, name):
    out, lapses = tmp_path / name, (stored[0] / "closing" / "lapses.csv").read_bytes()
    out.write_bytes(b"earlier")
    assert ask(command, "--out", str(out))[0] == 0 and out.read_bytes() != b"earlier"
    out.write_bytes(lapses)
    assert ask(command, "--out", str(out))[0] == 2 and out.read_bytes() == lapses
    for elsewhere in (home.runs / stored[1].run_id / name, tmp_path / "misspelt" / name):
        assert ask(command, "--out", str(elsewhere))[0] == 2 and not elsewhere.exists()


@pytest.mark.parametrize(
    ("file", "command"),
    [("home.json", "runs"), ("runs/*/run.json", "show"), ("runs/*/tasks.parquet", "prune")],
)
def test_a_damaged_file_is_named_with_its_remedy(home, ask, file, command):
    (damaged,) = home.path.glob(file)
    damaged.write_bytes(damaged.read_bytes()[:10])
    status, output = ask(command)
    assert status == 2 and damaged.name in output and "Restore it" in output


def test_a_home_from_a_later_format_is_refused(home, ask):
    (home.path / "home.json").write_text('{"format_version": 99}')
    status, output = ask("runs")
    assert status == 2 and "Upgrade bilan" in output
