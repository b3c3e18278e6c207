from types import SimpleNamespace

import pytest

from bilan.store.home import Home
from bilan.store.runs import table_files
from tests.inline import close
from tests.production.processes import small_closing


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    """A folder, and its closing without Prefect. It also leaves the kernel compiled for the processes."""
    root = tmp_path_factory.mktemp("reference")
    folder, home = small_closing(root / "closing"), Home(root / "home")
    run = close(folder, home.path)
    return SimpleNamespace(folder=folder, home=home, run=run, tables=table_files(home, run.run_id))
