"""Stored runs, and the input files that they read."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bilan.store.files import keep
from bilan.store.home import Home
from bilan.store.records import Record, Shelf, read_table
from schemas.problems import InputError, Problem

if TYPE_CHECKING:
    import pandas as pd

    from bilan.estimates import Figures

ROLLED = "rolled"  # where `bilan project` writes in the home: ROLLED/projection/[case/]date
_ROLLED_FOLDER = re.compile(rf"/{ROLLED}/([0-9a-f]{{12}})/(?:case-\d+/)?\d{{4}}-\d\d-\d\d$")


@dataclass(frozen=True, kw_only=True)
class Run(Record):
    """What `run.json` holds."""

    run_id: str
    entity: str
    date: str
    rules: str
    folder: str
    metrics: dict[str, float]
    standard_errors: dict[str, float]

    @property
    def projected_by(self) -> str | None:
        """The projection that wrote this future year-end. The folder's end tells, wherever the home has moved since."""
        found = _ROLLED_FOLDER.search(self.folder.replace("\\", "/"))
        return found[1] if found else None

    def summary(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        return {name: getattr(self, name) for name in ("run_id", "metrics", "standard_errors", "warnings", "tasks")}


def keep_input(home: Home, content: bytes) -> str:
    """Keep an input file under its hash, outside the cache, and return the hash."""
    digest = hashlib.sha256(content).hexdigest()
    keep(home.inputs / digest, content, digest)
    return digest


def save_run(home: Home, run: Run, tables: Mapping[str, "pd.DataFrame"]) -> None:
    _shelf(home).save(run.run_id, run, tables)


def run_ids(home: Home) -> list[str]:
    return _shelf(home).ids()


def has_run(home: Home, run_id: str) -> bool:
    return _shelf(home).has(run_id)


def load_run(home: Home, run_id: str) -> Run:
    return _shelf(home).load(run_id, Run)


def load_figures(home: Home, run_id: str) -> "Figures":
    """A run's metrics with their replicates."""
    import numpy as np

    from bilan.estimates import Estimate

    table = read_table(home.runs / run_id / "figures.parquet")
    return {row.name: Estimate(np.append(row.value, row.replicates)) for row in table.itertuples()}


def all_runs(home: Home) -> list[Run]:
    """The newest first."""
    return sorted((load_run(home, run_id) for run_id in run_ids(home)), key=lambda run: run.created_at, reverse=True)


def find_run(home: Home, name: str) -> Run:
    """By its id, a unique prefix of one, or `latest`, which is a projected year-end only if all runs are."""
    if name == "latest" and (runs := all_runs(home)):
        return next((run for run in runs if not run.projected_by), runs[0])
    found = [run_id for run_id in run_ids(home) if name and run_id.startswith(name)]
    if len(found) != 1:
        message = f"{len(found)} runs start with `{name}`" if found else f"there is no run `{name}`"
        raise InputError([Problem(str(home.path), message, "See `bilan runs`, and check --home")])
    return load_run(home, found[0])


def table_files(home: Home, run_id: str) -> dict[str, Path]:
    return _shelf(home).table_files(run_id)


def _shelf(home: Home) -> Shelf:
    return Shelf(home.runs, "run.json")
