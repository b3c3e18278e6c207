"""Runs a closing's graph in this thread, through the real cache and store but without a Prefect server."""

from bilan.readers.folder import Folder
from bilan.store.cache import Cache
from bilan.store.home import Home
from flows.closing import run_closing
from flows.graph import Graph


def close(folder, home, changes=None, threads=1):
    store = Home.locate(home).create()
    return run_closing(Graph(Cache(store.cache), threads), Folder.open(folder, changes), store)
