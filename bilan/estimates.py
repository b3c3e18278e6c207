"""Monte Carlo figures that carry their standard error through any formula.

Scenarios come in independent batches. An estimate holds its value on all of them, then its value with each batch left
out in turn. A formula is evaluated on each of these replicates, and their spread gives the jackknife standard error of
its result, however far from linear the formula is.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

BATCHES = 8

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

# One replicate of a set of figures: a number for each name, or an array for a yearly series.
Values = Mapping[str, Any]


@dataclass(frozen=True)
class Estimate:
    """`replicates[0]` is the figure. An exact figure has no other replicate."""

    replicates: Floats

    @classmethod
    def exact(cls, value: float | Floats) -> "Estimate":
        return cls(np.asarray(value, dtype=float)[None])

    @classmethod
    def mean(cls, samples: Floats, batch: Integers) -> "Estimate":
        """The mean over the last axis of `samples`, whose scenarios are sorted by `batch`."""
        _, starts, counts = np.unique(batch, return_index=True, return_counts=True)
        sums = np.add.reduceat(samples, starts, axis=-1)
        total = sums.sum(axis=-1, keepdims=True)
        means = total / batch.size
        if starts.size > 1:
            means = np.concatenate([means, (total - sums) / (batch.size - counts)], axis=-1)
        return cls(np.moveaxis(means, -1, 0).copy())

    @property
    def value(self) -> Any:
        return self.replicates[0]

    @property
    def is_exact(self) -> bool:
        return len(self.replicates) == 1

    @property
    def standard_error(self) -> Any:
        if self.is_exact:
            return np.zeros_like(self.value)
        left_out = self.replicates[1:] - self.value
        return np.sqrt((len(left_out) - 1) * left_out.var(axis=0))

    def __sub__(self, other: "Estimate") -> "Estimate":
        """The difference of two figures made on the same draws, whose errors largely cancel."""
        return Estimate(self.replicates - other.replicates)


Figures = dict[str, Estimate]


def exact(values: Mapping[str, float]) -> Figures:
    return {name: Estimate.exact(value) for name, value in values.items()}


def values_of(figures: Mapping[str, Estimate]) -> dict[str, Any]:
    return {name: figure.value for name, figure in figures.items()}


def merged(groups: Iterable[Figures]) -> Figures:
    """A later group overrides an earlier one."""
    return {name: figure for group in groups for name, figure in group.items()}


def prefixed(prefix: str, figures: Mapping[str, Any]) -> dict[str, Any]:
    return {f"{prefix}.{name}": figure for name, figure in figures.items()}


def replicate(formula: Callable[[Values], Values], figures: Mapping[str, Estimate]) -> Figures:
    """Evaluate a formula on every replicate of `figures`. A result that no batch changes is exact."""
    count = max((len(figure.replicates) for figure in figures.values()), default=1)
    results = [
        formula({name: figure.replicates[0 if figure.is_exact else index] for name, figure in figures.items()})
        for index in range(count)
    ]
    stacked = {name: np.array([result[name] for result in results], dtype=float) + 0.0 for name in results[0]}
    return {name: Estimate(rows[:1] if (rows == rows[0]).all() else rows) for name, rows in stacked.items()}


def ratio(numerator: Any, denominator: Any) -> Any:
    """A quotient that is 0 where the denominator is not positive."""
    positive = np.asarray(denominator) > 0
    return np.where(positive, numerator / np.where(positive, denominator, 1.0), 0.0)[()]
