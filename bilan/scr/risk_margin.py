"""The risk margin (Delegated Regulation 2015/35, Art. 37-39, 58), on the curve without volatility adjustment."""

from dataclasses import dataclass

import numpy as np

from bilan.curves.curve import MATURITIES, Curve
from bilan.estimates import Floats, Values, ratio
from bilan.scr.adjustments import absorbed_by_provisions
from bilan.scr.aggregation import aggregate
from bilan.scr.lines_of_business import line_of_business
from bilan.scr.operational import operational_charge, premium_charge, provision_charge
from schemas.metrics import BASES, LIFE_RISKS
from schemas.rules import BasicRule, LifeRule, OperationalRule, RiskMarginRule
from schemas.settings import Operational

# What each sub-module runs off with: the value of remaining deaths or expenses, or reserves. Longevity follows the
# annuities left where there are any, and deaths otherwise.
DRIVERS = {
    "mortality": "deaths",
    "longevity": "longevity",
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

        # Receivables are settled within the year, and a treaty's reinsurer stays for as long as it covers.
        default = (
            figures["scr.default.transferred"]
            if date == 0
            else figures.get("treaty.default_charge", 0.0) * left("reserves")
        )
        bscr = {}
        for basis in BASES:
            charges = {risk: figures[f"scr.life.{risk}.{basis}"] * left(DRIVERS[risk]) for risk in LIFE_RISKS}
            modules = {
                "life": aggregate(charges, self.life.correlation),
                "default": default,
            }
            bscr[basis] = aggregate(modules, self.basic.correlation)
        euro = line_of_business(figures, "euro")
        if date:
            euro = sum(figures[name][date] for name in ("run_off.be.euro", "run_off.switches") if name in figures)
        on_volumes = provision_charge(euro, self.operational)
        on_volumes = max(on_volumes, premium_charge(self.volumes, self.operational) * (date == 0))
        expenses = figures["unit_linked_expenses"] * left("unit_linked_reserves")
        operational = operational_charge(bscr["gross"], on_volumes, expenses, self.operational)
        return (
            bscr["gross"]
            - absorbed_by_provisions(bscr["gross"], bscr["net"], figures["fdb"] * left("fdb"))
            + operational
        )

    def risk_margin(self, figures: Values, method: str, covered_years: float = 0) -> Values:
        """A treaty counts for `covered_years`. After them, the figures named `uncovered.*` take over."""
        uncovered = {
            **figures,
            **{
                name.removeprefix("uncovered."): value
                for name, value in figures.items()
                if name.startswith("uncovered.")
            },
        }
        provisions = figures["run_off.be.euro"] + figures["run_off.be.unit_linked"]
        opening = self.capital(figures, 0)

        def capital(values: Values, date: int) -> float:
            return (
                self.capital(values, date)
                if method == "drivers"
                else self.capital(values, 0) * ratio(provisions[date], provisions[0])
            )

        series = {}
        if method == "duration":
            duration = figures["be.duration"]
            modified = duration / (1 + np.interp(duration, MATURITIES, self.curve.spot))
            margin = cost_by_duration(self.capital(uncovered, 0), modified, self.curve, self.rule)
        else:
            # A part of a year's cover is already pro rata in the first year's charges, and is left out of later ones.
            covered = max(int(covered_years), covered_years > 0)
            by_date = [capital(figures if date < covered else uncovered, date) for date in range(provisions.size)]
            margin = cost_of_capital(np.array(by_date), self.curve, self.rule)
            discounted = np.array(by_date) * self.curve.discount(np.arange(provisions.size) + 1)
            series = {"run_off.reference_scr": np.array(by_date), "run_off.reference_scr_discounted": discounted}
        on_units = margin * self._unit_linked_share(figures)
        return {
            "risk_margin": margin,
            "risk_margin.euro": margin - on_units,
            "risk_margin.unit_linked": on_units,
            "risk_margin.opening_scr": opening,
            **series,
        }

    def _unit_linked_share(self, figures: Values) -> float:
        """Each line of business takes its share of the two stand-alone SCRs at the closing date."""
        on_units = {risk: figures[f"scr.life.{risk}.unit_linked"] for risk in LIFE_RISKS}
        on_euro = {risk: max(figures[f"scr.life.{risk}.net"] - on_units[risk], 0.0) for risk in LIFE_RISKS}
        units = (
            aggregate(on_units, self.life.correlation)
            + self.operational.unit_linked_factor * figures["unit_linked_expenses"]
        )
        euro = aggregate(on_euro, self.life.correlation) + provision_charge(
            line_of_business(figures, "euro"), self.operational
        )
        return float(ratio(units, units + euro))
