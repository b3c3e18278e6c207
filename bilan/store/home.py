"""The home folder, which holds all of bilan's state."""

import os
from dataclasses import dataclass
from pathlib import Path

from bilan.store.records import read_record, write_record
from schemas.problems import InputError, Problem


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
            read_record(home._stamp, dict, "Restore it, or delete it if this bilan made the home")
        return home

    def exists(self) -> bool:
        return self._stamp.exists()

    def create(self) -> "Home":
        if not self.exists():
            write_record(self._stamp, {})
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

    def studies(self, kind: str) -> Path:
        return self.path / f"{kind}s"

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
