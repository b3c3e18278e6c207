"""Spreads a campaign's cases over processes. Most of a small closing is Python, which threads would not speed up."""

import contextlib
import importlib
import multiprocessing
import os
import queue
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

Result = TypeVar("Result")


class Workers:
    """This process and some others, each doing one piece of work at a time."""

    def __init__(self, others: list[ProcessPoolExecutor]) -> None:
        self.count = len(others) + 1
        self._idle: queue.SimpleQueue[ProcessPoolExecutor | None] = queue.SimpleQueue()
        for worker in (None, *others):
            self._idle.put(worker)

    def run(self, work: Callable[[], Result]) -> Result:
        """Waits for a free process. If that one dies, the work is done here, as is its share from then on."""
        worker = self._idle.get()
        try:
            if worker is not None:
                with contextlib.suppress(BrokenProcessPool):
                    return worker.submit(work).result()
                worker = None
            return work()
        finally:
            self._idle.put(worker)


@contextlib.contextmanager
def workers(others: int, module: str) -> Iterator[Workers]:
    """The other processes start at once, and import `module` while this one goes on."""
    pools = [
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _serve_parent, (module,)) for _ in range(others)
    ]
    try:
        for pool in pools:
            pool.submit(int)
        yield Workers(pools)
    finally:
        for pool in pools:
            pool.shutdown(wait=False, cancel_futures=True)


def _serve_parent(module: str) -> None:
    """Leave Ctrl-C to the parent, and never outlive it."""

    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
    importlib.import_module(module)
