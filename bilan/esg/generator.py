"""Risk-neutral yearly scenarios, drawn exactly: the deflator carries no discretisation bias."""

from dataclasses import replace

import numpy as np

from bilan.curves.curve import Curve
from bilan.esg import sobol
from bilan.esg.calibration import Model
from bilan.esg.hull_white import HullWhite
from bilan.esg.inflation_calibration import correlation_matrix
from bilan.esg.scenarios import Scenarios, forward_index
from bilan.estimates import Floats

# Rough shares of a savings book's variance: equity, rates, property, and the path of rates within a year.
_FACTOR_WEIGHTS = (1.0, 0.5, 0.05, 1e-4)
_INFLATION_WEIGHTS = (1.0, 0.1, 1e-4)  # the real rate, the index, and the path of the real rate within a year
_ROUNDING = 1e-12


def generate(model: Model, curve: Curve, count: int, seed: int, maturities: int) -> Scenarios:
    noise, batch = sobol.increments(_FACTOR_WEIGHTS, model.horizon, count, seed)
    equity, rates, real_estate = np.einsum(
        "ij,jys->iys", np.linalg.cholesky(correlation_matrix(model.correlations)), noise[:3]
    )
    factor, integral = _factor_paths(model.rates, rates, noise[3])
    years = np.arange(model.horizon + 1)[:, None]
    deflator = curve.discount(years) * np.exp(-integral - model.rates.integral_variance(years) / 2)
    terms = np.arange(1, maturities + 1)[:, None]
    nominal = Scenarios(
        curve=curve,
        inflation=model.inflation,
        batch=batch,
        deflator=deflator,
        zero_coupon=model.rates.zero_coupon(curve, years[:, :, None], terms, factor[:, None, :]),
        equity=_martingale(model.equity_volatility[:, None], equity) / deflator,
        real_estate=_martingale(model.property_volatility, real_estate) / deflator,
        price_index=forward_index(model.inflation, model.horizon) * np.ones(count),
    )
    return _with_prices(nominal, model, noise, seed, (factor, integral)) if model.prices else nominal


def rate_factors(scenarios: Scenarios, rates: HullWhite) -> tuple[Floats, Floats]:
    """The Hull-White factor and its integral at each year-end, read back from scenarios that this model drew."""
    years = np.arange(scenarios.horizon + 1)[:, None]
    factor = np.log(rates.zero_coupon(scenarios.curve, years, 1, 0.0) / scenarios.zero_coupon[:, 0]) / rates.loading(1)
    return factor, np.log(scenarios.curve.discount(years) / scenarios.deflator) - rates.integral_variance(years) / 2


def _with_prices(
    scenarios: Scenarios, model: Model, noise: Floats, seed: int, paths: tuple[Floats, Floats]
) -> Scenarios:
    """Add a random index and real rates, drawn given the nominal `noise` and the factor and integral that it made."""
    prices, (nominal, nominal_integral), horizon = model.prices, paths, scenarios.horizon
    assert prices is not None
    own, _ = sobol.increments(_INFLATION_WEIGHTS, horizon, scenarios.count, seed, layer=1)
    loadings = _further_loadings(correlation_matrix(model.correlations, prices))
    real_noise, index_noise = np.einsum("ij,jys->iys", loadings, np.concatenate([noise[:3], own[:2]]))
    shared = prices.within_year_correlation()
    real, real_integral = _factor_paths(prices.real, real_noise, shared * noise[3] + np.sqrt(1 - shared**2) * own[2])
    random = nominal_integral - real_integral
    random[1:] += prices.index_volatility * np.cumsum(index_noise, axis=0)
    years, terms = np.arange(horizon + 1)[:, None, None], np.arange(1, scenarios.maturities + 1)[:, None]
    real_prices = prices.forward_growth(years, terms, nominal[:, None], real[:, None])
    real_prices *= scenarios.real_prices(scenarios.maturities)
    index = scenarios.price_index * np.exp(prices.scale * random + prices.drift(horizon)[:, None])
    return replace(scenarios, price_index=index, real_zero_coupon=real_prices)


def _further_loadings(matrix: Floats) -> Floats:
    """The last two rows of the Cholesky factor, written out so that a correlation of 1 is allowed."""
    shared = np.linalg.solve(np.linalg.cholesky(matrix[:3, :3]), matrix[:3, 3:]).T
    rest = matrix[3:, 3:] - shared @ shared.T
    first = np.sqrt(rest[0, 0]) if rest[0, 0] > _ROUNDING else 0.0
    cross = rest[0, 1] / first if first else 0.0
    return np.hstack([shared, [[first, 0.0], [cross, np.sqrt(max(rest[1, 1] - cross**2, 0.0))]]])


def _factor_paths(rates: HullWhite, increments: Floats, within_year: Floats) -> tuple[Floats, Floats]:
    """The factor and its integral since year 0, drawn jointly.

    A year's integral is its regression on the Brownian increment plus an independent rest. The factor then follows
    from its own equation, integrated over the year.
    """
    slope = rates.integral_covariance(1.0)
    rest = np.sqrt(np.maximum(rates.integral_variance(1.0) - slope**2, 0.0))
    factor, integral = np.zeros((2, len(increments) + 1, increments.shape[1]))
    for year, (increment, other) in enumerate(zip(increments, within_year, strict=True)):
        this_year = rates.loading(1.0) * factor[year] + slope * increment + rest * other
        integral[year + 1] = integral[year] + this_year
        factor[year + 1] = factor[year] - rates.mean_reversion * this_year + rates.volatility * increment
    return factor, integral


def _martingale(volatility: float | Floats, increments: Floats) -> Floats:
    """A deflated index: lognormal, with mean 1."""
    steps = volatility * increments - volatility**2 / 2
    return np.exp(np.concatenate([np.zeros((1, increments.shape[1])), np.cumsum(steps, axis=0)]))
