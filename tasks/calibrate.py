"""Curves, and the parameters of the scenario model."""

import datetime

from bilan.curves.curve import Curve
from bilan.curves.stress import stressed_structure
from bilan.curves.term_structure import Quotes, TermStructure
from bilan.esg import calibration
from bilan.esg.jarrow_yildirim import CapQuotes
from bilan.esg.quotes import TermQuotes
from bilan.esg.swaptions import SwaptionQuotes
from bilan.estimates import exact
from bilan.readers.source import Reading
from schemas.esg import Esg
from schemas.rules import CurveRule, InterestRule
from schemas.settings import Market
from schemas.stress import Stress
from tasks.step import Parts, Step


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
def model(
    curve: Curve,
    quotes: Reading[SwaptionQuotes] | None,
    esg: Esg,
    swaps: Reading[TermQuotes] | None = None,
    caps: Reading[CapQuotes] | None = None,
    volatilities: Reading[TermQuotes] | None = None,
) -> Parts:
    """Fit rates to the swaptions, inflation to its swaps and caps, and equity to its quotes, where they are not given."""
    if volatilities:
        esg = esg.model_copy(update={"equity_implied_volatility": volatilities.valid().as_yearly_volatilities()})
    fitted = calibration.calibrate(
        curve,
        quotes.valid() if quotes else None,
        esg,
        swaps.valid().as_curve() if swaps else None,
        caps.valid() if caps else None,
    )
    return Parts(
        model=fitted.model,
        inflation=fitted.model.inflation,
        fit=fitted.fit,
        cap_fit=fitted.cap_fit,
        figures=exact(fitted.figures()),
        warnings=fitted.warnings(),
    )
