"""Dates of bond flows, as arrays of numpy days."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bilan.estimates import Floats

Days = NDArray[np.datetime64]


def add_months(days: Days, months: ArrayLike) -> Days:
    """The same day of another month. A month's last day stays a last day."""
    month = days.astype("datetime64[M]")
    target = month + np.asarray(months).astype("timedelta64[M]")
    last = _last_day(target)
    return np.where(days == _last_day(month), last, np.minimum(target.astype("datetime64[D]") + (days - month), last))


def years_between(start: np.datetime64, days: Days) -> Floats:
    """Whole years to the last anniversary of `start`, plus the share of the next year gone by."""
    origin = np.array([start], dtype="datetime64[D]")
    years = (days.astype("datetime64[Y]") - origin.astype("datetime64[Y]")).astype(int)
    years -= add_months(origin, 12 * years) > days
    before, after = add_months(origin, 12 * years), add_months(origin, 12 * years + 12)
    return years + (days - before) / (after - before)


def _last_day(month: Days) -> Days:
    return (month + np.timedelta64(1, "M")).astype("datetime64[D]") - np.timedelta64(1, "D")
