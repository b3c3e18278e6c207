"""A stored run, as a notebook sees it."""

import functools
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from bilan.explain.evidence import Evidence
from bilan.explain.explanation import Explanation, explain
from bilan.store.home import Home
from bilan.store.runs import Run, find_run, table_files
from bilan.store.tables import read_run_table
from schemas.database import RUN_TABLES
from schemas.metrics import CATALOGUE
from schemas.problems import InputError, Problem, suggest


@dataclass(frozen=True, repr=False)
class Result:
    """`result["scr"]` is a metric's value."""

    home: Home
    run: Run

    def __getitem__(self, metric: str) -> float:
        return self.run.metrics[metric]

    def __repr__(self) -> str:
        return f"<Run {self.run_id}: {self.run.entity}, {self.run.date}>"

    @property
    def run_id(self) -> str:
        return self.run.run_id

    @property
    def warnings(self) -> list[str]:
        return self.run.warnings

    @property
    def metrics(self) -> pd.DataFrame:
        """By name: `value`, `standard_error`, `unit` and `label`."""
        rows = {
            name: (value, self.run.standard_errors[name], CATALOGUE[name].unit, CATALOGUE[name].english)
            for name, value in self.run.metrics.items()
        }
        return pd.DataFrame.from_dict(rows, "index", columns=["value", "standard_error", "unit", "label"]).rename_axis(
            "name"
        )

    @property
    def tables(self) -> list[str]:
        return list(table_files(self.home, self.run_id))

    def table(self, name: str) -> pd.DataFrame:
        table = read_run_table(self.home, self.run_id, name)
        if table is None:
            remedy = "Close the folder again" + ", with `outputs.contracts = true`" * (name == "contracts")
            remedy = remedy if name in (*RUN_TABLES, "contracts") else suggest(name, self.tables)
            raise InputError([Problem(str(self.home.runs / self.run_id), f"the run has no table `{name}`", remedy)])
        return table

    def explain(self, metric: str) -> Explanation:
        return explain(self._evidence, metric)

    @functools.cached_property
    def _evidence(self) -> Evidence:
        return Evidence(self.run, functools.cache(functools.partial(read_run_table, self.home, self.run_id)))


def load(run: str = "latest", home: str | Path | None = None) -> Result:
    """By its id, a unique prefix of one, or `latest`."""
    store = Home.locate(home)
    return Result(store, find_run(store, run))
