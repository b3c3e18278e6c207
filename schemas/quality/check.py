"""What a data-quality check is."""

import json
import re
import string
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from schemas.problems import Severity

Frame = Any
DECIMALS = "Check it: rates are decimals"


@dataclass(frozen=True)
class Check:
    """`column`, `message` and `remedy` are templates over the failing row, with the measure as `value`.

    `{name:key}` gives a name as a key of the settings, in quotes if TOML needs them.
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


class _Template(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec != "key":
            return format(value, format_spec)
        return str(value) if re.fullmatch("[A-Za-z0-9_-]+", str(value)) else json.dumps(str(value), ensure_ascii=False)


def filled(template: str, row: Mapping[str, Any]) -> str:
    return _Template().vformat(template, (), row)


def warn(*fields: Any, low: float | None = None, high: float | None = 0) -> Check:
    return Check(*fields, low=low, high=high, severity="warning")  # type: ignore[misc]
