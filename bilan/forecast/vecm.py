"""The vector error-correction model: its estimation, and its forecast in either of its two forms."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri
from statsmodels.tsa.vector_ar.var_model import ma_rep
from statsmodels.tsa.vector_ar.vecm import VECM

from bilan.estimates import Floats
from bilan.forecast.design import Design, Terms, columns, least_squares
from bilan.forecast.sample import Sample
from schemas.forecast import Model

_BOUNDS = {"low_95": 0.025, "low_80": 0.1, "high_80": 0.9, "high_95": 0.975}


@dataclass(frozen=True)
class Vecm:
    """`beta` is [series then the inside term, relation] and `alpha` [equation, relation]. `gammas` is [lag - 1, equation,
    series] and `deterministic` [equation, outside term]. `covariance` is that of the residuals, by maximum likelihood."""

    terms: Terms
    alpha: Floats
    beta: Floats
    gammas: Floats
    deterministic: Floats
    covariance: Floats

    @classmethod
    def fit(cls, sample: Sample, settings: Model, lag: int, rank: int) -> "Vecm":
        """The relations first, then the rest by least squares, which given Johansen's relations is maximum likelihood."""
        design, count = Design.of(sample, settings, lag), len(sample.names)
        if settings.method == "engle_granger":
            beta = _engle_granger(sample, design.terms)
        else:
            beta = _johansen(sample, design.terms, lag, rank)
        coefficients, residuals = least_squares(
            design.changes, np.column_stack([design.levels @ beta, design.short_run])
        )
        alpha, gammas, deterministic = np.split(coefficients, [rank, rank + count * (lag - 1)])
        gammas = gammas.reshape(lag - 1, count, count).transpose(0, 2, 1)
        return cls(design.terms, alpha.T, beta, gammas, deterministic.T, residuals.T @ residuals / len(residuals))

    @property
    def lag(self) -> int:
        return len(self.gammas) + 1

    @property
    def rank(self) -> int:
        return self.beta.shape[1]

    def in_levels(self) -> Floats:
        """[lag, equation, series]: the same model as an autoregression of the levels."""
        count = len(self.alpha)
        first = -np.eye(count) - self.alpha @ self.beta[:-1].T
        return np.diff(np.concatenate([[first], self.gammas, np.zeros((1, count, count))]), axis=0)

    def forecast(self, history: Floats, horizon: int) -> Floats:
        """[period, series], by adding up forecast changes."""
        path = list(history[-self.lag :])
        for drift in self._drifts(len(history), horizon):
            change = drift + self.alpha @ (self.beta[:-1].T @ path[-1])
            for back, gamma in enumerate(self.gammas, start=1):
                change = change + gamma @ (path[-back] - path[-back - 1])
            path.append(path[-1] + change)
        return np.array(path[self.lag :])

    def forecast_in_levels(self, history: Floats, horizon: int) -> Floats:
        path, matrices = list(history[-self.lag :]), self.in_levels()
        for drift in self._drifts(len(history), horizon):
            path.append(drift + sum(matrix @ path[-back] for back, matrix in enumerate(matrices, start=1)))
        return np.array(path[self.lag :])

    def _drifts(self, start: int, horizon: int) -> Floats:
        rows = np.arange(start, start + horizon)
        outside, inside = columns(self.terms.outside(rows), horizon), columns(self.terms.inside(rows), horizon)
        return outside @ self.deterministic.T + inside @ self.beta[-1:] @ self.alpha.T

    def standard_errors(self, weights: Floats, horizon: int) -> Floats:
        """Of the forecast of a sum of series, from the noise to come. The coefficients are taken as known."""
        responses = weights @ ma_rep(self.in_levels(), horizon)[:horizon]
        return np.sqrt(np.cumsum(np.einsum("hi,ij,hj->h", responses, self.covariance, responses)))

    def paths(self, sample: Sample, horizon: int) -> pd.DataFrame:
        forecast, tables = self.forecast(sample.values, horizon), []
        periods = [sample.label(len(sample) + ahead) for ahead in range(horizon)]
        for name, weights in sample.reported().items():
            value, error = forecast @ weights, self.standard_errors(weights, horizon)
            bounds = {bound: value + ndtri(share) * error for bound, share in _BOUNDS.items()}
            tables.append(
                pd.DataFrame({"series": name, "period": periods, "value": value, "standard_error": error, **bounds})
            )
        return pd.concat(tables, ignore_index=True)

    def coefficients(self, names: tuple[str, ...]) -> pd.DataFrame:
        relations, row = [f"relation {number + 1}" for number in range(self.rank)], np.arange(1)
        matrices = {
            "beta": (self.beta.T, relations, [*names, *self.terms.inside(row)]),
            "alpha": (self.alpha, names, relations),
            **{f"gamma {back}": (gamma, names, names) for back, gamma in enumerate(self.gammas, start=1)},
            "deterministic": (self.deterministic, names, list(self.terms.outside(row))),
            "covariance": (self.covariance, names, names),
        }
        rows = [
            (matrix, equations[down], terms[across], value)
            for matrix, (values, equations, terms) in matrices.items()
            for (down, across), value in np.ndenumerate(values)
        ]
        return pd.DataFrame(rows, columns=["matrix", "equation", "term", "value"])


def _johansen(sample: Sample, terms: Terms, lag: int, rank: int) -> Floats:
    """Normalised so that each of the first `rank` series has weight 1 in its own relation and 0 in the others.

    statsmodels has no deterministic term unless asked: `co` is the free constant and `li` the trend in the relations.
    """
    if rank == 0:
        return np.zeros((len(sample.names) + 1, 0))
    units, events = np.diff(sample.values, axis=0).std(axis=0), terms.events(np.arange(len(sample)))
    fit = VECM(
        sample.values / units,
        exog=columns(events, len(sample)) if events else None,
        k_ar_diff=lag - 1,
        coint_rank=rank,
        deterministic="coli" if terms.trend else "ci",
    ).fit()
    beta = np.real(np.concatenate([fit.beta / units[:, None], fit.det_coef_coint]))
    beta[:rank] = np.diag(1 / units[:rank])
    return beta * units[:rank]


def _engle_granger(sample: Sample, terms: Terms) -> Floats:
    """The first series on the others, in levels. With a trend, the constant is left to the free one of the second step."""
    following = np.arange(1, len(sample) + 1)
    deterministic = terms.inside(following) | {"constant": np.ones(len(sample))}
    slopes, _ = least_squares(sample.values[:, :1], np.column_stack([sample.values[:, 1:], *deterministic.values()]))
    return np.concatenate([[[1.0]], -slopes[: len(sample.names)]])
