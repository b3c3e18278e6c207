"""The settings of the euro funds, of unit-linked business and of expenses."""

import math
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, field_validator

from schemas.accounts import PPB_VINTAGES
from schemas.base import (
    Amount,
    Charge,
    Flag,
    OneOrMore,
    Rate,
    Rating,
    Section,
    Share,
    adds_to_one,
)
from schemas.classes import EURO

Pool = Literal["sovereign", "corporate", "equity", "property", "cash"]
UnitClass = Literal["equity_1", "equity_2", "infrastructure", "infrastructure_corporate", "property", "bonds", "cash"]


class Fund(Section):
    """A euro fund. Each fund that holds euro reserves needs its section."""

    ppb: Annotated[tuple[Amount, ...], OneOrMore] = (0.0,) * PPB_VINTAGES
    """Profit-sharing reserve: one amount, spread evenly, or eight vintages, the oldest first."""
    capitalisation_reserve: Amount = 0.0
    """Opening capitalisation reserve."""
    pre: Amount = 0.0
    """Opening liquidity-risk provision (PRE)."""
    last_credited_rate: Rate | None = None
    """Net rate credited last year. Left out, it is the expected rate, so year 1 opens with no gap."""
    dividend_yield: Annotated[float, Field(strict=True, ge=0, le=0.25)] = 0.025
    """Dividends, on the opening value of equities."""
    rent_yield: Annotated[float, Field(strict=True, ge=0, le=0.25)] = 0.03
    """Rents, on the opening value of property."""
    target_mix: Annotated[dict[Pool, Share], AfterValidator(adds_to_one)] | None = None
    """Shares of market value that the fund returns to each year. Left out: its mix at the closing date."""
    reinvestment_maturity: Annotated[int, Field(strict=True, ge=1, le=30)] = 10
    """Years to maturity of the par bonds bought."""
    margin_limit: Charge = 0.0
    """The most that the insurer gives up to reach the expected rate, as a rate on reserves."""
    accept_imbalance: Flag = False
    """Go on although book assets and liabilities differ by more than 5%."""

    @field_validator("ppb")
    @classmethod
    def _vintages(cls, ppb: tuple[float, ...]) -> tuple[float, ...]:
        if len(ppb) not in (1, PPB_VINTAGES):
            raise ValueError(f"there are {len(ppb)} vintages|Give one amount, or eight with the oldest first")
        return ppb if len(ppb) > 1 else (ppb[0] / PPB_VINTAGES,) * PPB_VINTAGES


class UnitLinked(Section):
    """What unit-linked reserves are invested in."""

    mix: Annotated[dict[UnitClass, Share], AfterValidator(adds_to_one)] | None = None
    """Shares by class, restored each year. Needed when there are unit-linked reserves."""
    bond_duration: Annotated[int, Field(strict=True, ge=1, le=29)] = 6
    """Duration of `bonds` in the mix."""
    bond_rating: Rating = "A"
    """Rating of `bonds`, and of the money-market paper behind `cash`."""
    retrocessions: Charge = 0.0
    """Received from fund managers, as a rate on opening reserves. They count as a negative expense, and are not shocked."""
    currencies: dict[Annotated[str, Field(pattern="^[A-Z]{3}$")], Share] = Field(default_factory=dict)
    """Shares held in foreign currencies, such as `{ USD = 0.2 }`."""

    @field_validator("currencies")
    @classmethod
    def _foreign(cls, shares: dict[str, float]) -> dict[str, float]:
        if EURO in shares or math.fsum(shares.values()) > 1:
            raise ValueError("these are not shares in foreign currencies|Leave EUR out, and keep the sum within 1")
        return shares


class Expenses(Section):
    """Yearly expenses, on euro and unit-linked business alike. All three must be stated."""

    per_policy: Amount
    """Per policy in force at the start of the year, at the closing date's prices."""
    on_reserves: Charge
    """Rate on opening reserves."""
    on_assets: Charge
    """Investment expenses, as a rate on the opening market value of assets."""
