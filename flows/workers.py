"""Spreads a campaign's cases over processes. Most of a small closing is Python, which threads would not speed up."""

import contextlib
import functools
import importlib
import multiprocessing
import os
import queue
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.process import BaseProcess
from typing import TypeVar

Result = TypeVar("Result")


def cores(most: int | None) -> int:
    """At most so many, or else all."""
    return most or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)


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


@functools.cache
def end_with_parent() -> None:
    """If multiprocessing started this process, as it does a served flow's, it never outlives its parent."""

    def watch(parent: BaseProcess) -> None:
        parent.join()
        os._exit(1)

    if parent := multiprocessing.parent_process():
        threading.Thread(target=watch, args=(parent,), daemon=True).start()


def _serve_parent(module: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    end_with_parent()
    importlib.import_module(module)
