"""A stress on the rates behind a curve."""

from dataclasses import replace

import numpy as np

from bilan.curves.curve import MATURITIES, Curve
from bilan.curves.term_structure import Quotes, TermStructure
from bilan.estimates import Floats
from schemas.stress import CurveStress


def stressed_structure(structure: TermStructure, stress: CurveStress, scale: float) -> TermStructure:
    """The volatility adjustment is left as it is."""
    quotes = structure.quotes

    def shifts(maturities: Floats) -> Floats:
        return scale * np.interp(maturities, stress.maturities, stress.shifts)

    if not shifts(MATURITIES).any():
        return structure
    if quotes.are_swaps and stress.extrapolate:
        return replace(structure, quotes=replace(quotes, rates=quotes.rates + shifts(quotes.maturities)))
    basic = structure.basic().central
    move = shifts(MATURITIES)
    if stress.extrapolate:
        # Only the move is taken from the rebuilt curves, so a published curve stays as it stands but for the stress.
        liquid = MATURITIES[: structure.rule.last_liquid_point]
        par = (1 - basic.discount(liquid)) / np.cumsum(basic.discount(liquid))
        move = _from_swaps(structure, liquid, par + shifts(liquid)) - _from_swaps(structure, liquid, par)
    adjusted = quotes.adjusted_rates
    if adjusted is not None:
        adjusted = Curve.through(quotes.maturities, adjusted).spot + move
    moved = Quotes(MATURITIES, basic.spot + move, adjusted_rates=adjusted, ufr=quotes.ufr, adjustment=quotes.adjustment)
    return replace(structure, quotes=moved)


def _from_swaps(structure: TermStructure, maturities: Floats, rates: Floats) -> Floats:
    market = structure.market.model_copy(update={"credit_risk_adjustment": 0.0})
    return (
        replace(structure, quotes=Quotes(maturities, rates, True, ufr=structure.quotes.ufr), market=market)
        .basic()
        .central.spot
    )
