"""The data of joint cohorts: those that hold both supports, and follow behaviour laws of their own."""

from typing import Any, NamedTuple

import numpy as np

from bilan.alm.kernel.layout import Records, lanes, numbers

STREAMS = 3  # a switch is split by dissatisfaction into this many parts

# A group's laws. The split goes to its second part from `second_from`, at `second_slope`, and likewise to its third.
# `most_added` bounds what the corridor and inflation together add to a lapse rate.
LAWS = np.dtype(
    numbers("beta", "gamma", "rising", "falling", "lowest", "highest", "credited_weight", "cap")
    + numbers("switch_slope", "switch_from", "second_from", "second_slope", "third_from", "third_slope")
    + numbers("most_added")
    + [("lag", np.int64), ("switches_back", np.int64)]
)

# What a scenario's year gives a group's laws. `benchmark` is already times its weight.
SIGNALS = np.dtype(lanes("benchmark", "extra_lapse", "switch", "switch_back"))

JOINT_COHORT = np.dtype(
    [*numbers("multi_support", "unit_loading", "unit_policies", "last_expected_rate"), ("group", np.int64)]
)

# What a cohort opens with in one unit-linked fund, and that fund's share of each part of a switch.
# It has no share of the parts before `first_part`.
HOLDING = np.dtype([("opening", np.float64), ("destination", np.float64, (STREAMS,)), ("first_part", np.int64)])

# `arriving` is switched back to euro at the year's end, and joins the reserve once that has been credited.
# Each pass over cohorts prefetches the first few fields, so their order matters.
JOINT_STATE = np.dtype(
    lanes("reserve", "expected_rate", "rate", "guaranteed_reserve", "policies", "unit_policies", "arriving")
)
UNIT_STATE = np.dtype(lanes("value"))

# By row: the figures of the fund that all cohorts read, the year's sums, and what one step on a cohort leaves for the next.
SCRATCH = np.dtype(
    lanes("extra_rate", "unit_return", "last_unit_return")
    + lanes(
        "deaths", "lapses", "maturities", "loadings", "policies", "switches_out", "switches_back", "switched_bonuses"
    )
    + lanes("units", "grown", "regrown", "contract_rate")
    + lanes("surrender", "closure", "unit_surrender", "unit_closure")
    + lanes("switch", "second", "third", "unit_kept")
    + lanes("parts", rows=STREAMS)
)


class Joint(NamedTuple):
    """A fund's joint cohorts on one block.

    `signals` is [year, group], `holdings` and `units` are [cohort, unit-linked fund], and `held` is their sum by fund.
    Movements of units are added to the unit-linked `accounts`, by year, and `unit_values` is like a workspace's values.
    """

    laws: Records
    signals: Records
    cohorts: Records
    holdings: Records
    units: Records
    held: Records
    scratch: Records
    accounts: Records
    unit_values: Any
