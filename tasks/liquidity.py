"""Liquidity, one task per indicator. `prefix` starts the names of a situation's metrics."""

from dataclasses import replace

import numpy as np

from bilan.alm.lapse_paths import LapsePaths
from bilan.alm.position import Position
from bilan.estimates import Figures, exact, merged, prefixed, values_of
from bilan.liquidity import indicators, ladder
from bilan.liquidity.measures import Liquidity
from bilan.reinsurance.cession import share_in_force
from bilan.reinsurance.layer import payout
from schemas.defences import Treaty
from schemas.rules import LiquidityRule
from tasks.step import Parts, Step


@Step
def with_treaty(liquidity: Liquidity, lapses: LapsePaths, figures: list[Figures], treaty: Treaty) -> Liquidity:
    """Add the treaty's premiums and indemnities to the flows of the euro funds."""
    values = values_of(merged(figures))
    by_year = values["treaty.capacity"] * share_in_force(values, treaty, lapses.instant)
    in_force = by_year[:, None] * np.ones_like(lapses.rates)
    flows = values["treaty.premium_rate"] * in_force, in_force * payout(lapses.rates, treaty)
    return replace(liquidity, euro=liquidity.euro.with_treaty(*flows))


@Step
def indicator(name: str, liquidity: Liquidity, prefix: str) -> Parts:
    """One indicator, for year 1 and by year."""
    result = indicators.indicator(name, liquidity, prefix)
    return Parts(figures=result.figures, by_year=result.by_year)


@Step
def monthly(position: Position, liquidity: Liquidity, rule: LiquidityRule, prefix: str) -> Parts:
    """The monthly ladder of year 1, and the survival horizon."""
    table = ladder.monthly_ladder(position, liquidity.euro, rule)
    return Parts(figures=exact(prefixed(prefix, ladder.horizons(table))), ladder=table)
