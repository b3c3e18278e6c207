"""Period mortality tables."""

from dataclasses import dataclass

import numpy as np

from bilan.estimates import Floats, Integers


@dataclass(frozen=True)
class MortalityTable:
    """Death rates as [sex, age - first_age], men first. Nobody outlives the year after the last age."""

    first_age: int
    rates: Floats

    @classmethod
    def from_survivors(cls, first_age: int, survivors: Floats) -> "MortalityTable":
        following = np.append(survivors[:, 1:], np.zeros((2, 1)), axis=1)
        return cls(first_age, 1 - following / np.where(survivors > 0, survivors, 1.0))

    def death_rates(self, sex: Integers, age: Floats, years: int) -> Floats:
        """[life, year]. Between two birthdays, deaths are spread evenly over each year of age."""
        whole = np.floor(age).astype(int)
        closed = np.append(self.rates, np.ones((2, 1)), axis=1)
        index = np.minimum(whole[:, None] - self.first_age + np.arange(years + 1), self.rates.shape[1])
        rates = closed[sex[:, None], index]
        this, following, gone = rates[:, :-1], rates[:, 1:], (age - whole)[:, None]
        interpolated = 1 - (1 - this) * (1 - gone * following) / (1 - gone * this)
        return np.where(gone == 0, this, interpolated)
