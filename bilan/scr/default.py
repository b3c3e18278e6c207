"""Counterparty default risk (Delegated Regulation 2015/35, Art. 189-202). The net charge is taken equal to the gross."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bilan.alm.assets import Assets
from bilan.scr.aggregation import aggregate_pair
from schemas.classes import RECEIVABLES
from schemas.names import name_key
from schemas.ratings import UNRATED, credit_quality_step
from schemas.rules import DefaultRule, ReinsuranceRule

_OVERDUE, _REINSURERS = "overdue_intermediary_receivable", "reinsurance_receivable"


@dataclass(frozen=True)
class Exposure:
    """A type 1 exposure: its loss given default and its probability of default."""

    name: str
    loss: float
    probability: float
    is_reinsurer: bool = False


@dataclass(frozen=True)
class Exposures:
    """Type 1 exposures, and the loss given default of the two kinds of type 2."""

    type_1: tuple[Exposure, ...]
    overdue: float
    other: float

    @classmethod
    def of(cls, assets: Assets, items: pd.DataFrame, rule: DefaultRule) -> "Exposures":
        """Cash at bank, receivables and repos. Lines with no issuer count as one name per rating, which is prudent."""
        cash, owed = assets.lines[assets.where("class", "cash")], items[items["item"] == _REINSURERS]
        banks = zip(cash["issuer"], cash["market_value"], cash["step"], strict=True)
        reinsurers = zip(owed["issuer"], owed["value"], owed["rating"].map(credit_quality_step), strict=True)
        type_1 = [
            Exposure(
                issuer or f"{kind}, step {step}".replace(f"step {UNRATED}", "unrated"),
                max(value, 0.0),
                default_probability(step, unrated, rule),
                kind == "reinsurers",
            )
            for kind, unrated, lines in (
                ("banks", rule.unrated_bank_probability, banks),
                ("reinsurers", rule.unrated_probability, reinsurers),
            )
            for issuer, value, step in lines
        ]
        other = float(items["value"][items["item"].isin(set(RECEIVABLES) - {_OVERDUE, _REINSURERS})].sum())
        for repo in items[items["item"] == "repo"].itertuples():
            haircut = max(repo.pledged - repo.value, 0.0)
            if rule.repo_type == 1:
                probability = default_probability(credit_quality_step(repo.rating), rule.unrated_bank_probability, rule)
                type_1.append(Exposure(repo.issuer or "repo counterparties", haircut, probability))
            else:
                other += haircut
        return cls(tuple(type_1), float(items["value"][items["item"] == _OVERDUE].sum()), other)


def default_probability(step: int, unrated: float, rule: DefaultRule) -> float:
    return unrated if step == UNRATED else rule.probability[step]


def reinsurance_loss(
    recoverables: float, mitigation: float, collateral: float, rule: ReinsuranceRule, pledged: bool = False
) -> float:
    """Loss given a reinsurer's default (Art. 192(2)). `pledged` is for one with 60% or more of its assets pledged."""
    share, factor = (
        (rule.pledged_loss_share, rule.pledged_collateral_factor)
        if pledged
        else (rule.loss_share, rule.collateral_factor)
    )
    return max(share * (recoverables + rule.mitigation_share * mitigation) - factor * collateral, 0.0)


def single_names(exposures: Iterable[Exposure]) -> list[Exposure]:
    """One exposure per name, the largest first, with its losses added and its probabilities weighted by them."""
    names: dict[str, list[Exposure]] = {}
    for exposure in exposures:
        names.setdefault(name_key(exposure.name), []).append(exposure)
    merged = [
        # Rounding keeps a name's own probability, when its lines share one, in the same group as other names'.
        Exposure(parts[0].name, loss, round(sum(part.loss * part.probability for part in parts) / loss, 12))
        for parts in names.values()
        if (loss := sum(part.loss for part in parts)) > 0
    ]
    return sorted(merged, key=lambda exposure: (-exposure.loss, exposure.name))


def variances(names: list[Exposure]) -> tuple[float, float]:
    """The two parts of the variance of type 1 losses, between and within groups of equal probability (Art. 201)."""
    loss, p = (
        np.array([getattr(name, field) for name in names if name.probability > 0]) for field in ("loss", "probability")
    )
    bernoulli = p * (1 - p)
    between = np.outer(bernoulli * loss, bernoulli * loss) / (1.25 * np.add.outer(p, p) - np.outer(p, p))
    return float(between.sum()), float((1.5 * bernoulli / (2.5 - p) * loss**2).sum())


def type_1_charge(exposures: Iterable[Exposure], rule: DefaultRule) -> float:
    names = single_names(exposures)
    sigma, total = math.sqrt(sum(variances(names))), sum(name.loss for name in names)
    for bound, multiple in zip(rule.sigma_bounds, rule.sigma_multiples, strict=True):
        if sigma <= bound * total:
            return multiple * sigma
    return total


def default_risk(exposures: Exposures, rule: DefaultRule) -> dict[str, float]:
    type_1 = type_1_charge(exposures.type_1, rule)
    type_2 = rule.overdue_factor * exposures.overdue + rule.type_2_factor * exposures.other
    on_reinsurers = type_1_charge([name for name in exposures.type_1 if name.is_reinsurer], rule)
    total = aggregate_pair(type_1, type_2, rule.correlation)
    return {
        "scr.default.type_1": type_1,
        "scr.default.type_2": type_2,
        "scr.default.transferred": aggregate_pair(on_reinsurers, type_2, rule.correlation),
        "scr.default.net": total,
        "scr.default.gross": total,
    }
