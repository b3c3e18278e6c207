"""The firm's own volatility adjustment, from January 2027 (Directive 2009/138/EC, Art. 77d; Art. 51, 51a)."""

from bilan.curves.curve import round_half_away
from schemas.rules import AdjustmentRule, RiskCorrection
from schemas.settings import OwnAdjustment


def risk_correction(spread: float, long_term_average: float, rule: RiskCorrection) -> float:
    """The part of a spread that pays for credit risk: three slices, cut at once and twice its long-term average."""
    spread, average = max(spread, 0.0), max(long_term_average, 0.0)
    slices = (min(spread, average), min(max(spread - average, 0.0), average), max(spread - 2 * average, 0.0))
    return min(sum(share * part for share, part in zip(rule.slices, slices, strict=True)), rule.cap * average)


def notional_adjustment(spreads: OwnAdjustment, rule: AdjustmentRule) -> float:
    """The adjustment of a firm whose assets and liabilities are equally sensitive to spreads."""
    return _whole_basis_points(rule.application_ratio * spreads.risk_corrected_spread)


def sensitivity_ratio(asset_fall: float, liability_fall: float, notional: float) -> float:
    """The credit spread sensitivity ratio, from the falls in value that the notional adjustment causes."""
    if liability_fall * notional <= 0:
        return 1.0
    return min(max(asset_fall / liability_fall, 0.0), 1.0)


def own_adjustment(spreads: OwnAdjustment, sensitivity: float, rule: AdjustmentRule) -> float:
    spread = spreads.risk_corrected_spread
    if spreads.own_spread is None:
        trigger = (spreads.country_spread * spreads.country_debt_share - rule.macro_threshold) / rule.macro_ramp
        spread += max(spreads.country_spread - rule.macro_multiple * spread, 0.0) * min(max(trigger, 0.0), 1.0)
    elif spread > 0:
        spread *= min(max(spreads.own_spread / spread, 0.0), rule.own_portfolio_cap)
    return _whole_basis_points(rule.application_ratio * sensitivity * spread)


def _whole_basis_points(rate: float) -> float:
    return float(round_half_away(rate, 4))
