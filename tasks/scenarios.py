"""The economic scenarios and their tests."""

import pandas as pd

from bilan.curves.curve import Curve
from bilan.esg import generator, validation, vendor
from bilan.esg.calibration import Model
from bilan.esg.quotes import TermQuotes
from bilan.esg.scenarios import Scenarios
from bilan.esg.trials import Trials
from bilan.estimates import exact
from bilan.readers.source import Reading
from schemas.esg import Esg
from schemas.problems import ClosingError
from tasks.step import Parts, Step


@Step
def generate(model: Model, curve: Curve, count: int, seed: int, maturities: int) -> Scenarios:
    """Draw the scenarios that every projection shares, and write them to parquet."""
    return generator.generate(model, curve, count, seed, maturities)


@Step
def test(scenarios: Scenarios, model: Model, accept_failures: bool) -> Parts:
    """Test martingales, option prices and correlations. A failure stops the closing unless it is accepted."""
    results = validation.validate(scenarios, model)
    return Parts(results=results, warnings=_judged(results, accept_failures, "Raise `esg.scenarios`"))


@Step
def adopt(trials: Reading[Trials], curve: Curve, swaps: Reading[TermQuotes] | None, esg: Esg, maturities: int) -> Parts:
    """Take scenarios made elsewhere in place of ours, and hold them to the same martingale tests."""
    adopted = vendor.adopt(trials.valid(), esg, curve, swaps.valid().as_curve() if swaps else None, maturities)
    remedy = "Check that they are risk-neutral, with total-return indices, and made on the closing's market data"
    return Parts(
        scenarios=adopted.scenarios,
        inflation=adopted.scenarios.inflation,
        results=adopted.tests,
        figures=exact({"esg.trials": adopted.scenarios.count}),
        warnings=[*adopted.warnings, *_judged(adopted.tests, esg.accept_failed_tests, remedy)],
    )


def _judged(results: pd.DataFrame, accept_failures: bool, remedy: str) -> list[str]:
    failure = validation.describe_failures(results)
    if failure and not accept_failures:
        raise ClosingError(f"{failure} {remedy}, or set `esg.accept_failed_tests = true` to go on.")
    return [failure] if failure else []
