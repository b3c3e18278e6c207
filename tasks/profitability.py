"""Profitability, beside the regulatory ratio."""

from bilan.alm.profitability import profitability
from bilan.estimates import Figures, merged, replicate
from tasks.step import Step


@Step
def ratios(figures: list[Figures]) -> Figures:
    """Set future profits and the value in force against reserves and the SCR."""
    return replicate(profitability, merged(figures))
