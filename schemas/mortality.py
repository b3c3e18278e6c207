"""The settings that fit a mortality table to a book."""

from typing import Annotated, Any

from pydantic import Field, field_validator, model_validator

from schemas.base import Section

Shift = Annotated[int, Field(strict=True, ge=-20, le=20)]
Age = Annotated[int, Field(ge=0, le=150)]
Factor = Annotated[float, Field(strict=True, gt=0, le=5)]


class _BySex(Section):
    @model_validator(mode="before")
    @classmethod
    def _for_both(cls, value: Any) -> Any:
        is_by_sex = isinstance(value, dict | cls) and not any(str(key).isdigit() for key in dict(value))
        return value if is_by_sex else {"male": value, "female": value}


class AgeShift(_BySex):
    male: dict[Age, Shift] = Field(default_factory=dict)
    female: dict[Age, Shift] = Field(default_factory=dict)

    @field_validator("male", "female", mode="before")
    @classmethod
    def _at_all_ages(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {0: value}


class Experience(_BySex):
    male: Factor = 1.0
    female: Factor = 1.0


class MortalityBasis(Section):
    """Each setting is one value for both sexes, or `{ male = ..., female = ... }`."""

    age_shift: AgeShift | None = None
    """Years added to the age before the table is read: one number, or one from each age on, as `{ 0 = -5, 60 = -3 }`."""
    experience: Experience = Experience()
    """Multiplies the death rates: 0.8 is 80% of the table."""
