from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest

from bilan.store.home import Home
from bilan.store.runs import Run, table_files
from tests import inline
from tests.companies import Company


@dataclass(frozen=True)
class Closed:
    run: Run
    files: dict[str, Path]

    def __getitem__(self, metric):
        return self.run.metrics[metric]

    def table(self, name, **where):
        table = pd.read_parquet(self.files[name])
        return table[(table[list(where)] == pd.Series(where)).all(axis=1)] if where else table

    def check(self, expected):
        assert {name: self[name] for name in expected} == pytest.approx(expected, rel=1e-9, abs=1e-7)


@pytest.fixture(scope="package")
def close(tmp_path_factory):
    """Closes a company or a folder. All closings share one cache, so that a variant reruns only what it changes."""
    home = tmp_path_factory.mktemp("home")
    done = {}

    def closed(company, changes=None):
        key = company, repr(changes)
        if key not in done:
            done[key] = run_once(company, changes)
        return done[key]

    def run_once(company, changes):
        folder = company.write(tmp_path_factory.mktemp("closing")) if isinstance(company, Company) else company
        run = inline.close(folder, home, changes)
        return Closed(run, table_files(Home.locate(home), run.run_id))

    return closed
