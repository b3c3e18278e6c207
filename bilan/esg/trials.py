"""Scenarios made elsewhere, as their file gives them."""

from dataclasses import dataclass

from bilan.curves.curve import Curve
from bilan.estimates import BATCHES, Floats, Integers

FEWEST_TRIALS = 2 * BATCHES


@dataclass(frozen=True)
class Trials:
    """A file's scenarios as they stand. Series are [step, trial], and prices [step, term, trial] at `terms` in years.

    `indices` are total-return indices by name, of which `equity` and `real_estate` name the usual two. What a layout
    does not say is None.
    """

    file: str
    deflator: Floats
    terms: Floats
    zero_coupon: Floats
    indices: dict[str, Floats]
    equity: str
    real_estate: str
    price_index: Floats | None
    steps_per_year: int | None = 1
    real_zero_coupon: Floats | None = None
    batch: Integers | None = None
    curve: Curve | None = None
    inflation: Curve | None = None

    @property
    def count(self) -> int:
        return self.deflator.shape[1]
