"""The term-guarantee provision of a eurocroissance fund (Code des assurances, R134-1 to R134-8, A134-1)."""

import numpy as np
from numpy.typing import ArrayLike

from schemas.rules import EurocroissanceRule


def guarantee_value(
    guarantees: ArrayLike, years: ArrayLike, survival: ArrayLike, tec: float, rule: EurocroissanceRule
) -> float:
    """Guarantees due after some years, with deaths but no lapses, at the highest rate allowed on the TEC yield."""
    rate = max(rule.share_of_tec * tec, 0.0)
    return float((np.multiply(guarantees, survival) / np.power(1 + rate, years)).sum())


def term_guarantee_provision(guarantees: float, diversification_provision: float, collective_provision: float) -> float:
    return max(0.0, guarantees - diversification_provision - collective_provision)
