"""Timing, and the table that every benchmark prints."""

import importlib
import os
import platform
import statistics
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass

RSS_UNIT = 1 if sys.platform == "darwin" else 1024  # bytes in a unit of ru_maxrss


@dataclass(frozen=True)
class Result:
    measure: str
    value: str
    target: str = ""
    met: bool | None = None


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turns(*works: Callable[[], object], rounds: int = 7) -> list[list[float]]:
    """The seconds of each work, by round. They take turns, so that a slow minute of the machine slows them all."""
    return [list(times) for times in zip(*([seconds(work) for work in works] for _ in range(rounds)), strict=True)]


def times_as_long(slow: list[float], fast: list[float]) -> float:
    """The median of each round's ratio."""
    return statistics.median(first / second for first, second in zip(slow, fast, strict=True))


def measure_module(name: str) -> list[Result]:
    return importlib.import_module(f"benchmarks.{name}").measure()


def report(results: Iterable[Result]) -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Measure | Measured | Target | Met |\n|---|---|---|---|")
    for result in results:
        print(
            f"| {result.measure} | {result.value} | {result.target} | { {True: 'yes', False: 'NO', None: ''}[result.met] } |"
        )
