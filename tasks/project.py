"""Projections, and what they start from."""

import datetime
from dataclasses import replace

import pandas as pd

from bilan.alm import projection
from bilan.alm.annuities import Annuities
from bilan.alm.assets import Assets
from bilan.alm.book import Book
from bilan.alm.contract_values import ContractValues
from bilan.alm.lapse_paths import LapsePaths
from bilan.alm.mortality import MortalityTable
from bilan.alm.position import Assumptions, Position
from bilan.alm.profitability import lifetime
from bilan.alm.run_off import run_off
from bilan.alm.shock import Shock
from bilan.alm.stress import stress_shock
from bilan.curves.curve import Curve
from bilan.esg.scenarios import Scenarios
from bilan.estimates import Figures
from bilan.liquidity.measures import liquidity_weights, measure
from bilan.readers.source import Reading
from schemas.funds import UnitLinked
from schemas.rules import LiquidityRule
from schemas.stress import Stress
from tasks.step import Parts, Step


@Step
def cohorts(
    points: Reading[pd.DataFrame], lapses: Reading[pd.DataFrame], mortality: Reading[MortalityTable], horizon: int
) -> Parts:
    """Merge the contracts into exact cohorts."""
    book = Book.build(points.valid(), lapses.valid(), mortality.valid(), horizon)
    return Parts(book=book, unit_reserves=book.unit_reserves())


@Step
def annuities(table: Reading[pd.DataFrame], mortality: Reading[MortalityTable], horizon: int) -> Parts:
    """Give each annuitant and spouse their death rates."""
    rows = table.valid()
    return Parts(annuities=Annuities.build(rows, mortality.valid(), horizon) if len(rows) else None)


@Step
def assets(
    table: Reading[pd.DataFrame], date: datetime.date, unit_linked: UnitLinked, unit_reserves: dict[str, float]
) -> Parts:
    """Lay out the bonds' flows, and look through the unit-linked mix."""
    lines = Assets.build(table.valid(), date, unit_linked, unit_reserves)
    return Parts(assets=lines, maturities=lines.price_maturities())


@Step
def position(
    book: Book,
    assets: Assets,
    curve: Curve,
    assumptions: Assumptions,
    inflation: Curve | None = None,
    annuities: Annuities | None = None,
) -> Position:
    """Gather what every projection starts from."""
    return Position.open(book, assets, curve, assumptions, inflation, annuities)


@Step
def value(position: Position, scenarios: Scenarios, shock: Shock, threads: int) -> Figures:
    """Project the position under one shock, and keep its balance sheet."""
    return _checked(projection.value(shock.apply(position), scenarios, threads))


@Step
def in_full(
    position: Position,
    scenarios: Scenarios,
    shock: Shock,
    central: ContractValues | None,
    liquidity: LiquidityRule,
    threads: int,
) -> Parts:
    """Project the position under one shock, and keep its run-off, liquidity and contract values too.

    The central projection also keeps its accounts. Any other is given the `central` contract values, which set the
    liquidity weights: a run makes no contract less liquid.
    """
    before, position = position, shock.apply(position)
    result = projection.project(position, scenarios, threads)
    euro, unit_linked = (central or result.contracts).best_estimates(before.book)
    weights = liquidity_weights(before.surrender_values, euro + unit_linked, liquidity)
    return Parts(
        figures=_checked(result.valuation),
        accounts=None if central else result.accounts.summary(),
        lifetime=lifetime(result.accounts, len(position.funds)),
        run_off=run_off(result.accounts, position.curve),
        contracts=result.contracts,
        lapses=LapsePaths.of(result.accounts),
        liquidity=measure(position, result.accounts, result.contracts, weights, liquidity),
    )


@Step
def certainty_equivalent(position: Position, scenarios: Scenarios, threads: int) -> Figures:
    """Project the position along the forward curve."""
    return _checked(projection.value(position, scenarios.certainty_equivalent(), threads))


@Step
def stressed(position: Position, stress: Reading[Stress], scale: float, curve: Curve) -> Position:
    """Apply a stress. `curve` is the curve once stressed."""
    return stress_shock(stress.valid(), scale, position.assets, curve, position.inflation).apply(position)


@Step
def on_curve(position: Position, curve: Curve) -> Position:
    """Discount on another curve, with the assets at unchanged prices."""
    return replace(position, curve=curve, assets=position.assets.on(curve, position.inflation))


def _checked(valuation: projection.Valuation) -> Figures:
    valuation.check_leakage()
    return valuation.figures()
