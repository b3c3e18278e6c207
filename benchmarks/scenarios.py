"""Scenarios with Jarrow-Yildirim inflation against the plain ones, drawn and then written to parquet."""

from collections.abc import Callable

from benchmarks.measure import Result, report, seconds
from bilan.curves.curve import Curve
from bilan.esg.calibration import calibrate
from bilan.esg.generator import generate
from bilan.store.scenario_file import to_parquet
from schemas.esg import Esg, Inflation

_MOST, _REPEATS = 3.0, 5


def _times(count: int, enabled: bool) -> tuple[float, float]:
    curve = Curve.flat(0.025)
    esg = Esg(mean_reversion=0.05, rate_volatility=0.01, jarrow_yildirim=Inflation(enabled=enabled))
    model = calibrate(curve, None, esg).model

    def best(work: Callable[[], object]) -> float:
        return min(seconds(work) for _ in range(_REPEATS))

    return (
        best(lambda: generate(model, curve, count, 1, 30)),
        best(lambda: to_parquet(generate(model, curve, count, 1, 30))),
    )


def measure(counts: tuple[int, ...] = (1024, 8192)) -> list[Result]:
    return [
        Result(
            f"{count:,} scenarios with random inflation, {work}, over plain ones",
            f"{random / plain:.1f} times ({random:.2f} s against {plain:.2f} s)",
            f"at most {_MOST:g}",
            random <= _MOST * plain,
        )
        for count in counts
        for work, plain, random in zip(
            ("drawn", "drawn and written"), _times(count, False), _times(count, True), strict=True
        )
    ]


if __name__ == "__main__":
    report(measure())
