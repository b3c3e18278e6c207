"""The settings of the projected solvency. A closing does not read them."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field, model_validator

from schemas.base import Amount, OneOrMore, Rate, Section, Share

Premium = Annotated[float, Field(strict=True, ge=-0.9, le=1)]
YearlyAmounts = Annotated[tuple[Amount, ...], OneOrMore, Field(min_length=1)]
YearlyPremium = Annotated[tuple[Premium, ...], OneOrMore, Field(min_length=1)]


def in_year(values: Sequence[float], year: int) -> float:
    """Of one value a year from year 1, the last holding from then on."""
    return values[min(year, len(values)) - 1]


class NewBusiness(Section):
    """New contracts, written at each year-end on the mean terms of the book. Amounts are net of entry fees."""

    euro: YearlyAmounts = (0.0,)
    """Premiums paid into the euro funds: one amount, or one a year, the last holding from then on."""
    unit_linked: YearlyAmounts = (0.0,)
    """Premiums paid into unit-linked funds, likewise."""
    guaranteed_rate: Rate = 0.0
    """Their guaranteed rate, net of loadings."""
    age: Annotated[float, Field(strict=True, ge=0, le=110)] | None = None
    """Age at entry. Left out: the book's mean age less its mean seniority."""
    acquisition_cost: Share = 0.0
    """What writing them costs beyond their entry fees, as a share of premiums."""


class Outlook(Section):
    """The real-world path and the plan along which `bilan project` rolls the balance sheet."""

    years: Annotated[int, Field(strict=True, ge=1, le=10)] = 5
    """Year-ends to close after the closing date."""
    equity_premium: YearlyPremium = (0.04,)
    """Total return of equities above the one-year rate: one number, or one a year, the last holding from then on."""
    property_premium: YearlyPremium = (0.02,)
    """The same for property."""
    stress_year: Annotated[int, Field(strict=True, ge=0)] = 0
    """The year-end at which the closing's `stress` and `shock` strike. 0 is the closing date."""
    premiums: NewBusiness = NewBusiness()
    dividends: YearlyAmounts = (0.0,)
    """Paid to shareholders at each year-end: one amount, or one a year, the last holding from then on."""

    @model_validator(mode="after")
    def _stress_is_reached(self) -> "Outlook":
        if self.stress_year > self.years:
            raise ValueError("the stress strikes after the last year|Lower `stress_year`, or raise `years`")
        return self
