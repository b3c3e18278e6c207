"""A treaty in the closing: its flows, the best estimate ceded, and what the mass-lapse shock recovers.

The treaty stays out of the profit-sharing account, so it moves no gross figure and needs no projection of its own. Its
capacity and premium run off with the best estimate. Premiums are due at the start of each year and indemnities at its end.
"""

from dataclasses import dataclass, replace

import numpy as np

from bilan.alm.lapse_paths import LapsePaths
from bilan.alm.shock import Shock
from bilan.curves.curve import Curve
from bilan.estimates import Estimate, Figures, Floats, Values, ratio, replicate
from bilan.reinsurance.layer import payout, twelve_month_rate
from bilan.scr.aggregation import aggregate
from bilan.scr.default import Exposure, Exposures, default_probability, default_risk, reinsurance_loss, type_1_charge
from bilan.scr.lines_of_business import line_of_business
from schemas.defences import Treaty
from schemas.metrics import LIFE_RISKS
from schemas.ratings import credit_quality_step
from schemas.rules import DefaultRule, LifeRule

_SUPPORTS = ("euro", "unit_linked")


def share_in_force(figures: Values, treaty: Treaty, instant: float) -> Floats:
    """By year from 1, the share of the opening capacity. A last part of a year counts pro rata (Art. 209(3)).

    The run-off starts after the `instant` share has lapsed, whereas the capacity was set on the book before it.
    """
    provisions = figures["run_off.be.euro"] + figures["run_off.be.unit_linked"]
    dates = np.arange(provisions.size)
    left = np.where(dates == 0, 1.0, (1 - instant) * ratio(np.maximum(provisions, 0.0), provisions[0]))
    return left * np.clip(treaty.years - dates, 0.0, 1.0)


def default_adjustment(ceded: float, duration: float, probability: float, loss_share: float) -> float:
    """The simplified adjustment for the reinsurer's expected default (Art. 61)."""
    return -max(loss_share * probability / (1 - probability) * duration * ceded, 0.0)


def reinsurer_probability(treaty: Treaty, rule: DefaultRule) -> float:
    unrated = rule.unrated_probability
    if treaty.reinsurer_solvency_ratio is not None:
        unrated = float(
            np.interp(treaty.reinsurer_solvency_ratio, rule.solvency_ratios, rule.solvency_ratio_probability)
        )
    return default_probability(credit_quality_step(treaty.rating), unrated, rule)


@dataclass(frozen=True)
class MassLapse:
    """The standard shock: its rate and timing, the share of reserves that it hits, and that of any lapse before it."""

    rate: float
    timing: str
    share_hit: float
    earlier: float

    @classmethod
    def of(cls, shock: Shock, reserves: Floats, earlier: float) -> "MassLapse":
        hit = 1.0 if shock.contracts is None else float(ratio(reserves[shock.contracts].sum(), reserves.sum()))
        if shock.first_year_lapse is None:
            return cls(shock.instant_lapse, "instant", hit, earlier)
        return cls(shock.first_year_lapse, "first_year", hit, earlier)

    def ordinary(self, first_year_rate: float) -> float:
        """The lapse rate of year 1, without the earlier lapse."""
        return 1 - (1 - first_year_rate) / (1 - self.earlier)

    def book_rate(self, first_year_rate: float) -> float:
        """The whole book's 12-month lapse rate, from that without the shock."""
        shocked = 1 - (1 - self.earlier) * (
            1 - twelve_month_rate(self.rate, self.timing, self.ordinary(first_year_rate))
        )
        return self.share_hit * shocked + (1 - self.share_hit) * first_year_rate


