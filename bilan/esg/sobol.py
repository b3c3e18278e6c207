"""Yearly Brownian increments from scrambled Sobol points, in independent batches."""

import numpy as np
from scipy.linalg import eigh_tridiagonal
from scipy.special import ndtri
from scipy.stats import qmc

from bilan.estimates import BATCHES, Floats, Integers

_RUN_OFF_YEARS = 12.0  # how fast a savings book, and so a year's weight in its value, fades
_BITS = 30


def increments(
    weights: tuple[float, ...], years: int, count: int, seed: int, layer: int = 0
) -> tuple[Floats, Integers]:
    """Independent standard normals as [factor, year, scenario], and the batch of each scenario.

    The first Sobol coordinates are the most evenly spread, so they go to the principal components that carry the most
    variance, given each factor's weight. No model parameter enters, so every variant of a closing shares its draws.

    A further `layer` gives more factors and leaves the first layer's as they are. Its points are shuffled within each
    batch, since two scramblings of one sequence are far from independent (Owen's Latin supercube).
    """
    variances, components = _principal_components(years)
    order = np.argsort(-np.outer(weights, variances), axis=None, kind="stable")
    batches = min(BATCHES, count)
    batch = np.arange(count) * batches // count
    streams = np.random.SeedSequence(seed, spawn_key=(BATCHES + layer,) if layer else ()).spawn(batches)
    points = np.concatenate(
        [_points(order.size, size, stream) for size, stream in zip(np.bincount(batch), streams, strict=True)]
    )
    if layer:
        points = points[np.lexsort((np.random.default_rng([seed, layer]).random(count), batch))]
    normals = np.empty((order.size, count))
    normals[order] = ndtri(points).T
    # einsum, unlike a matrix product, gives the same bits whatever the number of BLAS threads.
    return np.einsum("yc,fcs->fys", components, normals.reshape(len(weights), years, count)), batch


def _points(dimensions: int, count: int, stream: np.random.SeedSequence) -> Floats:
    engine = qmc.Sobol(dimensions, bits=_BITS, rng=np.random.default_rng(stream))
    # Half a cell keeps a point off 0, whose normal quantile is infinite.
    return engine.random_base2(int(count - 1).bit_length())[:count] + 0.5 ** (_BITS + 1)


def _principal_components(years: int) -> tuple[Floats, Floats]:
    """Variances, largest first, and orthonormal increments [year, component] of a Brownian path weighted by run-off."""
    # The inverse of the weighted covariance of the increments is tridiagonal.
    inverse_weight = np.exp(np.arange(years) / _RUN_OFF_YEARS)
    diagonal = inverse_weight + np.append(0.0, inverse_weight[:-1])
    precisions, components = eigh_tridiagonal(diagonal, -inverse_weight[:-1], lapack_driver="stev")
    largest = components[np.abs(components).argmax(axis=0), np.arange(years)]
    return 1 / precisions, components * np.sign(largest)
