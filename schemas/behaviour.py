"""The settings of policyholders' behaviour. A validator's message reads "what is wrong|the remedy"."""

import itertools
import math
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, field_validator, model_validator

from schemas.base import Charge, Corridor, Rate, Section, Share, adds_to_one
from schemas.funds import Return, UnitLinked
from schemas.problems import suggest
from schemas.switching import Switching

LapseLaw = Annotated[
    Annotated[Literal["none", "lower", "mid", "upper"], Tag("<name>")] | Annotated[Corridor, Tag("<corridor>")],
    Discriminator(lambda value: "<name>" if isinstance(value, str) else "<corridor>"),
]
Benchmark = Annotated[dict[Literal["livret_a", "ten_year_rate", "inflation"], Share], AfterValidator(adds_to_one)]


def _rising(steps: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if any(low[0] >= high[0] for low, high in itertools.pairwise(steps)):
        raise ValueError("the steps are out of order|List them by rising inflation, each level once")
    return steps


Staircase = Annotated[tuple[tuple[Rate, Share], ...], AfterValidator(_rising)]


class ExpectedRate(Section):
    """The rate that policyholders expect. It is the target of profit sharing, and the yardstick of dynamic lapses."""

    law: Literal["market", "blend", "capped"] = "market"
    """The 10-year rate; a `blend` of a benchmark and last year's credited rate; or that blend, `capped`."""
    benchmark_weight: Share = 0.5
    """Weight of the benchmark in the blend. Given alone, it leaves the rest to the credited rate."""
    credited_weight: Share = 0.5
    """Weight of last year's credited rate. Given alone, it leaves the rest to the benchmark."""
    benchmark: Benchmark = Field(default={"livret_a": 1 / 3, "ten_year_rate": 1 / 3, "inflation": 1 / 3})
    """Weights of `livret_a`, `ten_year_rate` and `inflation` in the benchmark."""
    livret_a_floor: Charge = 0.005
    """The Livret A pays the mean of the one-year rate and inflation, and at least this."""
    cap: Annotated[Share | None, BeforeValidator(lambda cap: None if cap == math.inf else cap)] = 0.015
    """`capped`: the most that is expected above last year's credited rate. `inf` gives the blend."""

    @model_validator(mode="before")
    @classmethod
    def _completed(cls, value: Any) -> Any:
        if isinstance(value, str):
            return {"law": value}
        if isinstance(value, dict):
            if value and "law" not in value:
                raise ValueError("these parameters belong to no law|Set `law` to blend or capped")
            for given, other in itertools.permutations(("benchmark_weight", "credited_weight")):
                if other not in value and isinstance(value.get(given), int | float) and 0 <= value[given] <= 1:
                    return value | {other: 1.0 - value[given]}
        return value

    @model_validator(mode="after")
    def _weighted(self) -> "ExpectedRate":
        adds_to_one({"benchmark": self.benchmark_weight, "credited": self.credited_weight})
        return self


class Group(Section):
    """The laws of the contracts that name this group in their column `behaviour`."""

    dynamic_lapse: LapseLaw | None = None
    """Left out: the closing's."""
    expected_rate: ExpectedRate | None = None
    switching: Switching | None = None
    multi_support: Share | None = None
    """Left out: the closing's."""
    inflation_lapses: Staircase | None = None
    """Left out: the closing's."""


class Behaviour(Section):
    """How policyholders react."""

    dynamic_lapse: LapseLaw = "mid"
    """`none`, one of the ACPR's laws (`lower`, `mid`, `upper`), or the six parameters of a corridor."""
    opening_expected_rate: Rate | None = None
    """The rate that policyholders expected last year. Left out: the curve's 10-year rate."""
    opening_equity_return: Return | None = None
    """Last year's return on equities, which drives switches in year 1. Left out: the curve's 10-year rate."""
    mass_lapse_timing: Literal["instant", "first_year"] = "instant"
    """The mass lapse is paid at once, as the regulation has it, or is the whole lapse rate of year 1."""
    expected_rate: ExpectedRate = ExpectedRate()
    switching: Switching = Switching()
    multi_support: Share = 0.0
    """Share of reserves whose holders judge the return of the whole contract, and not that of the euro fund alone."""
    inflation_lapses: Staircase = ()
    """Extra euro lapses, as steps `[[inflation, rate], ...]`. Each holds from its inflation up to the next."""
    groups: dict[str, Group] = Field(default_factory=dict)
    """Laws for some contracts. A law that a group leaves out is the closing's; one that it states replaces it whole."""

    @field_validator("groups")
    @classmethod
    def _named(cls, groups: dict[str, Group]) -> dict[str, Group]:
        if "" in groups:
            raise ValueError("a group has no name|Give it one")
        return groups

    def of_group(self, name: str) -> "Behaviour":
        """The laws of one group. The empty name stands for the contracts that name none."""
        own = dict(self.groups[name]) if name else {}
        return self.model_copy(update={key: law for key, law in own.items() if law is not None} | {"groups": {}})

    def check_against(self, unit_linked: UnitLinked) -> None:
        """Money that is switched needs a fund to go to."""
        funds = unit_linked.all_funds()
        for switching in (self.of_group(name).switching for name in ("", *self.groups)):
            if switching.law != "none" and not funds:
                raise ValueError("behaviour.switching has no fund to switch to|Give unit_linked.mix")
            for name in switching.split if switching.law != "none" else ():
                if name not in funds:
                    raise ValueError(f"switching.split names `{name}`, not a unit-linked fund|{suggest(name, funds)}")
