"""The size of a closing's report, and the time taken to write it. Run with `python -m benchmarks.report`."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.measure import Result, report, seconds
from bilan.examples.folders import write_example
from bilan.readers.folder import Folder
from bilan.report.board.files import kept_report
from bilan.store.cache import Cache
from bilan.store.home import Home
from flows.closing import run_closing
from flows.graph import Graph
from tasks.report import report_closing

_MOST_BYTES = 3e6


def _written(folder: Path, home: Home, changes: dict[str, Any]) -> tuple[int, float]:
    run = run_closing(Graph(Cache(home.cache), 2), Folder.open(folder, changes), home)
    taken = seconds(partial(report_closing, home, run, "en"))
    return kept_report(home, run.run_id).stat().st_size, taken


def measure(contracts: tuple[int, int] = (100, 100_000)) -> list[Result]:
    with tempfile.TemporaryDirectory() as name:
        root, sizes = Path(name), []
        home = Home(root / "home").create()
        write_example("resilient", root / "demo")
        size, taken = _written(root / "demo", home, {})
        for count in contracts:
            write_example("synthetic", root / str(count), contracts=count)
            sizes.append(_written(root / str(count), home, {"esg.scenarios": 64})[0])
    growth = sizes[1] / sizes[0]
    return [
        Result("The demo's report", f"{size / 1e6:.2f} MB in {taken:.2f} s", "under 3 MB", size < _MOST_BYTES),
        Result(
            f"A report's size, {contracts[1]:,} contracts over {contracts[0]:,}", f"{growth:.3f}", "1.01", growth < 1.01
        ),
    ]


if __name__ == "__main__":
    report(measure())
