"""A whole closing of a million contracts against one of ten thousand, each a command with an empty cache."""

import shutil
import tempfile
from pathlib import Path

from benchmarks.commands import BILAN, run
from benchmarks.measure import Result, report

_SIZES = ((10_000, 100), (1_000_000, 10_000))


def cohorts(folder: Path, home: Path) -> int:
    from flows import api

    return len(api.model(folder, home=home).position.book.cohorts)


def measure() -> list[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        home, timings = Path(scratch, "home"), []
        for index, (contracts, bonds) in enumerate(_SIZES):
            folder = Path(scratch, str(contracts))
            run(BILAN, "init", folder, "--example", "synthetic", "--model-points", contracts, "--bonds", bonds)
            if index == 0:
                run(BILAN, "close", folder, "--home", home)  # creates Prefect's database, and may compile the kernel
            shutil.rmtree(home / "cache")
            timings.append(run(BILAN, "close", folder, "--home", home))
        count = cohorts(folder, home)
    (small, _), (large, peak) = timings
    return [
        Result(
            f"Closing of 1,000,000 contracts ({count:,} cohorts) and 10,000 bonds, against 10,000 and 100",
            f"{large:.0f} s, {large / small:.1f} times as long",
            "5 times, 2 minutes",
            large <= 5 * small and large <= 120,
        ),
        Result("Its peak memory", f"{peak / 1e9:.2f} GB", "under 4 GB", peak < 4e9),
    ]


if __name__ == "__main__":
    report(measure())
