"""The settings of the euro funds, of unit-linked business and of expenses."""

import math
import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, field_validator, model_validator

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
    Spread,
    adds_to_one,
)
from schemas.classes import EURO
from schemas.problems import suggest

Pool = Literal["sovereign", "corporate", "equity", "property", "cash"]
UnitClass = Literal["equity_1", "equity_2", "infrastructure", "infrastructure_corporate", "property", "bonds", "cash"]
Return = Annotated[float, Field(strict=True, ge=-1, le=10)]

MAIN = "main"  # the unit-linked fund that `unit_linked.mix` describes
_NAME = r"[^\s=]+"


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
    last_extra_rate: Amount = 0.0
    """The part of that rate which was only paid because a PPB vintage expired. Switches do not earn it."""
    debit_balance: Amount = 0.0
    """Debit balance of the legal profit-sharing account, brought forward."""
    impairments: dict[Literal["equity", "property"], Amount] = Field(default_factory=dict)
    """Lasting impairments (PDD) that the book values are net of, and that may be written back."""
    dividend_yield: Annotated[float, Field(strict=True, ge=0, le=0.25)] = 0.025
    """Dividends, on the opening value of equities."""
    rent_yield: Annotated[float, Field(strict=True, ge=0, le=0.25)] = 0.03
    """Rents, on the opening value of property."""
    target_mix: Annotated[dict[Pool, Share], AfterValidator(adds_to_one)] | None = None
    """Shares of market value that the fund returns to each year. Left out: its mix at the closing date."""
    reallocation: Literal["global", "marginal"] = "global"
    """Buy and sell to the target mix, or only invest spare cash and sell for a shortfall: equities, bonds, property."""
    gains_realised: Share = 0.0
    """Share of the unrealised gain on equities, and on property, that is realised each year whatever the need."""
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


class UnitFund(Section):
    """What a unit-linked fund is invested in."""

    mix: Annotated[dict[UnitClass, Share], AfterValidator(adds_to_one)] | None = None
    """Shares by class, restored each year. Needed when there are unit-linked reserves."""
    bond_duration: Annotated[int, Field(strict=True, ge=1, le=29)] = 6
    """Duration of `bonds` in the mix."""
    bond_model: Literal["rolling", "duration"] = "rolling"
    """`bonds` is a zero-coupon rolled each year, or moves by its duration times the surprise in rates, which leaks."""
    bond_rating: Rating = "A"
    """Rating of `bonds`, and of the money-market paper behind `cash`."""
    currencies: dict[Annotated[str, Field(pattern="^[A-Z]{3}$")], Share] = Field(default_factory=dict)
    """Shares held in foreign currencies, such as `{ USD = 0.2 }`."""
    look_through: str | Annotated[dict[str, Share], AfterValidator(adds_to_one)] | None = None
    """A fund of `inputs.look_through`, or shares by fund. It sets `mix`, `currencies`, `bond_duration` and `bond_rating`."""
    last_return: Return | None = None
    """Last year's return, which policyholders react to in year 1. Left out: the rate that they expected."""

    @field_validator("currencies")
    @classmethod
    def _foreign(cls, shares: dict[str, float]) -> dict[str, float]:
        if EURO in shares or math.fsum(shares.values()) > 1:
            raise ValueError("these are not shares in foreign currencies|Leave EUR out, and keep the sum within 1")
        return shares


class UnitLinked(UnitFund):
    """Unit-linked business. Its own `mix` is the fund named `main`."""

    retrocessions: Charge = 0.0
    """Received from fund managers, as a rate on opening reserves. They count as a negative expense, and are not shocked."""
    funds: dict[str, UnitFund] = Field(default_factory=dict)
    """Other unit-linked funds, by name."""
    allocation: Annotated[dict[str, Share], AfterValidator(adds_to_one)] | None = None
    """Shares by fund, for the contracts whose column `unit_linked_funds` is empty. Left out: all in `main`."""

    @model_validator(mode="after")
    def _known_funds(self) -> "UnitLinked":
        for name, fund in self.funds.items():
            if name == MAIN or not re.fullmatch(_NAME, name):
                raise ValueError(f"`{name}` cannot name a fund|Choose a name other than `main`, with no space or `=`")
            if fund.mix is None:
                raise ValueError(f"the fund `{name}` has no mix|Give one, like mix = {{ bonds = 1 }}")
        if self.funds and self.mix is None and self.allocation is None:
            raise ValueError("there are named funds and no `mix`|Give `allocation`, the share of each fund")
        self.shares("")
        return self

    def all_funds(self) -> dict[str, UnitFund]:
        return ({MAIN: self} if self.mix else {}) | dict(sorted(self.funds.items()))

    def shares(self, allocation: str) -> list[float]:
        """The share of each of `all_funds`, from a cell of `unit_linked_funds`: empty, a name, or `a=0.3 b=0.7`."""
        funds = self.all_funds()
        shares = _parse_allocation(allocation) or self.allocation or ({MAIN: 1.0} if funds else {})
        for name in shares.keys() - funds:
            raise ValueError(f"`{name}` is not a unit-linked fund|{suggest(name, funds)}")
        return [shares.get(name, 0.0) / math.fsum(shares.values()) for name in funds]


def _parse_allocation(text: str) -> dict[str, float]:
    shares: dict[str, float] = {}
    for part in re.sub(r"\s*=\s*", "=", text).split():
        found = re.fullmatch(rf"({_NAME})(?:=(\d+(?:[.,]\d+)?(?:[eE]-?\d+)?))?", part)
        if not found:
            raise ValueError(f"`{part}` is not a fund and its share|Write one name, or shares like `a=0.3 b=0.7`")
        shares[found[1]] = shares.get(found[1], 0.0) + float((found[2] or "1").replace(",", "."))
    return dict(adds_to_one(shares)) if shares else {}


class Expenses(Section):
    """Yearly expenses, on euro and unit-linked business alike. The first three must be stated."""

    per_policy: Amount
    """Per policy in force at the start of the year, at the closing date's prices."""
    on_reserves: Charge
    """Rate on opening reserves."""
    on_assets: Charge
    """Investment expenses, as a rate on the opening market value of assets."""
    reserve_indexation: Literal["none", "index", "compounded"] = "none"
    """Multiply `on_reserves` by last year-end's expense index, or by the year's inflation compounded over past years."""
    years_compounded: Annotated[int, Field(strict=True, ge=0, le=100)] = 0
    """With `compounded`: the years already gone by at the closing date. `bilan project` counts them."""
    inflation_weight: Annotated[float, Field(strict=True, ge=0, le=5)] = 1.0
    """The expense index grows by this times the scenario's inflation, plus `inflation_spread`."""
    inflation_spread: Spread = 0.0
    """Yearly growth of the expense index beyond that."""

    def amounts(self) -> dict[str, float]:
        return {"per_policy": self.per_policy, "on_reserves": self.on_reserves, "on_assets": self.on_assets}
