import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from bilan.curves.curve import MATURITIES, Curve
from bilan.esg.calibration import calibrate, fit_equity
from bilan.esg.hull_white import HullWhite
from bilan.esg.swaptions import SwaptionQuotes, Swaptions
from bilan.readers.source import Source
from bilan.readers.swaptions import read_swaptions
from schemas.esg import Esg
from schemas.problems import InputError

CURVE = Curve(0.03 - 0.035 * np.exp(-MATURITIES / 6))  # negative at the short end
EXPIRY, TENOR = (grid.ravel() for grid in np.meshgrid([1.0, 2.5, 5, 10, 20], [1, 5, 10, 30]))


def loading(a, time):
    return time if a == 0 else -np.expm1(-a * time) / a


@pytest.mark.parametrize("a", [0, 1e-9, 1e-4, 0.024, 0.026, 0.3, 2])
@pytest.mark.parametrize("horizon", [1, 10, 70])
def test_moments_equal_their_integrals(a, horizon):
    model = HullWhite(a, 0.01)
    exact = {"epsabs": 0, "epsrel": 1e-13}
    assert model.integral_variance(horizon) == pytest.approx(
        1e-4 * quad(lambda u: loading(a, u) ** 2, 0, horizon, **exact)[0], rel=1e-11
    )
    assert model.integral_covariance(horizon) == pytest.approx(
        0.01 * quad(lambda u: loading(a, u), 0, horizon, **exact)[0], rel=1e-11
    )
    assert model.factor_variance(horizon) == pytest.approx(
        1e-4 * quad(lambda u: np.exp(-2 * a * u), 0, horizon, **exact)[0], rel=1e-11
    )


@pytest.mark.parametrize("a", [0, 0.08])
@pytest.mark.parametrize(("expiry", "tenor"), [(1.0, 1), (2.5, 10), (20.0, 30)])
def test_swaption_price_equals_the_integral_of_its_payoff(a, expiry, tenor):
    years = np.arange(1, tenor + 1)
    forward = CURVE.discount(expiry + years) / CURVE.discount(expiry)
    strike = (1 - forward[-1]) / forward.sum()
    spread = 0.009 * loading(2 * a, expiry) ** 0.5 * loading(a, years)

    def payoff(z):
        prices = forward * np.exp(-spread * z - spread**2 / 2)
        return max(1 - prices[-1] - strike * prices.sum(), 0) * norm.pdf(z)

    expected = CURVE.discount(expiry) * quad(payoff, -2, 9, limit=200, epsabs=1e-12)[0]
    assert Swaptions(CURVE, np.array([expiry]), np.array([tenor])).price(HullWhite(a, 0.009))[0] == pytest.approx(
        expected, rel=1e-6
    )


@pytest.mark.parametrize("given", [{}, {"mean_reversion": 0.07}, {"rate_volatility": 0.011}])
def test_calibration_recovers_the_parameters_behind_the_quotes(given):
    options = Swaptions(CURVE, EXPIRY, TENOR)
    quotes = SwaptionQuotes(EXPIRY, TENOR, options.normal_volatility(options.price(HullWhite(0.07, 0.011))))
    rates = calibrate(CURVE, quotes, Esg(**given)).model.rates
    assert (rates.mean_reversion, rates.volatility) == pytest.approx((0.07, 0.011), rel=1e-6)


def test_shifted_lognormal_quotes_give_the_same_model():
    options = Swaptions(CURVE, EXPIRY, TENOR)
    relative_price = options.price(HullWhite(0.04, 0.008)) / options.annuity / (options.strike + 0.03)
    quotes = SwaptionQuotes(EXPIRY, TENOR, 2 * norm.ppf((1 + relative_price) / 2) / EXPIRY**0.5)
    rates = calibrate(CURVE, quotes, Esg(swaption_quotes="lognormal", swaption_shift=0.03)).model.rates
    assert (rates.mean_reversion, rates.volatility) == pytest.approx((0.04, 0.008), rel=1e-6)


def test_real_swaptions_are_fitted_within_a_few_basis_points(public_data):
    quotes = read_swaptions(Source.read(public_data / "market" / "eur_swaption_atm_normal_20250210.csv")).valid()
    assert quotes.volatility[(quotes.expiry == 10) & (quotes.tenor == 10)] == pytest.approx(0.00681, abs=5e-6)
    assert calibrate(Curve.flat(0.023), quotes, Esg()).error < 3e-4


@pytest.mark.parametrize("correlation", [-0.4, 0, 0.5])
def test_equity_volatilities_give_back_the_total_implied_ones(correlation):
    quotes = {1: 0.15, 3: 0.17, 10: 0.22}
    volatility = fit_equity(quotes, HullWhite(0.05, 0.01), correlation)
    for maturity, quote in quotes.items():

        def instant_variance(time, maturity=maturity):
            own, rates = volatility[int(time)], 0.01 * loading(0.05, maturity - time)
            return own**2 + 2 * correlation * own * rates + rates**2

        assert sum(quad(instant_variance, year, year + 1)[0] for year in range(maturity)) == pytest.approx(
            quote**2 * maturity
        )


def test_an_implied_volatility_below_that_of_rates_is_refused():
    with pytest.raises(InputError, match=r"esg\.equity_implied_volatility"):
        fit_equity({30: 0.02}, HullWhite(0.0, 0.01), 0.0)
