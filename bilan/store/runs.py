"""Stored runs. Each is a folder of immutable files that appears whole, by one rename."""

import datetime
import hashlib
import json
import re
import uuid
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bilan.store.files import keep, whole_folder
from bilan.store.home import FORMAT_VERSION, Home, check_format
from schemas.problems import InputError, Problem

if TYPE_CHECKING:
    import pandas as pd

    from bilan.estimates import Figures

_RECORD = "run.json"
ROLLED = "rolled"  # where `bilan project` writes in the home: ROLLED/projection/[case/]date
_ROLLED_FOLDER = re.compile(rf"/{ROLLED}/([0-9a-f]{{12}})/(?:case-\d+/)?\d{{4}}-\d\d-\d\d$")


@dataclass(frozen=True)
class Run:
    """What `run.json` holds. `inputs` gives each file's name and hash, and `tasks` the names that ran or were cached."""

    run_id: str
    created_at: str
    entity: str
    date: str
    rules: str
    folder: str
    settings: dict[str, Any]
    inputs: dict[str, dict[str, str]]
    versions: dict[str, str]
    metrics: dict[str, float]
    standard_errors: dict[str, float]
    warnings: list[str]
    tasks: dict[str, list[str]]
    format_version: int = FORMAT_VERSION

    @property
    def projected_by(self) -> str | None:
        """The projection that wrote this future year-end. The folder's end tells, wherever the home has moved since."""
        found = _ROLLED_FOLDER.search(self.folder.replace("\\", "/"))
        return found[1] if found else None

    def summary(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        return {name: getattr(self, name) for name in ("run_id", "metrics", "standard_errors", "warnings", "tasks")}


def new_identity() -> dict[str, Any]:
    return {
        "run_id": uuid.uuid4().hex[:12],
        "created_at": datetime.datetime.now(datetime.UTC).isoformat(timespec="microseconds"),
    }


def keep_input(home: Home, content: bytes) -> str:
    """Keep an input file under its hash, outside the cache, and return the hash."""
    digest = hashlib.sha256(content).hexdigest()
    keep(home.inputs / digest, content, digest)
    return digest


def save_run(home: Home, run: Run, tables: Mapping[str, "pd.DataFrame"]) -> None:
    with whole_folder(home.runs / run.run_id) as partial:
        for name, table in tables.items():
            table.to_parquet(partial / f"{name}.parquet", index=False)
        (partial / _RECORD).write_text(json.dumps(asdict(run), indent=1, allow_nan=False), encoding="utf-8")


def run_ids(home: Home) -> list[str]:
    return sorted(path.parent.name for path in home.runs.glob(f"[!.]*/{_RECORD}"))


def has_run(home: Home, run_id: str) -> bool:
    return (home.runs / run_id / _RECORD).is_file()


def load_figures(home: Home, run_id: str) -> "Figures":
    """A run's metrics with their replicates."""
    import numpy as np
    import pandas as pd

    from bilan.estimates import Estimate

    table = pd.read_parquet(table_files(home, run_id)["figures"])
    return {row.name: Estimate(np.append(row.value, row.replicates)) for row in table.itertuples()}


def load_run(home: Home, run_id: str) -> Run:
    path = home.runs / run_id / _RECORD
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        check_format(record["format_version"], path)
        return Run(**record)
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            [Problem(str(path), f"the run's record is damaged ({error})", "Restore it, or move its folder away")]
        ) from None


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
    return {path.stem: path for path in sorted((home.runs / run_id).glob("*.parquet"))}
