"""The table of contracts a year on, and the new ones that planned premiums buy."""

import numpy as np
import pandas as pd

from bilan.alm.year_end import Contracts
from bilan.estimates import Floats, ratio
from schemas.outlook import NewBusiness
from schemas.problems import ClosingError

_RESERVES = ["euro_reserve", "unit_linked_reserve"]
# What each term of a new contract is averaged by: a row with no euro reserve says nothing of euro terms.
_WEIGHTS = {
    **dict.fromkeys(("age", "seniority"), "size"),
    **dict.fromkeys(("profit_share", "euro_loading"), "euro_reserve"),
    "unit_linked_loading": "unit_linked_reserve",
}
_SHORTEST_TERM = 0.001  # that the table allows
_DIGITS = 12  # contracts whose rates or shares agree this far still make one cohort


def aged(points: pd.DataFrame, after: Contracts, unit_funds: list[str], expected_rate: float) -> pd.DataFrame:
    """Each row keeps its id. `expected_rate` is the one that holds for a row that states none."""
    units = after.unit_linked_reserve.sum(axis=1)
    own_expectation = np.abs(after.expected_rate - expected_rate) > 10.0**-_DIGITS
    table = points.assign(
        age=points["age"] + 1,
        seniority=points["seniority"] + 1,
        term=(points["term"] - 1).clip(lower=_SHORTEST_TERM),
        policies=after.euro_policies + after.unit_linked_policies,
        unit_linked_policies=after.unit_linked_policies,
        euro_reserve=after.euro_reserve,
        unit_linked_reserve=units,
        last_credited_rate=after.credited_rate.round(_DIGITS),
        last_expected_rate=np.where(own_expectation, after.expected_rate.round(_DIGITS), np.nan),
    )
    if len(unit_funds) > 1:
        shares = ratio(after.unit_linked_reserve, units[:, None])
        allocations = [_allocation(unit_funds, row) for row in shares]
        table["unit_linked_funds"] = np.where(units > 0, allocations, points["unit_linked_funds"])
    # The table may not be empty, although only annuities may be left.
    return table[in_force(table)] if in_force(table).any() else table.head(1).assign(term=np.nan)


def in_force(points: pd.DataFrame) -> pd.Series:
    return points[_RESERVES].sum(axis=1) > 0


def _allocation(funds: list[str], shares: Floats) -> str:
    return " ".join(f"{fund}={share:.{_DIGITS}g}" for fund, share in zip(funds, shares, strict=True) if share > 0)


def new_contracts(
    points: pd.DataFrame, plan: NewBusiness, euro: float, unit_linked: float, label: str
) -> list[pd.DataFrame]:
    """One row for each fund and sex, pro rata to the book's reserves, on its mean terms and with its largest row's laws."""
    if euro + unit_linked == 0:
        return []
    if not (points["euro_reserve"] if euro else in_force(points)).any():
        kind = "euro" if euro else "savings"
        raise ClosingError(f"No {kind} contract is left for the premiums of {label} to take their terms from.")
    book, rows = points.assign(size=points[_RESERVES].sum(axis=1)), []
    for (fund, sex), group in book[book["size"] > 0].groupby(["fund", "sex"]):
        means = {name: _mean(group, name, weight) for name, weight in _WEIGHTS.items()}
        in_euro = euro * ratio(group["euro_reserve"].sum(), book["euro_reserve"].sum())
        in_units = unit_linked * group["size"].sum() / book["size"].sum()
        largest = group.nlargest(1, "size").drop(columns="size")
        row = largest.assign(**means).assign(
            id=f"new {label} {fund} {sex}",
            age=max(means["age"] - means["seniority"], 0.0) if plan.age is None else plan.age,
            seniority=0.0,
            term=largest["term"] + largest["seniority"],
            policies=(in_euro + in_units) * group["policies"].sum() / group["size"].sum(),
            euro_reserve=in_euro,
            unit_linked_reserve=in_units,
            guaranteed_rate=plan.guaranteed_rate,
            unit_linked_funds="",
            **dict.fromkeys(("unit_linked_policies", "last_credited_rate", "last_expected_rate"), np.nan),
        )
        rows += [row] * bool(in_euro + in_units)
    return rows


def _mean(rows: pd.DataFrame, name: str, weight: str) -> float:
    return float(np.average(rows[name], weights=rows[weight if rows[weight].any() else "size"]))
