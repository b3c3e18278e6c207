"""Where flows run: the home, the cores and any cluster. Whoever starts the flows chooses these, so they are in no form."""

import os
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from bilan.store.home import Home
from flows.workers import cores
from schemas.problems import InputError, Problem


@dataclass(frozen=True)
class Site:
    """`dask` is the address of a Dask scheduler. What a command's options leave out comes from the environment."""

    home: Home
    most_threads: int | None = None
    dask: str | None = None

    @classmethod
    def locate(cls, home: Path | None = None, threads: int | None = None, dask: str | None = None) -> "Site":
        if threads is None and (text := os.environ.get("BILAN_THREADS")):
            if not text.isdecimal() or int(text) < 1:
                raise InputError([Problem("BILAN_THREADS", f"`{text}` is not a number of cores", "Give 1 or more")])
            threads = int(text)
        return cls(Home.locate(home), threads, dask or os.environ.get("BILAN_DASK") or None)

    @classmethod
    def current(cls) -> "Site":
        return SITE.get(None) or cls.locate()

    @property
    def threads(self) -> int:
        return cores(self.most_threads)

    def environment(self) -> dict[str, str]:
        """What makes this the current site of another process."""
        return {
            "BILAN_HOME": str(self.home.path),
            "BILAN_THREADS": str(self.most_threads or ""),
            "BILAN_DASK": self.dask or "",
        }


SITE: ContextVar[Site] = ContextVar("site")
