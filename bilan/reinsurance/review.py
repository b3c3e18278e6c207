"""The supervisor's points of attention on a mass-lapse treaty."""

from collections.abc import Iterator

import pandas as pd

from bilan.estimates import Figures
from schemas.defences import Treaty

_MATERIAL = 0.05  # of the capacity
_LEVEL_GAP = 0.03


def review(treaty: Treaty, figures: Figures, basis: pd.DataFrame) -> list[str]:
    return [*_terms(treaty), *_level(treaty, figures), *_fit(figures, basis)]


def _terms(treaty: Treaty) -> Iterator[str]:
    if treaty.years < 1:
        yield "The treaty covers less than 12 months, so it counts only pro rata (Art. 209(3)), and may be refused."
    if treaty.notice_months is not None and treaty.notice_months < 12:
        yield "The reinsurer may end the treaty with under 12 months' notice. Its relief is counted, but may be refused."
    if treaty.all_or_nothing:
        yield "The treaty pays all or nothing, so a lapse just under its attachment recovers nothing. It may be refused."
    if treaty.exclusions:
        yield f"The treaty has exclusions ({'; '.join(treaty.exclusions)}). The relief counted assumes that none applies."


def _level(treaty: Treaty, figures: Figures) -> Iterator[str]:
    projected = figures["treaty.ordinary_lapse_rate"].value
    if abs(projected - treaty.best_estimate_rate) > _LEVEL_GAP:
        yield (
            f"The book's lapse rate in year 1 is {projected:.1%}, and the treaty is triggered and priced on a normal rate of "
            f"{treaty.best_estimate_rate:.1%}. Check `treaty.best_estimate_rate`."
        )


def _fit(figures: Figures, basis: pd.DataFrame) -> Iterator[str]:
    capacity, indemnity = figures["treaty.capacity"].value, figures["treaty.indemnity"].value
    if capacity <= 0:
        yield "The treaty has no capacity: a mass lapse between its two points costs the insurer nothing."
        return
    if indemnity < (1 - _MATERIAL) * capacity:
        yield f"The standard mass lapse uses only {indemnity / capacity:.0%} of the treaty's capacity."
    gap = basis["indemnity"] - basis["in_layer"]
    worst = gap.abs().idxmax()
    if abs(gap[worst]) > _MATERIAL * capacity:
        yield (
            f"Basis risk: at a {basis['lapse_rate'][worst]:.0%} mass lapse, the treaty pays {abs(gap[worst]):,.0f} "
            f"{'more' if gap[worst] > 0 else 'less'} than the loss between its two points."
        )
