"""The cases of a campaign, and how their results compare."""

import itertools
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from bilan.estimates import Figures


@dataclass(frozen=True)
class Variant:
    """A case to run: its name, and the settings that it changes."""

    name: str
    settings: dict[str, Any]


@dataclass(frozen=True)
class CaseResult:
    """A case has a run and its figures, or else an error. `differences` are from the base case."""

    name: str
    settings: dict[str, Any]
    run_id: str | None = None
    error: str | None = None
    cached: bool = False
    metrics: dict[str, float] = field(default_factory=dict)
    standard_errors: dict[str, float] = field(default_factory=dict)
    differences: dict[str, float] = field(default_factory=dict)
    difference_errors: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    interactions: dict[str, float] = field(default_factory=dict)
    interaction_errors: dict[str, float] = field(default_factory=dict)

    def document(self) -> dict[str, Any]:
        shown = (
            ("name", "settings", "run_id", "error")
            if self.error
            else tuple(name for name in vars(self) if name != "error")
        )
        return {name: getattr(self, name) for name in shown}


def combinations(axes: Mapping[str, list[Any]]) -> list[Variant]:
    """Every combination, the last axis moving fastest."""
    settings = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())] if axes else []
    return [Variant(", ".join(f"{key}={_shown(value)}" for key, value in each.items()), each) for each in settings]


def differences(case: Figures, base: Figures) -> tuple[dict[str, float], dict[str, float]]:
    """Each metric less the base's, and its standard error. Batch by batch, the errors of shared draws cancel."""
    values, errors = {}, {}
    for name, figure in case.items():
        if (other := base.get(name)) is not None:
            values[name] = float(figure.value - other.value)
            if figure.is_exact or other.is_exact or len(figure.replicates) == len(other.replicates):
                errors[name] = float((figure - other).standard_error)
            else:
                errors[name] = math.hypot(figure.standard_error, other.standard_error)
    return values, errors


def _shown(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, default=str).strip('"')
