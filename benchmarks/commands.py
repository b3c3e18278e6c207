"""Whole commands, each in a process of its own: a closing against an empty Prefect flow, and a campaign against a closing."""

import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measure import RSS_UNIT, Result, report
from bilan.examples.folders import write_example

_EMPTY_FLOW = "from prefect import flow; flow(lambda: None, name='empty')()"
BILAN = "from flows.cli.main import main; main()"
_QUIET = {"DO_NOT_TRACK": "1", "PREFECT_SERVER_ANALYTICS_ENABLED": "false"}


def run(script: str, *arguments: object, **environment: str) -> tuple[float, float]:
    """The seconds that a Python process takes, and its peak memory in bytes."""
    start, command = time.perf_counter(), [sys.executable, "-c", script, *map(str, arguments)]
    process = subprocess.Popen(
        command, env=os.environ | _QUIET | environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, usage.ru_maxrss * RSS_UNIT


def campaign(folder: Path, home: Path, cases: int) -> tuple[float, float]:
    """Every case has its own expenses, so that each needs all its projections. The cache starts empty."""
    file = folder / "benchmark.toml"
    file.write_text(f'[axes]\n"expenses.per_policy" = {[10 + case / 10 for case in range(cases)]}\n', encoding="utf-8")
    shutil.rmtree(home / "cache")
    return run(BILAN, "campaign", file, "--home", home)


def measure() -> list[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        folder, home = Path(scratch, "closing"), Path(scratch, "home")
        write_example("resilient", folder)
        rounds = []
        for _ in range(4):
            shutil.rmtree(home / "cache", ignore_errors=True)
            empty_flow = run(_EMPTY_FLOW, PREFECT_HOME=str(Path(scratch, "prefect")))
            rounds.append([empty_flow[0], *(run(BILAN, "close", folder, "--home", home)[0] for _ in range(2))])
        # The first round creates Prefect's two databases and may compile the kernel.
        empty, cold, cached = map(statistics.median, zip(*rounds[1:], strict=True))
        (one, _), (_, few_peak), (many, many_peak) = (campaign(folder, home, cases) for cases in (1, 25, 100))
    if few_peak <= resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * RSS_UNIT:
        raise RuntimeError("the campaigns' peak memory is hidden by that of this process, which they inherit")
    further = (many - one) / 99
    return [
        Result("Empty Prefect flow, on its own temporary server", f"{empty:.1f} s"),
        Result(
            "Closing of `resilient`, empty cache",
            f"{cold:.1f} s, {cold / empty:.2f} times the empty flow",
            "2.5 times",
            cold <= 2.5 * empty,
        ),
        Result(
            "The same, fully cached",
            f"{cached:.1f} s, {cached / empty:.2f} times the empty flow",
            "1.3 times",
            cached <= 1.3 * empty,
        ),
        Result(
            "Each further case of a 100-case campaign",
            f"{further:.2f} s, {further / cold:.3f} of a closing",
            "under 0.1",
            further < 0.1 * cold,
        ),
        Result(
            "Peak memory, 100 cases against 25",
            f"{many_peak / 1e9:.2f} GB, {many_peak / few_peak:.2f} times",
            "within 10%",
            many_peak < 1.1 * few_peak,
        ),
    ]


if __name__ == "__main__":
    report(measure())
