"""One year of the real-world path. Rates and inflation follow their forward curves, and indices earn a premium over them."""

import datetime
from dataclasses import replace

import numpy as np

from bilan.alm.calendar import add_months
from bilan.curves.curve import MATURITIES, Curve
from bilan.esg.scenarios import Scenarios


def years_later(date: datetime.date, years: int) -> datetime.date:
    return add_months(np.array([date], "datetime64[D]"), 12 * years)[0].item()


def forward(curve: Curve) -> Curve:
    """The curve a year on, if forward rates come true."""
    return Curve((curve.discount(1.0) / curve.discount(MATURITIES + 1)) ** (1 / MATURITIES) - 1)


def real_world(neutral: Scenarios, equity_premium: float, property_premium: float) -> Scenarios:
    """The certainty-equivalent scenario, with premiums on the first year's returns."""

    def earning(premium: float) -> np.ndarray:
        index = neutral.equity.copy()
        index[1:] *= 1 + premium / index[1]
        return index

    return replace(neutral, equity=earning(equity_premium), real_estate=earning(property_premium))
