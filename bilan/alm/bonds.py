"""Fixed-rate bonds: their flows on real dates, their yields, and the yearly ladders that the projection holds."""

import datetime
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from bilan.alm.calendar import Days, add_months, years_between
from bilan.curves.curve import Curve
from bilan.estimates import Floats, Integers, Mask, ratio

_FLOWS_AT_ONCE = 4096  # bounds the [year, flow] arrays
SMALLEST_SCALE = 1e-12  # a worthless bond still needs a yield, to write its book value off along


@dataclass(frozen=True)
class Flows:
    """The contractual flows of a table of `lines` assets: the line of each, its time in years, and its amount."""

    lines: int
    line: Integers
    time: Floats
    amount: Floats

    def total(self, values: Floats) -> Floats:
        """Sum something of each flow by line."""
        return np.bincount(self.line, values, minlength=self.lines).astype(float)

    def value(self, curve: Curve) -> Floats:
        return self.total(self.amount * curve.discount(self.time))

    def scale(self, prices: Floats, curve: Curve) -> Floats:
        """What risk-neutralises each line: its flows times this are worth its price on the curve."""
        return ratio(prices, self.value(curve))

    def value_at(self, yields: Floats) -> Floats:
        return self.total(self.amount * np.exp(-yields[self.line] * self.time))

    def of(self, lines: Mask) -> "Flows":
        kept = lines[self.line]
        return Flows(self.lines, self.line[kept], self.time[kept], self.amount[kept])

    def last_time(self) -> Floats:
        last = np.zeros(self.lines)
        np.maximum.at(last, self.line, self.time)
        return last

    def yields(self, prices: Floats) -> tuple[Floats, Floats]:
        """The continuous yield at which each line is worth its price, and its Macaulay duration at that yield."""
        last, yields = self.last_time(), np.zeros(self.lines)
        live = last > 0
        log_prices = np.log(np.where(live, np.maximum(prices, np.finfo(float).tiny), 1.0))
        for _ in range(100):
            # Newton's method on the log of the price, which is convex and nearly linear. Shifting the exponents keeps
            # the huge yields of bonds that are days from maturity from overflowing.
            exponents = -yields[self.line] * self.time
            shift = np.full(self.lines, -np.inf)
            np.maximum.at(shift, self.line, exponents)
            values = self.amount * np.exp(exponents - shift[self.line])
            value = self.total(values)
            duration = ratio(self.total(values * self.time), value)
            gap = np.where(live, np.log(np.where(live, value, 1.0)) + shift - log_prices, 0.0)
            yields += ratio(gap, duration)
            if np.abs(gap).max(initial=0.0) < 1e-13:
                break
        return yields, duration

    def modified_duration(self, prices: Floats) -> Floats:
        """At each line's own yield. Within a year of maturity that yield is erratic, and is left out."""
        yields, duration = self.yields(prices)
        return duration * np.exp(-np.where(self.last_time() > 1, yields, 0.0))


def schedule(
    date: datetime.date, maturity: Days, nominal: Floats, coupon_rate: Floats, frequency: Integers
) -> tuple[Flows, Floats]:
    """The flows still due after `date`, counted back from maturity, and each bond's accrued interest."""
    today, step = np.datetime64(date, "D"), 12 // frequency
    months = (maturity.astype("datetime64[M]") - today.astype("datetime64[M]")).astype(int)
    count = months // step + 1
    count -= add_months(maturity, -step * (count - 1)) <= today
    line = np.repeat(np.arange(maturity.size), count)
    periods_back = np.arange(line.size) - np.repeat(np.cumsum(count) - count, count)
    coupon = nominal * coupon_rate / frequency
    amount = coupon[line] + nominal[line] * (periods_back == 0)
    time = years_between(today, add_months(maturity[line], -step[line] * periods_back))
    previous, following = add_months(maturity, -step * count), add_months(maturity, -step * (count - 1))
    paid = amount != 0
    flows = Flows(maturity.size, line[paid], time[paid], amount[paid])
    return flows, coupon * ((today - previous) / (following - previous))


def ladder(flows: Flows, market_value: Floats, book_value: Floats, curve: Curve, length: int) -> tuple[Floats, Floats]:
    """Cash flow and book value at each year-end, summed over bonds. `book_value` includes accrued interest.

    Each bond is risk-neutralised: its flows are scaled to be worth its market value on the curve. A flow due before the
    first year-end is carried to it at the forward rate. A later one is split between two year-ends so as to keep its
    amount and its present value. Book values follow the yield at which the scaled flows are worth the opening one.
    """
    scale = flows.scale(market_value, curve)
    year = np.floor(flows.time).astype(int)
    fraction = flows.time - year
    forward = np.log(curve.discount(year) / curve.discount(year + 1))
    deferred = np.where(year == 0, 1.0, fraction * exprel(-forward * fraction) / exprel(-forward))
    carry = np.where(year == 0, curve.discount(flows.time) / curve.discount(1.0), 1.0)
    amount = flows.amount * scale[flows.line] * carry
    cash = np.bincount(year, amount * (1 - deferred), length) + np.bincount(year + 1, amount * deferred, length)

    scale = np.maximum(scale, SMALLEST_SCALE)
    yields, _ = flows.yields(book_value / scale)
    books = np.zeros(length)
    amount, rate = flows.amount * scale[flows.line], yields[flows.line]
    ends = np.arange(1, year.max(initial=0) + 1)[:, None]
    for start in range(0, year.size, _FLOWS_AT_ONCE):
        part = slice(start, start + _FLOWS_AT_ONCE)
        unpaid = np.where(year[part] == ends, deferred[part], year[part] > ends)
        discount = np.exp(-rate[part] * np.where(year[part] >= ends, flows.time[part] - ends, 0.0))
        books[1 : ends.size + 1] += (amount[part] * unpaid * discount).sum(axis=1)
    return cash[:length].astype(float), books
