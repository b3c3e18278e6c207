"""Curves, and the parameters of the scenario model."""

import datetime

from bilan.curves.curve import Curve
from bilan.curves.stress import stressed_structure
from bilan.curves.term_structure import Quotes, TermStructure
from bilan.esg import calibration
from bilan.esg.swaptions import SwaptionQuotes
from bilan.estimates import exact
from bilan.readers.source import Reading
from schemas.esg import Esg
from schemas.rules import CurveRule, InterestRule
from schemas.settings import Market
from schemas.stress import Stress
from tasks.step import Parts, Step

_POOR_FIT = 0.001  # root mean square error on normal volatilities


@Step
def curves(
    quotes: Reading[Quotes], date: datetime.date, market: Market, rule: CurveRule, shock_rule: InterestRule
) -> Parts:
    """Build the curve without volatility adjustment, and its two shocks."""
    return _basic(TermStructure(quotes.valid(), date, market, rule, shock_rule))


@Step
def stressed_curves(structure: TermStructure, stress: Reading[Stress], scale: float) -> Parts:
    """The same, on stressed rates."""
    return _basic(stressed_structure(structure, stress.valid().curve, scale))


def _basic(structure: TermStructure) -> Parts:
    basic = structure.basic()
    return Parts(structure=structure, curves=basic, central=basic.central, warnings=structure.warnings())


@Step
def adjusted_curves(structure: TermStructure, adjustment: float | None) -> Parts:
    """Build the curves with the volatility adjustment given, or else with the published one."""
    adjusted = structure.adjusted(adjustment)
    return Parts(
        curves=adjusted, central=adjusted.central, figures=exact({"volatility_adjustment": adjusted.adjustment})
    )


@Step
def model(curve: Curve, quotes: Reading[SwaptionQuotes] | None, esg: Esg) -> Parts:
    """Fit Hull-White to the swaptions and the equity volatilities to their quotes, where they are not given."""
    fitted = calibration.calibrate(curve, quotes.valid() if quotes else None, esg)
    figures = {
        "esg.mean_reversion": fitted.model.rates.mean_reversion,
        "esg.rate_volatility": fitted.model.rates.volatility,
    }
    warnings = []
    if quotes:
        figures["esg.calibration_error"] = fitted.error
        if fitted.error > _POOR_FIT:
            warnings.append(
                f"Hull-White misses the swaption volatilities by {fitted.error * 1e4:.0f} basis points on average."
            )
    return Parts(
        model=fitted.model, inflation=fitted.model.inflation, fit=fitted.fit, figures=exact(figures), warnings=warnings
    )
