"""A stress file: an instant change of markets and behaviour at the closing date. A section left out changes nothing."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from schemas.base import OneOrMore, Section

Shift = Annotated[float, Field(strict=True, ge=-0.25, le=0.25)]
Change = Annotated[float, Field(strict=True, ge=-1, le=3)]


class Part(Section):
    source: str = ""
    """Which of the section's figures are published, interpolated or assumed."""


class RateStress(Part):
    """A move of rates by maturity: additive with `shifts`, or relative with `relative_change`, and never both."""

    maturities: Annotated[tuple[Annotated[float, Field(strict=True, gt=0)], ...], OneOrMore] = (1.0,)
    """Years, in rising order. Shifts are interpolated between them, and flat outside them."""
    shifts: Annotated[tuple[Shift, ...], OneOrMore, Field(min_length=1)] = (0.0,)
    """Additive: added to the rate at each. 0.01 takes 2% to 3%."""
    relative_change: Change = 0.0
    """Relative, at every maturity: 0.5 takes 2% to 3%, and -1% to -1.5%."""

    @model_validator(mode="after")
    def _paired(self) -> "RateStress":
        if len(self.maturities) != len(self.shifts) or list(self.maturities) != sorted(set(self.maturities)):
            raise ValueError(
                "the maturities and shifts do not pair up|Give one shift for each maturity, in rising order"
            )
        if self.relative_change and any(self.shifts):
            raise ValueError("the move is both additive and relative|Keep either `shifts` or `relative_change`")
        return self


class CurveStress(RateStress):
    """A move of swap rates."""

    extrapolate: Annotated[bool, Field(strict=True)] = True
    """Extrapolate again to the same UFR. If false, spot rates are moved at every maturity instead."""


class ByRating(Section):
    """A rise in yields for each rating. All must be stated, so that no bond escapes by omission."""

    AAA: Shift
    AA: Shift
    A: Shift
    BBB: Shift
    BB: Shift
    B: Shift
    CCC: Shift
    unrated: Shift

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, value: object) -> object:
        return dict.fromkeys(cls.model_fields, value) if isinstance(value, int | float) else value


class SpreadStress(Part):
    """Rises in bond yields, on top of the curve's."""

    sovereign: ByRating = ByRating.model_validate(0.0)
    """Governments: one number, or one for each of AAA, AA, A, BBB, BB, B, CCC and unrated."""
    corporate: ByRating = ByRating.model_validate(0.0)
    """All other bonds and deposits, likewise."""


class EquityStress(Part):
    """Relative changes in value."""

    change: Change = 0.0
    """Of all equities: -0.42 is a fall of 42%."""
    by_class: dict[Literal["equity_1", "equity_2", "infrastructure", "infrastructure_corporate"], Change] = Field(
        default_factory=dict
    )
    """In place of it, for some classes."""
    symmetric_adjustment: Annotated[float, Field(strict=True, ge=-0.13, le=0.13)] | None = None
    """The symmetric adjustment after the stress. Left out, it does not move."""


class PropertyStress(Part):
    change: Change = 0.0
    """Relative change in the value of property."""


class LapseStress(Part):
    instant: Annotated[float, Field(strict=True, ge=0, le=0.99)] = 0.0
    """Share of all contracts that lapse at once."""
    change: Change = 0.0
    """Relative change in structural lapse rates, for good."""


class ExpenseStress(Part):
    change: Change = 0.0
    """Relative change in all expenses, for good."""


class InflationStress(RateStress):
    """A move of inflation swap rates, and so of the price index and all that follows it. `extra` hits expenses alone."""

    extra: Annotated[tuple[Shift, ...], OneOrMore, Field(min_length=1)] = (0.0,)
    """Added to each year's inflation of expenses per policy, the last holding from then on."""


class Stress(Section):
    description: str = ""
    """What the stress is."""
    curve: CurveStress = CurveStress()
    spreads: SpreadStress = SpreadStress()
    equity: EquityStress = EquityStress()
    property: PropertyStress = PropertyStress()
    lapses: LapseStress = LapseStress()
    expenses: ExpenseStress = ExpenseStress()
    inflation: InflationStress = InflationStress()
