"""What the projection asks of a ring-fenced fund, which has a kernel of its own.

Its contracts are cohorts of the book, with their value as `euro.reserve`, and its assets are lines of the position, so
every shock reaches it. It fills the same yearly accounts as a euro fund, and counts in the euro line of business.
"""

from typing import TYPE_CHECKING, Any, Protocol

from bilan.esg.scenarios import Scenarios
from bilan.estimates import Floats, Integers

if TYPE_CHECKING:
    from bilan.alm.position import Position


class Projector(Protocol):
    """A fund laid out for its kernel. `members` are its cohorts, as rows of the book."""

    @property
    def members(self) -> Integers: ...

    def project(self, start: int, market: Any, accounts: Any, value_cohorts: bool) -> Floats:
        """Fill `accounts`, by year from 0, for the block of scenarios from `start`, whose yearly series are `market`.

        Returns the `UnitValues` of its members, summed over the block, as [reserve or policy, member, year from 0].
        They include any instant lapse, and are 0 unless `value_cohorts`.
        """


class RingFencedFund(Protocol):
    def surrender_factors(self, position: "Position") -> Floats:
        """By cohort of the book: what a reserve of 1 pays on surrender after the shocks so far. It is 1 outside the fund."""

    def prepare(self, position: "Position", scenarios: Scenarios) -> Projector:
        """The scenarios must already be on the position's curve."""
