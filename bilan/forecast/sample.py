"""Series side by side over the same periods. A period is a whole number: the year times the periods a year, plus its own."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bilan.estimates import Floats
from schemas.forecast import NET_INFLOW


def period_label(period: int, per_year: int) -> str:
    year, within = divmod(period, per_year)
    return f"{year}Q{within + 1}" if per_year == 4 else f"{year}-{within + 1:02}"


def period_number(label: str) -> int:
    return int(label[:4]) * (4 if "Q" in label else 12) + int(label[5:]) - 1


@dataclass(frozen=True)
class Sample:
    """`values` is [period from `first`, series]. The net inflow is `values @ weights`, and its series come first."""

    names: tuple[str, ...]
    weights: Floats
    per_year: int
    first: int
    values: Floats

    def __len__(self) -> int:
        return len(self.values)

    @property
    def net_inflow(self) -> Floats:
        return self.values @ self.weights

    def label(self, row: int) -> str:
        return period_label(self.first + row, self.per_year)

    def head(self, rows: int) -> "Sample":
        return replace(self, values=self.values[:rows])

    def followed_by(self, rows: Floats) -> "Sample":
        return replace(self, values=np.concatenate([self.values, rows]))

    def reported(self) -> dict[str, Floats]:
        """The weights of each series that results show: the net inflow, then those of the system."""
        return {NET_INFLOW: self.weights} | dict(zip(self.names, np.eye(len(self.names)), strict=True))

    def table(self) -> pd.DataFrame:
        rows = [
            (name, self.label(row), value)
            for name, weights in self.reported().items()
            for row, value in enumerate(self.values @ weights)
        ]
        return pd.DataFrame(rows, columns=["series", "period", "value"])
