"""Monthly scenarios: a bridge through the yearly ones, drawn from its exact law given their year-ends."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
from scipy import stats

from bilan.esg.calibration import Model
from bilan.esg.generator import rate_factors
from bilan.esg.hull_white import HullWhite
from bilan.esg.scenarios import Scenarios
from bilan.esg.validation import FALSE_ALARM
from bilan.estimates import Estimate, Floats
from bilan.eurocroissance.jumps import LEAST_DIFFUSION, MONTHS, Driver, Jumps
from schemas.problems import ClosingError, InputError, Problem

_LEAST_VOLATILITY = 1e-9  # under it, a driver cannot be read back from prices, and moves nothing
_STREAM = 134  # keeps these draws apart from the yearly ones of the same seed
_ELAPSED = np.arange(1, MONTHS)[:, None] / MONTHS


@dataclass(frozen=True)
class Months:
    """Arrays are [month, scenario], from month 0. None depends on the curve, so a shocked curve needs no new draw.

    `factor` is that of `rates`. The others have mean 1: the deflator over today's discount factor, and each index deflated.
    """

    rates: HullWhite
    factor: Floats
    deflator: Floats
    equity: Floats
    real_estate: Floats

    @classmethod
    def of(cls, scenarios: Scenarios, months: int) -> "Months":
        """A single scenario without months of its own is the forward curve."""
        if isinstance(scenarios, MonthlyScenarios):
            return scenarios.months
        if scenarios.count > 1:
            raise ClosingError("A eurocroissance fund cannot be projected on yearly scenarios alone.")
        ones = np.ones((months + 1, 1))
        return cls(HullWhite(0.0, 0.0), 0 * ones, ones, ones, ones)


@dataclass(frozen=True, kw_only=True)
class MonthlyScenarios(Scenarios):
    months: Months


def bridge(scenarios: Scenarios, model: Model, jumps: Jumps, years: int, seed: int) -> MonthlyScenarios:
    """The same scenarios, with the months of their first `years` filled in."""
    check_jumps(model, jumps, years)
    rates, count = model.rates, scenarios.count
    factor, integral = rate_factors(scenarios, rates)
    logs = np.log(scenarios.deflator * np.array([scenarios.equity, scenarios.real_estate]))
    series = np.zeros((4, MONTHS * years + 1, count))
    series[:, ::MONTHS] = np.array([factor, integral, *logs])[:, : years + 1]
    for year in range(years):
        random = np.random.default_rng([seed, _STREAM, year])
        start, end, within = MONTHS * year, MONTHS * (year + 1), slice(MONTHS * year + 1, MONTHS * (year + 1))
        *moves, brownian = _rates_within(rates, series[0, start], series[:2, end] - series[:2, start], random)
        indices = _indices_within(model, year, jumps, series[2:, end] - series[2:, start], brownian, random)
        series[:, within] = series[:, start, None] + np.array([*moves, *indices])
    time = np.arange(MONTHS * years + 1)[:, None] / MONTHS
    months = Months(
        rates, series[0].copy(), np.exp(-series[1] - rates.integral_variance(time) / 2), *np.exp(series[2:])
    )
    return MonthlyScenarios(**{each.name: getattr(scenarios, each.name) for each in fields(Scenarios)}, months=months)


def _rates_within(
    rates: HullWhite, opening: Floats, changes: Floats, random: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """The change in the factor and in its integral after months 1 to 11, and their Brownian motion after months 1 to 12.

    All three are linear in 24 independent normals, which are drawn and then conditioned on the year's two `changes`.
    """
    noise = random.standard_normal((2 * MONTHS, opening.size))
    if rates.volatility < _LEAST_VOLATILITY:
        return changes[0] * _ELAPSED, changes[1] * _ELAPSED, np.zeros((MONTHS, opening.size))
    weights = _rate_weights(rates.mean_reversion)
    loading = rates.loading(np.arange(1, MONTHS + 1) / MONTHS)[:, None]
    drift = np.array([-rates.mean_reversion * loading * opening, loading * opening])
    at_end = weights[:2, -1]
    gap = (changes - drift[:, -1]) / rates.volatility - np.einsum("kn,ns->ks", at_end, noise)
    noise += np.einsum("nk,ks->ns", np.linalg.pinv(at_end), gap)
    paths = np.einsum("kmn,ns->kms", weights, noise)
    factor, integral = (drift + rates.volatility * paths[:2])[:, :-1]
    return factor, integral, paths[2]


def _rate_weights(mean_reversion: float) -> Floats:
    """[factor, integral or Brownian motion, month - 1, normal], from a factor of 0 and for a volatility of 1."""
    unit, step = HullWhite(mean_reversion, 1.0), 1 / MONTHS
    slope = unit.integral_covariance(step) / step
    rest = np.sqrt(unit.integral_variance(step) - slope**2 * step)
    normals, weights = np.eye(2 * MONTHS), np.zeros((3, MONTHS + 1, 2 * MONTHS))
    for month in range(MONTHS):
        increment = np.sqrt(step) * normals[month]
        integral = unit.loading(step) * weights[0, month] + slope * increment + rest * normals[MONTHS + month]
        weights[:, month + 1] = weights[:, month] + [increment - mean_reversion * integral, integral, increment]
    return weights[:, 1:]


def _indices_within(
    model: Model, year: int, jumps: Jumps, changes: Floats, rates: Floats, random: np.random.Generator
) -> Floats:
    """The change in the log of deflated equity and property after months 1 to 11.

    Each is a product of three independent martingales: on the Brownian motion of `rates`, on the rest of equity's
    driver, which carries the jumps, and on the rest of property's.
    """
    volatility = np.array([model.equity_volatility[year], model.property_volatility])
    loadings = _loadings(model, year)
    brownian = Driver(Jumps())
    logs = np.array([brownian.log_martingale(loading, rates[:-1]) for loading in loadings[:, 0]])
    left = changes + volatility[:, None] ** 2 / 2 - loadings[:, :1] * rates[-1]
    equity = Driver(Jumps(jumps.intensity, jumps.size / loadings[0, 1])) if jumps.variance else brownian
    for index, driver in enumerate((equity, brownian)):
        own = loadings[:, index + 1]
        ends = left[index] / own[index] if volatility[index] >= _LEAST_VOLATILITY else np.zeros_like(left[index])
        paths = driver.paths(ends, random.spawn(1)[0])
        logs += [driver.log_martingale(float(loading), paths) for loading in own]
        left -= own[:, None] * ends
    return logs


def _loadings(model: Model, year: int) -> Floats:
    """[equity or property, driver]: the volatility on that of rates, on the rest of equity's and on the rest of property's."""
    volatility = np.array([model.equity_volatility[year], model.property_volatility])
    live = np.array([model.rates.volatility, *volatility]) >= _LEAST_VOLATILITY
    given = model.correlations
    a, b, c = given.equity_rates, given.property_rates, given.equity_property
    matrix = np.where(np.outer(live, live), [[1, a, b], [a, 1, c], [b, c, 1]], np.eye(3))
    return volatility[:, None] * np.linalg.cholesky(matrix)[1:]


def check_jumps(model: Model, jumps: Jumps, years: int) -> None:
    """Jumps are part of the equities' volatility, so they must fit within it in each of the first `years`."""
    for year in range(years):
        if jumps.variance > (1 - LEAST_DIFFUSION) * (volatility := _loadings(model, year)[0, 1]) ** 2:
            message = (
                f"jumps alone give equities a volatility of {jumps.variance**0.5:.1%}, and in year {year + 1} they have "
                f"only {volatility:.1%} apart from rates"
            )
            remedy = "Raise it, since it includes the jumps, or give smaller jumps in [monthly]"
            raise InputError([Problem("closing.toml", message, remedy, column="esg.equity_volatility")])


