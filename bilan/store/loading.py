"""Copies what the home stores into a DuckDB database."""

import dataclasses
import hashlib
import json
from collections.abc import Callable, Collection, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import duckdb

from bilan.store.campaigns import campaign_ids, load_campaign
from bilan.store.home import Home
from bilan.store.marks import final_runs
from bilan.store.records import FORMAT_VERSION, check_format
from bilan.store.runs import load_run, run_ids, table_files
from bilan.store.studies import load_study, study_files, study_ids
from schemas import database as tables
from schemas.metrics import CATALOGUE
from schemas.problems import InputError
from schemas.studies import STUDIES, STUDY_TABLES

Connection = duckdb.DuckDBPyConnection
_MARKS = "the list of final runs"
_DAMAGE = (InputError, ValueError, KeyError, duckdb.InvalidInputException, duckdb.BinderException, duckdb.DataError)


def load(connection: Connection, home: Home, left_out: dict[str, str], most: int | None = None) -> bool:
    """Load up to `most` results in one transaction, and say whether that was all.

    A result whose files are damaged goes into `left_out` with the reason, so that it keeps no other from loading.
    """
    connection.begin()
    _create(connection, home)
    waiting = [(name, insert) for name, insert in _waiting(connection, home).items() if name not in left_out]
    marks: list[tuple[str, Callable[[], None]]]
    marks = [] if _MARKS in left_out else [(_MARKS, partial(_update_marks, connection, home))]
    for name, insert in waiting[:most] + marks:
        try:
            insert()
        except _DAMAGE as error:
            connection.rollback()
            left_out[name] = str(error).partition("\n")[0]
            return False
    connection.commit()
    return most is None or len(waiting) <= most


def _create(connection: Connection, home: Home) -> None:
    """Tables that another version laid out differently are made anew, and so are loaded again."""
    layout = {name: columns for name, (_, columns) in (tables.OTHER_TABLES | STUDY_TABLES).items()}
    layout |= {name: f"run_id VARCHAR, {columns}" for name, (_, columns) in tables.RUN_TABLES.items()}
    catalogue = [dataclasses.astuple(metric) for metric in CATALOGUE.values()]
    stamp = hashlib.sha256(json.dumps([FORMAT_VERSION, layout, catalogue]).encode()).hexdigest()
    found = dict(connection.execute("SELECT table_name, comment FROM duckdb_tables()").fetchall())
    if "format" in found:
        check_format(connection.execute("SELECT version FROM format").fetchall()[0][0], home.database)
    if found.get("format") != stamp or not found.keys() >= layout.keys():
        for name, columns in layout.items():
            connection.execute(f"CREATE OR REPLACE TABLE {name} ({columns})")
        connection.execute("CREATE OR REPLACE VIEW metrics AS SELECT run_id, name, value, standard_error FROM figures")
        connection.execute(f"CREATE OR REPLACE TABLE format AS SELECT {FORMAT_VERSION} AS version")
        connection.execute(f"COMMENT ON TABLE format IS '{stamp}'")
        _insert_rows(connection, "catalogue", catalogue)


def _waiting(connection: Connection, home: Home) -> dict[str, Callable[[], None]]:
    """How to load each result that the database lacks."""
    kinds: list[tuple[str, str, list[str], Callable[..., None]]] = [
        ("run", "runs", run_ids(home), _insert_run),
        ("campaign", "campaign_cases", campaign_ids(home), _insert_campaign),
        *((kind, f"{kind}s", study_ids(home, kind), partial(_insert_study, kind)) for kind in STUDIES),
    ]
    waiting: dict[str, Callable[[], None]] = {}
    for kind, table, stored, insert in kinds:
        loaded = {name for (name,) in connection.execute(f"SELECT DISTINCT {kind}_id FROM {table}").fetchall()}
        waiting |= {f"{kind} {name}": partial(insert, connection, home, name) for name in stored if name not in loaded}
    return waiting


def _update_marks(connection: Connection, home: Home) -> None:
    marks = final_runs(home).values()
    connection.execute("DELETE FROM final_runs")
    _insert_rows(
        connection, "final_runs", [(mark.run_id, _time(mark.marked_at), mark.marked_by, mark.note) for mark in marks]
    )


def _insert_run(connection: Connection, home: Home, run_id: str) -> None:
    run = load_run(home, run_id)
    documents = [json.dumps(document) for document in (run.settings, run.inputs, run.versions)]
    values = [run_id, _time(run.created_at), run.entity, run.date, run.rules, run.folder, *documents, run.warnings]
    connection.execute(f"INSERT INTO runs VALUES ({', '.join('?' * len(values))})", values)
    _insert_files(connection, "run_id", run_id, table_files(home, run_id), tables.RUN_TABLES)


def _insert_study(kind: str, connection: Connection, home: Home, study_id: str) -> None:
    _insert_rows(connection, f"{kind}s", [load_study(home, kind, study_id).row()])
    _insert_files(connection, f"{kind}_id", study_id, study_files(home, kind, study_id), STUDY_TABLES)


def _insert_campaign(connection: Connection, home: Home, campaign_id: str) -> None:
    record = load_campaign(home, campaign_id)
    head = campaign_id, _time(record["created_at"]), record["file"]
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
        for kind in ("difference", "interaction"):
            found = case.get(f"{kind}s", {}).items()
            rows = [(campaign_id, case["name"], name, value, case[f"{kind}_errors"][name]) for name, value in found]
            _insert_rows(connection, f"campaign_{kind}s", rows)


def _insert_files(
    connection: Connection, column: str, identity: str, files: Mapping[str, Path], known: Collection[str]
) -> None:
    for name, path in files.items():
        if name in known:
            # DuckDB reads a path as a pattern, so a home with brackets in its name must have them escaped.
            pattern = "".join(f"[{letter}]" if letter in "[*?" else letter for letter in str(path))
            source = "read_parquet(?, hive_partitioning = false)"
            connection.execute(f"INSERT INTO {name} BY NAME SELECT ? AS {column}, * FROM {source}", [identity, pattern])


def _insert_rows(connection: Connection, table: str, rows: list[tuple[Any, ...]]) -> None:
    """Each column goes in as one JSON list, which is far faster than a statement per row."""
    if rows:
        lists = ", ".join(["""unnest(from_json(?, '["VARCHAR"]'))"""] * len(rows[0]))
        connection.execute(
            f"INSERT INTO {table} SELECT {lists}", [json.dumps(column) for column in zip(*rows, strict=True)]
        )


def _time(text: str) -> str:
    return text.removesuffix("+00:00")
