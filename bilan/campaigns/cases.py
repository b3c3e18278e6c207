"""The cases of a campaign, and how their results compare."""

import functools
import itertools
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bilan.estimates import Estimate, Figures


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
    """Each metric less the base's, and its standard error."""
    return weighted_sums([(1.0, case), (-1.0, base)])


def weighted_sums(terms: list[tuple[float, Figures]]) -> tuple[dict[str, float], dict[str, float]]:
    """Of each metric that all the runs have, with its standard error. Batch by batch, the errors of shared draws cancel."""
    values, errors = {}, {}
    for name in (name for name in terms[0][1] if all(name in figures for _, figures in terms)):
        parts = [Estimate(weight * figures[name].replicates) for weight, figures in terms]
        values[name] = float(sum(part.value for part in parts))
        if len({len(part.replicates) for part in parts if not part.is_exact}) > 1:
            errors[name] = math.hypot(*(part.standard_error for part in parts))
        else:
            errors[name] = float(Estimate(functools.reduce(np.add, (part.replicates for part in parts))).standard_error)
    return values, errors


def _shown(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, default=str).strip('"')
