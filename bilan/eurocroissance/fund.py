"""A eurocroissance fund as part of a position."""

from dataclasses import dataclass, replace

import numpy as np

from bilan.alm.position import Position
from bilan.esg.scenarios import Scenarios
from bilan.estimates import Floats, ratio
from bilan.eurocroissance.allocation import GROWTH, Strategy, floor_value
from bilan.eurocroissance.cohorts import Cohorts
from bilan.eurocroissance.opening import Opening
from bilan.eurocroissance.projector import Projector
from bilan.eurocroissance.provisions import Discounting
from schemas.eurocroissance import Eurocroissance
from schemas.rules import EurocroissanceRule


@dataclass(frozen=True)
class Fund(Opening):
    def surrender_factors(self, position: Position) -> Floats:
        cohorts, factors = Cohorts.of(position.book, self.name), np.ones(len(position.book.cohorts))
        reserves, in_units = self.provisions(position, cohorts)
        factors[cohorts.rows] = (1 - self.settings.surrender_penalty) * (reserves + in_units) / cohorts.reserve
        return factors

    def prepare(self, position: Position, scenarios: Scenarios) -> Projector:
        return Projector.of(self, position, scenarios)


def ring_fence(position: Position, funds: dict[str, Eurocroissance], rule: EurocroissanceRule) -> Position:
    """Take these funds out of an unshocked position's euro funds. Their assets are carried at market value."""
    assets = position.assets
    at_market = np.where(assets.where("portfolio", *funds), assets.market_value, assets.book_value)
    return replace(
        position,
        assets=replace(assets, lines=assets.lines.assign(book_value=at_market)),
        funds={name: fund for name, fund in position.funds.items() if name not in funds},
        ring_fenced={name: _open(position, name, Discounting(funds[name], rule)) for name in sorted(funds)},
    )


def _open(position: Position, name: str, discounting: Discounting) -> Fund:
    assets, cohorts = position.assets, Cohorts.of(position.book, name)
    level = discounting.opening_yield(cohorts.months_left, cohorts.guarantees, position.curve)
    held = assets.market_value * assets.where("portfolio", name)
    growth, in_property = (held[assets.where("class", *classes)].sum() for classes in (GROWTH, ["property"]))
    strategy = Strategy.of(name, discounting, held.sum(), growth, floor_value(cohorts, discounting, level))
    return Fund(name, discounting, level, strategy, float(ratio(in_property, growth)))
