"""From what the user supplies, published rates or swaps, to a central curve and its two shocked curves."""

import datetime
from dataclasses import dataclass, field, replace

import numpy as np

from bilan.curves import shocks, smith_wilson
from bilan.curves.curve import Curve
from bilan.curves.smith_wilson import Instruments, SmithWilson
from bilan.curves.smoothing import Smoothing, bootstrap
from bilan.estimates import Floats
from schemas.rules import CurveRule, InterestRule
from schemas.settings import Market


@dataclass(frozen=True)
class Quotes:
    """The content of a curve file. `rates` are spot rates, or par swap rates before the credit risk adjustment."""

    maturities: Floats
    rates: Floats
    are_swaps: bool = False
    adjusted_rates: Floats | None = None
    weights: dict[int, float] = field(default_factory=dict)
    date: datetime.date | None = None
    ufr: float | None = None
    adjustment: float | None = None


@dataclass(frozen=True)
class Curves:
    """The curve that a valuation discounts with, its two shocks, and the volatility adjustment in all three."""

    central: Curve
    up: Curve
    down: Curve
    adjustment: float = 0.0


class MissingParameterError(ValueError):
    """A market parameter that is needed, and that neither the settings, the file nor the rule data give."""

    def __init__(self, setting: str, label: str, date: datetime.date) -> None:
        super().__init__(f"the {label} at {date} is not known to bilan")
        self.setting = setting


