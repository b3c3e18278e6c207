"""A closing, from its folder to a stored run."""

from bilan.readers.folder import Folder
from bilan.store.home import Home
from bilan.store.runs import Run
from flows.graph import Graph
from flows.results import compute
from tasks.record import record
from tasks.step import Code

CODE = Code(__name__)  # all that a closing can run


def run_closing(graph: Graph, folder: Folder, home: Home) -> Run:
    rules, tables, warnings = compute(graph, folder)
    return record(home, folder, rules, tables, warnings, graph.outcomes())
