"""The whole projection against a plain vectorised NumPy version of its liability step alone, both on one core."""

import multiprocessing
import resource
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measure import RSS_UNIT, Result, in_turns, report, seconds, times_as_long
from bilan.alm.assets import Assets
from bilan.alm.book import Book
from bilan.alm.kernel_inputs import KernelInputs
from bilan.alm.position import Assumptions, Position
from bilan.alm.projection import value
from bilan.curves.curve import Curve
from bilan.esg.calibration import calibrate
from bilan.esg.generator import generate
from bilan.esg.scenarios import Scenarios
from bilan.examples.folders import write_example
from bilan.readers.folder import Folder, read_input
from bilan.readers.rules import rules_for

COHORTS, SCENARIOS, YEARS = 10_000, 1024, 50
CELLS = COHORTS * SCENARIOS * YEARS
EVERY_LAW = {
    "behaviour.expected_rate": "capped",
    "behaviour.switching": {"law": "regression", "split": ["bonds", "property", "main"]},
    "behaviour.multi_support": 0.5,
    "behaviour.inflation_lapses": [[0.01, 0.0025], [0.03, 0.0075]],
    "unit_linked.funds": {"bonds": {"mix": {"bonds": 1.0}}, "property": {"mix": {"property": 1.0}}},
    "funds.general.reallocation": "marginal",
}


def unmergeable_book(
    cohorts: int = COHORTS, scenarios: int = SCENARIOS, changes: dict[str, object] | None = None
) -> tuple[Position, Scenarios]:
    """The synthetic book, with a guaranteed rate of its own on every contract and none maturing early."""
    with tempfile.TemporaryDirectory() as scratch:
        write_example("synthetic", Path(scratch), contracts=cohorts)
        folder = Folder.open(Path(scratch), {"esg.horizon": YEARS} | (changes or {}))
    settings, tables = (
        folder.settings.valid(),
        {kind: read_input(kind, source).valid() for kind, source in folder.sources.items()},
    )
    points = tables["model_points"]
    points = points.assign(guaranteed_rate=points["guaranteed_rate"] + 1e-9 * np.arange(cohorts), term=np.nan)
    book, curve = Book.build(points, tables["lapses"], tables["mortality"], YEARS), Curve(tables["curve"].rates)
    if len(book.cohorts) != cohorts:
        raise RuntimeError("some contracts were merged")
    assets = Assets.build(tables["assets"], settings.date, settings.unit_linked, book.unit_reserves())
    drawn = generate(
        calibrate(curve, tables["swaptions"], settings.esg).model, curve, scenarios, 1, assets.price_maturities()
    )
    return Position.open(book, assets, curve, Assumptions.of(settings, rules_for(settings.date))), drawn


def numpy_liabilities(inputs: KernelInputs) -> np.ndarray:
    """Euro exits, expenses, crediting, levies and the guaranteed reserve, on [cohort, scenario] arrays.

    The fund's yield is given, so there are no assets, PPB, unit-linked reserves or accounts: less than the kernel does.
    """
    fund, market = inputs.funds["general"], inputs.market
    terms, cohorts = fund.terms[0], {name: fund.cohorts[name][:, None] for name in fund.cohorts.dtype.names}
    guaranteed, ones = cohorts["guaranteed_rate"], np.ones(SCENARIOS)
    reserve, shadow, policies = cohorts["reserve"] * ones, cohorts["reserve"] * ones, cohorts["policies"] * ones
    rate, values = np.maximum(guaranteed, terms["last_credited_rate"]) * ones, np.zeros((2, SCENARIOS))
    for year, decrements in enumerate(fund.decrements, start=1):
        gap = rate - market["expected_rate"][year - 1]
        extra = terms["highest_extra_lapse"] * np.clip((terms["beta"] - gap) / (terms["beta"] - terms["alpha"]), 0, 1)
        extra += terms["lowest_extra_lapse"] * np.clip((gap - terms["gamma"]) / (terms["delta"] - terms["gamma"]), 0, 1)
        kept = 1 - np.clip(decrements["lapse"][:, None] + extra, 0, 1)
        persistence = (1 - decrements["death"][:, None]) * kept
        expenses = terms["per_policy"] * market["expense_index"][year] * policies.sum(axis=0) + terms[
            "on_reserves"
        ] * reserve.sum(axis=0)
        policies *= (1 - decrements["policy_death"][:, None]) * kept
        leaving = (1 - persistence) * (1 + guaranteed)
        rate = np.maximum(guaranteed, cohorts["profit_share"] * market["expected_rate"][year] - cohorts["loading"])
        for row, (amount, credited) in enumerate(((reserve, rate), (shadow, guaranteed))):
            benefits = (amount * leaving).sum(axis=0)
            amount *= persistence
            levy = terms["levy_rate"] * np.maximum(credited, 0)
            values[row] += market["weight"][year] * (benefits + (amount * levy).sum(axis=0) + expenses)
            amount *= 1 + credited - levy
    return values


def time_kernel() -> tuple[float, float, float]:
    """Seconds on one thread, the gain from a second, and the peak memory of the whole process in bytes."""
    position, scenarios = unmergeable_book()
    value(position, scenarios, threads=1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * RSS_UNIT
    one, two = in_turns(*(partial(value, position, scenarios, threads) for threads in (1, 2)))
    return min(one), times_as_long(one, two), peak


def cost_of_laws(cohorts: int = COHORTS, scenarios: int = SCENARIOS) -> Result:
    """Per cohort of the kernel, on one core. With the laws, each holds three unit-linked funds beside its euro reserve."""
    books = [unmergeable_book(cohorts, scenarios, changes) for changes in (None, EVERY_LAW)]
    sizes = [len(KernelInputs.of(*book).funds["general"].cohorts) for book in books]
    plain, with_laws = in_turns(*(partial(value, *book, threads=1) for book in books))
    cost = times_as_long(with_laws, plain) * sizes[0] / sizes[1]
    return Result(
        f"Every behaviour law against none, per cohort, {cohorts:,} cohorts",
        f"{cost:.2f} times",
        "2.5 times",
        cost <= 2.5,
    )


def measure() -> list[Result]:
    position, scenarios = unmergeable_book()
    value(position, scenarios.certainty_equivalent())  # so that the process measured finds the kernel compiled
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh_process:
        one, gain, peak = fresh_process.submit(time_kernel).result()
    inputs = KernelInputs.of(position, scenarios)
    baseline = seconds(lambda: numpy_liabilities(inputs))
    return [
        Result(
            f"Whole projection, {COHORTS:,} cohorts x {SCENARIOS:,} x {YEARS}, one core",
            f"{one:.2f} s, {one / CELLS * 1e9:.2f} ns a cell",
        ),
        Result("NumPy, liability step alone", f"{baseline:.1f} s, {baseline / CELLS * 1e9:.1f} ns a cell"),
        Result("Kernel against NumPy", f"{baseline / one:.1f} times faster", "8 times", baseline / one >= 8),
        Result("Peak memory of the process", f"{peak / 1e9:.2f} GB", "under 1 GB", peak < 1e9),
        Result("Two threads against one", f"{gain:.2f} times faster", "1.8 times", gain >= 1.8),
        cost_of_laws(),
        cost_of_laws(COHORTS // 10),
    ]


if __name__ == "__main__":
    report(measure())
