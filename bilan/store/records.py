"""What every stored result has: an id, a JSON record with a format version, and tables beside it that never change."""

import datetime
import json
import uuid
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from bilan.store.files import whole_folder, write_atomically
from schemas.problems import InputError, Problem

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
Kind = TypeVar("Kind")


@dataclass(frozen=True, kw_only=True)
class Record:
    """How a run or a study was made. `inputs` gives each file's name and hash, and `tasks` those that ran or were cached."""

    created_at: str
    settings: dict[str, Any]
    inputs: dict[str, dict[str, str]]
    versions: dict[str, str]
    warnings: list[str]
    tasks: dict[str, list[str]]
    format_version: int = FORMAT_VERSION


def new_id() -> str:
    return uuid.uuid4().hex[:12]


def now() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="microseconds")


def write_record(file: Path, fields: Mapping[str, Any]) -> None:
    write_atomically(file, json.dumps({"format_version": FORMAT_VERSION, **fields}, indent=1, default=str).encode())


def read_record(file: Path, kind: Callable[..., Kind], remedy: str = "Restore it, or move it away") -> Kind:
    """`kind` is called with the record's fields."""
    try:
        fields = json.loads(file.read_bytes())
        check_format(fields["format_version"], file)
        return kind(**fields)
    except (ValueError, KeyError, TypeError) as error:
        raise InputError([Problem(str(file), f"the record is damaged ({error})", remedy)]) from None


def check_format(version: int, path: Path) -> None:
    if version > FORMAT_VERSION:
        message = f"it was written in format {version}, and this bilan reads up to {FORMAT_VERSION}"
        raise InputError([Problem(str(path), message, "Upgrade bilan")])


def read_table(file: Path) -> "pd.DataFrame":
    import pandas as pd

    try:
        return pd.read_parquet(file)
    except (ValueError, OSError):
        raise InputError([Problem(str(file), "the file is damaged", "Restore it, or compute it again")]) from None


@dataclass(frozen=True)
class Shelf:
    """The results of one kind. Each is a folder named by its id, which appears whole, by one rename."""

    path: Path
    record_name: str

    def save(self, identity: str, record: Record, tables: Mapping[str, "pd.DataFrame"]) -> None:
        with whole_folder(self.path / identity) as partial:
            for name, table in tables.items():
                table.to_parquet(partial / f"{name}.parquet", index=False)
            (partial / self.record_name).write_bytes(json.dumps(asdict(record), indent=1, allow_nan=False).encode())

    def ids(self) -> list[str]:
        return sorted(file.parent.name for file in self.path.glob(f"[!.]*/{self.record_name}"))

    def has(self, identity: str) -> bool:
        return (self.path / identity / self.record_name).is_file()

    def load(self, identity: str, kind: Callable[..., Kind]) -> Kind:
        return read_record(self.path / identity / self.record_name, kind, "Restore it, or move its folder away")

    def table_files(self, identity: str) -> dict[str, Path]:
        return {file.stem: file for file in sorted((self.path / identity).glob("*.parquet"))}
