"""Runs a flow's tasks on this machine."""

from typing import Any

from prefect.task_runners import ThreadPoolTaskRunner


class Threads(ThreadPoolTaskRunner[Any]):
    """After Ctrl-C it does not wait for the tasks under way, since the kernel cannot be interrupted."""

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        if error is not None and not isinstance(error, Exception) and self._executor is not None:
            self._executor.shutdown(wait=False, cancel_futures=True)
            self._executor = None
        super().__exit__(kind, error, traceback)
