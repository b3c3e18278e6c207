"""A fund's contracts, as cohorts of the book."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bilan.alm.book import Book
from bilan.estimates import Floats, Integers, ratio
from bilan.eurocroissance.jumps import MONTHS
from bilan.eurocroissance.provisions import in_months


def contract_terms(points: pd.DataFrame) -> pd.DataFrame:
    """Of contracts that have a value: months to run and months gone, and guarantee and premium per euro of that value."""
    premium = (points["premium"] / points["euro_reserve"]).fillna(1.0)
    return pd.DataFrame(
        {
            "months_left": in_months(points["term"]),
            "months_gone": np.round(MONTHS * points["seniority"]),
            "guarantee_ratio": premium * points["guarantee_level"],
            "premium_ratio": premium,
        }
    )


def split(book: Book, points: pd.DataFrame, funds: Iterable[str]) -> Book:
    """The book, with the cohorts of these funds split by `contract_terms`. In any other cohort those are 0."""
    points = points.reset_index(drop=True)
    own = points["fund"].isin(list(funds)) & (points["euro_reserve"] > 0)
    keys = contract_terms(points[own]).reindex(points.index, fill_value=0)
    book = book.split(*(keys[name].to_numpy() for name in keys))
    first = np.unique(book.cohort, return_index=True)[1]
    return replace(book, cohorts=book.cohorts.join(keys.iloc[first].reset_index(drop=True)))


@dataclass(frozen=True)
class Cohorts:
    """One fund's, by term. `rows` are theirs in the book, and `alive` is their opening value as [cohort, year from 0]."""

    rows: Integers
    months_left: Integers
    months_gone: Integers
    guarantee: Floats
    premium: Floats
    alive: Floats

    @classmethod
    def of(cls, book: Book, fund: str) -> "Cohorts":
        table = book.cohorts.reset_index(drop=True)
        table = table[(table["fund"] == fund) & (table["months_left"] > 0)].sort_values("months_left", kind="stable")
        rows = table.index.to_numpy()
        return cls(
            rows,
            table["months_left"].to_numpy(np.int64),
            table["months_gone"].to_numpy(np.int64),
            table["guarantee_ratio"].to_numpy(float),
            table["premium_ratio"].to_numpy(float),
            book.alive(book.euro.reserve)[rows],
        )

    @property
    def reserve(self) -> Floats:
        return self.alive[:, 0]

    @property
    def guarantees(self) -> Floats:
        return self.reserve * self.guarantee

    @property
    def last_years(self) -> Integers:
        return -(-self.months_left // MONTHS)

    @property
    def at_term(self) -> Floats:
        """The opening value whose holders live to the term."""
        years, every = self.last_years, np.arange(self.rows.size)
        gone = (self.months_left - MONTHS * (years - 1)) / MONTHS
        return (1 - gone) * self.alive[every, years - 1] + gone * self.alive[every, years]

    def generations(self) -> tuple[Integers, Integers]:
        """The distinct pairs of years left and completed years of seniority, and the pair of each cohort."""
        pairs = np.column_stack([self.last_years, self.months_gone // MONTHS])
        distinct, index = np.unique(pairs, axis=0, return_inverse=True)
        return distinct, index.ravel()

    def ladder(self) -> Floats:
        """[month, year - 1]: the share of the guarantees still to come that fall in each year, or else of the values."""
        shape = (self.months_left.max() + 2, self.last_years.max())
        due = np.zeros((2, *shape))
        for amounts, table in zip((self.guarantees, self.reserve), due, strict=True):
            np.add.at(table, (self.months_left, self.last_years - 1), amounts)
        guarantees, values = np.cumsum(due[:, ::-1], axis=1)[:, ::-1][:, 1:]
        left: Floats = guarantees + values * ~guarantees.any(axis=1, keepdims=True)
        return ratio(left, left.sum(axis=1, keepdims=True))
