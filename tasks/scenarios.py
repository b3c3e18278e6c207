"""The economic scenarios and their tests."""

from bilan.curves.curve import Curve
from bilan.esg import generator, validation
from bilan.esg.calibration import Model
from bilan.esg.scenarios import Scenarios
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
    failure = validation.describe_failures(results)
    if failure and not accept_failures:
        raise ClosingError(f"{failure} Raise `esg.scenarios`, or set `esg.accept_failed_tests = true` to go on.")
    return Parts(results=results, warnings=[failure] if failure else [])
