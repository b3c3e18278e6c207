import pytest

from tests import inline
from tests.companies import Company, bond, holding

SAVERS = {
    "policies": 20,
    "euro_reserve": 1e6,
    "unit_linked_reserve": 2e5,
    "euro_loading": 0.008,
    "guaranteed_rate": 0.01,
}
ASSETS = [bond(8e5, "2032-12-31", 0.03), holding("equity_1", 1e5), holding("cash", 1e5)]
SETTINGS = {
    "esg.scenarios": 64,
    "esg.horizon": 6,
    "expenses.per_policy": 100,
    "behaviour.inflation_lapses": [[0.015, 0.01], [0.025, 0.03]],
}


@pytest.fixture(scope="package")
def folder(tmp_path_factory):
    return Company([SAVERS], ASSETS, SETTINGS, lapses=0.05).write(tmp_path_factory.mktemp("closing"))


@pytest.fixture(scope="package")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="package")
def close(folder, home):
    """All closings share one cache, so that a variant reruns only what it changes."""
    return lambda changes=None: inline.close(folder, home, changes)
