"""The kernel's data.

A block is LANES scenarios projected side by side, and most fields hold one number per lane. They are fields of records,
not separate arrays, so that the compiler knows their size and that they do not overlap: it needs both to turn a loop
over lanes into vector instructions. Cohorts' states are the exception, for a reason given with `States`.
"""

from typing import Any, NamedTuple

import numpy as np

from schemas.accounts import LINES, PPB_VINTAGES
from schemas.classes import POOLS

LANES = 64
CACHE_LINE = 64  # bytes
NUMBER = np.dtype(np.float64)

SOVEREIGN, CORPORATE, EQUITY, PROPERTY, CASH = range(len(POOLS))
LADDERS = 2  # the pools before EQUITY

# A numpy record of one of the types below, and an array of them.
Record = Any
Records = Any
Lanes = Any  # an array of numbers whose last axis is the lanes, or one `row` of it


def lanes(*names: str, rows: int | None = None) -> list[tuple[Any, ...]]:
    return [(name, np.float64, (LANES,) if rows is None else (rows, LANES)) for name in names]


def numbers(*names: str) -> list[tuple[Any, ...]]:
    return [(name, np.float64) for name in names]


def allocate(shape: int | tuple[int, ...], dtype: np.dtype, **fields: Any) -> Records:
    """Zeroed records with some fields set. They start on a cache line, since a vector that straddles two is twice as slow."""
    size = int(np.prod(shape)) * dtype.itemsize
    memory = np.zeros(size + CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % CACHE_LINE
    records = memory[start : start + size].view(dtype).reshape(shape)
    for name, values in fields.items():
        records[name] = values
    return records


# Inputs that do not depend on the scenario

TERMS = np.dtype(
    [
        *numbers("capitalisation_reserve", "pre", "surplus", "last_credited_rate", "dividend_yield", "rent_yield"),
        *numbers("margin_limit", "per_policy", "on_reserves", "on_assets", "retrocessions", "tax_rate", "levy_rate"),
        *numbers("alpha", "beta", "gamma", "delta", "lowest_extra_lapse", "highest_extra_lapse"),
        *numbers("financial_share", "technical_share", "impairment_threshold", "pre_share"),
        *numbers("repo_loss_threshold", "repo_need_threshold", "repo_advance_rate", "repo_asset_limit", "repo_spread"),
        *numbers("last_extra_rate", "debit_balance", "impairment", "gains_realised"),
        ("repo_enabled", np.int64),
        ("marginal", np.int64),
        ("ppb", np.float64, (PPB_VINTAGES,)),
        *((name, np.float64, (len(POOLS),)) for name in ("value", "book", "target_mix")),
        ("longest_bond", np.int64),
        ("reinvestment_maturity", np.int64),
    ]
)

COHORT = np.dtype(
    numbers("reserve", "policies", "guaranteed_rate", "profit_share", "loading", "last_credited_rate")
    + numbers("lapse_factor", "lapse_limit", "instant_lapse")
)

# A cohort's year. The lapse rate, once shocked, is kept between `least_lapse` and `most_lapse`.
DECREMENTS = np.dtype(
    numbers("death", "policy_death", "lapse", "partial_lapse", "least_lapse", "most_lapse", "maturity")
)

# A year of the unit-linked reserves that no scenario moves out of a fund, in units worth 1 at the closing date.
UNITS = np.dtype(numbers("instant_lapses", "deaths", "lapses", "maturities", "loadings", "closing", "policies"))

# A year of a cohort of annuities. `kept` and `paid` are per unit of its opening reserve, the first before interest.
ANNUITY_YEAR = np.dtype(numbers("kept", "paid", "policies"))

TAX = np.dtype([*numbers("rate", "opening_losses", "loss_allowance", "loss_share"), ("carry_forward", np.bool_)])

# Inputs by scenario

# `weight` is the deflator, and 0 in the lanes that only fill up the last block.
MARKET = np.dtype(
    lanes("weight", "equity_growth", "property_growth", "cash_rate", "expected_rate", "inflation")
    + lanes("expense_index", "reserve_expense_index")
)

# A unit-linked fund. The growth of year 0 is that of the year before the closing date.
UNIT_MARKET = np.dtype(lanes("growth", "price"))

# A year of the floating-rate and inflation-linked bonds of one ladder, if none were sold.
VARIABLE_BONDS = np.dtype(lanes("flow", "value", "book", "floating_gain"))

# State

# What valuing a cohort needs of it at each end of a year.
YEAR_END = np.dtype(lanes("reserve", "rate", "policies"))
ANNUITY_STATE = np.dtype(lanes("reserve", "guaranteed_reserve", "opening", "final_value"))

# One year's entry in a bond ladder: the cash flow then, and the book value just after it.
RUNG = np.dtype(lanes("flow", "book"))
PRICE = np.dtype(lanes("price"))

# `held` is the share of each ladder's opening bonds that has not been sold.
FUND_STATE = np.dtype(
    lanes("value", "book", "sold", "bought", rows=len(POOLS))
    + lanes("held", rows=LADDERS)
    + lanes("ppb", rows=PPB_VINTAGES)
    + lanes("impairment", "capitalisation_reserve", "pre", "surplus", "debit_balance")
    + lanes("opening_book", "opening_value", "opening_ppb", "ending", "final_ppb", "final_gains")
    + lanes("debt", "pledged", "annuity", "coupon", "progress", "extra_rate")
)

# Sums over a fund's cohorts, within one year. Level annuities share in no profit, and are only in the last two rows.
TOTALS = np.dtype(
    lanes("opening", "policies", "deaths", "lapses", "maturities", "staying", "guaranteed_benefits")
    + lanes("guaranteed_interest", "loadings", "profit_shares")
    + lanes("staying_interest", "expected_bonus", "contractual_bonus", "target_bonus")
    + lanes("levies", "closing", "guaranteed_closing")
    + lanes("switched", "switch_bonus", "arriving", "expected_interest")
    + lanes("annuity_value", "guaranteed_annuity_value", "shared_annuity_result")
    + lanes("level_opening", "level_closing", "level_interest", "level_expenses")
)

# Outputs

ACCOUNTS = np.dtype(lanes(*LINES))

# Deflated cash flows of a cohort's year, summed over lanes: on all alive at its start, on those who live to its end,
# and on its policies.
COHORT_VALUE = np.dtype(numbers("on_opening", "on_survivors", "on_policies"))

# The same for annuities: per unit of `paid`, on the opening reserve, per policy, and on what is left at the horizon.
ANNUITY_VALUE = np.dtype(numbers("on_payments", "on_opening", "on_policy", "on_tail"))


class Annuitants(NamedTuple):
    """A fund's annuities, as cohorts whose guaranteed rate is the technical one. The first `revalued` share in profits.

    `years` is [year - 1, cohort]. `tails` is [cohort, years to maturity - 1]: the zero-coupons that match the payments
    left at the horizon, per unit of reserve then.
    """

    cohorts: Records
    years: Records
    tails: Any
    revalued: int


class Fund(NamedTuple):
    """A euro fund at the closing date. `decrements` is [year - 1, cohort]; the ladders are [ladder, year]."""

    terms: Records
    cohorts: Records
    decrements: Records
    bond_flows: Any
    bond_books: Any
    annuitants: Annuitants


class Block(NamedTuple):
    """LANES scenarios: `market` by year, zero-coupon `prices` as [year, years to maturity - 1], `units` as [year, fund]."""

    market: Records
    prices: Records
    units: Records


class States(NamedTuple):
    """A fund's cohorts, as [cohort, lane], or the rows of one. They take turns at `rate`, last year's credited rate.

    With an array for each field, a pass reads a few runs of memory from end to end, which processors fetch ahead. With a
    record for each cohort they do not, and a book that outgrows the cache would wait for it.
    """

    rate: Lanes
    reserve: Lanes
    guaranteed_reserve: Lanes
    policies: Lanes


class Workspace(NamedTuple):
    """The state of one fund on one block.

    `cohorts` are `States` or `JointStates`. `variable_bonds` is [year, ladder], or empty. Unless cohorts are valued, so
    are the values, as [year - 1, cohort], and the last two `year_ends`, as [year % 2, cohort].
    """

    fund: Records
    totals: Records
    cohorts: Any
    year_ends: Records
    ladders: Records
    variable_bonds: Records
    annuities: Records
    values: Records
    annuity_values: Records

    @classmethod
    def of(
        cls, fund: Fund, states: Any, year_ends: Records, variable_bonds: Records, value_cohorts: bool
    ) -> "Workspace":
        """What `states` and `year_ends` hold is overwritten."""
        size, years, annuities = len(fund.cohorts), len(fund.decrements), len(fund.annuitants.cohorts)
        return cls(
            allocate(1, FUND_STATE),
            allocate(years, TOTALS),
            states,
            year_ends,
            allocate(fund.bond_flows.shape, RUNG),
            variable_bonds,
            allocate(annuities, ANNUITY_STATE),
            np.zeros((years, size * value_cohorts), COHORT_VALUE),
            np.zeros((years, annuities * value_cohorts), ANNUITY_VALUE),
        )