def cede(
    figures: Figures, lapses: LapsePaths, shock: MassLapse, curve: Curve, treaty: Treaty, rule: DefaultRule
) -> Figures:
    """The treaty's figures, and `assets` with the ceded best estimate among them."""
    years = np.arange(len(lapses.rates)) + 1
    probability = reinsurer_probability(treaty, rule)

    def value(indemnities: Floats, premiums: Floats) -> tuple[float, float]:
        ceded = indemnities.sum() - premiums.sum()
        adjustment = default_adjustment(
            ceded, ratio(years @ indemnities, indemnities.sum()), probability, rule.reinsurance.loss_share
        )
        return ceded + adjustment, adjustment

    def formula(values: Values) -> Values:
        in_force = values["treaty.capacity"] * share_in_force(values, treaty, lapses.instant)
        indemnities = in_force * values["payouts"]
        premiums = in_force * values["treaty.premium_rate"] * curve.discount(years - 1)
        ceded, adjustment = value(indemnities, premiums)
        shocked_rate = shock.book_rate(values["first_year_rate"])
        indemnity = in_force[0] * payout(shocked_rate, treaty)
        left = np.where(years == 1, 1.0, ratio(1 - shocked_rate, 1 - values["first_year_rate"]))
        after_shock, _ = value(
            np.where(years == 1, indemnity * curve.discount(1.0), left * indemnities), left * premiums
        )
        result = {"assets": values["assets"] + ceded, "treaty.premium": premiums[0], "treaty.cost": premiums.sum()}
        result["treaty.ordinary_lapse_rate"] = shock.ordinary(values["first_year_rate"])
        result |= {"treaty.indemnity": indemnity, "treaty.recovery": after_shock - ceded}
        on_units = ratio(line_of_business(values, "unit_linked"), values["be"])
        for name, amount in (("treaty.ceded_be", ceded), ("treaty.default_adjustment", adjustment)):
            result |= {name: amount, f"{name}.euro": amount * (1 - on_units), f"{name}.unit_linked": amount * on_units}
        return result

    expected = {
        "payouts": Estimate.mean(payout(lapses.rates, treaty) * lapses.deflator, lapses.batch),
        "first_year_rate": Estimate.mean(lapses.rates[0], lapses.batch),
    }
    return replicate(formula, figures | expected)


def net_of_recovery(central: Figures, shocked: Figures, recovery: Estimate) -> Figures:
    """A valuation after the mass lapse, less what the treaty recovers, which the two supports share as they do the loss."""

    def formula(values: Values) -> Values:
        euro, units = (max(values[f"loss.{support}"], 0.0) for support in _SUPPORTS)
        on_units = values["recovery"] * ratio(units, euro + units)
        return {"be.euro": values["recovery"] - on_units, "be.unit_linked": on_units}

    losses = {f"loss.{support}": shocked[f"be.{support}"] - central[f"be.{support}"] for support in _SUPPORTS}
    recovered = replicate(formula, losses | {"recovery": recovery}) | {"be": recovery}
    return shocked | {name: shocked[name] - amount for name, amount in recovered.items()}


def with_reinsurer(figures: Values, exposures: Exposures, treaty: Treaty, rule: DefaultRule) -> Exposures:
    loss = reinsurance_loss(
        figures["treaty.ceded_be"],
        figures["treaty.risk_mitigation"],
        treaty.collateral,
        rule.reinsurance,
        treaty.reinsurer_assets_pledged,
    )
    reinsurer = Exposure(treaty.reinsurer, float(loss), reinsurer_probability(treaty, rule), is_reinsurer=True)
    return replace(exposures, type_1=(*exposures.type_1, reinsurer))


def reinsurer_default(
    figures: Values, exposures: Exposures, treaty: Treaty, life: LifeRule, rule: DefaultRule
) -> Values:
    """Default risk with the reinsurer. `figures` hold the lapse charge after the treaty, and the life module before it."""
    after = aggregate({risk: figures[f"scr.life.{risk}.net"] for risk in LIFE_RISKS}, life.correlation)
    result = {"treaty.risk_mitigation": max(figures["scr.life.net"] - after, 0.0)}
    exposures = with_reinsurer({**figures, **result}, exposures, treaty, rule)
    return (
        result | default_risk(exposures, rule) | {"treaty.default_charge": type_1_charge(exposures.type_1[-1:], rule)}
    )


def efficiency(figures: Values) -> Values:
    saved = figures["scr.without_treaty"] - figures["scr"]
    return {
        "treaty.scr_saved": saved,
        "treaty.capital_efficiency": figures["treaty.premium"] / saved if saved > 0 else np.nan,
    }
