"""The regressions behind the model: dX = outside terms + lagged dX + alpha beta' (last X, inside term) + noise."""

from dataclasses import dataclass

import numpy as np

from bilan.estimates import Floats, Integers
from bilan.forecast.sample import Sample, period_label, period_number
from schemas.forecast import Model
from schemas.problems import InputError, Problem

_INDEPENDENCE = 1e-7  # the smallest singular value of the standardised regressors, over the largest


@dataclass(frozen=True)
class Terms:
    """The deterministic terms, at any row of a sample or after it. `dummies` are periods."""

    trend: bool
    seasonal: bool
    dummies: tuple[int, ...]
    per_year: int
    first: int

    @classmethod
    def of(cls, sample: Sample, settings: Model, lag: int) -> "Terms":
        """Only the dummies that fall in the periods fitted, so a backtest's window knows of no later one."""
        fitted = range(sample.first + lag, sample.first + len(sample))
        dummies = sorted({period for period in map(period_number, settings.dummies) if period in fitted})
        return cls(settings.trend, settings.seasonal, tuple(dummies), sample.per_year, sample.first)

    def events(self, rows: Integers) -> dict[str, Floats]:
        periods, seasons = self.first + rows, range(self.per_year - 1 if self.seasonal else 0)
        return {
            **{f"season {season + 1}": (periods % self.per_year == season) - 1 / self.per_year for season in seasons},
            **{period_label(period, self.per_year): (periods == period) * 1.0 for period in self.dummies},
        }

    def outside(self, rows: Integers) -> dict[str, Floats]:
        return ({"constant": np.ones(rows.size)} if self.trend else {}) | self.events(rows)

    def inside(self, rows: Integers) -> dict[str, Floats]:
        return {"trend": rows * 1.0} if self.trend else {"constant": np.ones(rows.size)}


def columns(terms: dict[str, Floats], rows: int) -> Floats:
    return np.array(list(terms.values())).reshape(len(terms), rows).T


@dataclass(frozen=True)
class Design:
    """By period fitted: the `changes`, the `levels` before them with the inside term, and the `short_run` regressors,
    which are the lagged changes and then the outside terms."""

    terms: Terms
    changes: Floats
    levels: Floats
    short_run: Floats

    @classmethod
    def of(cls, sample: Sample, settings: Model, lag: int) -> "Design":
        terms, rows, values = Terms.of(sample, settings, lag), np.arange(lag, len(sample)), sample.values
        lagged = [values[rows - back] - values[rows - back - 1] for back in range(1, lag)]
        design = cls(
            terms,
            values[rows] - values[rows - 1],
            np.column_stack([values[rows - 1], *terms.inside(rows).values()]),
            np.column_stack([*lagged, columns(terms.outside(rows), rows.size)]),
        )
        design._check(sample, lag)
        return design

    def _check(self, sample: Sample, lag: int) -> None:
        together = np.column_stack([self.changes, self.levels, self.short_run])
        span = f"from {sample.label(0)} to {sample.label(len(sample) - 1)}"
        if len(together) <= together.shape[1]:
            message = f"the history {span} is too short for {len(sample.names)} series at lag {lag}"
            raise InputError([Problem("series", message, "Raise `min_training`, lower the lag, or leave a series out")])
        _, sizes, directions = np.linalg.svd(together / np.maximum(np.linalg.norm(together, axis=0), 1e-300), False)
        if sizes[-1] < _INDEPENDENCE * sizes[0]:
            count = len(sample.names)
            positions = np.r_[: 2 * count, 2 * count + 1 : (lag + 1) * count + 1]
            involved = (np.abs(directions[-1, positions]) > 1e-4).reshape(-1, count).any(axis=0)
            names = ", ".join(np.array(sample.names)[involved])
            message = f"{span}, {names or 'a term'} cannot be told from a constant, a trend or one another"
            raise InputError([Problem("series", message, "Leave out a series that is flat, or a sum of others")])


def least_squares(explained: Floats, regressors: Floats) -> tuple[Floats, Floats]:
    """The coefficients as [regressor, equation], and the residuals. Scaling keeps series in any unit accurate."""
    sizes = np.linalg.norm(regressors, axis=0)
    coefficients = np.linalg.lstsq(regressors / sizes, explained)[0] / sizes[:, None]
    return coefficients, explained - regressors @ coefficients
