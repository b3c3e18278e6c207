"""The parameters of Jarrow-Yildirim: given, fitted to inflation caps and floors, or else placeholders."""

from collections.abc import Mapping

import numpy as np
from scipy.optimize import least_squares

from bilan.curves.curve import Curve
from bilan.esg.hull_white import HullWhite
from bilan.esg.jarrow_yildirim import CapQuotes, JarrowYildirim
from bilan.estimates import Floats
from schemas.esg import Correlations, Esg, Inflation
from schemas.problems import InputError, Problem

PLACEHOLDERS = {"real_mean_reversion": 0.08, "real_volatility": 0.008, "index_volatility": 0.01, "nominal_real": 0.6}
_BOUNDS = {"real_mean_reversion": (0.0, 2.0), "real_volatility": (0.0, 0.05), "index_volatility": (0.0, 0.1)}
_STARTS = (1.0, 0.4, 1.5)  # multiples of the placeholders: the squared error has several valleys
_ROUNDING = 1e-12


def left_out(settings: Inflation) -> list[str]:
    return [name for name in PLACEHOLDERS if getattr(settings, name) is None]


def fit_inflation(curve: Curve, inflation: Curve, rates: HullWhite, caps: CapQuotes | None, esg: Esg) -> JarrowYildirim:
    """The model before `volatility_scale`, which is a sensitivity and so must not be calibrated away."""
    settings, free = esg.jarrow_yildirim, left_out(esg.jarrow_yildirim)

    def model(values: Floats) -> JarrowYildirim:
        given = settings.model_dump() | dict(zip(free, values.tolist(), strict=True))
        return _model(rates, given, esg.correlations)

    values = np.array([PLACEHOLDERS[name] for name in free])
    if caps is not None and free:
        low, high = np.array([{**_BOUNDS, "nominal_real": _correlation_range(settings)}[name] for name in free]).T

        def gaps_in_basis_points(trial: Floats) -> Floats:
            return (model(trial).option_prices(curve, inflation, caps) - caps.price) * 1e4

        fits = [
            least_squares(gaps_in_basis_points, np.clip(start * values, low, high), bounds=(low, high), x_scale=values)
            for start in _STARTS
        ]
        values = min(fits, key=lambda fit: fit.cost).x
    return _possible(model(values), esg.correlations)


def correlation_matrix(correlations: Correlations, inflation: JarrowYildirim | None = None) -> Floats:
    """Between equity, rates and property, in that order, and then any real rate and price index."""
    a, b, c = correlations.equity_rates, correlations.equity_property, correlations.property_rates
    matrix = np.array([[1, a, b], [a, 1, c], [b, c, 1]])
    if inflation is None:
        return matrix
    cross = np.insert(inflation.with_assets, 1, inflation.correlations[1:, 0], axis=1)
    return np.block([[matrix, cross.T], [cross, inflation.correlations[1:, 1:]]])


def _model(rates: HullWhite, given: Mapping[str, float], correlations: Correlations) -> JarrowYildirim:
    a, b, c = given["nominal_real"], given["nominal_index"], given["real_index"]
    through_rates = np.outer([a, b], [correlations.equity_rates, correlations.property_rates])
    stated = np.array(
        [[given[f"{one}_{other}"] for one in ("equity", "property")] for other in ("real", "index")], float
    )
    return JarrowYildirim(
        nominal=rates,
        real=HullWhite(given["real_mean_reversion"], given["real_volatility"]),
        index_volatility=given["index_volatility"],
        correlations=np.array([[1, a, b], [a, 1, c], [b, c, 1]]),
        with_assets=np.where(np.isnan(stated), through_rates, stated),
    )


def _correlation_range(settings: Inflation) -> tuple[float, float]:
    """Of the nominal and real rates, given their correlations with the index."""
    middle = settings.nominal_index * settings.real_index
    reach = max(np.sqrt((1 - settings.nominal_index**2) * (1 - settings.real_index**2)), _ROUNDING)
    return middle - reach, middle + reach


def _possible(model: JarrowYildirim, correlations: Correlations) -> JarrowYildirim:
    if np.linalg.eigvalsh(correlation_matrix(correlations, model)).min() < -_ROUNDING:
        message = f"no five drivers can have these correlations, with `nominal_real` at {model.correlations[0, 1]:.3g}"
        remedy = "Choose weaker or consistent correlations"
        raise InputError([Problem("closing.toml", message, remedy, column="esg.jarrow_yildirim")])
    return model
