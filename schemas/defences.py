"""Settings of the two defences against a mass lapse: a reinsurance treaty, and repo funding."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator, model_validator

from schemas.base import Amount, Charge, Flag, Rating, Section, Share, SignedShare

LapseRate = Annotated[float, Field(strict=True, ge=0, le=0.99)]


class Pricing(Section):
    """The lapse rate as a mean-reverting process with jumps. `inputs.lapse_history` replaces what it can estimate."""

    quantile: LapseRate = 0.4
    """The highest lapse rate of a 1-in-200 year. The jump size is solved to give it."""
    jump_size: LapseRate | None = None
    """Mean size of a jump. If given, `quantile` is not used."""
    jump_spread: Charge = 0.01
    """Standard deviation of a jump."""
    jump_intensity: Annotated[float, Field(strict=True, gt=0, le=2)] = 0.025
    """Jumps a year, contagion apart."""
    mean_reversion: Annotated[float, Field(strict=True, ge=0.01, le=50)] = 0.75
    """Speed of the return to the level, per year."""
    volatility: Annotated[float, Field(strict=True, ge=0, le=0.25)] = 0.01
    """Volatility between jumps."""
    level: LapseRate | None = None
    """The level reverted to. Left out, it is the one that makes the long-run mean the best-estimate rate."""
    contagion: Annotated[float, Field(strict=True, ge=0, le=0.9)] = 0.0
    """Further jumps that each jump sets off, on average."""
    contagion_months: Annotated[float, Field(strict=True, gt=0, le=60)] = 3.0
    """Mean delay before they come."""
    loading: Annotated[float, Field(strict=True, ge=0, le=5)] = 0.15
    """The reinsurer's margin on the pure premium."""


class Layer(Section):
    """What a treaty pays, as a share of its capacity."""

    attachment: LapseRate = 0.19
    """The lapse rate from which it pays."""
    detachment: LapseRate = 0.40
    """The lapse rate at which it pays its whole capacity."""
    best_estimate_rate: LapseRate = 0.05
    """The yearly lapse rate that the treaty takes as normal."""
    trigger: Literal["excess", "total"] = "excess"
    """Compare the two points with the 12-month lapse rate less the best-estimate rate, or with the whole of it."""
    all_or_nothing: Flag = False
    """The whole capacity is paid once the attachment is passed."""

    @model_validator(mode="after")
    def _ordered(self) -> "Layer":
        if self.attachment >= self.detachment:
            raise ValueError("the attachment is not below the detachment|Lower one or raise the other")
        return self


class Treaty(Layer):
    """A stop-loss treaty on the whole book's lapse rate."""

    enabled: Flag = False
    """Whether the treaty is in force."""
    years: Annotated[float, Field(strict=True, gt=0, le=100)] = 2
    """Years of cover left."""
    capacity: Amount | None = None
    """The most that it pays in year 1. Left out: the loss between the attachment and the detachment."""
    capacity_share: Annotated[float, Field(strict=True, ge=0, le=2)] | None = None
    """The capacity as a share of the loss in the standard mass lapse of the whole book, in place of an amount."""
    premium_rate: Share | None = None
    """The quoted yearly premium, on the capacity. Left out, or `model`: the price from `[treaty.pricing]`."""
    reinsurer: str = "Reinsurer"
    """Its name, as in the `issuer` columns."""
    rating: Rating = "A"
    """The reinsurer's rating."""
    reinsurer_solvency_ratio: Annotated[float, Field(strict=True, ge=0, le=20)] | None = None
    """With `rating = "NR"`, the ratio that gives its probability of default."""
    reinsurer_assets_pledged: Flag = False
    """The reinsurer has pledged 60% or more of its assets."""
    collateral: Amount = 0.0
    """Risk-adjusted value of the collateral held."""
    notice_months: Annotated[float, Field(strict=True, ge=0)] | None = None
    """The notice with which the reinsurer alone may end the treaty, if it may."""
    exclusions: tuple[str, ...] = ()
    """The causes of lapse that it does not cover."""
    pricing: Pricing = Pricing()

    @field_validator("premium_rate", mode="before")
    @classmethod
    def _from_the_model(cls, value: Any) -> Any:
        return None if value == "model" else value

    @model_validator(mode="after")
    def _one_capacity(self) -> "Treaty":
        if self.capacity is not None and self.capacity_share is not None:
            raise ValueError("the capacity is given twice|Keep `capacity` or `capacity_share`")
        return self


class Repo(Section):
    """One-year repos on a fund's sovereign bonds, taken when its cash runs out while its bonds are at a loss."""

    enabled: Flag = False
    """Whether the funds may borrow."""
    loss_threshold: SignedShare = -0.02
    """Borrow only while the unrealised gain on bonds, over their book value, is under this."""
    need_threshold: Share = 0.0
    """Borrow only when the cash needed is above this share of assets."""
    advance_rate: Annotated[float, Field(strict=True, gt=0, le=1)] = 0.95
    """Cash lent for 1 of bonds pledged."""
    asset_limit: Share = 0.10
    """The most that is borrowed, as a share of assets."""
    spread: Charge = 0.0
    """Paid above the one-year rate."""