def martingale_tests(scenarios: MonthlyScenarios) -> pd.DataFrame:
    """By `month` of the year, all years together: deflated prices return 0, and the deflator reproduces the curve."""
    months, curve = scenarios.months, scenarios.curve
    time = np.arange(len(months.factor))[:, None] / MONTHS
    bond = months.rates.zero_coupon(curve, time, time[-1] - time, months.factor) * curve.discount(time)
    prices = {"bond": months.deflator * bond, "equity": months.equity, "property": months.real_estate}
    ratios = {"deflator": months.deflator[1:], **{name: each[1:] / each[:-1] for name, each in prices.items()}}
    returns = [each.reshape(-1, MONTHS, scenarios.count).mean(axis=0) - 1 for each in ratios.values()]
    mean = Estimate.mean(np.concatenate(returns), scenarios.batch)
    band = stats.t.isf(FALSE_ALARM / mean.value.size / 2, len(mean.replicates) - 2)
    tolerance = band * mean.standard_error + 1e-10
    return pd.DataFrame(
        {
            "test": np.repeat(list(ratios), MONTHS),
            "month": np.tile(np.arange(1, MONTHS + 1), len(ratios)),
            "gap": mean.value,
            "standard_error": mean.standard_error,
            "tolerance": tolerance,
            "passed": np.abs(mean.value) <= tolerance,
        }
    )
