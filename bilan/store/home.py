"""The home folder, which holds all of bilan's state."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

from bilan.store.files import write_atomically
from schemas.problems import InputError, Problem

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Home:
    """The cache and the reports may be deleted between commands, and the database is a copy of the stored results."""

    path: Path

    @classmethod
    def locate(cls, path: str | Path | None = None) -> "Home":
        """The folder given, or else `BILAN_HOME`, or else `./bilan-home`. Nothing is created."""
        home = cls(Path(path or os.environ.get("BILAN_HOME") or "bilan-home").resolve())
        if home.path.exists() and not home.path.is_dir():
            raise InputError([Problem(str(home.path), "the home is a file", "Name a folder with --home")])
        if home._stamp.exists():
            check_format(json.loads(home._stamp.read_text(encoding="utf-8"))["format_version"], home.path)
        return home

    def exists(self) -> bool:
        return self._stamp.exists()

    def create(self) -> "Home":
        if not self.exists():
            write_atomically(self._stamp, json.dumps({"format_version": FORMAT_VERSION}).encode())
        return self

    @property
    def _stamp(self) -> Path:
        return self.path / "home.json"

    @property
    def cache(self) -> Path:
        return self.path / "cache"

    @property
    def inputs(self) -> Path:
        return self.path / "inputs"

    @property
    def runs(self) -> Path:
        return self.path / "runs"

    @property
    def campaigns(self) -> Path:
        return self.path / "campaigns"

    @property
    def marks(self) -> Path:
        return self.path / "marks"

    @property
    def locks(self) -> Path:
        return self.path / "locks"

    @property
    def database(self) -> Path:
        return self.path / "results.duckdb"

    @property
    def prefect(self) -> Path:
        return self.path / "prefect"


def check_format(version: int, path: Path) -> None:
    if version > FORMAT_VERSION:
        message = f"it was written in format {version}, and this bilan reads up to {FORMAT_VERSION}"
        raise InputError([Problem(str(path), message, "Upgrade bilan")])
