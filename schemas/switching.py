"""The settings of switches between euro and unit-linked, and their presets."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator, model_validator

from schemas.base import Corridor, Flag, Number, Section, Share

# The presets are those of two actuarial studies of French savings books (docs/behaviour.md).
CORRIDORS = {  # alpha, beta, gamma, delta, minimum, maximum
    ("secure", "upper"): (-0.03, -0.005, 0.03, 0.07, -0.07, 0.20),
    ("secure", "mid"): (-0.02, -0.005, 0.04, 0.08, -0.08, 0.15),
    ("secure", "lower"): (-0.01, -0.005, 0.05, 0.09, -0.09, 0.10),
    ("medium", "upper"): (-0.04, -0.01, 0.01, 0.04, -0.04, 0.40),
    ("medium", "mid"): (-0.03, -0.01, 0.02, 0.05, -0.05, 0.30),
    ("medium", "lower"): (-0.02, -0.01, 0.03, 0.06, -0.06, 0.20),
    ("risky", "upper"): (-0.05, -0.02, 0.00, 0.02, -0.01, 0.70),
    ("risky", "mid"): (-0.04, -0.02, 0.01, 0.03, -0.02, 0.60),
    ("risky", "lower"): (-0.03, -0.02, 0.02, 0.04, -0.03, 0.50),
}
POWERS = {  # exponent, coefficient
    ("secure", "upper"): (2.0, 0.6),
    ("secure", "mid"): (3.0, 0.5),
    ("secure", "lower"): (4.0, 0.4),
    ("risky", "upper"): (1 / 3, 0.6),
    ("risky", "mid"): (1 / 2, 0.5),
    ("risky", "lower"): (2 / 3, 0.4),
}
_FITTED_SLOPE, _FITTED_INTERCEPT = -3.5424, 0.2115  # of the gap on the switching rate; the preset inverts that line

Positive = Annotated[float, Field(strict=True, gt=0, le=100)]


class Switching(Section):
    """Switches between euro and unit-linked. A law reads its own parameters, and ignores those of the others."""

    law: Literal["none", "fixed", "corridor", "power", "regression"] = "none"
    """What share of the euro reserve moves to unit-linked each year."""
    rate: Share | None = None
    """`fixed`: that share."""
    profile: Literal["secure", "medium", "risky"] | None = None
    """`corridor` and `power`: the preset. The power law has no `medium`."""
    variant: Literal["lower", "mid", "upper"] = "mid"
    """The preset's variant."""
    corridor: Corridor | None = None
    """`corridor`: six parameters in place of the preset. The rate is `minimum` under alpha and `maximum` over delta."""
    exponent: Positive | None = None
    """`power`: in place of the preset's."""
    coefficient: Positive | None = None
    """`power`: in place of the preset's."""
    intercept: Number = -_FITTED_INTERCEPT / _FITTED_SLOPE
    """`regression`: the rate when euro and unit-linked did equally well."""
    slope: Number = 1 / _FITTED_SLOPE
    """`regression`: the change in the rate per unit of credited rate above the unit-linked return."""
    lag: Literal[0, 1] = 1
    """Switches react to last year's returns, or with 0 to those of the year itself."""
    one_way: Flag = False
    """`corridor`: floor the rate at 0. Otherwise a negative rate moves that share of unit-linked back to euro."""
    scale: Annotated[float, Field(strict=True, ge=0, le=10)] = 1.0
    """Multiplies the rate of any law."""
    split: tuple[str, ...] = ()
    """Three unit-linked funds, for the mildly, plainly and very dissatisfied. Left out: the contract's own funds."""
    breakpoints: tuple[Share, Share, Share, Share] = (0.01, 0.0175, 0.0275, 0.045)
    """Of the expected less the credited rate: the split moves to the second fund between the first two, and so on."""
    satisfied_switch: Flag = False
    """With a split, those who got more than they expected switch to the first fund. Otherwise they stay."""

    @model_validator(mode="before")
    @classmethod
    def _has_a_law(cls, value: Any) -> Any:
        if isinstance(value, dict) and value and "law" not in value:
            raise ValueError("these parameters belong to no law|Set `law` to fixed, corridor, power or regression")
        return {"law": value} if isinstance(value, str) else value

    @field_validator("split")
    @classmethod
    def _three_funds(cls, funds: tuple[str, ...]) -> tuple[str, ...]:
        if len(funds) not in (0, 3):
            raise ValueError(f"the split names {len(funds)} funds|Name three, by rising dissatisfaction")
        return funds

    @field_validator("breakpoints")
    @classmethod
    def _ordered(cls, points: tuple[float, ...]) -> tuple[float, ...]:
        if not points[0] < points[1] <= points[2] < points[3]:
            raise ValueError("the breakpoints are out of order|Choose first < second <= third < fourth")
        return points

    @model_validator(mode="after")
    def _complete(self) -> "Switching":
        if self.law == "fixed" and self.rate is None:
            raise ValueError("the fixed law has no rate|Give `rate`, like 0.05")
        if self.law == "corridor" and self.profile is None and self.corridor is None:
            raise ValueError("the corridor law has no parameters|Give `profile` (secure, medium, risky) or `corridor`")
        if self.law == "power" and self.profile in (None, "medium") and None in (self.exponent, self.coefficient):
            raise ValueError(
                "the power law has presets for two profiles only|"
                "Give `profile` as secure or risky, or both `exponent` and `coefficient`"
            )
        return self

    def corridor_in_use(self) -> Corridor:
        return self.corridor or Corridor.model_validate(CORRIDORS[str(self.profile), self.variant])

    def power_in_use(self) -> tuple[float, float]:
        """The exponent and the coefficient."""
        exponent, coefficient = POWERS.get((str(self.profile), self.variant), (0.0, 0.0))
        return self.exponent or exponent, self.coefficient or coefficient
