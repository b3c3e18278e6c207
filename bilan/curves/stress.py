"""A stress on the rates behind a curve, or on inflation swap rates."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from bilan.curves.curve import MATURITIES, Curve
from bilan.curves.term_structure import Quotes, TermStructure
from bilan.estimates import Floats
from schemas.problems import InputError, Problem
from schemas.stress import CurveStress, RateStress, Stress

_LOWEST_INFLATION = -0.5


def stressed_structure(structure: TermStructure, stress: CurveStress, scale: float) -> TermStructure:
    """The volatility adjustment is left as it is."""
    quotes = structure.quotes

    def moved_rates(maturities: Floats, rates: Floats) -> Floats:
        return rates + _moves(stress, scale, maturities, rates)

    if not _moves(stress, scale, MATURITIES, np.ones(MATURITIES.size)).any():
        return structure
    if quotes.are_swaps and stress.extrapolate:
        return replace(structure, quotes=replace(quotes, rates=moved_rates(quotes.maturities, quotes.rates)))
    basic = structure.basic().central
    move = _moves(stress, scale, MATURITIES, basic.spot)
    if stress.extrapolate:
        # Only the move is taken from the rebuilt curves, so a published curve stays as it stands but for the stress.
        liquid = MATURITIES[: structure.rule.last_liquid_point]
        par = (1 - basic.discount(liquid)) / np.cumsum(basic.discount(liquid))
        move = _from_swaps(structure, liquid, moved_rates(liquid, par)) - _from_swaps(structure, liquid, par)
    adjusted = quotes.adjusted_rates
    if adjusted is not None:
        adjusted = Curve.through(quotes.maturities, adjusted).spot + move
    moved = Quotes(MATURITIES, basic.spot + move, adjusted_rates=adjusted, ufr=quotes.ufr, adjustment=quotes.adjustment)
    return replace(structure, quotes=moved)


def stressed_in_turn(structure: TermStructure, stresses: Iterable[tuple[Stress | None, float]]) -> TermStructure:
    """Under each stress that is given, at its scale."""
    for stress, scale in stresses:
        structure = stressed_structure(structure, stress.curve, scale) if stress else structure
    return structure


def stressed_inflation(inflation: Curve, stress: RateStress, scale: float) -> Curve:
    spot = inflation.spot + _moves(stress, scale, MATURITIES, inflation.spot)
    if spot.min() <= _LOWEST_INFLATION:
        message = f"the stress takes an inflation swap rate to {spot.min():.0%}"
        raise InputError([Problem("closing.toml", message, "Reduce the stress or its scale", column="stress_scale")])
    return Curve(spot)


def _moves(stress: RateStress, scale: float, maturities: Floats, rates: Floats) -> Floats:
    """Scaled, a relative fall stops at a rate of 0."""
    shifts = scale * np.interp(maturities, stress.maturities, stress.shifts)
    return shifts + max(scale * stress.relative_change, -1.0) * rates


def _from_swaps(structure: TermStructure, maturities: Floats, rates: Floats) -> Floats:
    market = structure.market.model_copy(update={"credit_risk_adjustment": 0.0})
    return (
        replace(structure, quotes=Quotes(maturities, rates, True, ufr=structure.quotes.ufr), market=market)
        .basic()
        .central.spot
    )
