"""Liquidity, one task per indicator."""

from bilan.liquidity import indicators
from bilan.liquidity.measures import Liquidity
from tasks.step import Parts, Step


@Step
def indicator(name: str, liquidity: Liquidity) -> Parts:
    """One indicator, for year 1 and by year."""
    result = indicators.indicator(name, liquidity)
    return Parts(figures=result.figures, by_year=result.by_year)
