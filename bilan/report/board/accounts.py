"""A run's yearly accounts, as the fan charts read them."""

from dataclasses import dataclass

import pandas as pd

from bilan.report.board.charts import Axis
from bilan.report.board.stored import StoredRun
from bilan.report.board.words import Text, Words
from schemas.classes import UNIT_LINKED

YEAR = Axis(Text("Year of the projection", "Année de projection"), "year")
TOTAL = "total"
MOST_FUNDS = 4
MATERIAL = 0.15  # of a fund's opening reserves. Under it, the PPB falls on few contracts and rates mean little


@dataclass(frozen=True)
class Accounts:
    """`euro_funds` are those that hold savings, the largest first."""

    table: pd.DataFrame
    euro_funds: list[str]

    @classmethod
    def of(cls, run: StoredRun) -> "Accounts | None":
        if (table := run.table("accounts")) is None:
            return None
        opening = table[(table["line"] == "reserves") & (table["year"] == 0) & (table["mean"] > 0)]
        others = (TOTAL, UNIT_LINKED, *(run.setting("eurocroissance") or ()))
        names = opening.sort_values("mean", ascending=False)["portfolio"]
        return cls(table, [name for name in names if name not in others])

    def line(self, portfolio: str, line: str) -> pd.DataFrame:
        """Without the last year, in which everything is paid out, nor the outermost quantiles."""
        rows = self.table[(self.table["portfolio"] == portfolio) & (self.table["line"] == line)]
        rows = rows[rows["year"] < max(2, self.table["year"].max())]
        return rows.drop(columns=["q005", "q995"]).sort_values("year")

    def rates(self, fund: str, line: str) -> pd.DataFrame:
        """For the years in which the fund keeps a material part of its reserves."""
        reserves, rows = self.line(fund, "reserves"), self.line(fund, line)
        last = reserves["year"][reserves["mean"] >= MATERIAL * reserves["mean"].iloc[0]].max()
        return rows[rows["year"].between(1, last)]

    def title(self, what: Text, fund: str) -> Words:
        named = Text("{what}: {fund}", "{what} : {fund}").fill(what=what, fund=fund)
        return named if len(self.euro_funds) > 1 else what
