"""Methods that visit one row at a time: Kaczmarz and classic ART."""

from collections.abc import Iterator
from typing import Unpack

import numpy as np
import scipy.linalg
from numpy.typing import ArrayLike

from .. import _checks as check
from .._labels import paired
from .._types import Array, Bounds, MatrixLike, Sparse
from .classic import crude_system
from .convergence import StepGauge
from .driver import Plain, Run, drive
from .options import Equations, Options, Setup, independent, prepare
from .products import Products, entries, inverse_squares, products, scaled_rows
from .sweeps import nearly_full, sweeper

ORDERS = ("cyclic", "symmetric", "random")


def _run(
    G: Sparse, system: Equations, setup: Setup, relaxation: float, order: str, seed: int, bounds: Bounds | None
) -> Run:
    """Sweep through `system`, and report the misfit of G."""
    relaxation = check.amount(relaxation, "relaxation", zero=False)
    order = check.one_of(order, "order", ORDERS)
    random = check.generator(seed)
    limits = None if bounds is None else check.bounds(bounds, G.shape[1])
    forward = products(G.toarray() if nearly_full(G) else G).forward

    def steps() -> Iterator[Plain]:
        model = setup.start if limits is None else np.clip(setup.start, *limits)
        rows = None
        while True:
            yield Plain(model, setup.misfit(forward(model)))
            if order == "random":
                shuffled = random.permutation(len(system.d))
                rows = sweeper(system.G[shuffled], system.d[shuffled], relaxation, limits)
            elif rows is None:
                rows = sweeper(system.G, system.d, relaxation, limits)
            model = model.copy()
            rows.sweep(model, backward=False)
            if order == "symmetric":
                rows.sweep(model, backward=True)

    def unit_rows() -> tuple[Products, Array]:
        return scaled_rows(products(system.G), np.sqrt(inverse_squares(system.G))), np.ones(G.shape[1])

    gauge = StepGauge(unit_rows, limits, relaxation)
    return drive(steps(), setup, gauge.within, passes=4 if order == "symmetric" else 2, watch=relaxation >= 2)


@paired
def kaczmarz(
    G: MatrixLike,
    d: ArrayLike,
    iterations: int = 10,
    *,
    relaxation: float = 1.0,
    order: str = "cyclic",
    seed: int = 0,
    bounds: Bounds | None = None,
    **options: Unpack[Options],
) -> Run:
    """Project the model onto one equation after another, which imaging texts call ART.

    An iteration is a sweep of m ← m + ω (dᵢ − gᵢ·m) gᵢ/‖gᵢ‖² over the rows gᵢ of G. It converges for 0 < ω < 2: to the
    solution nearest the start, or, where the data contradict each other, to a cycle that minimises no misfit. A row's σ
    cancels from its step, so it only scales the reported misfit. With correlated errors the rows are whitened first.

    Parameters
    ----------
    G
        The N × M matrix, dense or sparse.
    d
        The N data.
    iterations
        The most iterations to make.
    relaxation
        ω.
    order
        "cyclic", "symmetric" (down the rows and back up) or "random" (shuffled anew for each sweep).
    seed
        The seed of the random order.
    bounds
        (low, high), applied after every row. None leaves a side open.
    **options
        start, sigma, weights, covariance, noise, tolerance, discrepancy, keep and callback: see `Run`.

    Returns
    -------
    Run
        The last model, the misfits on the way, and why the method stopped.

    Examples
    --------
    >>> kaczmarz([[1, 1]], [2], iterations=1).model
    array([1., 1.])
    """
    matrix = entries(G, "kaczmarz")
    setup = prepare(matrix.shape, d, iterations, options)
    return _run(matrix, independent(matrix, setup.d, setup.weighting), setup, relaxation, order, seed, bounds)


@paired
def art(
    G: MatrixLike,
    d: ArrayLike,
    iterations: int = 10,
    *,
    form: str = "length-corrected",
    cell_size: float | None = None,
    relaxation: float = 1.0,
    order: str = "cyclic",
    seed: int = 0,
    bounds: Bounds | None = None,
    **options: Unpack[Options],
) -> Run:
    """Classic ART of geophysics courses, which gives every cell on a ray the same correction.

    For a ray of length L through n cells of size h, with q = h Σm over them, the correction is ω times d/L − q/(nh) in
    the "length-corrected" form, and ω times (d − q)/(nh) in the "cell-count" form. As in `kaczmarz`, σ only scales the
    reported misfit. Correlated errors are refused.

    Parameters
    ----------
    G
        The N × M matrix, dense or sparse.
    d
        The N data.
    iterations
        The most iterations to make.
    form
        "length-corrected" or "cell-count".
    cell_size
        The size h of a cell, which the "cell-count" form needs.
    relaxation
        ω.
    order
        "cyclic", "symmetric" (down the rows and back up) or "random" (shuffled anew for each sweep).
    seed
        The seed of the random order.
    bounds
        (low, high), applied after every row. None leaves a side open.
    **options
        start, sigma, weights, covariance, noise, tolerance, discrepancy, keep and callback: see `Run`.

    Returns
    -------
    Run
        The last model, the misfits on the way, and why the method stopped.

    Examples
    --------
    >>> art([[1, 3]], [8], iterations=1).model
    array([2., 2.])
    """
    matrix = entries(G, "art")
    setup = prepare(matrix.shape, d, iterations, options)
    return _run(matrix, crude_system(matrix, setup, form, cell_size), setup, relaxation, order, seed, bounds)


@paired
def kaczmarz_path(
    G: MatrixLike, d: ArrayLike, steps: int, *, start: ArrayLike | None = None, relaxation: float = 1.0
) -> Array:
    """The zigzag of cyclic Kaczmarz, one point for each row visited: m ← m + ω (dᵢ − gᵢ·m) gᵢ/‖gᵢ‖².

    Parameters
    ----------
    G
        The N × M matrix, dense or sparse.
    d
        The N data.
    steps
        How many rows to visit. After the last row comes the first again.
    start
        The starting model; zero by default.
    relaxation
        ω.

    Returns
    -------
    ndarray
        The start and the model after each row, with shape (steps + 1, M).

    Examples
    --------
    >>> kaczmarz_path([[1, 0], [1, 1]], [1, 3], 2)
    array([[0., 0.],
           [1., 0.],
           [2., 1.]])
    """
    matrix = check.dense(G)
    data = check.data(d, len(matrix))
    relaxation = check.amount(relaxation, "relaxation", zero=False)
    model = check.model(start, matrix.shape[1], "start")
    path = [model]
    for step in range(check.integer(steps, "steps")):
        row, datum = matrix[step % len(data)], data[step % len(data)]
        if length := scipy.linalg.norm(row):  # which, unlike row @ row, does not underflow
            model = model + relaxation * (datum - row @ model) / length * (row / length)
        path.append(model)
    return np.array(path)
