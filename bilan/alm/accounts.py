"""The projected accounts, scenario by scenario, and their summary by year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bilan.estimates import Floats, Integers
from schemas.accounts import LINES, RATES

QUANTILES = {"q005": 0.005, "q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95, "q995": 0.995}
_ROW = {name: row for row, name in enumerate(LINES)}


@dataclass(frozen=True)
class Accounts:
    """`values` is [portfolio, year, line, scenario]. The portfolios are the euro funds, then unit-linked business."""

    portfolios: tuple[str, ...]
    values: Floats
    deflator: Floats
    batch: Integers

    def line(self, *names: str) -> Floats:
        """The sum of some lines, as [portfolio, year, scenario]."""
        return self.values[:, :, [_ROW[name] for name in names]].sum(axis=2)

    def by_support(self, *names: str) -> dict[str, Floats]:
        """The sum of some lines as [year, scenario], for the euro funds together and for unit-linked business."""
        values = self.line(*names)
        return {"euro": values[:-1].sum(axis=0), "unit_linked": values[-1]}

    def summary(self) -> pd.DataFrame:
        """Mean and quantiles over scenarios, by `portfolio`, `year` and `line`. The `total` portfolio has no rates."""
        amounts = [_ROW[name] for name in LINES if name not in RATES]
        tables = [
            summarise(values, "line", list(LINES)).assign(portfolio=name)
            for name, values in zip(self.portfolios, self.values, strict=True)
        ]
        total = summarise(self.values.sum(axis=0)[:, amounts], "line", [name for name in LINES if name not in RATES])
        table = pd.concat([*tables, total.assign(portfolio="total")], ignore_index=True)
        return table[["portfolio", *table.columns[:-1]]]


def summarise(values: Floats, column: str, names: list[str], first_year: int = 0) -> pd.DataFrame:
    """Mean and quantiles of [year, name, scenario], with a row per year and name."""
    years, _, count = values.shape
    rows = np.sort(values.reshape(-1, count), axis=1)
    table = {
        "year": np.repeat(np.arange(years) + first_year, len(names)),
        column: names * years,
        "mean": rows.mean(axis=1),
    }
    for name, level in QUANTILES.items():
        below, weight = divmod(level * (count - 1), 1)
        low, high = rows[:, int(below)], rows[:, min(int(below) + 1, count - 1)]
        table[name] = low + weight * (high - low)
    return pd.DataFrame(table)
