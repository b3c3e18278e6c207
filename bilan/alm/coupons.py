"""The flows of bonds of every coupon type: fixed, floating, and linked to inflation."""

import datetime
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bilan.alm.bonds import Flows, schedule
from bilan.curves.curve import Curve
from bilan.estimates import Floats, Mask


@dataclass(frozen=True)
class VariableCoupons:
    """What the flows of a table of assets are made of, where some depend on the market.

    By flow: the `known` amount, in today's money for linked bonds, and the `notional` that earns the risk-free rate from
    `start`. By line: the `floating` nominal, the `accrued` interest, and whether it is `linked` to inflation.
    """

    known: Floats
    notional: Floats
    start: Floats
    floating: Floats
    accrued: Floats
    linked: Mask

    def extended(self, flows: Flows) -> "VariableCoupons":
        """To a table that goes on with fixed flows, on further lines."""
        notional, start = (np.pad(each, (0, flows.line.size - each.size)) for each in (self.notional, self.start))
        floating, accrued = (np.pad(each, (0, flows.lines - each.size)) for each in (self.floating, self.accrued))
        linked = np.pad(self.linked, (0, flows.lines - self.linked.size))
        return VariableCoupons(flows.amount, notional, start, floating, accrued, linked)

    def expected(self, flows: Flows, curve: Curve, inflation: Curve | None) -> Flows:
        """The flows at forward rates and forward inflation, whose present value is that of the bonds."""
        amount = self.known + self.notional * (curve.discount(self.start) / curve.discount(flows.time) - 1)
        if self.linked.any():
            if inflation is None:
                raise ValueError("inflation-linked bonds need an inflation curve")
            amount = np.where(self.linked[flows.line], amount / inflation.discount(flows.time), amount)
        return Flows(flows.lines, flows.line, flows.time, amount)


def bond_flows(table: pd.DataFrame, is_bond: Mask, date: datetime.date) -> tuple[Flows, Floats, VariableCoupons | None]:
    """The known flows and the accrued interest of a valid table's lines."""
    bonds, rows = table[is_bond], np.flatnonzero(is_bond)
    floats, linked = ((bonds["coupon_type"] == kind).to_numpy(bool) for kind in ("floating", "inflation"))
    nominal = bonds["nominal"].to_numpy(float) * np.where(linked, bonds["index_ratio"].to_numpy(float), 1.0)
    coupon, frequency = bonds["coupon_rate"].to_numpy(float), bonds["coupon_frequency"].to_numpy(np.int64)
    maturity = bonds["maturity"].to_numpy().astype("datetime64[D]")
    # A coupon of 100% keeps every date of a floater, whatever it pays then.
    flows, accrued = schedule(date, maturity, nominal, np.where(floats, 1.0, coupon), frequency)

    def by_line(values: Floats) -> Floats:
        return np.bincount(rows, values, len(table)).astype(float)

    line, accrued = flows.line, by_line(accrued * np.where(floats, coupon, 1.0))
    if not (floats | linked).any():
        return Flows(len(table), rows[line], flows.time, flows.amount), accrued, None
    # A bond's flows run back from its maturity, so its last one ends the running period.
    redeems, is_fixed = np.diff(line, prepend=-1) != 0, np.diff(line, append=-1) != 0
    rate = np.where(is_fixed, coupon[line], bonds["margin"].to_numpy(float)[line])
    known = np.where(floats[line], nominal[line] * (rate / frequency[line] + redeems), flows.amount)
    notional = nominal[line] * (floats[line] & ~is_fixed)
    start = np.where(is_fixed, 0.0, np.roll(flows.time, -1))
    variable = VariableCoupons(known, notional, start, by_line(nominal * floats), accrued, by_line(1.0 * linked) > 0)
    return Flows(len(table), rows[line], flows.time, known), accrued, variable