@dataclass(frozen=True)
class TermStructure:
    """Quotes, with what is needed to turn them into curves at a date."""

    quotes: Quotes
    date: datetime.date
    market: Market
    rule: CurveRule
    shock_rule: InterestRule

    def basic(self) -> Curves:
        """The curves without volatility adjustment."""
        return self._with_shocks(self._published(self._unrounded_basic()), 0.0)

    def adjusted(self, adjustment: float | None = None) -> Curves:
        """The curves with a volatility adjustment: the one given, or else that of the settings, file or date."""
        quotes = self.quotes
        if adjustment is None:
            adjustment = self.market.volatility_adjustment_rate
        if quotes.adjusted_rates is not None:
            published = Curve.through(quotes.maturities, quotes.adjusted_rates)
            stated = quotes.adjustment
            stated = round(published.spot[0] - self._unrounded_basic().spot[0], 4) if stated is None else stated
            if adjustment is None or abs(adjustment - stated) < 1e-9:
                return self._with_shocks(published, float(stated))
        if adjustment is None:
            known = self.rule.volatility_adjustment.get(self.date.isoformat())
            adjustment = self._first("volatility_adjustment_rate", "volatility adjustment", known)
        return self._with_shocks(self._build_adjusted(adjustment), adjustment)

    def dated_parameters(self) -> dict[str, float]:
        """The market settings that are left out and taken from the rules' tables for the date."""
        rule, quotes = self.rule, self.quotes
        known = {
            "ufr": rule.ufr.get(self.date.year) if quotes.ufr is None else None,
            "credit_risk_adjustment": rule.credit_risk_adjustment.get(self.date.year),
            "volatility_adjustment_rate": (
                rule.volatility_adjustment.get(self.date.isoformat()) if quotes.adjusted_rates is None else None
            ),
        }
        return {key: value for key, value in known.items() if value is not None and getattr(self.market, key) is None}

    def warnings(self) -> list[str]:
        quotes, point = self.quotes, self.rule.last_liquid_point
        if self.rule.method != "smoothing" or quotes.weights:
            return []
        if not quotes.are_swaps:
            return [
                f"The 2027 interest shocks need market rates past {point} years, which a published curve does not give. "
                f"All the weight is put on the {point}-year point, and the central curve is used as it stands. "
                "Give swap rates with a `weight` column to follow the rule in full."
            ]
        if quotes.maturities.max() > point:
            return [f"The swap rates have no `weight` column, so all the weight is put on the {point}-year point."]
        return []

    def _unrounded_basic(self) -> Curve:
        quotes = self.quotes
        if not quotes.are_swaps:
            return Curve.through(quotes.maturities, quotes.rates)
        if self.rule.method == "smoothing":
            smoothing, market = self._smoothing(), self._market_rates()
            return smoothing.extrapolate(market, smoothing.last_liquid_forward(market))
        liquid = quotes.maturities <= self.rule.last_liquid_point
        swaps = Instruments.swaps(quotes.maturities[liquid], self._adjusted_swap_rates()[liquid])
        return SmithWilson.calibrate(swaps, self._ufr(), self.rule).curve()

    def _build_adjusted(self, adjustment: float) -> Curve:
        basic = self._unrounded_basic()
        if adjustment == 0:
            return self._published(basic)
        adjusted = self._extrapolate_with(basic, adjustment).spot
        if not self.quotes.are_swaps:
            # A supplied curve keeps its own extrapolation, so only the adjustment's effect is carried over.
            adjusted = basic.spot + adjusted - self._extrapolate_with(basic, 0.0).spot
        return Curve(adjusted).rounded(self.rule.decimals)

    def _extrapolate_with(self, basic: Curve, adjustment: float) -> Curve:
        """EIOPA adjusts unrounded rates under Smith-Wilson, and rounded ones under its successor."""
        if self.rule.method == "smith_wilson":
            return smith_wilson.with_adjustment(basic, adjustment, self._ufr(), self.rule).curve()
        smoothing = self._smoothing()
        last_forward = smoothing.last_liquid_forward(self._market_rates())
        return smoothing.extrapolate(self._published(basic), last_forward, adjustment)

    def _with_shocks(self, central: Curve, adjustment: float) -> Curves:
        rule, decimals = self.shock_rule, self.rule.decimals
        if self.rule.method == "smith_wilson":
            basic = self._published(self._unrounded_basic())
            spread = central.spot - basic.spot
            up = Curve(shocks.relative_up(basic, rule).spot + spread)
            down = Curve(shocks.relative_down(basic, rule).spot + spread)
        else:
            market = self._market_rates()
            up = self._extrapolate_again(shocks.shifted_up(market, rule), rule.ufr_shift, adjustment)
            down = self._extrapolate_again(shocks.shifted_down(market, rule), -rule.ufr_shift, adjustment)
            down = shocks.floored(down, rule)
        return Curves(
            central,
            _rounded_where_moved(up, central, decimals),
            _rounded_where_moved(down, central, decimals),
            adjustment,
        )

    def _extrapolate_again(self, shocked: Curve, ufr_shift: float, adjustment: float) -> Curve:
        smoothing = replace(self._smoothing(), ufr=self._ufr() + ufr_shift)
        return smoothing.extrapolate(shocked, smoothing.last_liquid_forward(shocked), adjustment)

    def _smoothing(self) -> Smoothing:
        quotes, rule, point = self.quotes, self.rule, self.rule.last_liquid_point
        before = rule.liquid_point_before_smoothing
        if quotes.are_swaps:
            before = int(quotes.maturities[quotes.maturities < point].max(initial=0))
        speed = rule.convergence_speed
        if self.market.extrapolation_phase_in:
            phases = rule.phased_convergence_speed
            speed = phases.get(max(self.date.year, min(phases)), speed)
        return Smoothing(point, before, quotes.weights or {point: 1.0}, self._ufr(), speed)

    def _market_rates(self) -> Curve:
        if self.quotes.are_swaps:
            return bootstrap(self.quotes.maturities, self._adjusted_swap_rates())
        return Curve.through(self.quotes.maturities, self.quotes.rates)

    def _published(self, curve: Curve) -> Curve:
        """A built curve is rounded as EIOPA's is. One that was supplied is left as it stands."""
        return curve.rounded(self.rule.decimals) if self.quotes.are_swaps else curve

    def _adjusted_swap_rates(self) -> Floats:
        known = self.rule.credit_risk_adjustment.get(self.date.year)
        return self.quotes.rates - self._first("credit_risk_adjustment", "credit risk adjustment", known)

    def _ufr(self) -> float:
        return self._first("ufr", "ultimate forward rate", self.quotes.ufr, self.rule.ufr.get(self.date.year))

    def _first(self, setting: str, label: str, *fallbacks: float | None) -> float:
        for value in (getattr(self.market, setting), *fallbacks):
            if value is not None:
                return float(value)
        raise MissingParameterError(setting, label, self.date)


def _rounded_where_moved(shocked: Curve, central: Curve, decimals: int) -> Curve:
    """Round a shocked curve as EIOPA's workbook does, without letting the rounding alone shock a rate."""
    unmoved = np.abs(shocked.spot - central.spot) < 1e-15
    return Curve(np.where(unmoved, central.spot, shocked.rounded(decimals).spot))
