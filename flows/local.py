"""Runs a flow on this machine."""

import os
from typing import Any

from prefect import Flow
from prefect.task_runners import ThreadPoolTaskRunner


def run_locally(flow: Flow[..., Any], threads: int | None, **parameters: Any) -> Any:
    """On at most `threads` cores, or else on all."""
    threads = threads or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
    runner: Any = ThreadPoolTaskRunner(max_workers=threads)
    return flow.with_options(task_runner=runner)(**parameters, threads=threads)
