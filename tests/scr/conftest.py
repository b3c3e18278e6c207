import pytest

from tests import inline
from tests.companies import Company


@pytest.fixture(scope="package")
def close(tmp_path_factory):
    """Closes a company or a folder. All closings share one cache, so that a variant reruns only what it changes."""
    home = tmp_path_factory.mktemp("home")

    def closed(company, changes=None):
        folder = company.write(tmp_path_factory.mktemp("closing")) if isinstance(company, Company) else company
        return inline.close(folder, home, changes)

    return closed
