"""Companies with no volatility, deaths, tax or dynamic lapses."""

from tests.companies import NO_DEATHS, NO_TAX, STILL, Company

QUIET = {"esg.scenarios": 2, "esg.horizon": 4, "esg.inflation": 0, "behaviour.dynamic_lapse": "none"}


def quiet(points, assets=(), changes=None, **tables):
    return Company(points, assets, STILL | NO_TAX | QUIET | (changes or {}), mortality=NO_DEATHS, **tables)
