"""A shock is data: a value that turns one position into another. Shocks compose by being applied in turn."""

from dataclasses import dataclass, replace

import numpy as np

from bilan.alm.annuities import Annuities
from bilan.alm.book import Book
from bilan.alm.position import Position
from bilan.curves.curve import Curve
from bilan.estimates import Floats, Mask


@dataclass(frozen=True)
class Shock:
    """Each field's default changes nothing.

    A new `curve`, or new `inflation` swap rates, reprice bonds,
    and `asset_factors` multiply market values line by line. The changes to deaths and
    lapses hit only `contracts`, if that is given. `extra_deaths` apply in year 1, and `extra_inflation` by year, its
    last entry holding from then on. `structural_lapse_factor` scales the lapse table of all contracts, where
    `lapse_factor` scales the whole rate, dynamic lapses included. Annuities only feel `annuity_death_factor`.
    """

    curve: Curve | None = None
    inflation: Curve | None = None
    asset_factors: Floats | None = None
    death_factor: float = 1.0
    extra_deaths: float = 0.0
    annuity_death_factor: float = 1.0
    structural_lapse_factor: float = 1.0
    lapse_factor: float = 1.0
    lapse_limit: float = 1.0
    instant_lapse: float = 0.0
    first_year_lapse: float | None = None
    contracts: Mask | None = None
    expense_factor: float = 1.0
    extra_inflation: tuple[float, ...] = (0.0,)

    def apply(self, position: Position) -> Position:
        assets, expenses = position.assets, position.assumptions.expenses
        curve, inflation = self.curve or position.curve, self.inflation or position.inflation
        if self.curve or self.inflation:
            assets = assets.repriced(position.curve, curve, inflation)
        if self.asset_factors is not None:
            assets = assets.scaled(self.asset_factors)
        expenses = expenses.model_copy(
            update={name: self.expense_factor * value for name, value in expenses.amounts().items()}
        )
        years = np.minimum(np.arange(position.book.horizon), len(self.extra_inflation) - 1)
        book, factor = position.book, self.structural_lapse_factor
        book = replace(book, lapses=factor * book.lapses, partial_lapses=factor * book.partial_lapses)
        return replace(
            position,
            book=self._on_lapses(self._on_deaths(book)),
            assets=assets,
            curve=curve,
            inflation=inflation,
            annuities=position.annuities and self._on_annuities(position.annuities),
            assumptions=replace(position.assumptions, expenses=expenses),
            extra_inflation=position.extra_inflation + np.array(self.extra_inflation)[years],
        )

    def death_rates(self, rates: Floats) -> Floats:
        """Shocked rates. A rate of 1 closes the table and stays, since nothing is known of later ages."""
        shocked = rates * self.death_factor
        shocked[:, 0] += self.extra_deaths
        return np.where(rates == 1, 1.0, np.minimum(shocked, 1.0))

    def _on_annuities(self, annuities: Annuities) -> Annuities:
        return replace(
            annuities, death_rates=Shock(death_factor=self.annuity_death_factor).death_rates(annuities.death_rates)
        )

    def _hit(self, book: Book) -> Mask:
        return np.ones(book.cohort.size, bool) if self.contracts is None else self.contracts

    def _on_deaths(self, book: Book) -> Book:
        if self.death_factor == 1 and self.extra_deaths == 0:
            return book
        rates = np.concatenate([book.death_rates, self.death_rates(book.death_rates)])
        return replace(book, life=book.life + len(book.death_rates) * self._hit(book), death_rates=rates)

    def _on_lapses(self, book: Book) -> Book:
        """Split each cohort into its shocked and unshocked contracts."""
        if self.lapse_factor == 1 and self.instant_lapse == 0 and self.first_year_lapse is None:
            return book
        keys = 2 * book.cohort + self._hit(book)
        used = np.bincount(keys) > 0
        parents, hit = np.divmod(np.flatnonzero(used), 2)
        old = book.cohorts.iloc[parents].reset_index(drop=True)
        new = old.assign(
            lapse_factor=old["lapse_factor"] * self.lapse_factor,
            lapse_limit=np.minimum(old["lapse_limit"], self.lapse_limit),
            instant_lapse=1 - (1 - old["instant_lapse"]) * (1 - self.instant_lapse),
            first_year_lapse=old["first_year_lapse"] if self.first_year_lapse is None else self.first_year_lapse,
        )
        cohorts = old.assign(**{name: np.where(hit, new[name], old[name]) for name in _LAPSE_COLUMNS})
        return replace(book, cohort=(np.cumsum(used) - 1)[keys], cohorts=cohorts)


_LAPSE_COLUMNS = ("lapse_factor", "lapse_limit", "instant_lapse", "first_year_lapse")
