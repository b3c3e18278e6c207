"""Tests of a scenario set: martingales, option prices and correlations, each against its closed form."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import ndtr, ndtri

from bilan.esg.calibration import Model
from bilan.esg.generator import rate_factors
from bilan.esg.inflation_calibration import correlation_matrix
from bilan.esg.jarrow_yildirim import NOMINAL, REAL, CapQuotes, JarrowYildirim
from bilan.esg.scenarios import Scenarios, forward_prices
from bilan.esg.swaptions import Swaptions
from bilan.estimates import Estimate, Floats, Integers

FALSE_ALARM = 0.001  # chance that a sound set fails any one of its tests
_ROUNDING = 1e-10
_FILE_ROUNDING = 1e-5  # a file's numbers are printed, and EIOPA's rates have five decimals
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
    if model.prices:
        tests += [*_real_martingales(scenarios), *_inflation_correlations(scenarios, model.prices)]
        tests += _caps(scenarios, model.prices) if scenarios.count >= _FEWEST_FOR_OPTIONS else ()
    return _results(tests, scenarios.batch, _ROUNDING)


def validate_martingales(scenarios: Scenarios, batch: Integers, real: bool) -> pd.DataFrame:
    """The tests that need no model, for scenarios made elsewhere. `real` adds those on the price index."""
    return _results([*_martingales(scenarios), *(_real_martingales(scenarios) if real else ())], batch, _FILE_ROUNDING)


def _results(tests: list[_Test], batch: Integers, rounding: float) -> pd.DataFrame:
    samples = np.array([test.samples for test in tests])
    expected = np.array([test.expected for test in tests])
    mean = Estimate.mean(samples, batch)
    tail = FALSE_ALARM / len(tests) / 2
    by_batch = stats.t.isf(tail, len(mean.replicates) - 2) * mean.standard_error
    tolerance = by_batch + expected * _unseen_share(samples) + rounding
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


def _real_martingales(scenarios: Scenarios) -> Iterator[_Test]:
    """So has the deflated index, and each deflated real bond."""

    def today(year: int) -> Floats:
        return scenarios.curve.discount(year) / scenarios.inflation.discount(year)

    for year in range(1, scenarios.horizon + 1):
        index = scenarios.deflator[year] * scenarios.price_index[year]
        yield _Test("price index", year, index / today(year), 1.0)
        if scenarios.real_zero_coupon is not None:
            for maturity in _BOND_MATURITIES:
                prices = index * scenarios.real_zero_coupon[year, maturity - 1]
                yield _Test(f"real bond {maturity}y", year, prices / today(year + maturity), 1.0)


def _caps(scenarios: Scenarios, prices: JarrowYildirim) -> Iterator[_Test]:
    """Zero-coupon inflation caps struck at the swap rate."""
    years = np.array([year for year in _OPTION_YEARS if year <= scenarios.horizon])
    options = CapQuotes(years, scenarios.inflation.spot[years - 1], np.zeros(years.size, bool), np.zeros(years.size))
    for year, price in zip(years, prices.option_prices(scenarios.curve, scenarios.inflation, options), strict=True):
        payoff = np.maximum(scenarios.price_index[year] - 1 / scenarios.inflation.discount(year), 0.0)
        yield _Test("inflation cap", int(year), scenarios.deflator[year] * payoff, price)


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
        factor, integral = rate_factors(scenarios, rates)
        drivers[1, "rates"] = np.diff(factor + rates.mean_reversion * integral, axis=0) / rates.volatility
    matrix = correlation_matrix(model.correlations)
    for (row, first), one in drivers.items():
        for (column, second), other in drivers.items():
            if row <= column:
                yield _Test(_pair(first, second), scenarios.horizon, (one * other).mean(axis=0), matrix[row, column])


def _inflation_correlations(scenarios: Scenarios, prices: JarrowYildirim) -> Iterator[_Test]:
    """The same for each year's surprises in the two short rates and in the index, which is all that year-ends show."""
    if not prices.scale:
        return
    years, one_year = np.arange(scenarios.horizon + 1)[:, None], np.array(1)
    expected_growth = scenarios.real_prices(1)[:, 0] / scenarios.zero_coupon[:, 0]
    nominal = rate_factors(scenarios, prices.nominal)[0]
    but_for_real = prices.forward_growth(years, one_year, nominal, np.zeros_like(nominal))
    but_for_real /= forward_prices(scenarios.inflation, scenarios.horizon, 1)[:, 0]
    real = np.log(but_for_real / expected_growth) / (prices.scale * prices.real.loading(1))
    index = np.diff(np.log(scenarios.price_index), axis=0) - np.log(expected_growth[:-1]) - prices.drift(1)[1]
    surprises = {
        "rates": (nominal[1:] - np.exp(-prices.nominal.mean_reversion) * nominal[:-1], prices.factor_kernel(NOMINAL)),
        "real rates": (real[1:] - np.exp(-prices.real.mean_reversion) * real[:-1], prices.factor_kernel(REAL)),
        "price index": (index, prices.index_kernel(1)),
    }
    spreads = {name: np.sqrt(abs(prices.covariance(kernel, kernel)[1])) for name, (_, kernel) in surprises.items()}
    moving = [name for name in surprises if spreads[name] > _LEAST_VOLATILITY]
    for first, second in itertools.combinations_with_replacement(moving, 2):
        if second != "rates":
            (one, one_kernel), (other, other_kernel) = surprises[first], surprises[second]
            name, size = _pair(first, second), spreads[first] * spreads[second]
            expected = prices.covariance(one_kernel, other_kernel)[1] / size
            yield _Test(name, scenarios.horizon, (one * other).mean(axis=0) / size, expected)


def _pair(first: str, second: str) -> str:
    return f"variance {first}" if first == second else f"correlation {first} {second}"
