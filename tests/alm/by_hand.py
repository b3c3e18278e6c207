"""Companies with no volatility, tax, deaths or dynamic lapses, whose figures can be checked by hand."""

from dataclasses import replace

from bilan.alm.projection import project
from bilan.alm.shock import Shock
from tests.alm.random_companies import CachedCompany
from tests.companies import NO_DEATHS, NO_TAX, STILL

QUIET = STILL | NO_TAX | {"behaviour.dynamic_lapse": "none", "esg.scenarios": 2}


def company(points, assets, changes=None, **arguments):
    return CachedCompany(points, assets, QUIET | (changes or {}), **{"mortality": NO_DEATHS} | arguments)


def lines(company, shock=None, year_one_prices=None):
    """Account lines as [portfolio, year], on the forward curve but for any zero-coupon prices set at the first year-end."""
    scenarios = company.scenarios().certainty_equivalent()
    prices = scenarios.zero_coupon.copy()
    for term, price in (year_one_prices or {}).items():
        prices[1, term - 1] = price
    position = (shock or Shock()).apply(company.position())
    accounts = project(position, replace(scenarios, zero_coupon=prices)).accounts
    return lambda name: accounts.line(name)[:, :, 0]
