"""The lapse rate as a Vasicek process with jumps, dx = a (theta - x) dt + sigma dW + dJ, and a treaty's price under it.

With contagion, each jump sets off others after an exponential delay: a Hawkes process, drawn generation by generation.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from bilan.estimates import Floats, Integers
from bilan.reinsurance.layer import payout
from schemas.defences import Layer, Pricing

_STEPS = 52
_TAIL = 0.005
_CALM_PATHS, _JUMP_PATHS = 10_000, 40_000
_WEEKS = np.arange(_STEPS + 1) / _STEPS


@dataclass(frozen=True)
class Year:
    """Exact weekly paths over one year, as [path, week]: `base + jump size * exposure`, so that sizes can be tried cheaply.

    Years with a jump are rare and decide the price, so they are drawn apart from calm ones, and `weights` restore the odds.
    """

    base: Floats
    exposure: Floats
    weights: Floats

    @classmethod
    def draw(cls, process: Pricing, start: float, seed: int = 1) -> "Year":
        random, speed, count = np.random.default_rng(seed), process.mean_reversion, _CALM_PATHS + _JUMP_PATHS
        decay = math.exp(-speed / _STEPS)
        base, exposure = np.zeros((2, count, _STEPS + 1))
        base[:, 1:] = (
            process.volatility * math.sqrt((1 - decay**2) / (2 * speed)) * random.standard_normal((count, _STEPS))
        )
        path, time = _jumps(process, random)
        week = np.maximum(np.ceil(time * _STEPS).astype(int), 1)
        faded = np.exp(-speed * (_WEEKS[week] - time))
        np.add.at(exposure, (_CALM_PATHS + path, week), faded)
        np.add.at(base, (_CALM_PATHS + path, week), faded * process.jump_spread * random.standard_normal(path.size))
        for step in range(1, _STEPS + 1):
            base[:, step] += decay * base[:, step - 1]
            exposure[:, step] += decay * exposure[:, step - 1]
        reverted = -np.expm1(-speed * _WEEKS)
        if process.level is None:  # the level gives way to the jumps, so that the long-run mean stays at the start
            exposure -= process.jump_intensity / (1 - process.contagion) / speed * reverted
        else:
            base += (process.level - start) * reverted
        calm = math.exp(-process.jump_intensity)
        weights = np.repeat([calm / _CALM_PATHS, (1 - calm) / _JUMP_PATHS], [_CALM_PATHS, _JUMP_PATHS])
        return cls(base + start, exposure, weights)

    def paths(self, jump_size: float) -> Floats:
        return self.base + jump_size * self.exposure

    def quantile(self, jump_size: float) -> float:
        """The highest lapse rate of the 1-in-200 year."""
        highest = self.paths(jump_size).max(axis=1)
        order = np.argsort(highest)
        return float(np.interp(1 - _TAIL, np.cumsum(self.weights[order]), highest[order]))

    def check_reach(self, quantile: float) -> None:
        low, high = self.quantile(0.0), self.quantile(1.0)
        if not low <= quantile <= high:
            reach = f"{low:.1%} to {high:.1%}"
            raise ValueError(f"no jump size gives a 1-in-200 year of {quantile:.1%}: this process reaches {reach}")

    def jump_size_for(self, quantile: float) -> float:
        self.check_reach(quantile)
        return float(brentq(lambda size: self.quantile(size) - quantile, 0.0, 1.0, xtol=1e-6))


@dataclass(frozen=True)
class WorstRates:
    """The distribution of a year's highest lapse rate."""

    rates: Floats
    weights: Floats
    jump_size: float
    quantile: float

    @classmethod
    def of(cls, process: Pricing, start: float) -> "WorstRates":
        year = Year.draw(process, start)
        size = year.jump_size_for(process.quantile) if process.jump_size is None else process.jump_size
        return cls(year.paths(size).max(axis=1), year.weights, size, year.quantile(size))

    def pure_premium_rate(self, layer: Layer) -> float:
        return float((self.weights * payout(self.rates, layer)).sum())


def _jumps(process: Pricing, random: np.random.Generator) -> tuple[Integers, Floats]:
    """The path and time of each jump within the year, given that each path has one."""
    intensity = process.jump_intensity
    first = -np.log1p(random.random(_JUMP_PATHS) * math.expm1(-intensity)) / intensity
    later = np.repeat(np.arange(_JUMP_PATHS), random.poisson(intensity * (1 - first)))
    paths, times = [np.append(np.arange(_JUMP_PATHS), later)], [np.append(first, random.uniform(first[later], 1.0))]
    while paths[-1].size:
        parent = np.repeat(np.arange(paths[-1].size), random.poisson(process.contagion, paths[-1].size))
        time = times[-1][parent] + random.exponential(process.contagion_months / 12, parent.size)
        paths.append(paths[-1][parent][time < 1])
        times.append(time[time < 1])
    return np.concatenate(paths), np.concatenate(times)
