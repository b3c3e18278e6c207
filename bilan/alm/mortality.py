"""Period and generational mortality tables."""

import calendar
import datetime
from dataclasses import dataclass, replace

import numpy as np

from bilan.estimates import Floats, Integers
from schemas.mortality import MortalityBasis


@dataclass(frozen=True)
class MortalityTable:
    """Death rates as [sex, age - first_age], men first. Nobody outlives the year after the last age.

    A generational table is [sex, year of birth - first_generation, age - first_age], and needs the `date` at which
    ages are given: see `fitted`. Someone born outside its years takes the nearest one.
    """

    first_age: int
    rates: Floats
    first_generation: int | None = None
    date: datetime.date | None = None

    @property
    def last_age(self) -> int:
        """The age that nobody outlives by a year, for the sex for which it is the lower."""
        by_generation = (self.rates < 1).sum(axis=-1).reshape(2, -1)
        return self.first_age + int(by_generation.max(axis=1).min())

    def fitted(self, date: datetime.date, basis: MortalityBasis) -> "MortalityTable":
        """The table for ages at a date, with its ages shifted and then its rates scaled. Certain death stays certain."""
        shifts = (basis.age_shift.male, basis.age_shift.female) if basis.age_shift else ({}, {})
        younger = -min(0, *(shift for bands in shifts for shift in (0, *bands.values())))
        rows, by_sex = np.arange(self.rates.shape[-1] + younger), []
        for rates, bands, factor in zip(
            self._closed(), shifts, (basis.experience.male, basis.experience.female), strict=True
        ):
            shift = np.zeros(rows.size, int)
            for age, years in sorted(bands.items()):
                shift[rows + self.first_age >= age] = years
            shifted = rates[..., np.clip(rows + shift, 0, rates.shape[-1] - 1)]
            by_sex.append(np.where(shifted < 1, np.minimum(factor * shifted, 1.0), 1.0))
        return replace(self, rates=np.stack(by_sex), date=None if self.first_generation is None else date)

    def generations(self, age: Floats) -> Floats:
        """The years of birth of people of these exact ages at the end of the day of `date`."""
        if self.date is None:
            raise ValueError("a generational table must be fitted to a date")
        now = self.date.year + self.date.timetuple().tm_yday / (365 + calendar.isleap(self.date.year))
        return np.ceil(now - age) - 1

    def death_rates(self, sex: Integers, age: Floats, years: int) -> Floats:
        """[life, year]. Between two birthdays, deaths are spread evenly over each year of age."""
        whole, closed = np.floor(age).astype(int), self._closed()
        index = np.minimum(whole[:, None] - self.first_age + np.arange(years + 1), self.rates.shape[-1])
        if self.first_generation is None:
            rates = closed[sex[:, None], index]
        else:
            generation = np.clip(self.generations(age) - self.first_generation, 0, closed.shape[1] - 1).astype(int)
            rates = closed[sex[:, None], generation[:, None], index]
        this, following, gone = rates[:, :-1], rates[:, 1:], (age - whole)[:, None]
        interpolated = 1 - (1 - this) * (1 - gone * following) / (1 - gone * this)
        return np.where(gone == 0, this, interpolated)

    def _closed(self) -> Floats:
        return np.append(self.rates, np.ones_like(self.rates[..., :1]), axis=-1)


def rates_from_survivors(survivors: Floats) -> Floats:
    """Along the last axis, which is age."""
    following = np.append(survivors[..., 1:], np.zeros_like(survivors[..., :1]), axis=-1)
    return 1 - following / np.where(survivors > 0, survivors, 1.0)
