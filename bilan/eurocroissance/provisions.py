"""The rate at which each type of fund discounts its guarantees (Code des assurances, A134-1, A134-2; former A142-1)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bilan.curves.curve import Curve
from bilan.estimates import Floats, Integers, ratio
from bilan.eurocroissance.jumps import MONTHS
from schemas.eurocroissance import Eurocroissance
from schemas.rules import EurocroissanceRule

_TME_YEARS = 10


def in_months(years: ArrayLike) -> Integers:
    """Up to the next month-end. A term written with four decimals, such as 0.0834, is still one month."""
    return np.maximum(np.ceil(MONTHS * np.asarray(years, dtype=float) - 0.01), 1).astype(np.int64)


@dataclass(frozen=True)
class Discounting:
    """Yields are annual zero-coupon rates of the risk-free curve, which stand in for the TME and the TEC."""

    settings: Eurocroissance
    rule: EurocroissanceRule

    @property
    def in_reserve(self) -> bool:
        """Whether contracts own their discounted guarantee, as a mathematical provision."""
        return self.settings.type != "pacte"

    def rates(self, yields: ArrayLike) -> tuple[Floats, Floats]:
        """Continuous rates for the first `rule.actuarial_years`, and for the later ones."""
        yields, rule = np.maximum(yields, 0.0), self.rule
        if self.settings.type == "actuarial":
            later = np.minimum(rule.actuarial_later_share * yields, rule.actuarial_later_cap)
            return np.log1p(rule.actuarial_share * yields), np.log1p(later)
        rate = np.log1p(yields * (0.0 if self.settings.type == "contractual" else rule.share_of_tec))
        return rate, rate

    def factors(self, level: float, months: Integers) -> Floats:
        """What a guarantee of 1 due in so many months is worth, at one yield."""
        (first, later), years = self.rates(level), months / MONTHS
        early = np.minimum(years, self.rule.actuarial_years)
        return np.exp(-early * first - (years - early) * later)

    def maturities(self, months: Integers, guarantees: Floats, curve: Curve) -> Floats:
        """The maturity of the yield used, by month from 0 to the last term."""
        elapsed = np.arange(months.max() + 1)
        if self.settings.yield_maturity or self.settings.type == "actuarial":
            return np.full(elapsed.size, float(self.settings.yield_maturity or _TME_YEARS))
        values = np.bincount(months, guarantees) * curve.discount(elapsed / MONTHS)
        left, weighted = (np.cumsum(series[::-1])[::-1] for series in (values, values * elapsed))
        return np.maximum(ratio(weighted, left) - elapsed, 1.0) / MONTHS

    def opening_yield(self, months: Integers, guarantees: Floats, curve: Curve) -> float:
        maturity = self.maturities(months, guarantees, curve)[0]
        return float(curve.discount(maturity) ** (-1 / maturity) - 1)
