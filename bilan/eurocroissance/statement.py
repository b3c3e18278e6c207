"""The funds' accounts at the closing date, and what an actuary should be told about how they were treated."""

from collections.abc import Iterator

from bilan.alm.position import Position
from bilan.estimates import Values, prefixed
from bilan.eurocroissance.allocation import GROWTH
from bilan.eurocroissance.cohorts import Cohorts
from bilan.eurocroissance.opening import funds_of

_OFF_TARGET = 0.1  # of assets


def opening_figures(position: Position) -> dict[str, float]:
    """After any stress. The shareholder's injection, if one is due, is in the diversification provision."""
    totals = dict.fromkeys(("premiums", "guarantees", "mathematical_provision", "diversification_provision"), 0.0)
    totals |= {"collective_provision": 0.0, "term_provision": 0.0}
    for fund in funds_of(position):
        cohorts = Cohorts.of(position.book, fund.name)
        reserves, in_units = (float(each.sum()) for each in fund.provisions(position, cohorts))
        collective = max(position.assets.value_of(fund.name) - reserves - in_units, 0.0)
        collective = min(collective, sum(fund.settings.collective_provision))
        uncovered = 0.0 if fund.discounting.in_reserve else fund.floor(position, cohorts) - in_units - collective
        amounts = (cohorts.reserve * cohorts.premium).sum(), cohorts.guarantees.sum(), reserves, in_units, collective
        for name, amount in zip(totals, (*amounts, max(uncovered, 0.0)), strict=True):
            totals[name] += amount
    return prefixed("eurocroissance", totals | {"guarantee_level": totals["guarantees"] / totals["premiums"]})


def other_provisions(position: Position) -> tuple[float, float]:
    """Of an unstressed position: the funds' assets beyond contracts' values, and the term-guarantee provision."""
    values = sum(Cohorts.of(position.book, name).reserve.sum() for name in position.ring_fenced)
    beyond = position.assets.value_of(*position.ring_fenced) - values
    return beyond, opening_figures(position)["eurocroissance.term_provision"]


def treatment(figures: Values, names: list[str], separate: bool) -> str:
    funds = ", ".join(f"`{name}`" for name in names)
    together = " They count as one ring-fenced part." * (len(names) > 1)
    if separate:
        return (
            f"Ring-fencing of {funds}: its notional SCR is added to that of the remaining part with no diversification "
            f"(Art. 217), which adds {figures['scr.ring_fencing']:,.0f} before tax. No own funds are restricted.{together}"
        )
    return (
        f"Ring-fencing of {funds}: it is taken as immaterial, as `own_funds.ring_fencing` asks, so its risks diversify "
        f"with the rest of the business. No own funds are restricted.{together}"
    )


def cautions(position: Position) -> Iterator[str]:
    """About an unstressed position."""
    assets = position.assets
    for fund in funds_of(position):
        total = assets.value_of(fund.name)
        held = assets.market_value[assets.where("portfolio", fund.name) & assets.where("class", *GROWTH)].sum()
        target = fund.strategy.target(total, fund.floor(position, Cohorts.of(position.book, fund.name)))
        if fund.settings.invest_at_closing:
            yield (
                f"The assets of `{fund.name}` are not those listed: `invest_at_closing` moved them to their target, with "
                f"{target / total:.1%} in equities and property."
            )
        elif abs(held - target) > _OFF_TARGET * total:
            yield (
                f"`{fund.name}` holds {held / total:.0%} in equities and property and its allocation asks for "
                f"{target / total:.0%}, so it trades at once. Shocks hit what it holds. Check its allocation."
            )
