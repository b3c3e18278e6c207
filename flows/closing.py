"""The closing flow."""

from pathlib import Path
from typing import Any

from prefect import flow

from bilan.readers.folder import Folder
from bilan.store import database
from bilan.store.cache import Cache
from bilan.store.home import Home
from bilan.store.runs import Run
from flows.graph import Graph, PrefectGraph
from flows.results import compute
from tasks.record import record


@flow(name="closing", persist_result=False)
def closing(folder: str, changes: dict[str, Any], home: str, threads: int) -> Run:
    """Take a closing folder, with some settings changed, to a stored run."""
    store = Home.locate(home).create()
    run = run_closing(PrefectGraph(Cache(store.cache), threads), Folder.open(Path(folder), changes), store)
    database.synchronise(store)
    return run


def run_closing(graph: Graph, folder: Folder, home: Home) -> Run:
    rules, tables, warnings = compute(graph, folder)
    return record(home, folder, rules, tables, warnings, graph.outcomes())
