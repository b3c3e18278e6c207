"""Runs a closing's graph in this thread, through the real cache and store but without a Prefect server."""

from types import SimpleNamespace

from bilan.readers.folder import Folder
from bilan.store.cache import Cache
from bilan.store.home import Home
from flows.closing import run_closing
from flows.graph import Graph


class InlineGraph(Graph):
    def _submit(self, step, call):
        outcome = call.run({name: self._futures[name].result() for name in call.upstream()})
        return SimpleNamespace(
            wait=lambda: None, result=lambda: outcome, state=SimpleNamespace(is_completed=lambda: True)
        )


def close(folder, home, changes=None, threads=1):
    store = Home.locate(home).create()
    return run_closing(InlineGraph(Cache(store.cache), threads), Folder.open(folder, changes), store)
