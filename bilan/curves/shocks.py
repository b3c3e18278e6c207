"""Interest-rate shocks on spot rates (Delegated Regulation 2015/35, Art. 166-167)."""

import numpy as np

from bilan.curves.curve import MATURITIES, Curve
from schemas.rules import InterestRule


def relative_up(curve: Curve, rule: InterestRule) -> Curve:
    """The rise until January 2027: relative, and at least one point."""
    rise = np.interp(MATURITIES, rule.maturities, rule.up) * np.abs(curve.spot)
    return Curve(curve.spot + np.maximum(rise, rule.minimum_rise))


def relative_down(curve: Curve, rule: InterestRule) -> Curve:
    """The fall until January 2027: relative, and nil for a negative rate."""
    return Curve(curve.spot - np.interp(MATURITIES, rule.maturities, rule.down) * np.maximum(curve.spot, 0.0))


def shifted_up(curve: Curve, rule: InterestRule) -> Curve:
    """The rise from January 2027: relative, plus a shift."""
    shift = np.interp(MATURITIES, rule.shift_maturities, rule.shift_up)
    return Curve(curve.spot * (1 + np.interp(MATURITIES, rule.maturities, rule.up)) + shift)


def shifted_down(curve: Curve, rule: InterestRule) -> Curve:
    """The fall from January 2027, before its floor."""
    shift = np.interp(MATURITIES, rule.shift_maturities, rule.shift_down)
    return Curve(curve.spot * (1 - np.interp(MATURITIES, rule.maturities, rule.down)) - shift)


def floored(curve: Curve, rule: InterestRule) -> Curve:
    return Curve(np.maximum(curve.spot, np.interp(MATURITIES, rule.floor_maturities, rule.floor)))
