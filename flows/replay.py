"""Recomputes a stored run from its stored inputs, and compares the two bit for bit."""

import io
import json
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from bilan.store.cache import Artifact, Cache
from bilan.store.home import Home
from bilan.store.marks import changed_files, final_runs
from bilan.store.records import read_table
from bilan.store.runs import Run, table_files
from bilan.store.stored_folder import stored_folder
from flows.graph import Graph
from flows.results import compute
from tasks.record import versions

# These say how a run was made, and hold none of its figures.
_NOT_COMPARED = ("tasks", "provenance", "parameters")


@dataclass(frozen=True)
class Replay:
    """`run` has the figures just computed. `changes` are those of the code, libraries and rules since it was stored."""

    run: Run
    tables: int
    differences: list[str]
    changes: list[str]


class _Forgetful(Cache):
    def recall(self, key: str) -> dict[str, Artifact] | None:
        return None


def replay(home: Home, run: Run, threads: int) -> Replay:
    """It only reads the home, and uses nothing of its cache."""
    folder, files = stored_folder(home, run), table_files(home, run.run_id)
    with tempfile.TemporaryDirectory(prefix="bilan-replay-", ignore_cleanup_errors=True) as scratch:
        graph = Graph(_Forgetful(Path(scratch)), threads)
        tables = compute(graph, folder).tables
    figures = tables["figures"].set_index("name")
    again = replace(
        run,
        metrics=figures["value"].to_dict(),
        standard_errors=figures["standard_error"].to_dict(),
        tasks={"ran": [outcome.name for outcome in graph.outcomes()], "cached": []},
    )
    # A metric that a later version added was never part of the run.
    tables["figures"] = figures.reindex(list(run.metrics)).reset_index()
    compared = {name: file for name, file in files.items() if name not in _NOT_COMPARED}
    mark = final_runs(home).get(run.run_id)
    differences = [
        *_figure_differences(run, again),
        *(found for name, file in compared.items() if (found := _table_difference(file, tables.get(name)))),
        *(f"{name} has changed since the run was marked final" for name in (changed_files(home, mark) if mark else ())),
    ]
    changes = [*_version_changes(run), *_rule_changes(run, files.get("parameters"), tables["parameters"])]
    return Replay(again, len(compared), differences, changes)


def _figure_differences(stored: Run, again: Run) -> Iterator[str]:
    for label, before, after in (
        ("", stored.metrics, again.metrics),
        ("the standard error of ", stored.standard_errors, again.standard_errors),
    ):
        for name, value in before.items():
            if repr(after.get(name)) != repr(value):
                yield f"{label}{name} was {value!r}, and is now {after.get(name, 'absent')}"


def _table_difference(file: Path, table: pd.DataFrame | None) -> str | None:
    if table is None:
        return f"the table {file.stem} is no longer computed"
    try:
        stored = pd.read_parquet(file)
    except (ValueError, OSError):
        return f"the file {file.name} is damaged"
    again = pd.read_parquet(io.BytesIO(table.to_parquet(index=False)))
    columns = [name for name in stored if name not in again or not stored[name].equals(again[name])]
    return f"the table {file.stem} differs in {', '.join(columns)}" if columns else None


def _version_changes(run: Run) -> Iterator[str]:
    now = versions("closing")
    changed = [name for name in run.versions if name != "source" and run.versions[name] != now.get(name)]
    for name in changed:
        yield f"The run was made with {name} {run.versions[name]}, and this is {now.get(name)}."
    if run.versions["source"] != now["source"]:
        hashes = f"their hash was {run.versions['source'][:12]}, and is now {now['source'][:12]}"
        yield f"The run was made by other code or other numerical libraries: {hashes}."


def _rule_changes(run: Run, file: Path | None, table: pd.DataFrame) -> Iterator[str]:
    if file is None:
        yield "The run did not keep its rule set, so the rules cannot be compared."
        return
    now = dict(zip(table["name"], table["value"], strict=True))
    for name, value in read_table(file)[["name", "value"]].itertuples(index=False):
        if name not in now or json.loads(now[name]) != json.loads(value):
            yield f"In the {run.rules} rules, {name} was {value}, and is now {now.get(name, 'absent')}."
