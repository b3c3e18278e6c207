"""Risk-neutral yearly scenarios, drawn exactly: the deflator carries no discretisation bias."""

import numpy as np

from bilan.curves.curve import Curve
from bilan.esg import sobol
from bilan.esg.calibration import Model
from bilan.esg.hull_white import HullWhite
from bilan.esg.scenarios import Scenarios, forward_index
from bilan.estimates import Floats
from schemas.esg import Correlations

# Rough shares of a savings book's variance: equity, rates, property, and the path of rates within a year.
_FACTOR_WEIGHTS = (1.0, 0.5, 0.05, 1e-4)


def generate(model: Model, curve: Curve, count: int, seed: int, maturities: int) -> Scenarios:
    noise, batch = sobol.increments(_FACTOR_WEIGHTS, model.horizon, count, seed)
    equity, rates, real_estate = np.einsum(
        "ij,jys->iys", np.linalg.cholesky(correlation_matrix(model.correlations)), noise[:3]
    )
    factor, integral = _factor_paths(model.rates, rates, noise[3])
    years = np.arange(model.horizon + 1)[:, None]
    deflator = curve.discount(years) * np.exp(-integral - model.rates.integral_variance(years) / 2)
    terms = np.arange(1, maturities + 1)[:, None]
    return Scenarios(
        curve=curve,
        inflation=model.inflation,
        batch=batch,
        deflator=deflator,
        zero_coupon=model.rates.zero_coupon(curve, years[:, :, None], terms, factor[:, None, :]),
        equity=_martingale(model.equity_volatility[:, None], equity) / deflator,
        real_estate=_martingale(model.property_volatility, real_estate) / deflator,
        price_index=forward_index(model.inflation, model.horizon) * np.ones(count),
    )


def correlation_matrix(correlations: Correlations) -> Floats:
    """Between equity, rates and property, in that order."""
    a, b, c = correlations.equity_rates, correlations.equity_property, correlations.property_rates
    return np.array([[1, a, b], [a, 1, c], [b, c, 1]])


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
