"""Each bond a year on, at forward rates and forward inflation. It stays risk-neutralised: its spread pays for its defaults."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd

from bilan.alm.assets import Assets
from bilan.alm.bonds import SMALLEST_SCALE
from bilan.alm.coupons import bond_flows
from bilan.alm.ladders import Floaters
from bilan.curves.curve import Curve
from bilan.estimates import Floats, Mask

_COUPON_BOUNDS = (0.0, 0.25)  # those of the table of assets


def aged(table: pd.DataFrame, assets: Assets, curve: Curve, inflation: Curve, date: datetime.date) -> pd.DataFrame:
    """The first lines of `assets` as they stand at `date`, a year on, with the cash `received` and its interest.

    Book values include accrued interest. The amounts of what is not a bond are 0.
    """
    flows, variable, size = assets.flows, assets.variable, len(table)
    scale, later = np.maximum(flows.scale(assets.market_value, curve), SMALLEST_SCALE), flows.time > 1
    carried = flows.amount * scale[flows.line] * curve.discount(flows.time) / curve.discount(1.0)
    table = table.assign(
        market_value=flows.total(carried * later)[:size], received=flows.total(carried * ~later)[:size]
    )
    if variable is None:
        return table.assign(book_value=_amortised(assets, scale)[:size])

    index = np.where(variable.linked, 1 + inflation.spot[0], 1.0)
    real = replace(flows, amount=np.where(variable.linked[flows.line], variable.known, flows.amount))
    book = (index * _amortised(replace(assets, flows=real), scale))[:size]
    floats, running = (variable.floating > 0) & (flows.last_time() > 1), later & (variable.start <= 1)
    fixing = flows.total(running * (curve.discount(variable.start) / curve.discount(flows.time) - 1))[:size]
    coupon = (fixing * table["coupon_frequency"].to_numpy(float) + table["margin"]).clip(*_COUPON_BOUNDS)
    table = table.assign(
        coupon_rate=table["coupon_rate"].mask(floats[:size], coupon), index_ratio=table["index_ratio"] * index[:size]
    )
    held = floats[:size]
    book[held] = Floaters.of(assets, floats, curve).cost_after(1) + accrued(table, held, date)[held]
    return table.assign(book_value=book)


def accrued(table: pd.DataFrame, is_bond: Mask, date: datetime.date) -> Floats:
    return bond_flows(table, is_bond, date)[1]


def _amortised(assets: Assets, scale: Floats) -> Floats:
    """The scaled flows that are left, at the yield that gives the opening book value."""
    flows = assets.flows
    yields, _ = flows.yields(assets.book_value / scale)
    discount = np.exp(-yields[flows.line] * np.maximum(flows.time - 1, 0))
    return scale * flows.total(flows.amount * (flows.time > 1) * discount)
