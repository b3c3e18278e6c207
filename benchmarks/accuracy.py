"""Whether the stated standard errors are true, and what Sobol points gain on plain Monte Carlo, over many seeds."""

import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
from scipy import stats

from benchmarks.measure import Result, report
from bilan.esg import sobol
from bilan.estimates import BATCHES, Floats, merged
from bilan.examples.folders import write_example
from bilan.readers.folder import Folder
from bilan.store.cache import Cache
from flows import preparation, solvency
from flows.graph import Graph

SEEDS = 30
METRICS = {"be": "BE", "scr": "SCR"}


def _pseudo_random(dimensions: int, count: int, stream: np.random.SeedSequence) -> Floats:
    return np.random.default_rng(stream).random((count, dimensions))


def closings(folder: Path) -> Floats:
    """[metric, value or stated error, seed]. No seed is left out for failing a scenario test."""
    rows = []
    for seed in range(1, SEEDS + 1):
        with tempfile.TemporaryDirectory() as cache:
            graph = Graph(Cache(Path(cache)), 2)
            inputs = preparation.read(graph, Folder.open(folder, {"esg.seed": seed, "esg.accept_failed_tests": True}))
            figures = merged(map(graph.value, solvency.assess(graph, preparation.prepare(graph, inputs)).figures))
        rows.append([(figures[name].value, figures[name].standard_error) for name in METRICS])
    return np.moveaxis(np.array(rows), 0, -1)


def measure() -> list[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        write_example("resilient", Path(scratch))
        ours = closings(Path(scratch))
        with mock.patch.object(sobol, "_points", _pseudo_random):
            plain = closings(Path(scratch))
    # Both the spread and the stated errors are estimates, so their squared ratio follows Fisher's law.
    low, high = np.sqrt(stats.f.ppf([0.025, 0.975], SEEDS * (BATCHES - 1), SEEDS - 1))
    results = []
    for name, (values, stated), (plain_values, _) in zip(METRICS.values(), ours, plain, strict=True):
        gain = values.std(ddof=1) / plain_values.std(ddof=1)
        honesty = np.sqrt((stated**2).mean()) / values.std(ddof=1)
        results += [
            Result(
                f"Spread of the {name} over {SEEDS} seeds, against plain Monte Carlo",
                f"{gain:.2f} times",
                "a third",
                gain <= 1 / 3,
            ),
            Result(
                f"Stated error of the {name}, against that spread",
                f"{honesty:.2f} times",
                f"{low:.2f} to {high:.2f}",
                low <= honesty <= high,
            ),
        ]
    return results


if __name__ == "__main__":
    report(measure())
