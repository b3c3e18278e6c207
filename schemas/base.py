"""Building blocks of the settings and rule schemas."""

import contextlib
import datetime
import math
import typing
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from schemas import limits
from schemas.ratings import credit_quality_step


class Section(BaseModel):
    """An immutable group of values that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)


def _between(low: float, high: float) -> Any:
    return Field(strict=True, allow_inf_nan=False, ge=low, le=high)


def _as_series(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def parse_date(text: str) -> datetime.date:
    for layout in ("%Y-%m-%d", "%d/%m/%Y"):
        with contextlib.suppress(ValueError):
            return datetime.datetime.strptime(text, layout).date()
    raise ValueError(f"`{text}` is not a date|Write it like 2024-12-31 or 31/12/2024")


def adds_to_one(mix: Mapping[str, float]) -> Mapping[str, float]:
    total = math.fsum(mix.values())
    if abs(total - 1) > 1e-6:
        raise ValueError(f"the weights add to {total:g}|Give shares that add to 1")
    return mix


def _is_rating(rating: str) -> str:
    try:
        credit_quality_step(rating)
    except ValueError as error:
        raise ValueError(f"{error}|Use letters from AAA to D, or a step from 0 to 6") from None
    return rating


Rating = Annotated[str, Field(coerce_numbers_to_str=True), AfterValidator(_is_rating)]
Flag = Annotated[bool, Field(strict=True)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Amount = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0)]
Share = Annotated[float, _between(0, 1)]
SignedShare = Annotated[float, _between(-1, 1)]
Rate = Annotated[float, _between(-0.1, 0.25)]
Charge = Annotated[float, _between(0, 0.1)]
Spread = Annotated[float, _between(-0.02, 0.05)]
Years = Annotated[int, Field(strict=True, ge=1, le=limits.HORIZON)]
FileName = Annotated[str, Field(min_length=1)]
Volatility = Annotated[float, Field(strict=True, ge=0, le=1)]
OneOrMore = BeforeValidator(_as_series)


class Corridor(Section):
    """Extra lapses against the gap between the credited and the expected rate (ACPR, ONC 2013)."""

    alpha: SignedShare
    """Gap at and below which extra lapses are at their maximum."""
    beta: SignedShare
    """Gap below which extra lapses start."""
    gamma: SignedShare
    """Gap above which lapses start to fall."""
    delta: SignedShare
    """Gap at and above which extra lapses are at their minimum."""
    minimum: Annotated[float, _between(-1, 0)]
    """Lowest extra lapse rate."""
    maximum: Share
    """Highest extra lapse rate."""

    @model_validator(mode="before")
    @classmethod
    def _from_list(cls, value: Any) -> Any:
        if isinstance(value, list | tuple):
            if len(value) != len(cls.model_fields):
                raise ValueError(f"a corridor has six parameters|Give {', '.join(cls.model_fields)}")
            return dict(zip(cls.model_fields, value, strict=True))
        return value

    @model_validator(mode="after")
    def _ordered(self) -> "Corridor":
        if not self.alpha < self.beta <= self.gamma < self.delta:
            raise ValueError("the corridor is out of order|Choose alpha < beta <= gamma < delta")
        return self


def settings_fields(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every dotted key of a model, with its pydantic field. A table of named sections stands as `NAME`."""
    for name, field in model.model_fields.items():
        yield prefix + name, field
        named = ".NAME" * (typing.get_origin(field.annotation) is dict)
        for inner in nested_models(field.annotation):
            yield from settings_fields(inner, f"{prefix}{name}{named}.")


def nested_models(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from nested_models(argument)
