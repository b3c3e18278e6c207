"""The one mechanism behind every task: hash what it reads, look in the cache, or else compute and store.

A task's key is the hashes of its input files, the settings that it is given, and the source of all that its module
imports. Prefect's own result cache is not used: it hashes only a task's own lines, and cannot tell that a file which a
result points to is gone.
"""

import functools
import hashlib
import inspect
import pkgutil
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from bilan.fingerprint import source_hash
from bilan.store import codec
from bilan.store.cache import Artifact, Cache
from bilan.store.files import DiskFullError
from schemas.problems import ClosingError, InputError

WHOLE = ""


class Parts(dict[str, Any]):
    """A result whose entries are stored apart, so that a later task depends only on the one that it reads."""


@dataclass(frozen=True)
class Node:
    """The result of a task that may not have run yet, or one part of it."""

    task: str
    part: str = WHOLE

    def __getitem__(self, part: str) -> "Node":
        return Node(self.task, part)


@dataclass(frozen=True)
class Outcome:
    """What a task did: one link of the audit trail."""

    name: str
    key: str
    cached: bool
    inputs: tuple[Artifact, ...]
    outputs: dict[str, Artifact]


class Code:
    """The code behind a module where some work was ordered, which a cluster's worker must have too."""

    def __init__(self, module: str) -> None:
        self.module, self.digest = module, source_hash(module)

    def checked(self) -> str:
        if source_hash(self.module) != self.digest:
            raise ClosingError("a worker has another version of bilan or of its numerical libraries")
        return self.digest


class Step:
    """Decorates a pure function of the library's values. One that has a parameter `threads` is given their number."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.takes_threads = "threads" in inspect.signature(function).parameters
        source_hash(function.__module__)  # now, since an upgrade may replace the files under a notebook or a server

    @functools.cached_property
    def task(self) -> Any:
        """Made when first submitted, so that a graph run without Prefect never imports it."""
        from prefect import Task
        from prefect.cache_policies import NO_CACHE

        task = Task(
            _run_in_prefect,
            name=f"{self.function.__module__.removeprefix('tasks.')}.{self.function.__name__}",
            description=inspect.getdoc(self.function),
            task_run_name="{call.name}",
            cache_policy=NO_CACHE,
            persist_result=False,
        )
        task.task_key = task.name
        return task

    def __reduce__(self) -> tuple[Any, ...]:
        """A step goes to a cluster's worker by its name."""
        return pkgutil.resolve_name, (f"{self.function.__module__}:{self.function.__qualname__}",)


class Call:
    """A step with its arguments: plain values, artifacts and nodes, alone or in lists and dictionaries."""

    def __init__(self, name: str, step: Step, arguments: dict[str, Any], cache: Cache, threads: int) -> None:
        self.name, self.step, self.arguments, self.cache = name, step, arguments, cache
        self.options = {"threads": threads} if step.takes_threads else {}
        self.code = Code(step.function.__module__)

    def upstream(self) -> list[str]:
        return list(dict.fromkeys(node.task for node in _leaves(self.arguments) if isinstance(node, Node)))

    def run(self, upstream: Mapping[str, Outcome]) -> Outcome:
        arguments = _replace(self.arguments, Node, lambda node: upstream[node.task].outputs[node.part])
        code = [self.step.function.__qualname__, self.code.checked()]
        key = hashlib.sha256(codec.encode([code, arguments])).hexdigest()
        outputs = self.cache.recall(key)
        cached = outputs is not None
        if outputs is None:
            outputs = {part: self.cache.put(value) for part, value in self._compute(arguments).items()}
            self.cache.remember(key, outputs)
        inputs = tuple(dict.fromkeys(leaf for leaf in _leaves(arguments) if isinstance(leaf, Artifact)))
        return Outcome(self.name, key, cached, inputs, outputs)

    def _compute(self, arguments: dict[str, Any]) -> Parts:
        try:
            result = self.step.function(**_replace(arguments, Artifact, self.cache.get), **self.options)
        except ClosingError as error:
            raise type(error)(f"{self.name}: {error}") from None
        return result if isinstance(result, Parts) else Parts({WHOLE: result})


def refusing(work: Callable[[], Any]) -> Any:
    """The body of a Prefect task. An error that is the user's to mend fails it with no traceback in the logs."""
    from prefect.states import Failed

    try:
        return work()
    except (InputError, ClosingError, DiskFullError) as error:
        return Failed(message=str(error)[:1000], data=error)


def _run_in_prefect(call: Call, upstream: dict[str, Outcome]) -> Any:
    from prefect.states import Completed

    outcome = refusing(lambda: call.run(upstream))
    return Completed(name="Cached", data=outcome) if isinstance(outcome, Outcome) and outcome.cached else outcome


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _leaves(item)
    else:
        yield value


def _replace(value: Any, kind: type, change: Callable[[Any], Any]) -> Any:
    if isinstance(value, dict):
        return {key: _replace(item, kind, change) for key, item in value.items()}
    if isinstance(value, list):
        return [_replace(item, kind, change) for item in value]
    return change(value) if isinstance(value, kind) else value
