"""The DuckDB database of results. It is a copy of the runs' files, so a run that finds it locked loses nothing."""

import contextlib
import dataclasses
import json
from typing import Any

import duckdb

from bilan.store.campaigns import campaign_ids, load_campaign
from bilan.store.home import FORMAT_VERSION, Home, check_format
from bilan.store.runs import load_run, run_ids, table_files
from schemas import database as tables
from schemas.metrics import CATALOGUE
from schemas.problems import InputError, Problem

_OFFLINE: dict[str, Any] = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
_RUNS_AT_ONCE = 10
_READING = (duckdb.StatementType.SELECT, duckdb.StatementType.EXPLAIN)


def synchronise(home: Home) -> bool:
    """Load the runs that the database lacks. False if it cannot be written now, as when another program has it open."""
    try:
        done = False
        while not done:
            # DuckDB keeps what it writes in memory until it is closed, so a large campaign goes in by parts.
            with duckdb.connect(home.database, config=_OFFLINE) as connection:
                done = _load(connection, home, _RUNS_AT_ONCE)
    except duckdb.Error:
        return False
    return True


def query(home: Home, sql: str) -> tuple[list[str], list[tuple[Any, ...]]]:
    """The columns and rows of one query, which can neither change the database nor touch a file."""
    try:
        statements = duckdb.extract_statements(sql)
        if len(statements) != 1 or statements[0].type not in _READING:
            raise InputError([Problem("query", "the results are read-only", "Give one SELECT statement")])
        with _reader(home) as connection:
            connection.execute("SET enable_external_access = false; SET lock_configuration = true")
            result = connection.execute(sql)
            return [column[0] for column in result.description], result.fetchall()
    except duckdb.Error as error:
        raise InputError(
            [Problem("query", str(error).strip().rstrip("."), "`bilan sql 'SHOW TABLES'` lists the tables")]
        ) from None


def _reader(home: Home) -> duckdb.DuckDBPyConnection:
    """The database if it is up to date and free, or else a copy in memory."""
    if home.path.exists() and synchronise(home):
        with contextlib.suppress(duckdb.IOException, duckdb.ConnectionException):
            return duckdb.connect(home.database, read_only=True, config=_OFFLINE)
    connection = duckdb.connect(config=_OFFLINE)
    _load(connection, home)
    return connection


def _load(connection: duckdb.DuckDBPyConnection, home: Home, most: int | None = None) -> bool:
    """Load up to `most` runs in one transaction, and say whether that was all."""
    connection.begin()
    _create(connection, home)
    loaded = {run_id for (run_id,) in connection.execute("SELECT run_id FROM runs").fetchall()}
    waiting = sorted(set(run_ids(home)) - loaded)
    for run_id in waiting[:most]:
        _insert(connection, home, run_id)
    campaigns = {name for (name,) in connection.execute("SELECT DISTINCT campaign_id FROM campaign_cases").fetchall()}
    for campaign_id in sorted(set(campaign_ids(home)) - campaigns):
        _insert_campaign(connection, load_campaign(home, campaign_id))
    if waiting or not loaded:
        connection.execute("DELETE FROM catalogue")
        _insert_rows(connection, "catalogue", [dataclasses.astuple(metric) for metric in CATALOGUE.values()])
    connection.commit()
    return most is None or len(waiting) <= most


def _insert_rows(connection: duckdb.DuckDBPyConnection, table: str, rows: list[tuple[Any, ...]]) -> None:
    """Each column goes in as one JSON list, which is far faster than a statement per row."""
    if rows:
        lists = ", ".join(["""unnest(from_json(?, '["VARCHAR"]'))"""] * len(rows[0]))
        connection.execute(
            f"INSERT INTO {table} SELECT {lists}", [json.dumps(column) for column in zip(*rows, strict=True)]
        )


def _insert_campaign(connection: duckdb.DuckDBPyConnection, record: dict[str, Any]) -> None:
    head = record["campaign_id"], record["created_at"].removesuffix("+00:00"), record["file"]
    cases = [
        (
            *head,
            case["name"],
            case["name"] == record["base"],
            json.dumps(case["settings"]),
            case["run_id"],
            case.get("error"),
        )
        for case in record["cases"]
    ]
    _insert_rows(connection, "campaign_cases", cases)
    for case in record["cases"]:
        found = case.get("differences", {}).items()
        _insert_rows(
            connection,
            "campaign_differences",
            [(head[0], case["name"], name, value, case["difference_errors"][name]) for name, value in found],
        )


def _create(connection: duckdb.DuckDBPyConnection, home: Home) -> None:
    connection.execute(f"CREATE TABLE IF NOT EXISTS format AS SELECT {FORMAT_VERSION} AS version")
    check_format(connection.execute("SELECT version FROM format").fetchall()[0][0], home.database)
    for name, (_, columns) in tables.OTHER_TABLES.items():
        connection.execute(f"CREATE TABLE IF NOT EXISTS {name} ({columns})")
    for name, (_, columns) in tables.RUN_TABLES.items():
        connection.execute(f"CREATE TABLE IF NOT EXISTS {name} (run_id VARCHAR, {columns})")
    connection.execute("CREATE VIEW IF NOT EXISTS metrics AS SELECT run_id, name, value, standard_error FROM figures")


def _insert(connection: duckdb.DuckDBPyConnection, home: Home, run_id: str) -> None:
    run = load_run(home, run_id)
    documents = [json.dumps(document) for document in (run.settings, run.inputs, run.versions)]
    values = [
        run_id,
        run.created_at.removesuffix("+00:00"),
        run.entity,
        run.date,
        run.rules,
        run.folder,
        *documents,
        run.warnings,
    ]
    connection.execute(f"INSERT INTO runs VALUES ({', '.join('?' * len(values))})", values)
    for name, path in table_files(home, run_id).items():
        if name in tables.RUN_TABLES:
            # DuckDB reads a path as a pattern, so a home with brackets in its name must have them escaped.
            pattern = "".join(f"[{letter}]" if letter in "[*?" else letter for letter in str(path))
            source = "read_parquet(?, hive_partitioning = false)"
            connection.execute(f"INSERT INTO {name} BY NAME SELECT ? AS run_id, * FROM {source}", [run_id, pattern])
