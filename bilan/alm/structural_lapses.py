"""Structural lapse rates, from their table to each contract's years."""

import numpy as np
import pandas as pd

from bilan.estimates import Floats, Integers


def structural_paths(points: pd.DataFrame, table: pd.DataFrame, horizon: int) -> tuple[Floats, Integers]:
    """The distinct sequences of total, then partial, lapse rates, and which one each contract follows."""
    table = table.sort_values("seniority")
    completed, contract = np.unique(np.floor(points["seniority"].to_numpy(float)), return_inverse=True)
    rows = np.searchsorted(table["seniority"].to_numpy(), completed[:, None] + np.arange(horizon), side="right") - 1
    rates = np.concatenate([table[name].to_numpy(float)[rows] for name in ("rate", "partial_rate")], axis=1)
    paths, path = np.unique(rates, axis=0, return_inverse=True)
    return paths, path[contract]
