"""Unit-linked reserves that no law ties to a euro fund. Their number of units is the same in every scenario."""

from dataclasses import dataclass

import numpy as np

from bilan.alm.book import Book, survival
from bilan.alm.kernel.layout import UNITS, Records
from bilan.alm.position import Position
from bilan.estimates import Floats


@dataclass(frozen=True)
class RunOff:
    """Each cohort's exits other than deaths, as [cohort, year - 1], and what is left after them, from year 0."""

    instant_lapse: Floats
    lapses: Floats
    maturities: Floats
    loadings: Floats
    units_left: Floats
    policies_left: Floats

    @classmethod
    def of(cls, book: Book) -> "RunOff":
        path, instant = book.cohorts["lapse_path"].to_numpy(), book.column("instant_lapse")[:, None]
        lapses, matures = book.shocked_lapses((book.lapses + book.partial_lapses)[path]), book.maturities()
        closures = np.where(lapses >= 1, 1.0, book.shocked_lapses(book.lapses[path]))
        maturities = (1 - lapses) * matures
        loadings = (1 - lapses - maturities) * book.column("unit_linked_loading")[:, None]
        units = (1 - instant) * survival(lapses + maturities + loadings)
        return cls(
            instant[:, 0], lapses, maturities, loadings, units, (1 - instant) * survival(np.maximum(closures, matures))
        )

    def units(self, reserves: Floats, policies: Floats, position: Position) -> Records:
        """The movements by year and fund, in units worth 1 at the closing date, of the cohorts that are not tied.

        `reserves` and `policies` are the amounts alive, as [cohort, year from 0].
        """
        shares = position.unit_shares * ~position.tied[:, None]
        holdings, left = shares * position.unit_prices, reserves * self.units_left
        survivors = reserves[:, 1:] * self.units_left[:, :-1]
        units = np.zeros((reserves.shape[1], shares.shape[1]), UNITS)

        def by_fund(amounts: Floats, weights: Floats = holdings) -> Floats:
            return np.einsum("cy,cf->yf", amounts, weights)  # unlike a matrix product, on one thread

        units["instant_lapses"][1] = by_fund(reserves[:, :1] * self.instant_lapse[:, None])[0]
        units["deaths"][1:] = by_fund(left[:, :-1] - survivors)
        for name in ("lapses", "maturities", "loadings"):
            units[name][1:] = by_fund(survivors * getattr(self, name))
        units["closing"] = by_fund(np.column_stack([reserves[:, 0], left[:, 1:]]))
        units["policies"][1:] = by_fund((policies * self.policies_left)[:, :-1], shares)
        return units
