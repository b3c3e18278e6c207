import pytest

from bilan.eurocroissance.provisions import guarantee_value, term_guarantee_provision
from bilan.readers.rules import rule_set


def test_the_term_guarantee_provision():
    value = guarantee_value(100, 8, 1, 0.03, rule_set("2026").eurocroissance)
    assert (value, term_guarantee_provision(value, 75, 2)) == pytest.approx((80.8047, 3.8047), abs=5e-5)
    assert term_guarantee_provision(value, 85, 2) == 0
