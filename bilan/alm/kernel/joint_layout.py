"""The data of joint cohorts: those that hold both supports, and follow behaviour laws of their own."""

from typing import Any, NamedTuple

import numpy as np

from bilan.alm.kernel.layout import YEAR_END, Lanes, Records, lanes, numbers

STREAMS = 3  # a switch is split by dissatisfaction into this many parts

# A group's laws. The split goes to its second part from `second_from`, at `second_slope`, and likewise to its third.
# `most_added` bounds what the corridor and inflation together add to a lapse rate.
LAWS = np.dtype(
    numbers("beta", "gamma", "rising", "falling", "lowest", "highest", "credited_weight", "cap")
    + numbers("switch_slope", "switch_from", "second_from", "second_slope", "third_from", "third_slope")
    + numbers("most_added")
    + [("lag", np.int64), ("switches_back", np.int64)]
)

# What a scenario's year gives a group's laws. `benchmark` is already times its weight. The kernel sets `switch_intercept`:
# it is `switch`, with the regression's term in the return on units.
SIGNALS = np.dtype(lanes("benchmark", "extra_lapse", "switch", "switch_back", "switch_intercept"))

JOINT_COHORT = np.dtype(
    [*numbers("multi_support", "unit_loading", "unit_policies", "last_expected_rate"), ("group", np.int64)]
)

# What a cohort opens with in one unit-linked fund, and that fund's share of each part of a switch.
# It has no share of the parts before `first_part`.
HOLDING = np.dtype([("opening", np.float64), ("destination", np.float64, (STREAMS,)), ("first_part", np.int64)])

# Its own fields come first, or numba would warn that it takes this type for a kind of `YEAR_END`.
JOINT_YEAR_END = np.dtype(lanes("units", "unit_policies", "arriving") + YEAR_END.descr)

# By row: a figure of the fund that all cohorts read, the year's sums on units and on switches, and what one step on a
# cohort leaves for the next.
SCRATCH = np.dtype(
    lanes("extra_rate")
    + lanes("deaths", "lapses", "maturities", "loadings", "policies")
    + lanes("switches_out", "switches_back", "shadow_grown", "shadow_switches")
    + lanes("grown", "contract_rate", "surrender", "unit_surrender", "unit_kept")
    + lanes("parts", rows=STREAMS)
)


class JointStates(NamedTuple):
    """As `States`, with `units` as [cohort, unit-linked fund, lane], in money.

    `arriving` is switched back to euro at the year's end, and joins the reserve once that has been credited.
    """

    rate: Lanes
    reserve: Lanes
    guaranteed_reserve: Lanes
    policies: Lanes
    expected_rate: Lanes
    unit_policies: Lanes
    arriving: Lanes
    units: Lanes


class Joint(NamedTuple):
    """A fund's joint cohorts on one block.

    `signals` is [year, group], `holdings` is [cohort, unit-linked fund], and `held` is all cohorts' units, as [fund, lane].
    Movements of units are added to the unit-linked `accounts`, by year, and `unit_values` is like a workspace's values.
    """

    laws: Records
    signals: Records
    cohorts: Records
    holdings: Records
    held: Lanes
    scratch: Records
    accounts: Records
    unit_values: Any
