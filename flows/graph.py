"""Adds tasks to a closing by name, and follows their results."""

from collections.abc import Callable
from concurrent import futures
from contextvars import ContextVar
from typing import Any

from bilan.store.cache import Cache
from tasks.step import Call, Node, Outcome, Step

# Told of each task's name as it is added (False) and as it ends (True). The command line shows progress with it.
OBSERVER: ContextVar[Callable[[str, bool], None]] = ContextVar("observer", default=lambda name, finished: None)


class Graph:
    """Runs each task at once, in this thread. A campaign does so within each case, which is itself a Prefect task."""

    def __init__(self, cache: Cache, threads: int) -> None:
        self.cache, self.threads = cache, threads
        self._tasks: dict[str, Any] = {}

    def add(self, name: str, step: Step, /, **arguments: Any) -> Node:
        if name in self._tasks:
            raise ValueError(f"the task {name} is already in the graph")
        call = Call(name, step, arguments, self.cache, self.threads)
        self._tasks[name] = self._start(step, call, {task: self._tasks[task] for task in call.upstream()})
        return Node(name)

    def outcome(self, node: Node) -> Outcome:
        return self._tasks[node.task]

    def value(self, node: Node) -> Any:
        return self.cache.get(self.outcome(node).outputs[node.part])

    def parts(self, node: Node) -> dict[str, Node]:
        return {part: node[part] for part in self.outcome(node).outputs}

    def outcomes(self) -> list[Outcome]:
        return [self.outcome(Node(name)) for name in self._tasks]

    def _start(self, step: Step, call: Call, upstream: dict[str, Any]) -> Any:
        return call.run(upstream)


class PrefectGraph(Graph):
    """Submits each task to the running flow, on the task runner given or else on the flow's own."""

    def __init__(self, cache: Cache, threads: int, runner: Any = None) -> None:
        super().__init__(cache, threads)
        self._runner = runner

    def outcome(self, node: Node) -> Outcome:
        """Wait for a task. If it could not run, raise the error of the one that failed before it."""
        future = finished(self._tasks[node.task])
        if not future.state.is_completed():
            for earlier in self._tasks.values():
                earlier.result()
        return future.result()

    def _start(self, step: Step, call: Call, upstream: dict[str, Any]) -> Any:
        if self._runner is None:
            return observed(call.name, lambda: step.task.submit(call, upstream))
        return observed(call.name, lambda: self._runner.submit(step.task, {"call": call, "upstream": upstream}))


def finished(future: Any) -> Any:
    """Wait for a Prefect task. The waits are short, since Windows delivers Ctrl-C only between them."""
    while isinstance(thread := future.wrapped_future, futures.Future) and not thread.done():
        futures.wait([thread], timeout=0.2)
    future.wait()
    return future


def observed(name: str, submit: Callable[[], Any]) -> Any:
    """Submit a Prefect task, and tell the observer of it."""
    observer = OBSERVER.get()
    observer(name, False)
    future = submit()
    future.add_done_callback(lambda _: observer(name, True))
    return future
