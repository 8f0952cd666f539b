"""Methods that visit one row at a time: Kaczmarz and classic ART."""

from collections.abc import Iterator
from itertools import count, pairwise
from typing import Any, Unpack

import numpy as np
from scipy.linalg import blas

from .. import _checks as check
from .. import _threads
from .._checks import Array, Matrix
from .classic import crude_system
from .driver import Options, Run, Setup, Step, drive, prepare
from .products import entries, norm, products, row_block

BLOCK = 128
ORDERS = ("cyclic", "symmetric", "random")


def _nearly_full(G: Matrix) -> bool:
    """Whether dense products are quicker, and a dense copy too small to matter."""
    return G.shape[0] * G.shape[1] < min(4 * G.nnz, 1_000_000)


class _Block:
    """Rows B. A sweep over them is exactly m += Bᵀ T⁻¹ (d − Bm), with T the lower triangle of BBᵀ and its diagonal
    divided by the relaxation; the backward sweep uses Tᵀ."""

    def __init__(self, G: Matrix, d: Array, rows: slice, relaxation: float) -> None:
        self.rows, self.transposed = row_block(G, rows)
        if _nearly_full(G):
            self.rows = self.rows.toarray()
            self.transposed = self.rows.T
        gram = self.rows @ self.transposed
        gram = gram if isinstance(gram, np.ndarray) else gram.toarray()
        squares = np.diag(gram)
        np.fill_diagonal(gram, np.where(squares > 0, squares / relaxation, np.inf))
        self.packed = gram[np.tri(len(gram), dtype=bool)]  # as BLAS reads it: the columns of Tᵀ
        self.d = d[rows]

    def sweep(self, model: Array, backward: bool) -> None:
        gains = blas.dtpsv(len(self.d), self.packed, self.d - self.rows @ model, trans=not backward, overwrite_x=True)
        model += self.transposed @ gains


class _Sweeper:
    """Sweeps through a system in its row order."""

    def __init__(self, G: Matrix, d: Array, relaxation: float, bounds: tuple[Array, Array] | None) -> None:
        self.G, self.d, self.relaxation, self.bounds = G, d, relaxation, bounds
        # Each block costs a pass over the whole model, so a wide G takes taller blocks.
        size = BLOCK if G.shape[1] < 100 * BLOCK else 2 * BLOCK
        starts = [] if bounds else range(0, len(d), size)
        self.blocks = _threads.each(lambda row: _Block(G, d, slice(row, row + size), relaxation), starts, G.nnz)

    def sweep(self, model: Array, backward: bool = False) -> None:
        way = -1 if backward else 1
        for block in self.blocks[::way]:
            block.sweep(model, backward)
        if self.bounds:
            # Clipping after every row is not linear, so these sweeps cannot be taken in blocks.
            low, high = self.bounds
            for datum, (first, last) in list(zip(self.d, pairwise(self.G.indptr), strict=True))[::way]:
                cells, row = self.G.indices[first:last], self.G.data[first:last]
                if square := row @ row:
                    moved = model[cells] + self.relaxation * (datum - row @ model[cells]) / square * row
                    model[cells] = np.minimum(np.maximum(moved, low[cells]), high[cells])


def _run(
    G: Matrix, system: tuple[Matrix, Array], setup: Setup, relaxation: float, order: str, seed: int, bounds: Any
) -> Run:
    relaxation, order = check.amount(relaxation, "relaxation", zero=False), check.one_of(order, "order", ORDERS)
    limits = None if bounds is None else check.bounds(bounds, G.shape[1])
    random, forward = check.generator(seed), products(G.toarray() if _nearly_full(G) else G).forward

    def steps() -> Iterator[Step]:
        model = np.clip(setup.start, *limits) if limits else setup.start
        for sweep in count():
            yield Step(model, norm(setup.weights * (setup.d - forward(model))))
            if order == "random":
                rows = random.permutation(len(setup.d))
                sweeper = _Sweeper(system[0][rows], system[1][rows], relaxation, limits)
            elif sweep == 0:
                sweeper = _Sweeper(*system, relaxation, limits)
            model = model.copy()
            sweeper.sweep(model)
            if order == "symmetric":
                sweeper.sweep(model, backward=True)

    return drive(steps(), setup, 4 if order == "symmetric" else 2, watch=relaxation >= 2)


def kaczmarz(
    G: Matrix,
    d: Any,
    iterations: int = 10,
    *,
    relaxation: float = 1.0,
    order: str = "cyclic",
    seed: int = 0,
    bounds: tuple[Any, Any] | None = None,
    **options: Unpack[Options],
) -> Run:
    """Sweeps of m ← m + ω (dᵢ − gᵢ·m) gᵢ/‖gᵢ‖², which imaging texts call ART. It converges for 0 < ω < 2.

    `order` is "cyclic", "symmetric" (down the rows and back up) or "random" (shuffled anew for each sweep).
    Bounds are applied after every row. The shared options are start, sigma, tolerance, discrepancy, keep, callback.

    Examples
    --------
    >>> kaczmarz([[1, 1]], [2], iterations=1).model
    array([1., 1.])
    """
    G = entries(G, "kaczmarz")
    setup = prepare(G.shape, d, iterations, options)
    return _run(G, (G, setup.d), setup, relaxation, order, seed, bounds)


def art(
    G: Matrix,
    d: Any,
    iterations: int = 10,
    *,
    form: str = "length-corrected",
    cell_size: float | None = None,
    relaxation: float = 1.0,
    order: str = "cyclic",
    seed: int = 0,
    bounds: tuple[Any, Any] | None = None,
    **options: Unpack[Options],
) -> Run:
    """Classic ART of geophysics courses, which gives every cell on a ray the same correction.

    For a ray of length L through n cells of size h, with q = h Σm over them, the correction is d/L − q/(nh) in the
    "length-corrected" form, and (d − q)/(nh) in the "cell-count" form, which needs `cell_size`.
    The other options are those of `kaczmarz`.
    """
    G = entries(G, "art")
    setup = prepare(G.shape, d, iterations, options)
    return _run(G, crude_system(G, setup.d, form, cell_size), setup, relaxation, order, seed, bounds)


def kaczmarz_path(G: Matrix, d: Any, steps: int, *, start: Any = None, relaxation: float = 1.0) -> Array:
    """The start, and the model after each of `steps` single rows of cyclic Kaczmarz: the zigzag, one point a row."""
    G = check.dense(G)
    d, relaxation = check.data(d, len(G)), check.amount(relaxation, "relaxation", zero=False)
    path = [check.model(start, G.shape[1], "start")]
    for step in range(check.integer(steps, "steps")):
        row, datum = G[step % len(d)], d[step % len(d)]
        path.append(path[-1] + relaxation * (datum - row @ path[-1]) / (row @ row or 1) * row)
    return np.array(path)
