"""The table of annuities a year on.

A couple may by then have lost either life, so a row with a reversion becomes three: the couple, the annuitant alone, and
the spouse alone. Together they pay just what the row would have.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from bilan.alm.annuities import Annuities, Plan, spouse_is_female
from bilan.curves.curve import Curve
from bilan.estimates import Floats, ratio

_AMOUNTS = ["policies", "annuity", "reserve"]
_NO_SPOUSE = {"reversion": 0.0, "spouse_sex": None, "spouse_age": np.nan}


def aged(table: pd.DataFrame, annuities: Annuities, curve: Curve, revaluation: Floats) -> pd.DataFrame:
    """`annuities` were built from `table`. `revaluation` is what the year multiplied each row's payments by."""
    plan, lives = Plan.of(annuities, curve), annuities.rows[["cohort", "life", "spouse"]]
    rows = table.reset_index(drop=True).join(lives)
    rows = rows.assign(
        age=rows["age"] + 1,
        spouse_age=(rows["spouse_age"] + 1).where(rows["reversion"] > 0),
        deferral=np.maximum(rows["deferral"] - 1, 0),
        annuity=rows["annuity"] * revaluation,
        reserve=rows["reserve"] * plan.reserves[plan.shape, 1] * revaluation,
    )
    rows = _survivors(rows, 1 - annuities.death_rates[:, 0])
    if len(rows):
        # Each row's reserve goes to its survivors pro rata to their payments' value, which keeps its margin.
        later = Plan.of(replace(annuities, rows=rows, death_rates=annuities.death_rates[:, 1:]), curve)
        values = rows["annuity"] * later.values[later.shape]
        rows["reserve"] *= ratio(values, values.groupby(level=0).transform("sum"))
        rows["annuity"] *= rows["reserve"] > 0
    # Those left alone this year join those of earlier years.
    terms = [name for name in table.columns if name not in _AMOUNTS]
    return rows.groupby(terms, dropna=False, sort=False, as_index=False)[_AMOUNTS].sum()


def _survivors(rows: pd.DataFrame, survival: Floats) -> pd.DataFrame:
    """Each keeps the index, and so far the whole reserve, of the row that it comes from."""
    own, spouse = survival[rows["life"]], np.where(rows["reversion"] > 0, survival[rows["spouse"]], 1.0)
    alone = rows.assign(id=rows["id"] + " (annuitant alone)", **_NO_SPOUSE)
    widowed = rows.assign(
        id=rows["id"] + " (spouse alone)",
        sex=np.where(spouse_is_female(rows), "F", "M"),
        age=rows["spouse_age"],
        life=rows["spouse"],
        annuity=rows["annuity"] * rows["reversion"],
        **_NO_SPOUSE,
    )
    states = (
        (rows, own * spouse),
        (alone, own * (1 - spouse)),
        (widowed, (1 - own) * spouse * (rows["reversion"] > 0)),
    )
    table = pd.concat(
        [each.assign(policies=each["policies"] * chance, annuity=each["annuity"] * chance) for each, chance in states]
    )
    return table[table["policies"] > 0].sort_index(kind="stable")
