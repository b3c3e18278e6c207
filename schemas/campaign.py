"""A campaign file: many variants of one closing."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, model_validator

from schemas.base import Number, Section
from schemas.metrics import CATALOGUE
from schemas.problems import suggest


def _is_metric(name: str) -> str:
    if name not in CATALOGUE:
        raise ValueError(f"`{name}` is not a metric|{suggest(name, CATALOGUE)[:200]}")
    return name


MetricName = Annotated[str, AfterValidator(_is_metric)]


class Case(Section):
    name: Annotated[str, Field(min_length=1)]
    """A name that no other case has."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Its settings, by dotted key."""


class CheapestTreaty(Section):
    """Among the cases, the one whose premiums cost least of those that reach a solvency ratio."""

    target_ratio: Annotated[float, Field(strict=True, gt=0, le=10)]
    """As a decimal: 1.5 is 150%."""


class ReverseStress(Section):
    """How far a stress can be scaled before a metric crosses a limit."""

    stress: str
    """A built-in stress or a file."""
    metric: MetricName = "solvency_ratio"
    """Such as `solvency_ratio` or `liquidity.position`."""
    limit: Number
    """The value not to cross."""
    crossing: Literal["below", "above"] = "below"
    """The side of the limit that is a breach."""
    largest_scale: Annotated[float, Field(strict=True, gt=0, le=10)] = 2.0
    """The search stops there."""
    tolerance: Annotated[float, Field(strict=True, ge=1e-4, le=1)] = 0.01
    """The precision wanted on the scale."""

    @model_validator(mode="after")
    def _has_stress(self) -> "ReverseStress":
        if self.stress == "none":
            raise ValueError("a reverse stress test needs a stress|Name a built-in one or a file")
        return self


class Campaign(Section):
    closing: str = "."
    """A closing folder, relative to this file. Paths in settings are relative to that folder."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Settings for every case."""
    axes: dict[str, Any] = Field(default_factory=dict)
    """A list of values for each dotted key. Every combination is a case."""
    cases: tuple[Case, ...] = ()
    """Single cases, run after those of the axes."""
    base: str | None = None
    """The name of the case that the others are compared with. Left out: the first."""
    metrics: tuple[MetricName, ...] = ("own_funds", "scr", "solvency_ratio", "liquidity.position")
    """The metrics printed. All are stored."""
    cheapest_treaty: CheapestTreaty | None = None
    reverse_stress: ReverseStress | None = None

    @model_validator(mode="after")
    def _one_job(self) -> "Campaign":
        if self.reverse_stress and (self.axes or self.cases or self.cheapest_treaty or self.base):
            raise ValueError(
                "a reverse stress test makes its own cases|Keep only `closing`, `set` and `metrics` beside it"
            )
        if not (self.axes or self.cases or self.reverse_stress or self.cheapest_treaty):
            raise ValueError("the campaign has no case|Add [axes] or [[cases]]")
        return self
