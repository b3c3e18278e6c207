"""How a projection's time and memory grow with its cohorts and its scenarios."""

import tracemalloc
from functools import partial

from benchmarks.kernel import COHORTS, SCENARIOS, unmergeable_book
from benchmarks.measure import Result, in_turns, report, times_as_long
from bilan.alm.engine import simulate
from bilan.alm.kernel_inputs import KernelInputs
from bilan.alm.projection import value


def kernel_memory(inputs: KernelInputs) -> int:
    """The most that is allocated at once while the kernel runs, its inputs apart."""
    tracemalloc.start()
    simulate(inputs, threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure() -> list[Result]:
    sizes = ((COHORTS // 10, SCENARIOS), (COHORTS, SCENARIOS), (COHORTS // 10, 10 * SCENARIOS))
    books = [unmergeable_book(*size) for size in sizes]
    base, *larger = in_turns(*(partial(value, *book, threads=1) for book in books))
    growths = [times_as_long(times, base) for times in larger]
    few, many = (kernel_memory(KernelInputs.of(*books[index])) for index in (0, 2))
    return [
        *(
            Result(f"Ten times the {name}", f"{growth:.1f} times as long", "11 times", growth <= 11)
            for name, growth in zip(("cohorts", "scenarios"), growths, strict=True)
        ),
        Result(
            "Kernel memory, ten times the scenarios",
            f"{many / 1e6:.1f} MB against {few / 1e6:.1f} MB",
            "flat: within 20%",
            many <= 1.2 * few,
        ),
    ]


if __name__ == "__main__":
    report(measure())
