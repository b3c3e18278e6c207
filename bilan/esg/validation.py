"""Tests of a scenario set: martingales, option prices and correlations, each against its closed form."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import ndtr, ndtri

from bilan.esg.calibration import Model
from bilan.esg.generator import correlation_matrix
from bilan.esg.scenarios import Scenarios
from bilan.esg.swaptions import Swaptions
from bilan.estimates import Estimate, Floats

FALSE_ALARM = 0.001  # chance that a sound set fails any one of its tests
_ROUNDING = 1e-10
_LEAST_VOLATILITY = 1e-5  # under it, increments cannot be read back from prices
_FEWEST_FOR_OPTIONS = 32  # with fewer scenarios, an option may pay in none
_BOND_MATURITIES = (1, 5, 10, 20, 30)
_OPTION_YEARS = (1, 2, 5, 10, 20)


class _Test(NamedTuple):
    name: str
    year: int
    samples: Floats
    expected: float


def validate(scenarios: Scenarios, model: Model) -> pd.DataFrame:
    """One row per test: `test`, `year`, `expected`, `observed`, `standard_error`, `tolerance` and `passed`.

    The tolerance is Student's band on the batches, corrected for the number of tests (Bonferroni), plus what a skewed
    sample of this size cannot be expected to see.
    """
    tests = [*_martingales(scenarios), *_correlations(scenarios, model)]
    if scenarios.count >= _FEWEST_FOR_OPTIONS:
        tests += [*_swaptions(scenarios, model), *_calls(scenarios, model)]
    samples = np.array([test.samples for test in tests])
    expected = np.array([test.expected for test in tests])
    mean = Estimate.mean(samples, scenarios.batch)
    tail = FALSE_ALARM / len(tests) / 2
    by_batch = stats.t.isf(tail, len(mean.replicates) - 2) * mean.standard_error
    tolerance = by_batch + expected * _unseen_share(samples) + _ROUNDING
    return pd.DataFrame(
        {
            "test": [test.name for test in tests],
            "year": [test.year for test in tests],
            "expected": expected,
            "observed": mean.value,
            "standard_error": mean.standard_error,
            "tolerance": tolerance,
            "passed": np.abs(mean.value - expected) <= tolerance,
        }
    )


def _unseen_share(samples: Floats) -> Floats:
    """The share of a lognormal mean that lies beyond the rarest scenario, and so is missing from its standard error too."""
    count, positive = samples.shape[1], (samples > 0).all(axis=1, keepdims=True)
    spread = np.log(np.where(positive, samples, 1.0)).std(axis=1)
    return np.maximum(ndtr(spread + ndtri(1 / count)) - 1 / count, 0.0)


def describe_failures(results: pd.DataFrame) -> str | None:
    failed = results[~results["passed"]]
    if failed.empty:
        return None
    first = failed.iloc[0]
    return (
        f"{len(failed)} of {len(results)} scenario tests failed. The first is `{first['test']}` in year {first['year']}: "
        f"{first['observed']:.6f} against {first['expected']:.6f}, for a tolerance of {first['tolerance']:.6f}."
    )


def _martingales(scenarios: Scenarios) -> Iterator[_Test]:
    """Each deflated price, over its value today, has mean 1."""
    for year in range(1, scenarios.horizon + 1):
        deflator = scenarios.deflator[year]
        yield _Test("deflator", year, deflator / scenarios.curve.discount(year), 1.0)
        yield _Test("equity", year, deflator * scenarios.equity[year], 1.0)
        yield _Test("property", year, deflator * scenarios.real_estate[year], 1.0)
        for maturity in _BOND_MATURITIES:
            prices = deflator * scenarios.zero_coupon[year, maturity - 1]
            yield _Test(f"bond {maturity}y", year, prices / scenarios.curve.discount(year + maturity), 1.0)


def _swaptions(scenarios: Scenarios, model: Model) -> Iterator[_Test]:
    expiries = [year for year in _OPTION_YEARS if year <= scenarios.horizon]
    for tenor in (1, 5, 10, 20):
        options = Swaptions(scenarios.curve, np.array(expiries, dtype=float), np.full(len(expiries), tenor))
        for year, strike, price in zip(expiries, options.strike, options.price(model.rates), strict=True):
            bonds = scenarios.zero_coupon[year, :tenor]
            payoff = np.maximum(1 - bonds[-1] - strike * bonds.sum(axis=0), 0.0)
            yield _Test(f"swaption {tenor}y", year, scenarios.deflator[year] * payoff, price)


def _calls(scenarios: Scenarios, model: Model) -> Iterator[_Test]:
    """Equity calls struck at the forward."""
    for year in _OPTION_YEARS:
        if year <= scenarios.horizon:
            payoff = np.maximum(scenarios.equity[year] - 1 / scenarios.curve.discount(year), 0.0)
            price = 2 * ndtr(np.sqrt(model.equity_variance(year)) / 2) - 1
            yield _Test("equity call", year, scenarios.deflator[year] * payoff, price)


def _correlations(scenarios: Scenarios, model: Model) -> Iterator[_Test]:
    """Mean products, over all years, of the Brownian increments read back from the scenarios. Their variance is 1."""
    rates, deflator = model.rates, scenarios.deflator
    drivers = {}
    indices = (
        (0, "equity", scenarios.equity, model.equity_volatility[:, None]),
        (2, "property", scenarios.real_estate, np.array(model.property_volatility)),
    )
    for position, name, index, volatility in indices:
        if volatility.min() > _LEAST_VOLATILITY:
            drivers[position, name] = np.diff(np.log(deflator * index), axis=0) / volatility + volatility / 2
    if rates.volatility > _LEAST_VOLATILITY:
        years = np.arange(scenarios.horizon + 1)[:, None]
        factor = np.log(
            rates.zero_coupon(scenarios.curve, years, 1, 0.0) / scenarios.zero_coupon[:, 0]
        ) / rates.loading(1)
        integral = np.log(scenarios.curve.discount(years) / deflator) - rates.integral_variance(years) / 2
        drivers[1, "rates"] = np.diff(factor + rates.mean_reversion * integral, axis=0) / rates.volatility
    matrix = correlation_matrix(model.correlations)
    for (row, first), one in drivers.items():
        for (column, second), other in drivers.items():
            if row <= column:
                name = f"variance {first}" if row == column else f"correlation {first} {second}"
                yield _Test(name, scenarios.horizon, (one * other).mean(axis=0), matrix[row, column])
