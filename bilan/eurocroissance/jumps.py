"""Merton's jump diffusion: its fit on an index history, and its paths within a year whose outcome is already drawn."""

import datetime
import functools
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri, softmax

from bilan.estimates import Floats

MONTHS = 12
LEAST_DIFFUSION = 0.02  # share of the variance that jumps must leave, for a grid to resolve a month's move
_FEWEST_RETURNS = 60
_DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class Jumps:
    """`intensity` jumps a year, each normal in the log of the index with mean 0 and standard deviation `size`."""

    intensity: float = 0.0
    size: float = 0.0

    @property
    def variance(self) -> float:
        return self.intensity * self.size**2


@dataclass(frozen=True)
class Fit:
    jumps: Jumps
    diffusion: float
    returns: int


def fit(history: pd.DataFrame, start: datetime.date | None, end: datetime.date) -> Fit:
    """Match the second, fourth and sixth cumulants of log returns. A `ValueError` says why they cannot be."""
    dates = history["date"]
    kept = history[dates.between(pd.Timestamp(start or dates.min()), pd.Timestamp(end))].sort_values("date")
    returns = np.diff(np.log(kept["close"].to_numpy(float)))
    if returns.size < _FEWEST_RETURNS:
        raise ValueError(f"it has {returns.size} returns up to {end}, and the fit needs {_FEWEST_RETURNS}")
    step = (kept["date"].iloc[-1] - kept["date"].iloc[0]).days / _DAYS_A_YEAR / returns.size
    m2, m3, m4, m6 = (float(np.mean((returns - returns.mean()) ** power)) for power in (2, 3, 4, 6))
    c4, c6 = m4 - 3 * m2**2, m6 - 15 * m4 * m2 - 10 * m3**2 + 30 * m2**3
    if c4 <= 0 or c6 <= 0:
        raise ValueError("its returns have tails too thin for jumps: their fourth or sixth cumulant is not positive")
    square = c6 / (5 * c4)
    jumps = Jumps(c4 / (3 * square**2 * step), square**0.5)
    if jumps.variance >= m2 / step:
        raise ValueError("the jumps that fit its tails would exceed the whole variance of its returns")
    return Fit(jumps, (m2 / step - jumps.variance) ** 0.5, returns.size)


@dataclass(frozen=True)
class Driver:
    """A centred jump diffusion Y over one year, of variance 1. Without jumps it is a Brownian motion.

    The yearly scenarios draw a standard normal Z. Y ends the year at the same quantile of its own law, and an index that
    ends at exp(v Z - v^2 / 2) is worth the expectation of that, given Y so far. It is therefore a martingale, jumps with
    Y, and meets the yearly scenario exactly.
    """

    jumps: Jumps

    @property
    def diffusion_variance(self) -> float:
        return 1 - self.jumps.variance

    def paths(self, ends: Floats, random: np.random.Generator) -> Floats:
        """Y after months 1 to 11, as [month - 1, scenario], given Z."""
        noise, uniform = random.standard_normal((MONTHS, ends.size)), random.random(ends.size)
        variances = np.full(noise.shape, self.diffusion_variance / MONTHS)
        if self.jumps.variance > 0:
            grid, normal = self._quantiles()
            ends = np.interp(ends, normal, grid)
            weights, by_count = self._mixture(1.0)
            posterior = softmax(np.log(weights / np.sqrt(by_count)) - ends[:, None] ** 2 / (2 * by_count), axis=1)
            counts = (posterior.cumsum(axis=1) < uniform[:, None]).sum(axis=1)
            variances += self.jumps.size**2 * random.multinomial(counts, [1 / MONTHS] * MONTHS).T
        steps = np.sqrt(variances) * noise
        steps += variances / variances.sum(axis=0) * (ends - steps.sum(axis=0))
        return steps.cumsum(axis=0)[:-1]

    def log_martingale(self, volatility: float, paths: Floats) -> Floats:
        """The log of the index along `paths`."""
        if self.jumps.variance == 0 or volatility == 0:
            return volatility * paths - volatility**2 * np.arange(1, MONTHS)[:, None] / (2 * MONTHS)
        grid, values = _expectations(self, volatility)
        return np.array([np.interp(path, grid, value) for path, value in zip(paths, values, strict=True)])

    def _mixture(self, years: float) -> tuple[Floats, Floats]:
        """The chance of each number of jumps from 0, and the variance of Y's move given that number."""
        from scipy import stats  # slow to import

        mean = self.jumps.intensity * years
        counts = np.arange(stats.poisson.isf(1e-15, mean) + 1)
        weights = np.maximum(stats.poisson.pmf(counts, mean), np.finfo(float).tiny)
        return weights, self.diffusion_variance * years + counts * self.jumps.size**2

    def _quantiles(self) -> tuple[Floats, Floats]:
        """A grid of Y at the year's end, and the Z of each point."""
        step = min(0.02, np.sqrt(self.diffusion_variance / MONTHS) / 2)
        half = step * np.arange(1, np.ceil(9 * np.sqrt(1 + self.jumps.size**2) / step))
        weights, variances = self._mixture(1.0)
        normal = -ndtri((weights * ndtr(-half[:, None] / np.sqrt(variances))).sum(axis=1))
        return np.concatenate([-half[::-1], [0.0], half]), np.concatenate([-normal[::-1], [0.0], normal])


@functools.lru_cache(maxsize=16)
def _expectations(driver: Driver, volatility: float) -> tuple[Floats, list[Floats]]:
    """On a grid of Y, the log of the index after months 1 to 11, worked back from the year's end."""
    grid, normal = driver._quantiles()
    weights, variances = driver._mixture(1 / MONTHS)
    density = (weights / np.sqrt(variances) * np.exp(-(grid[:, None] ** 2) / (2 * variances))).sum(axis=1)
    density /= density.sum()
    values = [np.exp(volatility * normal - volatility**2 / 2)]
    for _ in range(MONTHS - 1):
        windows = np.lib.stride_tricks.sliding_window_view(np.pad(values[-1], grid.size // 2, "edge"), grid.size)
        # einsum, unlike a convolution, gives the same bits whatever the number of BLAS threads.
        values.append(np.einsum("ij,j->i", windows, density))
    return grid, [np.log(value) for value in values[:0:-1]]
