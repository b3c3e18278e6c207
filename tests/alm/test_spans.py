"""Loops over spans against the same formulas on Python's own numbers."""

import itertools
import math

import numba
import numpy as np
import pytest
from numba.core.errors import TypingError

from bilan.alm.kernel.layout import LANES
from bilan.alm.kernel.rows import fetch, row
from bilan.alm.kernel.spans import if_at_least, spans, vector

EDGES = (0.0, -0.0, 1.0, -1.0, 5e-324, 1e308, math.inf, -math.inf)


def formulas(a, b, number):
    return (
        a + b,
        a - number,
        number - a,
        a * b + a,
        3 * a,
        a / number,
        min(a, b),
        max(a, b),
        max(0.0, a),
        min(a, number),
    )


on_vectors = numba.njit(formulas)


@numba.njit
def by_span(inputs, number, results):
    for s in spans():
        fetch(row(inputs, 10**6), s)
        a, b = inputs[0][s], row(inputs, 1)[s]
        for index, result in enumerate(on_vectors(a, b, number)):
            results[index][s] = result
        results[-2][s] = if_at_least(a, b, a, number)
        row(row(results, 1), len(results) - 2)[s] += vector(number)


@pytest.mark.parametrize("seed", [None, *range(5)])
def test_each_lane_gets_the_bits_that_a_number_would(seed):
    edges = np.resize(list(itertools.product(EDGES, EDGES)), (LANES, 2)).T.copy()
    inputs = edges if seed is None else np.random.default_rng(seed).normal(size=(2, LANES))
    results = np.ones((12, LANES))
    by_span(inputs, 0.3, results)
    expected = np.array([(*formulas(a, b, 0.3), a if a >= b else 0.3, 1.3) for a, b in inputs.T.tolist()]).T
    np.testing.assert_array_equal(results, expected)
    assert (np.signbit(results) == np.signbit(expected))[~np.isnan(expected)].all()


@numba.njit
def double(lanes):
    for s in spans():
        lanes[s] += lanes[s]


@numba.njit
def first_number(lanes):
    return row(lanes, 0)[0]


@pytest.mark.parametrize("function", [double, first_number])
@pytest.mark.parametrize("lanes", [np.ones(2 * LANES)[::2], np.ones(LANES, np.float32)], ids=["strided", "float32"])
def test_what_is_not_a_row_of_numbers_does_not_compile(function, lanes):
    with pytest.raises(TypingError):
        function(lanes)


def test_a_users_own_compiled_code_is_left_as_it_was():
    def own(numbers):
        numbers[0] += max(numbers) + min(numbers[1], numbers[2], 0.5) * max(1, 2)
        return (numbers[:2] / 2 - 1).sum()

    assert numba.njit(own)(np.array([1.0, 2.0, 3.0])) == own(np.array([1.0, 2.0, 3.0])) == 1.5
