"""The DuckDB database of results. It is a copy of the runs' files, so a run that finds it locked loses nothing."""

import contextlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import duckdb

from bilan.store.files import partial_beside, remove, rename
from bilan.store.home import Home
from bilan.store.loading import Connection, load
from bilan.store.locks import lock
from schemas.problems import ClosingError, InputError, Problem

Warn = Callable[[str], None]

_OFFLINE: dict[str, Any] = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
_SEALED = (
    "SET temp_directory = ''; SET enable_external_access = false; SET python_enable_replacements = false; "
    "SET disabled_filesystems = 'LocalFileSystem'; SET lock_configuration = true"
)
_RUNS_AT_ONCE = 10
_PATIENCE = 60  # seconds of waiting for another of bilan's commands to finish loading


def synchronise(home: Home, warn: Warn = lambda text: None) -> bool:
    """Load the runs that the database lacks. False if it cannot be written now, as when another program has it open."""
    try:
        with lock(home, "database", _PATIENCE):
            _fill(home.database, home, warn)
    except (duckdb.Error, OSError) as error:
        warn(
            f"{home.database.name} is not up to date ({_first_line(error)}). No result is lost, and `bilan sql` sees them "
            "all. If another program has the file open, it catches up at the next command; if not, run `bilan rebuild`."
        )
        return False
    return True


def rebuild(home: Home, warn: Warn) -> None:
    """Replace the database, whatever its state, by one made from the stored results."""
    with lock(home, "database"), partial_beside(home.database) as partial:
        try:
            _fill(partial, home, warn)
        except duckdb.Error as error:
            raise ClosingError(f"The database could not be rebuilt: {_first_line(error)}.") from None
        if _is_open_elsewhere(home.database):
            raise ClosingError(f"Another program has {home.database} open. Close it, and run again.")
        remove(home.database.with_name(f"{home.database.name}.wal"))
        rename(partial, home.database)


def query(home: Home, sql: str, warn: Warn = lambda text: None) -> tuple[list[str], list[tuple[Any, ...]]]:
    """The columns and rows of one query, which can neither change the database nor touch a file."""
    try:
        with _reader(home, warn) as connection:
            connection.execute(_SEALED)
            # EXPLAIN ANALYZE runs its statement, so that is the one to judge.
            statements = connection.extract_statements(re.sub(r"(?i)^\s*explain\s+(analy[sz]e\s+)?", "", sql))
            if [statement.type for statement in statements] != [duckdb.StatementType.SELECT]:
                raise InputError([Problem("query", "the results are read-only", "Give one SELECT statement")])
            result = connection.execute(sql)
            return [column[0] for column in result.description], result.fetchall()
    except duckdb.Error as error:
        raise InputError(
            [Problem("query", str(error).strip().rstrip("."), "`bilan sql 'SHOW TABLES'` lists the tables")]
        ) from None


def _reader(home: Home, warn: Warn) -> Connection:
    """The database if it is up to date and free, or else a copy in memory."""
    warnings: list[str] = []
    if home.path.exists() and synchronise(home, warnings.append):
        with contextlib.suppress(duckdb.IOException, duckdb.ConnectionException):
            connection = duckdb.connect(home.database, read_only=True, config=_OFFLINE)
            for text in warnings:
                warn(text)
            return connection
    connection = duckdb.connect(config=_OFFLINE)
    left_out: dict[str, str] = {}
    while not load(connection, home, left_out):
        pass
    _report(left_out, warn)
    return connection


def _fill(file: Path, home: Home, warn: Warn) -> None:
    left_out: dict[str, str] = {}
    done = False
    while not done:
        # DuckDB keeps what it writes in memory until it is closed, so a large campaign goes in by parts.
        with duckdb.connect(file, config=_OFFLINE) as connection:
            done = load(connection, home, left_out, _RUNS_AT_ONCE)
    _report(left_out, warn)


def _report(left_out: dict[str, str], warn: Warn) -> None:
    for name, reason in left_out.items():
        warn(f"The database leaves out {name}, whose files cannot be read: {reason}")


def _is_open_elsewhere(file: Path) -> bool:
    try:
        duckdb.connect(file, config=_OFFLINE).close()
    except duckdb.Error as error:
        return re.search(r"Could not set lock|already open|another process", str(error)) is not None
    return False


def _first_line(error: Exception) -> str:
    return re.split(r"\n|\. ", str(error))[0]
