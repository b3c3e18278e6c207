"""The checks across inputs."""

from bilan.readers import validation
from bilan.readers.source import Reading, Readings
from schemas.rules import Rules
from schemas.settings import Settings
from tasks.step import Step


@Step
def inputs(
    settings: Reading[Settings], lines: dict[str, int], rules: Rules | None, readings: Readings
) -> validation.Validation:
    """Check the inputs together, and fail with every problem if there is an error among them."""
    result = validation.validate(settings, lines, rules, readings)
    result.raise_errors()
    return result
