"""bilan from a notebook. It shares the command line's home and cache, and needs no Prefect server."""

import copy
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from bilan.alm.position import Position
from bilan.alm.projection import value as _value
from bilan.alm.shock import Shock
from bilan.changes.analysis import Analysis
from bilan.curves.curve import Curve
from bilan.esg.scenarios import Scenarios
from bilan.examples.folders import write_example
from bilan.readers.folder import Folder
from bilan.report.board import files
from bilan.report.board.analysis_of_change import analysis_report
from bilan.report.board.closing import closing_report
from bilan.report.board.words import Language
from bilan.results import Result, load
from bilan.store import database
from bilan.store.cache import Cache
from bilan.store.destinations import REPORT_SUFFIXES, check_destination
from bilan.store.home import Home
from bilan.store.locks import in_use
from flows import preparation
from flows.campaign import run_campaign
from flows.changes import analyse
from flows.closing import run_closing
from flows.graph import Graph
from flows.workers import cores
from schemas.problems import ClosingError, InputError

__all__ = [
    "ClosingError", "Curve", "InputError", "Model", "Result", "Shock",
    "campaign", "close", "diff", "init", "load", "model", "report", "sql",
]  # fmt: skip

Place = str | Path
Changes = Mapping[str, Any] | None


class Model(NamedTuple):
    """The company after any stress, on the curve without volatility adjustment, and its scenarios."""

    position: Position
    scenarios: Scenarios

    def value(self, shock: Shock | None = None, *, threads: int | None = None) -> pd.DataFrame:
        """One projection's balance sheet, by name: `value` and `standard_error`."""
        valuation = _value((shock or Shock()).apply(self.position), self.scenarios, cores(threads))
        valuation.check_leakage()
        rows = {name: (float(each.value), float(each.standard_error)) for name, each in valuation.figures().items()}
        return pd.DataFrame.from_dict(rows, "index", columns=["value", "standard_error"]).rename_axis("name")


def init(folder: Place, example: str = "resilient") -> Path:
    """Write an example's closing folder."""
    write_example(example, Path(folder))
    return Path(folder)


def close(folder: Place, changes: Changes = None, *, home: Place | None = None, threads: int | None = None) -> Result:
    """Run and store a closing. `changes` set dotted keys over those of the folder's file."""
    store = Home.locate(home).create()
    with in_use(store):
        run = run_closing(Graph(Cache(store.cache), cores(threads)), Folder.open(Path(folder), changes), store)
    database.synchronise(store)
    return Result(store, run)


def campaign(file: Place, *, home: Place | None = None, threads: int | None = None) -> pd.DataFrame:
    """Run a campaign. Each case is a row, with its `run_id` or its `error`, the settings that it changes and every metric."""
    store = Home.locate(home).create()
    with in_use(store):
        result = run_campaign(Path(file), store, cores(threads), lambda _, work: work, processes=False)
    rows = {
        case.name: {"run_id": case.run_id, "error": case.error, **case.settings, **case.metrics}
        for case in result.cases
    }
    return pd.DataFrame.from_dict(rows, "index").rename_axis("case")


def diff(first: Result, last: Result, *, threads: int | None = None) -> Analysis:
    """What changed between two runs, and the steps from one to the other."""
    return analyse(first, last, threads)


def report(subject: Result | Analysis, out: Place, lang: Language = "en") -> None:
    """Write a page or a workbook, by the file's extension."""
    check_destination(Home.locate() if isinstance(subject, Analysis) else subject.home, Path(out), *REPORT_SUFFIXES)
    document = analysis_report(subject) if isinstance(subject, Analysis) else closing_report(subject.home, subject.run)
    files.write(document, Path(out), lang)


def sql(query: str, *, home: Place | None = None) -> pd.DataFrame:
    """Query the results, read-only."""
    columns, rows = database.query(Home.locate(home), query)
    return pd.DataFrame(rows, columns=columns)


def model(folder: Place, changes: Changes = None, *, home: Place | None = None) -> Model:
    """Read and validate a closing and draw its scenarios, and project nothing."""
    store = Home.locate(home).create()
    with in_use(store):
        graph = Graph(Cache(store.cache), cores(None))
        shared = preparation.prepare(graph, preparation.read(graph, Folder.open(Path(folder), changes)))
        # Values read from the cache are shared with later closings, so the notebook gets copies to do as it likes with.
        return Model(*copy.deepcopy((graph.value(shared.start.position), graph.value(shared.scenarios))))
