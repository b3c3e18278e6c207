"""Checks that a curve can be built from its file and the settings."""

from collections.abc import Callable, Iterator
from functools import partial

from bilan.curves.curve import Curve
from bilan.curves.stress import stressed_in_turn
from bilan.curves.term_structure import MissingParameterError, TermStructure
from bilan.readers.source import Readings
from schemas.problems import Problem
from schemas.rules import Rules
from schemas.settings import Settings


def checked_curve(
    settings: Settings, file: str, rules: Rules, readings: Readings
) -> tuple[list[Problem], Curve | None]:
    """What keeps the closing's curves from being built, or else its basic one."""
    if "curve" not in readings or not readings["curve"].is_valid:
        return [], None
    structure = TermStructure(
        readings["curve"].valid(), settings.date, settings.market, rules.curve, rules.market.interest
    )
    computed = rules.own_adjustment is not None and settings.market.own_adjustment is not None
    stress = readings["stress"].content if "stress" in readings else None
    stresses = [(stress, settings.stress_scale), (settings.shock, 1.0)]
    change = partial(stressed_in_turn, stresses=stresses) if stress or settings.shock else None
    problems = [*curve_problems(structure, readings["curve"].file, file, 0.001 if computed else None, change)]
    return problems, None if problems else structure.basic().central


def curve_problems(
    structure: TermStructure,
    file: str,
    settings_file: str,
    adjustment: float | None = None,
    stress: Callable[[TermStructure], TermStructure] | None = None,
) -> Iterator[Problem]:
    """Whatever keeps the curves from being built. `adjustment` stands in for one that is yet to be computed."""
    quotes, point = structure.quotes, structure.rule.last_liquid_point
    if quotes.are_swaps and point not in quotes.maturities:
        yield Problem(file, f"there is no {point}-year swap", "Give it: extrapolation starts there", column="maturity")
        return
    if quotes.weights and (min(quotes.weights) < point or abs(sum(quotes.weights.values()) - 1) > 1e-6):
        yield Problem(
            file, "the weights are not valid", f"Give weights that add to 1, from {point} years on", column="weight"
        )
        return
    try:
        for each in (structure, stress(structure)) if stress else (structure,):
            each.basic()
            if each.market.volatility_adjustment:
                each.adjusted(adjustment)
    except MissingParameterError as error:
        yield Problem(settings_file, str(error), "State it, from EIOPA's publication", column=f"market.{error.setting}")
    except ValueError as error:
        yield Problem(
            file, f"no curve can be built: {error}", "Check the rates" + ", and the size of the stress" * bool(stress)
        )
