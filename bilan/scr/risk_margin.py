"""The risk margin (Delegated Regulation 2015/35, Art. 37-39, 58), on the curve without volatility adjustment."""

from dataclasses import dataclass

import numpy as np

from bilan.curves.curve import MATURITIES, Curve
from bilan.estimates import Floats, Values, ratio
from bilan.scr.adjustments import absorbed_by_provisions
from bilan.scr.aggregation import aggregate
from bilan.scr.operational import operational_charge, premium_charge, provision_charge
from schemas.metrics import BASES, LIFE_RISKS
from schemas.rules import BasicRule, LifeRule, OperationalRule, RiskMarginRule
from schemas.settings import Operational

# What each sub-module runs off with: the value of remaining deaths or expenses, or reserves.
DRIVERS = {
    "mortality": "deaths",
    "longevity": "deaths",
    "expense": "expenses",
    "lapse": "reserves",
    "catastrophe": "reserves",
}


def cost_of_capital(capital: Floats, curve: Curve, rule: RiskMarginRule) -> float:
    """The present cost of holding `capital`, given by date from 0."""
    dates = np.arange(capital.size)
    decay = np.maximum(rule.decay**dates, rule.decay_floor)
    return float(rule.cost_of_capital * (decay * capital * curve.discount(dates + 1)).sum())


def cost_by_duration(capital: float, modified_duration: float, curve: Curve, rule: RiskMarginRule) -> float:
    return float(rule.cost_of_capital * modified_duration * capital * curve.discount(1.0))


@dataclass(frozen=True)
class ReferenceUndertaking:
    """The insurer that would take the book over: no new premiums, no market risk, no cash at risk and no deferred tax."""

    curve: Curve
    volumes: Operational
    life: LifeRule
    basic: BasicRule
    operational: OperationalRule
    rule: RiskMarginRule

    def capital(self, figures: Values, date: int) -> float:
        """Its SCR at a date, each charge run off with its own driver."""

        def left(driver: str) -> float:
            series = figures[f"run_off.{driver}"]
            return float(ratio(max(series[date], 0.0), series[0]))

        bscr = {}
        for basis in BASES:
            charges = {risk: figures[f"scr.life.{risk}.{basis}"] * left(DRIVERS[risk]) for risk in LIFE_RISKS}
            modules = {
                "life": aggregate(charges, self.life.correlation),
                "default": figures["scr.default.type_2"] * (date == 0),
            }
            bscr[basis] = aggregate(modules, self.basic.correlation)
        on_volumes = provision_charge(figures["be.euro"] * left("be.euro"), self.operational)
        on_volumes = max(on_volumes, premium_charge(self.volumes, self.operational) * (date == 0))
        expenses = figures["unit_linked_expenses"] * left("unit_linked_reserves")
        operational = operational_charge(bscr["gross"], on_volumes, expenses, self.operational)
        return (
            bscr["gross"]
            - absorbed_by_provisions(bscr["gross"], bscr["net"], figures["fdb"] * left("fdb"))
            + operational
        )

    def risk_margin(self, figures: Values, method: str) -> Values:
        provisions = figures["run_off.be.euro"] + figures["run_off.be.unit_linked"]
        opening = self.capital(figures, 0)
        if method == "duration":
            duration = figures["be.duration"]
            modified = duration / (1 + np.interp(duration, MATURITIES, self.curve.spot))
            margin = cost_by_duration(opening, modified, self.curve, self.rule)
        elif method == "proportional":
            margin = cost_of_capital(opening * ratio(provisions, provisions[0]), self.curve, self.rule)
        else:
            capital = np.array([self.capital(figures, date) for date in range(provisions.size)])
            margin = cost_of_capital(capital, self.curve, self.rule)
        on_units = margin * self._unit_linked_share(figures)
        return {
            "risk_margin": margin,
            "risk_margin.euro": margin - on_units,
            "risk_margin.unit_linked": on_units,
            "risk_margin.opening_scr": opening,
        }

    def _unit_linked_share(self, figures: Values) -> float:
        """Each line of business takes its share of the two stand-alone SCRs at the closing date."""
        on_units = {risk: figures[f"scr.life.{risk}.unit_linked"] for risk in LIFE_RISKS}
        on_euro = {risk: max(figures[f"scr.life.{risk}.net"] - on_units[risk], 0.0) for risk in LIFE_RISKS}
        units = (
            aggregate(on_units, self.life.correlation)
            + self.operational.unit_linked_factor * figures["unit_linked_expenses"]
        )
        euro = aggregate(on_euro, self.life.correlation) + provision_charge(figures["be.euro"], self.operational)
        return float(ratio(units, units + euro))
