"""The kernel's data.

A block is LANES scenarios projected side by side, and most fields hold one number per lane. They are fields of records,
not separate arrays, so that the compiler knows their size and that they do not overlap: it needs both to turn a loop
over lanes into vector instructions.
"""

from typing import Any, NamedTuple

import numpy as np

from schemas.accounts import LINES, PPB_VINTAGES
from schemas.classes import POOLS

LANES = 64
_CACHE_LINE = 64  # bytes

SOVEREIGN, CORPORATE, EQUITY, PROPERTY, CASH = range(len(POOLS))
LADDERS = 2  # the pools before EQUITY

# A numpy record of one of the types below, and an array of them.
Record = Any
Records = Any


def _lanes(*names: str, rows: int | None = None) -> list[tuple[Any, ...]]:
    return [(name, np.float64, (LANES,) if rows is None else (rows, LANES)) for name in names]


def _numbers(*names: str) -> list[tuple[Any, ...]]:
    return [(name, np.float64) for name in names]


def allocate(shape: int | tuple[int, ...], dtype: np.dtype, **fields: Any) -> Records:
    """Zeroed records with some fields set. They start on a cache line, since a vector that straddles two is twice as slow."""
    size = int(np.prod(shape)) * dtype.itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    records = memory[start : start + size].view(dtype).reshape(shape)
    for name, values in fields.items():
        records[name] = values
    return records


# Inputs that do not depend on the scenario

TERMS = np.dtype(
    [
        *_numbers("capitalisation_reserve", "pre", "surplus", "last_credited_rate", "dividend_yield", "rent_yield"),
        *_numbers("margin_limit", "per_policy", "on_reserves", "on_assets", "retrocessions", "tax_rate", "levy_rate"),
        *_numbers("alpha", "beta", "gamma", "delta", "lowest_extra_lapse", "highest_extra_lapse"),
        *_numbers("financial_share", "technical_share", "impairment_threshold", "pre_share"),
        *_numbers("repo_loss_threshold", "repo_need_threshold", "repo_advance_rate", "repo_asset_limit", "repo_spread"),
        ("repo_enabled", np.int64),
        ("ppb", np.float64, (PPB_VINTAGES,)),
        *((name, np.float64, (len(POOLS),)) for name in ("value", "book", "target_mix")),
        ("longest_bond", np.int64),
        ("reinvestment_maturity", np.int64),
    ]
)

COHORT = np.dtype(
    _numbers("reserve", "policies", "guaranteed_rate", "profit_share", "loading")
    + _numbers("lapse_factor", "lapse_limit", "instant_lapse")
)

# A cohort's year. The lapse rate, once shocked, is kept between `least_lapse` and `most_lapse`.
DECREMENTS = np.dtype(
    _numbers("death", "policy_death", "lapse", "partial_lapse", "least_lapse", "most_lapse", "maturity")
)

# A year of the unit-linked book, in units worth 1 at the closing date.
UNITS = np.dtype(
    _numbers("instant_lapses", "opening", "deaths", "lapses", "maturities", "loadings", "closing", "policies")
)

TAX = np.dtype([*_numbers("rate", "opening_losses", "loss_allowance", "loss_share"), ("carry_forward", np.bool_)])

# Inputs by scenario

# `weight` is the deflator, and 0 in the lanes that only fill up the last block.
MARKET = np.dtype(
    _lanes("weight", "equity_growth", "property_growth", "cash_rate", "expected_rate", "expense_index", "unit_price")
)

# State

COHORT_STATE = np.dtype(_lanes("reserve", "guaranteed_reserve", "policies", "rate"))

# One year's entry in a bond ladder: the cash flow then, and the book value just after it.
RUNG = np.dtype(_lanes("flow", "book"))
PRICE = np.dtype(_lanes("price"))

FUND_STATE = np.dtype(
    _lanes("value", "book", "sold", "bought", rows=len(POOLS))
    + _lanes("ppb", rows=PPB_VINTAGES)
    + _lanes("impairment", "capitalisation_reserve", "pre", "surplus", "debit_balance", "last_expected_rate")
    + _lanes("opening_book", "opening_value", "opening_ppb", "ending", "final_ppb", "final_gains")
    + _lanes("debt", "pledged", "annuity", "coupon", "progress", "extra_rate")
)

# Sums over a fund's cohorts, within one year.
TOTALS = np.dtype(
    _lanes("opening", "policies", "deaths", "lapses", "maturities", "staying", "guaranteed_benefits")
    + _lanes("guaranteed_interest", "loadings", "profit_shares")
    + _lanes("staying_interest", "expected_bonus", "contractual_bonus", "target_bonus")
    + _lanes("levies", "closing", "guaranteed_closing")
)

# Outputs

ACCOUNTS = np.dtype(_lanes(*LINES))

# Deflated cash flows of a cohort's year, summed over lanes: on all alive at its start, on those who live to its end,
# and on its policies.
COHORT_VALUE = np.dtype(_numbers("on_opening", "on_survivors", "on_policies"))


class Fund(NamedTuple):
    """A euro fund at the closing date. `decrements` is [year - 1, cohort]; the ladders are [ladder, year]."""

    terms: Records
    cohorts: Records
    decrements: Records
    bond_flows: Any
    bond_books: Any


class Block(NamedTuple):
    """LANES scenarios: `market` by year, and zero-coupon `prices` as [year, years to maturity - 1]."""

    market: Records
    prices: Records


class Workspace(NamedTuple):
    """The state of one fund on one block. `before` is empty unless cohorts are valued."""

    fund: Records
    totals: Records
    cohorts: Records
    before: Records
    ladders: Records

    @classmethod
    def of(cls, fund: Fund, value_cohorts: bool) -> "Workspace":
        size = len(fund.cohorts)
        return cls(
            allocate(1, FUND_STATE),
            allocate(len(fund.decrements), TOTALS),
            allocate(size, COHORT_STATE),
            allocate(size if value_cohorts else 0, COHORT_STATE),
            allocate(fund.bond_flows.shape, RUNG),
        )
