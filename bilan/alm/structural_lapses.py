"""Structural lapse rates, from their table to each contract's years."""

import numpy as np
import pandas as pd

from bilan.estimates import Floats, Integers

_AGES = 1000  # above any age, so that seniority and age make one sortable number


def structural_paths(points: pd.DataFrame, table: pd.DataFrame, horizon: int) -> tuple[Floats, Integers]:
    """The distinct sequences of total, then partial, lapse rates, and which one each contract follows."""
    starts, contract = starting_points(points, table)
    rates, years = np.empty((len(starts), 2 * horizon)), np.arange(horizon)
    for product, own in starts.groupby("product"):
        rows = product_rows(table, str(product))
        found, _ = row_numbers(rows, own[["seniority"]].to_numpy() + years, own[["age"]].to_numpy() + years)
        rates[own.index] = np.concatenate(
            [rows[name].to_numpy(float)[found] for name in ("rate", "partial_rate")], axis=1
        )
    paths, path = np.unique(rates, axis=0, return_inverse=True)
    return paths, path[contract]


def starting_points(points: pd.DataFrame, table: pd.DataFrame) -> tuple[pd.DataFrame, Integers]:
    """The distinct products and completed seniorities and ages, as far as the table reads them, and each contract's."""
    keys = pd.DataFrame(
        {
            "product": points["product"].where(points["product"].isin(table["product"].unique()), ""),
            "seniority": np.floor(points["seniority"]),
            "age": np.floor(points["age"]) if table["age"].any() else 0.0,
        }
    )
    contract = keys.groupby(list(keys), dropna=False).ngroup().to_numpy()
    return keys.iloc[np.unique(contract, return_index=True)[1]].reset_index(drop=True), contract


def product_rows(table: pd.DataFrame, product: str) -> pd.DataFrame:
    return table[table["product"] == product].sort_values(["seniority", "age"])


def row_numbers(rows: pd.DataFrame, seniority: Floats, age: Floats) -> tuple[Integers, Floats]:
    """The last seniority reached, and within it the last age reached, or else its first. With it, that row's age."""
    steps, ages = rows["seniority"].to_numpy(float), rows["age"].to_numpy(float)
    step = steps[np.maximum(np.searchsorted(steps, seniority, side="right") - 1, 0)]
    found = np.searchsorted(steps * _AGES + ages, step * _AGES + age, side="right") - 1
    found = np.maximum(found, np.searchsorted(steps, step))
    return found, ages[found]
