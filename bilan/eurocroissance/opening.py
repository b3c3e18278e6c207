"""What is settled at the closing date before any shock, and the fund's provisions once a shock has struck."""

from collections.abc import Iterator
from dataclasses import dataclass

from bilan.alm.position import Position
from bilan.estimates import Floats
from bilan.eurocroissance.allocation import Strategy, floor_value
from bilan.eurocroissance.cohorts import Cohorts
from bilan.eurocroissance.provisions import Discounting
from schemas.eurocroissance import Eurocroissance


@dataclass(frozen=True)
class Opening:
    """`last_yield` split each contract's value into its provisions, and is taken to have held in earlier months too.

    `property_share` is the part of the growth pocket that is kept in property.
    """

    name: str
    discounting: Discounting
    last_yield: float
    strategy: Strategy
    property_share: float

    @property
    def settings(self) -> Eurocroissance:
        return self.discounting.settings

    def units(self, cohorts: Cohorts) -> Floats:
        """Per euro of opening value."""
        return (1 - self._reserved(cohorts, self.last_yield)) / self.settings.unit_value

    def provisions(self, position: Position, cohorts: Cohorts) -> tuple[Floats, Floats]:
        """Each cohort's mathematical and diversification provisions, after any injection."""
        reserves = cohorts.reserve * self._reserved(cohorts, self._yield(position, cohorts))
        units = cohorts.reserve * self.units(cohorts)
        left = position.assets.value_of(self.name) - reserves.sum() - sum(self.settings.collective_provision)
        return reserves, units * max(left / units.sum(), self.settings.minimum_unit_value)

    def floor(self, position: Position, cohorts: Cohorts) -> float:
        return floor_value(cohorts, self.discounting, self._yield(position, cohorts))

    def _reserved(self, cohorts: Cohorts, level: float) -> Floats:
        return self.discounting.in_reserve * cohorts.guarantee * self.discounting.factors(level, cohorts.months_left)

    def _yield(self, position: Position, cohorts: Cohorts) -> float:
        now = self.discounting.opening_yield(cohorts.months_left, cohorts.guarantees, position.curve)
        return self.last_yield + (now - self.last_yield) / self.settings.yield_months


def funds_of(position: Position) -> Iterator[Opening]:
    return (fund for fund in position.ring_fenced.values() if isinstance(fund, Opening))
