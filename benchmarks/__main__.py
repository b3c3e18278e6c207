"""Every benchmark, or those named: `python -m benchmarks kernel scaling`."""

import multiprocessing
import sys
import traceback
from concurrent.futures import ProcessPoolExecutor

from benchmarks.measure import Result, measure_module, report

NAMES = (
    *("kernel", "bare_loop", "peers", "scaling", "compilation", "eurocroissance", "scenarios"),
    *("commands", "large_book", "reading", "report", "accuracy"),
)


def _measured(name: str) -> list[Result]:
    """In a process of its own, since a child inherits the peak memory of its parent."""
    print(f"Measuring {name}...", file=sys.stderr)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        try:
            return process.submit(measure_module, name).result()
        except Exception as error:  # the others are still worth their minutes
            traceback.print_exception(error)
            return [Result(f"The benchmark `{name}`", "failed", met=False)]


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"There is no benchmark {', '.join(sorted(unknown))}. Choose among: {', '.join(NAMES)}.")
    report(result for name in sys.argv[1:] or NAMES for result in _measured(name))
