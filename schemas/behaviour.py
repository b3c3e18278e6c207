"""The settings of policyholders' behaviour."""

from typing import Annotated, Literal

from pydantic import Discriminator, Tag

from schemas.base import (
    Corridor,
    Rate,
    Section,
)

LapseLaw = Annotated[
    Annotated[Literal["none", "lower", "mid", "upper"], Tag("<name>")] | Annotated[Corridor, Tag("<corridor>")],
    Discriminator(lambda value: "<name>" if isinstance(value, str) else "<corridor>"),
]


class Switching(Section):
    """Switches between euro and unit-linked."""

    law: Literal["none"] = "none"
    """No switching law is available."""


class Behaviour(Section):
    """How policyholders react."""

    dynamic_lapse: LapseLaw = "mid"
    """`none`, one of the ACPR's laws (`lower`, `mid`, `upper`), or the six parameters of a corridor."""
    opening_expected_rate: Rate | None = None
    """The rate that policyholders expected last year. Left out: the curve's 10-year rate."""
    mass_lapse_timing: Literal["instant", "first_year"] = "instant"
    """The mass lapse is paid at once, as the regulation has it, or is the whole lapse rate of year 1."""
    switching: Switching = Switching()
