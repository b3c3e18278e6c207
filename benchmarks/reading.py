"""Reading and validating a large book, against pyarrow's parse of the same CSV file.

Run `python -m benchmarks.reading [CONTRACTS]`.
"""

import multiprocessing
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.measure import Result, report, seconds

CONTRACTS = 1_000_000
FRENCH_FILE = "model_points_fr.csv"


def validate(folder: Path, file: str) -> tuple[float, float]:
    """Seconds in a process that has imported no library yet, and then again once it has."""

    def work() -> None:
        from bilan.readers.folder import Folder
        from bilan.readers.validation import validate_folder

        validate_folder(Folder.open(folder, {"inputs.model_points": file})).raise_errors()

    return seconds(work), seconds(work)


def in_a_fresh_process(folder: Path, file: str) -> tuple[float, float]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(validate, folder, file).result()


def measure(contracts: int = CONTRACTS) -> list[Result]:
    from pyarrow import csv

    from bilan.examples.folders import write_example

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_example("synthetic", folder, contracts=contracts)
        clean = folder / "model_points.csv"
        (folder / FRENCH_FILE).write_bytes(clean.read_bytes().replace(b",", b";").replace(b".", b","))
        baseline = min(seconds(lambda: csv.read_csv(clean)) for _ in range(3))
        (total, again), (french, _) = (in_a_fresh_process(folder, file) for file in (clean.name, FRENCH_FILE))
    allowed = 5 * baseline + 5
    return [
        Result(f"pyarrow's parse of {contracts:,} contracts", f"{baseline:.2f} s"),
        Result(
            "Read and validated, imports included",
            f"{total:.1f} s ({again:.1f} s a second time)",
            f"5 times pyarrow plus 5 s: {allowed:.1f} s",
            total <= allowed,
        ),
        Result("The same, with semicolons and decimal commas", f"{french:.1f} s"),
    ]


if __name__ == "__main__":
    report(measure(*map(int, sys.argv[1:])))
