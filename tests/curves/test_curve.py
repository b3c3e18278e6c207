import numpy as np
import pytest

from bilan.curves.curve import Curve, round_half_away


def test_discount_factors_are_log_linear_between_years():
    curve = Curve.through([1, 2], [-0.01, 0.02])
    one, two = 1 / 0.99, 1.02**-2
    assert curve.discount([0, 0.25, 1, 1.5, 2]) == pytest.approx([1, one**0.25, one, (one * two) ** 0.5, two])


def test_forward_rates_are_constant_between_quotes_and_after_the_last():
    curve = Curve.through([2, 5], [0.01, 0.02])
    factors = curve.discount(np.arange(161))
    forwards = factors[:-1] / factors[1:] - 1
    assert forwards[:2] == pytest.approx(0.01)
    assert forwards[2:] == pytest.approx((1.02**5 / 1.01**2) ** (1 / 3) - 1)


def test_quoted_rates_are_kept_to_the_bit():
    rates = np.random.default_rng(1).uniform(-0.01, 0.06, 150)
    assert (Curve.through(np.arange(1, 151), rates).spot == rates).all()


def test_halves_are_rounded_away_from_zero():
    assert round_half_away([0.000145, -0.000145, 0.020765, 0.0207649], 5).tolist() == [
        0.00015,
        -0.00015,
        0.02077,
        0.02076,
    ]
