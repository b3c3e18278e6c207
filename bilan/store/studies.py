"""Stored forecasts and outlooks."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bilan.store.home import Home
from bilan.store.records import Record, Shelf, read_table

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Study(Record):
    """`kind` is a key of `schemas.studies.STUDIES`, and `summary` its findings."""

    kind: str
    study_id: str
    title: str
    file: str
    summary: dict[str, Any]

    def document(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {f"{self.kind}_id": self.study_id, **self.summary, "warnings": self.warnings, "tasks": self.tasks}

    def row(self) -> tuple[str, ...]:
        """Its id, then the columns of `schemas.studies.HEAD`."""
        documents = (self.settings, self.inputs, self.versions, self.summary, self.warnings)
        return self.study_id, self.created_at.removesuffix("+00:00"), self.title, self.file, *map(json.dumps, documents)


def save_study(home: Home, study: Study, tables: Mapping[str, "pd.DataFrame"]) -> None:
    named = {f"{study.kind}_{name}": table for name, table in tables.items()}
    _shelf(home, study.kind).save(study.study_id, study, named)


def study_ids(home: Home, kind: str) -> list[str]:
    return _shelf(home, kind).ids()


def load_study(home: Home, kind: str, study_id: str) -> Study:
    return _shelf(home, kind).load(study_id, Study)


def study_files(home: Home, kind: str, study_id: str) -> dict[str, Path]:
    """By the name of their table in the database."""
    return _shelf(home, kind).table_files(study_id)


def load_tables(home: Home, study: Study) -> dict[str, "pd.DataFrame"]:
    """By the names that they were saved under."""
    files = study_files(home, study.kind, study.study_id)
    return {name.removeprefix(f"{study.kind}_"): read_table(file) for name, file in files.items()}


def _shelf(home: Home, kind: str) -> Shelf:
    return Shelf(home.studies(kind), "record.json")
