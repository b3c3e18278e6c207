"""Market quotes with one value for each maturity."""

import datetime
from dataclasses import dataclass

import numpy as np

from bilan.curves.curve import Curve
from bilan.estimates import Floats


@dataclass(frozen=True)
class TermQuotes:
    """Maturities are in years, in rising order. `date` is None where the file gives none."""

    maturities: Floats
    values: Floats
    date: datetime.date | None = None

    def as_curve(self) -> Curve:
        return Curve.through(self.maturities, self.values)

    def as_yearly_volatilities(self) -> dict[int, float]:
        """At the whole year nearest each quote: total variance is linear between quotes, and volatility flat outside."""
        years = np.unique(np.maximum(np.round(self.maturities), 1))
        within = np.clip(years, self.maturities[0], self.maturities[-1])
        variance = np.interp(within, self.maturities, self.values**2 * self.maturities) / within
        return {int(year): float(value) for year, value in zip(years, np.sqrt(variance), strict=True)}
