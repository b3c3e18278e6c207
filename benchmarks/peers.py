"""Cells a second against lifelib's stochastic savings model, installed apart: `pip install lifelib modelx openpyxl`."""

import importlib.util
from pathlib import Path

from benchmarks.kernel import CELLS, unmergeable_book
from benchmarks.measure import Result, report, seconds
from bilan.alm.projection import value


def lifelib_speed() -> float:
    """Its example with nine model points and 10,000 scenarios, by month. Loading the model is not timed."""
    import lifelib
    import modelx

    model = modelx.read_model(Path(lifelib.__file__).parent / "libraries" / "savings" / "CashValue_ME_EX1")
    projection = model.Projection
    projection.model_point_table = projection.model_point_moneyness
    taken = seconds(projection.result_pv)
    cells = len(projection.model_point()) * projection.max_proj_len()
    model.close()
    return cells / taken


def measure() -> list[Result]:
    name, target = "Cells a second, one core, against lifelib's `CashValue_ME_EX1`", "100 times"
    unmeasured = Result("The same, against fastcashflow", "not measured", "10 times")
    if not importlib.util.find_spec("lifelib"):
        return [Result(name, "lifelib is not installed", target), unmeasured]
    position, scenarios = unmergeable_book()
    ours = CELLS / min(seconds(lambda: value(position, scenarios, threads=1)) for _ in range(3))
    theirs = lifelib_speed()
    measured = f"{ours / 1e6:.0f} million against {theirs / 1e6:.2f} million, {ours / theirs:.0f} times"
    return [Result(name, measured, target, ours >= 100 * theirs), unmeasured]


if __name__ == "__main__":
    report(measure())
