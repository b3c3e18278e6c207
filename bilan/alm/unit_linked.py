"""Unit-linked business. Its lapses are structural only, so the number of units is the same in every scenario."""

from dataclasses import dataclass

import numpy as np

from bilan.alm.book import Book, survival
from bilan.alm.kernel.layout import UNITS, Records
from bilan.esg.scenarios import Scenarios
from bilan.estimates import Floats
from schemas.classes import EQUITIES
from schemas.funds import UnitLinked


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
        path, (least, most) = book.cohorts["lapse_path"].to_numpy(), book.lapse_bounds()
        factor, limit, instant = (
            book.column(name)[:, None] for name in ("lapse_factor", "lapse_limit", "instant_lapse")
        )

        def shocked(rates: Floats) -> Floats:
            rates = np.minimum(rates, 1.0)[path]
            return np.clip(np.maximum(factor * rates, rates - limit), least, most)

        lapses, matures = shocked(book.lapses + book.partial_lapses), book.maturities()
        closures = np.where(lapses >= 1, 1.0, shocked(book.lapses))
        maturities = (1 - lapses) * matures
        loadings = (1 - lapses - maturities) * book.column("unit_linked_loading")[:, None]
        units = (1 - instant) * survival(lapses + maturities + loadings)
        return cls(
            instant[:, 0], lapses, maturities, loadings, units, (1 - instant) * survival(np.maximum(closures, matures))
        )

    def units(self, book: Book, price: float) -> Records:
        """The whole book's movements by year, in units worth 1 at the closing date."""
        alive, policies = price * book.alive(book.unit_linked.reserve), book.alive(book.unit_linked.policies)
        opening, survivors = (alive * self.units_left)[:, :-1], alive[:, 1:] * self.units_left[:, :-1]
        units = np.zeros(book.horizon + 1, UNITS)
        units["instant_lapses"][1] = (alive[:, 0] * self.instant_lapse).sum()
        units["opening"][1:] = opening.sum(axis=0)
        units["deaths"][1:] = (opening - survivors).sum(axis=0)
        for name in ("lapses", "maturities", "loadings"):
            units[name][1:] = (survivors * getattr(self, name)).sum(axis=0)
        units["closing"] = np.append(alive[:, 0].sum(), (alive * self.units_left)[:, 1:].sum(axis=0))
        units["policies"][1:] = (policies * self.policies_left)[:, :-1].sum(axis=0)
        return units


def unit_prices(scenarios: Scenarios, settings: UnitLinked) -> Floats:
    """[year, scenario]: the value of 1 invested in the mix, which is restored each year."""
    bonds, duration, mix = scenarios.zero_coupon, settings.bond_duration, settings.mix or {"cash": 1.0}
    growth = {
        **dict.fromkeys(EQUITIES, scenarios.equity[1:] / scenarios.equity[:-1]),
        "property": scenarios.real_estate[1:] / scenarios.real_estate[:-1],
        "bonds": bonds[1:, duration - 1] / bonds[:-1, duration],  # a zero-coupon, rolled each year
        "cash": 1 / bonds[:-1, 0],
    }
    yearly = sum(weight * growth[name] for name, weight in sorted(mix.items())) / sum(mix.values())
    return np.concatenate([np.ones((1, scenarios.count)), np.cumprod(yearly, axis=0)])
