"""The whole monthly projection against a plain vectorised NumPy version of its contracts' step alone, on one core."""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measure import Result, report, seconds
from bilan.alm.assets import Assets
from bilan.alm.book import Book
from bilan.alm.kernel.layout import LANES, MARKET, allocate
from bilan.alm.position import Assumptions, Position
from bilan.alm.projection import value
from bilan.curves.curve import Curve
from bilan.esg.calibration import calibrate
from bilan.esg.generator import generate
from bilan.esg.scenarios import Scenarios
from bilan.eurocroissance.allocation import invested
from bilan.eurocroissance.cohorts import Cohorts, split
from bilan.eurocroissance.fund import ring_fence
from bilan.eurocroissance.jumps import Jumps
from bilan.eurocroissance.monthly import bridge
from bilan.eurocroissance.projector import Projector
from bilan.eurocroissance.provisions import Discounting
from bilan.examples.folders import write_example
from bilan.readers.folder import Folder, read_input
from bilan.readers.rules import rules_for

NAME, SCENARIOS, MONTHS = "diversified", 1024, 120


def unmergeable_fund(count: int) -> tuple[Position, Scenarios]:
    """The example's fund, with a guarantee of its own on every contract."""
    with tempfile.TemporaryDirectory() as scratch:
        write_example("eurocroissance", Path(scratch))
        folder = Folder.open(Path(scratch))
    settings, tables = (
        folder.settings.valid(),
        {kind: read_input(kind, s).valid() for kind, s in folder.sources.items()},
    )
    points = tables["model_points"].sample(count, replace=True, random_state=1)
    points = points.assign(guarantee_level=np.linspace(0.8, 1, count), policies=1.0, euro_reserve=1e6 / count)
    book = split(Book.build(points, tables["lapses"], tables["mortality"], MONTHS // 12), points, [NAME])
    curve, rules = Curve.through(tables["curve"].maturities, tables["curve"].rates), rules_for(settings.date)
    discounting = Discounting(settings.eurocroissance[NAME], rules.eurocroissance)
    lines = invested(tables["assets"], NAME, Cohorts.of(book, NAME), discounting, curve, settings.date)
    assets = Assets.build(lines, settings.date, settings.unit_linked, 0.0)
    position = Position.open(book, assets, curve, Assumptions.of(settings, rules))
    model = calibrate(curve, None, settings.esg).model
    scenarios = bridge(generate(model, curve, SCENARIOS, 1, 30), model, Jumps(1.0, 0.1), MONTHS // 12, 1)
    return ring_fence(position, settings.eurocroissance, rules.eurocroissance), scenarios


def numpy_contracts(projector: Projector, discount: np.ndarray, unit_value: np.ndarray) -> dict[str, np.ndarray]:
    """Values, deaths, surrenders in gain or in loss, and the totals that stay, on [cohort, scenario] arrays.

    The discount factor and the unit value are given, so there are no assets and no account: less than the kernel does.
    """
    inputs = projector.inputs
    guarantee, units, premium = (inputs.cohorts[name][:, None] for name in ("guarantee", "units", "premium"))
    amount, policies = (
        inputs.decrements[name][0][:, None] * np.ones(SCENARIOS) for name in ("opening", "opening_policies")
    )
    names = ("deaths", "lapses", "guaranteed_benefits", "policy_deaths", "guarantees", "units", "premiums", "policies")
    totals = {name: np.zeros((MONTHS + 1, SCENARIOS)) for name in names}
    for month in range(1, MONTHS + 1):
        year, gone = divmod(month - 1, 12)
        table = {name: inputs.decrements[name][year][:, None] for name in inputs.decrements.dtype.names}
        dying = (table["opening"] - table["closing"]) / 12
        death = dying / (table["opening"] - gone * dying)
        reserve = guarantee * discount[month]
        worth = reserve + units * unit_value[month]
        in_loss = worth < premium
        dead = amount * death
        lapsed = (amount - dead) * np.where(in_loss, table["loss_lapse"], table["gain_lapse"])
        totals["deaths"][month], totals["lapses"][month] = (dead * worth).sum(axis=0), (lapsed * worth).sum(axis=0)
        leaving = dead + lapsed
        guaranteed = reserve + units * np.minimum(unit_value[month], unit_value[0])
        totals["guaranteed_benefits"][month] = (leaving * guaranteed).sum(axis=0)
        totals["policy_deaths"][month] = (policies * death).sum(axis=0)
        amount -= leaving
        policies *= (1 - death) * (1 - np.where(in_loss, table["loss_closure"], table["gain_closure"]))
        for name, per_euro in (("guarantees", guarantee), ("units", units), ("premiums", premium)):
            totals[name][month] = (amount * per_euro).sum(axis=0)
        totals["policies"][month] = policies.sum(axis=0)
    return totals


def measure(cohorts: int = 1000) -> list[Result]:
    position, scenarios = unmergeable_fund(cohorts)
    projector = position.ring_fenced[NAME].prepare(position, scenarios)
    yearly = allocate(MONTHS // 12 + 1, MARKET)
    starts, years = range(0, SCENARIOS, LANES), np.arange(MONTHS, -1, -1)[:, None] / 12
    months = [projector.run(start, yearly, True).months for start in starts]
    markets = [projector.market(start, yearly) for start in starts]
    short, long = (np.hstack([each[name] for each in markets]) for name in ("short_rate", "long_rate"))
    discount = np.exp(-np.minimum(years, 8) * short - np.maximum(years - 8, 0) * long)
    unit_value, totals = np.hstack([each["unit_value"] for each in months]), {}
    baseline = seconds(lambda: totals.update(numpy_contracts(projector, discount, unit_value)))
    if not np.allclose(totals["lapses"], np.hstack([each["lapses"] for each in months]), rtol=1e-9):
        raise RuntimeError("the two versions do not pay the same surrenders")
    one, cells = min(seconds(lambda: value(position, scenarios)) for _ in range(3)), cohorts * SCENARIOS * MONTHS
    return [
        Result(
            f"Monthly projection, {cohorts:,} cohorts x {SCENARIOS:,} x {MONTHS}, one core",
            f"{one:.2f} s, {one / cells * 1e9:.2f} ns a cell",
        ),
        Result("NumPy, contracts' step alone", f"{baseline:.1f} s, {baseline / cells * 1e9:.1f} ns a cell"),
        Result("Monthly kernel against NumPy", f"{baseline / one:.1f} times faster", "8 times", baseline / one >= 8),
    ]


if __name__ == "__main__":
    report(measure(*map(int, sys.argv[1:])))
