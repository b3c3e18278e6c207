"""The settings of eurocroissance funds, and of the monthly scenarios that they are projected on."""

import datetime
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from schemas.base import Amount, Charge, Flag, OneOrMore, Rate, Section, Share, adds_to_one, parse_date


def _one_route(clause: Any) -> Any:
    return {clause: 1.0} if isinstance(clause, str) else clause


def _as_date(value: Any) -> Any:
    return parse_date(value) if isinstance(value, str) else value


Route = Literal["unit_value", "units", "guarantee"]
Clause = Annotated[dict[Route, Share], BeforeValidator(_one_route), AfterValidator(adds_to_one)]
Price = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0)]
Date = Annotated[datetime.date, BeforeValidator(_as_date)]


class Eurocroissance(Section):
    """A fund with a diversification provision. Its contracts name it as `fund`, and its assets as `portfolio`."""

    type: Literal["pacte", "eurocroissance_2014", "actuarial", "contractual"] = "pacte"
    """`pacte`, sold since 2020, has units only. The three earlier types hold the guarantee in a mathematical provision."""
    unit_value: Price = 100.0
    """Value of a unit at the closing date."""
    minimum_unit_value: Price = 5.0
    """Its guaranteed minimum. The shareholder injects what is missing."""
    clawback: Flag = True
    """The shareholder takes its injections back as soon as cover allows."""
    yield_maturity: Annotated[int, Field(strict=True, ge=1, le=50)] | None = None
    """Maturity of the yield that discounts guarantees. Left out: their duration, or 10 years in an actuarial fund."""
    yield_months: Annotated[int, Field(strict=True, ge=1, le=12)] = 1
    """That yield is averaged over so many months."""
    clause: Clause = Field(default={"unit_value": 1.0})
    """Where profits go: `unit_value`, new `units`, the `guarantee`, or shares of each that add to 1."""
    allocation_months: Literal[1, 3, 6, 12] = 3
    """Months between two allocations of profits."""
    asset_fee: Charge = 0.0
    """Yearly fee on the fund's assets, taken monthly out of the unit value."""
    unit_fee: Charge = 0.0
    """Yearly fee on the number of units, taken monthly."""
    levy: Share = 0.0
    """The insurer's share of a positive result."""
    levy_base: Literal["account", "performance"] = "account"
    """That result: the balance of the participation account, or the return on assets."""
    levy_months: Literal[1, 3, 6, 12] = 3
    """Months between two levies."""
    carry_losses_forward: Flag = True
    """Earlier losses are made good before any levy."""
    surrender_penalty: Share = 0.0
    """Share of a surrender that the insurer keeps."""
    lock_up_years: Annotated[int, Field(strict=True, ge=0)] = 0
    """No surrender is allowed before this seniority."""
    lapses_in_loss: dict[Annotated[int, Field(ge=1, le=100)], Annotated[float, Field(strict=True, ge=0, le=10)]] = (
        Field(default_factory=dict)
    )
    """Factors on the lapses of contracts worth less than their premium, by most years left: `{ 4 = 0.5, 2 = 0.25 }`."""
    collective_provision: Annotated[tuple[Amount, ...], OneOrMore] = ()
    """Opening deferred collective provision (PCDD), by year set aside. The last amount is of the year just ended."""
    collective_cap: Share = 0.0
    """The most that is set aside in it, as a share of the larger of assets and guarantees."""
    target_growth: Rate = 0.0
    """Yearly growth of units above which profits are set aside, and under which the provision is released."""
    contribution: Amount = 0.0
    """Value of the assets that the insurer has contributed to the collective provision, and may take back."""
    contribution_years: Annotated[int, Field(strict=True, ge=1)] = 15
    """Years until it takes them back."""
    allocation: Literal["cushion", "matched_cushion", "fixed"] = "cushion"
    """Equities and property are `multiplier` times the cushion, the multiple that opens at `growth_share`, or that share."""
    multiplier: Annotated[float, Field(strict=True, ge=0, le=10)] = 1.0
    """For `cushion`. The cushion is assets less the discounted guarantees."""
    growth_share: Share | None = None
    """For `matched_cushion` and `fixed`: equities and property, over assets. Left out: the share held."""
    cash_share: Share = 0.0
    """Share of the other assets that is kept in cash. The rest is in bonds."""
    rebalancing_band: Share = 0.0
    """Equities and property are left alone while within this share of assets from their target."""
    dealing_cost: Charge = 0.0
    """Paid by the fund on every purchase and sale."""
    invest_at_closing: Flag = False
    """Move the assets listed to the allocation's target before any shock, to study a design. Not for a filing."""

    @model_validator(mode="after")
    def _workable(self) -> "Eurocroissance":
        if self.minimum_unit_value > self.unit_value:
            raise ValueError("the unit value is under its guaranteed minimum|Check unit_value and minimum_unit_value")
        if self.type == "pacte" and self.clause.get("guarantee"):
            raise ValueError(
                "a `pacte` fund has no mathematical provision to credit|Use `unit_value` or `units` in its clause"
            )
        if self.type in ("actuarial", "contractual") and (any(self.collective_provision) or self.collective_cap):
            raise ValueError(
                "a eurodiversifié fund has no deferred collective provision|Remove it, or change the fund's type"
            )
        return self


class SuddenMove(Section):
    """A move of markets in one month of an extra projection, to see what it does to units and injections."""

    month: Annotated[int, Field(strict=True, ge=1, le=1200)] = 12
    """When it happens."""
    rates: Annotated[float, Field(strict=True, ge=-0.05, le=0.05)] = 0.0
    """Lasting shift of the whole curve."""
    equity: Annotated[float, Field(strict=True, ge=-1, le=1)] = 0.0
    """Change in equities: -0.3 is a fall of 30%."""
    lapses: Share = 0.0
    """Share of contracts that also surrender in that month."""


class Monthly(Section):
    """The monthly scenarios of eurocroissance funds. They pass through the yearly ones at every year-end."""

    jump_intensity: Annotated[float, Field(strict=True, ge=0, le=100)] | None = None
    """Mean number of equity jumps a year. Left out: fitted on `inputs.index_history`, or else none."""
    jump_size: Annotated[float, Field(strict=True, ge=0, le=0.5)] | None = None
    """Standard deviation of a jump in the log of the index. Give both or neither."""
    history_start: Date | None = None
    """First date of the history to fit on."""
    history_end: Date | None = None
    """Its last date. Left out: the closing date."""
    risk_premium: Annotated[float, Field(strict=True, ge=-0.1, le=0.15)] | None = None
    """Yearly return of equities and property above cash in a real-world projection, which gives no capital figure."""
    sudden_move: SuddenMove | None = None

    @model_validator(mode="after")
    def _both_or_neither(self) -> "Monthly":
        if (self.jump_intensity is None) != (self.jump_size is None):
            raise ValueError("jumps need an intensity and a size|Give both jump_intensity and jump_size")
        return self
