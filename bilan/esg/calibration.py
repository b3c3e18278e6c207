"""The parameters of the scenario model, given or fitted to market quotes."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from bilan.curves.curve import Curve
from bilan.esg.hull_white import HullWhite
from bilan.esg.inflation_calibration import fit_inflation
from bilan.esg.jarrow_yildirim import NOMINAL, REAL, CapQuotes, JarrowYildirim
from bilan.esg.swaptions import SwaptionQuotes, Swaptions
from bilan.estimates import Floats
from schemas.esg import Correlations, Esg
from schemas.problems import InputError, Problem

_POOR_FIT = 0.001  # root mean square error on normal volatilities
_POOR_CAP_FIT = 0.1  # the same on inflation options, as a share of their mean price
_START = np.array([0.05, 0.007])
_LOWEST, _HIGHEST = np.array([0.0, 1e-6]), np.array([2.0, 0.05])


@dataclass(frozen=True)
class Model:
    """Hull-White rates with lognormal total-return indices. `equity_volatility` has one entry per year.

    `inflation` holds the inflation swap rates, which the price index follows unless `prices` makes it random.
    """

    rates: HullWhite
    equity_volatility: Floats
    property_volatility: float
    inflation: Curve
    correlations: Correlations
    prices: JarrowYildirim | None = None

    @property
    def horizon(self) -> int:
        return self.equity_volatility.size

    def equity_variance(self, years: int) -> float:
        """Variance of the log of the equity index after some years, interest rates included."""
        return total_variance(self.rates, self.equity_volatility[:years], self.correlations.equity_rates)


@dataclass(frozen=True)
class Calibration:
    """A model, and how it prices the swaptions: `expiry`, `tenor`, and `market` and `model` normal volatilities.

    `cap_fit` has the same for any inflation options: `maturity`, `strike`, `option`, and `market` and `model` prices.
    """

    model: Model
    fit: pd.DataFrame
    cap_fit: pd.DataFrame

    @property
    def error(self) -> float:
        """Root mean square gap between model and market normal volatilities."""
        return _error(self.fit)

    @property
    def cap_error(self) -> float:
        return _error(self.cap_fit)

    def figures(self) -> dict[str, float]:
        rates, prices = self.model.rates, self.model.prices
        figures = {"esg.mean_reversion": rates.mean_reversion, "esg.rate_volatility": rates.volatility}
        if not self.fit.empty:
            figures["esg.calibration_error"] = self.error
        if prices:
            figures |= {
                "esg.real_mean_reversion": prices.real.mean_reversion,
                "esg.real_volatility": prices.real.volatility,
                "esg.index_volatility": prices.index_volatility,
                "esg.nominal_real": prices.correlations[NOMINAL, REAL],
                "esg.inflation_volatility": abs(prices.index_variance(10)[10]) ** 0.5 / 10,
            }
        if not self.cap_fit.empty:
            figures["esg.cap_error"] = self.cap_error
        return figures

    def warnings(self) -> list[str]:
        found = []
        if not self.fit.empty and self.error > _POOR_FIT:
            found.append(
                f"Hull-White misses the swaption volatilities by {self.error * 1e4:.0f} basis points on average."
            )
        if not self.cap_fit.empty and self.cap_error > _POOR_CAP_FIT * self.cap_fit["market"].mean():
            found.append(
                f"Jarrow-Yildirim misses the prices of inflation options by {self.cap_error * 1e4:.0f} basis points on "
                "average. It has no smile, so keep the strikes near the swap rates."
            )
        return found


def calibrate(
    curve: Curve, quotes: SwaptionQuotes | None, esg: Esg, inflation: Curve | None = None, caps: CapQuotes | None = None
) -> Calibration:
    fit = pd.DataFrame({name: np.empty(0) for name in ("expiry", "tenor", "market", "model")})
    if quotes is None:
        if esg.mean_reversion is None or esg.rate_volatility is None:
            raise ValueError("Hull-White needs both its parameters, or swaptions to calibrate them on")
        rates = HullWhite(esg.mean_reversion, esg.rate_volatility)
    else:
        swaptions, market = _market_volatilities(curve, quotes, esg)
        rates = fit_rates(swaptions, market, esg.mean_reversion, esg.rate_volatility)
        fitted = swaptions.normal_volatility(swaptions.price(rates))
        fit = pd.DataFrame(
            {"expiry": swaptions.expiry, "tenor": swaptions.tenor * 1.0, "market": market, "model": fitted}
        )
    volatility = np.array(esg.equity_volatility)
    if esg.equity_implied_volatility:
        volatility = fit_equity(esg.equity_implied_volatility, rates, esg.correlations.equity_rates)
    yearly = volatility[np.minimum(np.arange(esg.horizon), volatility.size - 1)]
    inflation = inflation or Curve.flat(esg.inflation)
    prices, cap_fit = _prices(curve, inflation, rates, caps, esg)
    return Calibration(Model(rates, yearly, esg.property_volatility, inflation, esg.correlations, prices), fit, cap_fit)


def _prices(
    curve: Curve, inflation: Curve, rates: HullWhite, caps: CapQuotes | None, esg: Esg
) -> tuple[JarrowYildirim | None, pd.DataFrame]:
    fit = pd.DataFrame({name: np.empty(0) for name in ("maturity", "strike", "option", "market", "model")})
    if not esg.jarrow_yildirim.enabled:
        return None, fit
    prices = fit_inflation(curve, inflation, rates, caps, esg)
    if caps is not None:
        terms = {"maturity": caps.maturity, "strike": caps.strike, "option": np.where(caps.is_floor, "floor", "cap")}
        fit = pd.DataFrame({**terms, "market": caps.price, "model": prices.option_prices(curve, inflation, caps)})
    return replace(prices, scale=esg.jarrow_yildirim.volatility_scale), fit


def _error(fit: pd.DataFrame) -> float:
    return float(np.sqrt(((fit["model"] - fit["market"]) ** 2).mean()))


def fit_rates(
    swaptions: Swaptions, market: Floats, mean_reversion: float | None, volatility: float | None
) -> HullWhite:
    """Least squares on normal volatilities, over whichever of the two parameters is not given."""
    given = np.array([mean_reversion, volatility], dtype=float)
    free = np.isnan(given)

    def model(values: Floats) -> HullWhite:
        parameters = given.copy()
        parameters[free] = values
        return HullWhite(*parameters.tolist())

    def gaps_in_basis_points(values: Floats) -> Floats:
        return (swaptions.normal_volatility(swaptions.price(model(values))) - market) * 1e4

    if not free.any():
        return model(np.empty(0))
    bounds = (_LOWEST[free], _HIGHEST[free])
    return model(least_squares(gaps_in_basis_points, _START[free], bounds=bounds, x_scale=_START[free], xtol=1e-12).x)


def total_variance(rates: HullWhite, volatility: Floats, correlation: float) -> float:
    """Variance of the log of an index with these yearly volatilities, whose drift is the stochastic short rate."""
    return float(
        rates.integral_variance(volatility.size)
        + volatility @ (volatility + _cross_terms(rates, volatility.size, correlation))
    )


def fit_equity(implied: dict[int, float], rates: HullWhite, correlation: float) -> Floats:
    """Yearly volatilities of the index, flat between quotes, that reproduce each total implied volatility."""
    volatility = np.empty(0)
    for maturity, quote in sorted(implied.items()):
        years = maturity - volatility.size
        missing = quote**2 * maturity - total_variance(rates, np.append(volatility, np.zeros(years)), correlation)
        cross = _cross_terms(rates, maturity, correlation)[-years:].sum()
        discriminant = cross**2 + 4 * years * missing
        if discriminant < 0 or discriminant**0.5 < cross:
            message = f"{quote:g} at {maturity} years is less than interest rates and the shorter quotes already give"
            raise InputError(
                [Problem("closing.toml", message, "Check the quote", column="esg.equity_implied_volatility")]
            )
        volatility = np.append(volatility, np.full(years, (discriminant**0.5 - cross) / (2 * years)))
    return volatility


def _cross_terms(rates: HullWhite, years: int, correlation: float) -> Floats:
    """Twice the covariance of each year's index noise with the integral of the short rate to the last year."""
    return -2 * correlation * np.diff(rates.integral_covariance(np.arange(years, -1, -1)))


def _market_volatilities(curve: Curve, quotes: SwaptionQuotes, esg: Esg) -> tuple[Swaptions, Floats]:
    # Options that expire within the first step say little about a yearly model, and are the noisiest quotes.
    kept = quotes.expiry >= min(1.0, quotes.expiry.max())
    swaptions = Swaptions(curve, quotes.expiry[kept], quotes.tenor[kept])
    if esg.swaption_quotes == "normal":
        return swaptions, quotes.volatility[kept]
    if (swaptions.strike + esg.swaption_shift <= 0).any():
        message = "a shifted forward swap rate is not positive, so it has no lognormal volatility"
        raise InputError(
            [Problem("closing.toml", message, "Give the shift of the quotes", column="esg.swaption_shift")]
        )
    return swaptions, swaptions.normal_volatility(
        swaptions.lognormal_price(quotes.volatility[kept], esg.swaption_shift)
    )
