from tests.mass_lapse.conftest import close

__all__ = ["close"]
