"""What a data-quality check is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from schemas.problems import Severity

Frame = Any
DECIMALS = "Check it: rates are decimals"


@dataclass(frozen=True)
class Check:
    """`column`, `message` and `remedy` are templates over the failing row, with the measure as `value`.

    The default bounds suit a measure that is true when something is wrong.
    """

    name: str
    column: str
    measure: Callable[[Frame], Any]
    message: str
    remedy: str
    low: float | None = None
    high: float | None = 0
    severity: Severity = "error"


def warn(*fields: Any, low: float | None = None, high: float | None = 0) -> Check:
    return Check(*fields, low=low, high=high, severity="warning")  # type: ignore[misc]
