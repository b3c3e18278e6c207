import functools

import pytest

from flows import api

SMALL = {"esg.scenarios": 64, "esg.horizon": 10, "esg.accept_failed_tests": True}


@pytest.fixture(scope="package")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="package")
def example(tmp_path_factory):
    return functools.cache(lambda name: api.init(tmp_path_factory.mktemp("example") / name, name))


@pytest.fixture(scope="package")
def close(home):
    def closed(folder, changes=None):
        return api.close(folder, changes, home=home, threads=1)

    return closed
