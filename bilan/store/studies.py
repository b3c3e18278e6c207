"""Stored forecasts and outlooks. Like a run, each is a folder of immutable files that appears whole, by one rename."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bilan.store.files import whole_folder
from bilan.store.home import FORMAT_VERSION, Home, check_format
from bilan.store.runs import new_identity
from schemas.problems import InputError, Problem

if TYPE_CHECKING:
    import pandas as pd

_RECORD = "record.json"


@dataclass(frozen=True)
class Study:
    """`kind` is a key of `schemas.studies.STUDIES`, and `summary` its findings. The rest is as in a run."""

    kind: str
    study_id: str
    created_at: str
    title: str
    file: str
    settings: dict[str, Any]
    inputs: dict[str, dict[str, str]]
    versions: dict[str, str]
    summary: dict[str, Any]
    warnings: list[str]
    tasks: dict[str, list[str]]
    format_version: int = FORMAT_VERSION

    def document(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {f"{self.kind}_id": self.study_id, **self.summary, "warnings": self.warnings, "tasks": self.tasks}

    def row(self) -> tuple[str, ...]:
        """Its id, then the columns of `schemas.studies.HEAD`."""
        documents = (self.settings, self.inputs, self.versions, self.summary, self.warnings)
        return self.study_id, self.created_at.removesuffix("+00:00"), self.title, self.file, *map(json.dumps, documents)


def new_study_id() -> str:
    return new_identity()["run_id"]


def study_folder(home: Home, kind: str, study_id: str) -> Path:
    return home.path / f"{kind}s" / study_id


def save_study(home: Home, study: Study, tables: Mapping[str, "pd.DataFrame"]) -> None:
    with whole_folder(study_folder(home, study.kind, study.study_id)) as partial:
        for name, table in tables.items():
            table.to_parquet(partial / f"{study.kind}_{name}.parquet", index=False)
        (partial / _RECORD).write_text(json.dumps(asdict(study), indent=1, allow_nan=False), encoding="utf-8")


def study_ids(home: Home, kind: str) -> list[str]:
    return sorted(path.parent.name for path in (home.path / f"{kind}s").glob(f"[!.]*/{_RECORD}"))


def load_study(home: Home, kind: str, study_id: str) -> Study:
    path = study_folder(home, kind, study_id) / _RECORD
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        check_format(record["format_version"], path)
        return Study(**record)
    except (ValueError, KeyError, TypeError) as error:
        remedy = "Restore it, or move its folder away"
        raise InputError([Problem(str(path), f"the {kind}'s record is damaged ({error})", remedy)]) from None


def study_files(home: Home, kind: str, study_id: str) -> dict[str, Path]:
    """By the name of their table in the database."""
    return {path.stem: path for path in sorted(study_folder(home, kind, study_id).glob("*.parquet"))}


def load_tables(home: Home, study: Study) -> dict[str, "pd.DataFrame"]:
    """By the names that they were saved under."""
    import pandas as pd

    files = study_files(home, study.kind, study.study_id)
    return {name.removeprefix(f"{study.kind}_"): pd.read_parquet(path) for name, path in files.items()}
