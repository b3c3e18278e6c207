import pytest

from bilan.examples.folders import write_example
from bilan.store.home import Home
from flows.cli.main import run as bilan
from tests.inline import close
from tests.report.reading import HOSTILE

SMALL = {"esg.scenarios": 32, "esg.horizon": 10, "esg.accept_failed_tests": True}


@pytest.fixture(scope="package")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "closing"
    write_example("resilient", path)
    return path


@pytest.fixture(scope="package")
def home(folder):
    return Home.locate(folder.parent / "home")


@pytest.fixture(scope="package")
def run(folder, home):
    """The demo with its treaty, at a small size and under hostile names."""
    return close(
        folder, home.path, SMALL | {"treaty.enabled": True, "entity": "=cmd|' /C calc'!A0", "treaty.reinsurer": HOSTILE}
    )


@pytest.fixture(scope="package")
def written(home):
    """Gives the file that `bilan report` writes for an id."""

    def write(identifier, suffix, language="en"):
        out = home.path.parent / f"{identifier}-{language}.{suffix}"
        if not out.exists():
            assert bilan(["report", identifier, "--out", str(out), "--lang", language, "--home", str(home.path)]) == 0
        return out

    return write
