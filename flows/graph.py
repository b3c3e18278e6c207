"""Adds tasks to a running flow by name, and follows their results."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from bilan.store.cache import Cache
from tasks.step import Call, Node, Outcome, Step

# Told of each task's name as it is added (False) and as it ends (True). The command line shows progress with it.
OBSERVER: ContextVar[Callable[[str, bool], None]] = ContextVar("observer", default=lambda name, finished: None)


class Graph:
    def __init__(self, cache: Cache, threads: int) -> None:
        self.cache, self.threads = cache, threads
        self._futures: dict[str, Any] = {}

    def add(self, name: str, step: Step, /, **arguments: Any) -> Node:
        if name in self._futures:
            raise ValueError(f"the task {name} is already in the graph")
        self._futures[name] = self._submit(step, Call(name, step, arguments, self.cache, self.threads))
        return Node(name)

    def outcome(self, node: Node) -> Outcome:
        """Wait for a task. If it could not run, raise the error of the one that failed before it."""
        future = self._futures[node.task]
        future.wait()
        if not future.state.is_completed():
            for earlier in self._futures.values():
                earlier.result()
        return future.result()

    def value(self, node: Node) -> Any:
        return self.cache.get(self.outcome(node).outputs[node.part])

    def parts(self, node: Node) -> dict[str, Node]:
        return {part: node[part] for part in self.outcome(node).outputs}

    def outcomes(self) -> list[Outcome]:
        return [self.outcome(Node(name)) for name in self._futures]

    def _submit(self, step: Step, call: Call) -> Any:
        observer = OBSERVER.get()
        observer(call.name, False)
        future = step.task.submit(call, {name: self._futures[name] for name in call.upstream()})
        future.add_done_callback(lambda _: observer(call.name, True))
        return future
