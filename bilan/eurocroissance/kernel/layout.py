"""The monthly kernel's data, laid out as that of `bilan.alm.kernel`: records whose fields hold one number per lane.

Profits reach every contract by the same rule, so three numbers per scenario carry all that a contract has gained: the
factor on its opening guarantee, the factor on its opening units, and the units issued per euro of premium. A cohort's
own state is then only how much of it has not surrendered.
"""

from typing import Any, NamedTuple

import numpy as np

from bilan.alm.kernel.layout import LANES, Records, allocate, lanes, numbers
from schemas.months import BALANCES, FLOWS


def _typed(kind: type, *names: str) -> list[tuple[Any, ...]]:
    return [(name, kind) for name in names]


# Inputs that do not depend on the scenario. Fees and expenses are monthly, and a switch is 0 or 1.

TERMS = np.dtype(
    numbers("bonds", "growth", "cash", "collective", "contribution", "unit_value", "minimum_unit_value")
    + numbers("in_reserve", "short_years", "clawback", "to_guarantee", "to_units", "guarantee_cover", "free_cover")
    + numbers("asset_fee", "unit_fee", "levy", "on_performance", "carry_losses_forward", "surrender_penalty")
    + numbers("collective_cap", "target_growth", "contribution_cap", "per_policy", "on_reserves", "on_assets")
    + numbers("multiplier", "growth_share", "cash_share", "rebalancing_band", "dealing_cost")
    + _typed(np.int64, "collective_months")
)

# `recent_collective` is the part of the opening collective provision that need not have been used yet.
CALENDAR = np.dtype(
    numbers("extra_lapse", "recent_collective") + _typed(np.bool_, "levies", "allocates", "recovers", "last")
)

# A year-end's zero-coupon in one month: the log of its price is `level` less `slope` times the factor.
BOND = np.dtype(numbers("level", "slope", "purchase_weight"))

# `guarantee`, `units` and `premium` are per euro of opening value. `at_term` is the value whose holders live to the term.
COHORT = np.dtype(
    numbers("reserve", "guarantee", "units", "premium", "at_term", "instant_lapse")
    + _typed(np.int64, "locked_months", "generation")
)

# The cohorts from `first` up to `end` mature in `month`.
MATURITY = np.dtype(_typed(np.int64, "month", "first", "end"))

# A cohort's year: value and policies whose holders are alive at its start and end, and monthly surrenders in gain and in loss.
DECREMENTS = np.dtype(
    numbers("opening", "closing", "opening_policies", "closing_policies")
    + numbers("gain_lapse", "loss_lapse", "gain_closure", "loss_closure")
)

# Inputs by scenario

EXPENSE_INDICES = ("expense_index", "reserve_expense_index")

# `short_rate` and `long_rate` are continuous, and discount guarantees up to `short_years` and after.
MARKET = np.dtype(lanes("weight", "factor", "growth", "cash_growth", "short_rate", "long_rate", *EXPENSE_INDICES))

# State

COHORT_STATE = np.dtype(lanes("staying", "policies"))
MATURITY_STATE = np.dtype(lanes("guarantees", "discount"))
RUNG = np.dtype(lanes("nominal"))
SET_ASIDE = np.dtype(lanes("total"))

FUND_STATE = np.dtype(
    lanes("bonds", "growth", "cash", "purchase_price", "kept", "bought", "performance", "last_cost", "expense_rate")
    + lanes("guarantees", "floor", "units", "premiums", "policies", "unit_value", "opening_unit_value")
    + lanes("guarantee_factor", "unit_factor", "issued", "opening_units")
    + lanes("levy_base", "unallocated", "collective", "set_aside", "outstanding", "contribution")
)

# Outputs

LINES = (*FLOWS, *BALANCES)
MONTH = np.dtype(lanes(*LINES))
FLOW_COUNT = len(FLOWS)

# At term, for a generation none of which had left.
HELD = np.dtype(lanes("value", "mathematical_provision"))


class Fund(NamedTuple):
    """`calendar` is by month from 0, `bonds` [month, year - 1], `nominals` [year - 1] and `decrements` [year - 1, cohort]."""

    terms: Records
    calendar: Records
    bonds: Records
    nominals: Any
    cohorts: Records
    maturities: Records
    decrements: Records


class Workspace(NamedTuple):
    fund: Records
    cohorts: Records
    maturities: Records
    ladder: Records
    set_aside: Records

    @classmethod
    def of(cls, fund: Fund) -> "Workspace":
        smooths = fund.terms[0]["collective_cap"] > 0 or fund.terms[0]["collective"] > 0
        return cls(
            allocate(1, FUND_STATE),
            allocate(len(fund.cohorts), COHORT_STATE),
            allocate(len(fund.maturities), MATURITY_STATE),
            allocate(len(fund.nominals), RUNG),
            allocate(len(fund.calendar) if smooths else 0, SET_ASIDE),
        )


class Output(NamedTuple):
    """`months` has a record per month, or just one to work in, and `lines` is the same memory as [month, line, lane].

    `years` is [year, line, lane]: deflated flows, then year-end balances. `values` is as `Projector.project` returns it,
    and has no cohort unless they are valued.
    """

    months: Records
    lines: Any
    years: Any
    held: Records
    values: Any

    @classmethod
    def of(cls, fund: Fund, horizon: int, by_month: bool, value_cohorts: bool) -> "Output":
        months = allocate(len(fund.calendar) if by_month else 1, MONTH)
        return cls(
            months,
            months.view(np.float64).reshape(len(months), -1, LANES),
            allocate(horizon + 1, MONTH).view(np.float64).reshape(horizon + 1, -1, LANES),
            allocate(int(fund.cohorts["generation"].max()) + 1, HELD),
            np.zeros((2, len(fund.cohorts) * value_cohorts, horizon + 1)),
        )
