"""Methods that use all rows at once: m ← m + ω C GᵀR (d − Gm), where a name only picks the diagonal R and C."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._labels import paired
from .._types import Array, Bounds, MatrixLike, OperatorLike, Sparse
from .classic import crude_system
from .convergence import StepGauge
from .driver import Plain, Run, drive
from .options import Equations, Options, Setup, independent, prepare
from .products import Products, entries, inverse_squares, norm, products, reciprocal, scaled_rows, whitened


class _Scheme(NamedTuple):
    """The equations Am = b that a method works on, with the diagonals of R and C."""

    A: Products
    b: Array
    rows: Array
    columns: Array


def _run(
    scheme: _Scheme, setup: Setup, forward: Callable[[Array], Array] | None, relaxation: float, bounds: Bounds | None
) -> Run:
    """`forward` is the product with G, for the misfit, where the scheme's equations are not Gm = d themselves."""
    A, b, rows, _ = scheme
    columns = scheme.columns * check.amount(relaxation, "relaxation", zero=False)
    limits = None if bounds is None else check.bounds(bounds, A.shape[1])

    def steps() -> Iterator[Plain]:
        model = setup.start
        while True:
            if limits is not None:
                model = np.clip(model, *limits)
            predicted = A.forward(model)
            yield Plain(model, setup.misfit(predicted if forward is None else forward(model)))
            model = model + columns * A.adjoint(rows * (b - predicted))

    gauge = StepGauge(lambda: (scaled_rows(A, np.sqrt(rows)), np.sqrt(columns)), limits)
    return drive(steps(), setup, gauge.within)


def _forward(G: Sparse, system: Equations) -> Callable[[Array], Array] | None:
    return None if system.G is G else products(G).forward


def _by_sums(system: Equations) -> _Scheme:
    """SIRT's R and C: the inverse row and column sums of |G|, with its rows weighted."""
    A = products(system.G)
    sizes = A if system.G.data.min(initial=0) >= 0 else products(abs(system.G))
    row_sums = sizes.forward(np.ones(A.shape[1]))
    column_sums = sizes.adjoint(system.root)
    return _Scheme(A, system.d, system.root * reciprocal(row_sums), reciprocal(column_sums))


def _safe_step(scheme: _Scheme) -> float:
    """One over the largest eigenvalue of AᵀRA, by the power method; convergence needs less than twice that."""
    A = scheme.A
    vector = 1 + 0.5 * np.sin(np.arange(A.shape[1]) ** 2.0)
    value = 0.0
    for _ in range(100):
        vector = A.adjoint(scheme.rows * A.forward(vector / norm(vector)))
        previous, value = value, norm(vector)
        if value - previous <= 1e-6 * value:
            break
    return 1 / value if value > 0 else 1.0


@paired
def sirt(
    G: MatrixLike,
    d: ArrayLike,
    iterations: int = 10,
    *,
    relaxation: float = 1.0,
    bounds: Bounds | None = None,
    **options: Unpack[Options],
) -> Run:
    """Modern SIRT: m ← m + ω C GᵀR (d − Gm), with the inverse row and column sums of |G| in R and C.

    It converges for 0 < ω < 2, and minimises Σ eᵢ²/(σᵢ Σⱼ|Gᵢⱼ|), not χ²: a long ray counts for less, and σ enters to
    the first power. Where many models do, it tends to the one with the least Σ cⱼ (m − start)ⱼ², for cⱼ = Σᵢ|Gᵢⱼ|/σᵢ.
    With correlated errors all this holds for the whitened rows.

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
    bounds
        (low, high), applied after every iteration. None leaves a side open.
    **options
        start, sigma, weights, covariance, noise, tolerance, discrepancy, keep and callback: see `Run`.

    Returns
    -------
    Run
        The last model, the misfits on the way, and why the method stopped.

    Examples
    --------
    >>> sirt([[1], [3]], [2, 2], iterations=1).model  # least squares gives 0.8
    array([1.])
    """
    matrix = entries(G, "sirt")
    setup = prepare(matrix.shape, d, iterations, options)
    system = independent(matrix, setup.d, setup.weighting)
    return _run(_by_sums(system), setup, _forward(matrix, system), relaxation, bounds)


@paired
def classic_sirt(
    G: MatrixLike,
    d: ArrayLike,
    iterations: int = 10,
    *,
    form: str = "length-corrected",
    cell_size: float | None = None,
    relaxation: float = 1.0,
    bounds: Bounds | None = None,
    **options: Unpack[Options],
) -> Run:
    """Classic SIRT of geophysics courses: each cell gains ω times the mean of the `art` corrections of its rays.

    The mean is weighted by 1/σ. Correlated errors are refused.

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
    bounds
        (low, high), applied after every iteration. None leaves a side open.
    **options
        start, sigma, weights, covariance, noise, tolerance, discrepancy, keep and callback: see `Run`.

    Returns
    -------
    Run
        The last model, the misfits on the way, and why the method stopped.

    Examples
    --------
    >>> classic_sirt([[1, 1], [1, 0]], [4, 1], iterations=1).model
    array([1.5, 2. ])
    """
    matrix = entries(G, "classic_sirt")
    setup = prepare(matrix.shape, d, iterations, options)
    system = crude_system(matrix, setup, form, cell_size)
    return _run(_by_sums(system), setup, _forward(matrix, system), relaxation, bounds)


@paired
def landweber(
    G: OperatorLike,
    d: ArrayLike,
    iterations: int = 10,
    *,
    relaxation: float | None = None,
    bounds: Bounds | None = None,
    **options: Unpack[Options],
) -> Run:
    """Steps of a fixed length down the gradient: m ← m + ω GᵀW(d − Gm).

    It minimises eᵀWe, and converges for ω < 2/s₁², where s₁ is the largest singular value of √W G.

    Parameters
    ----------
    G
        The N × M matrix, dense or sparse, or a LinearOperator.
    d
        The N data.
    iterations
        The most iterations to make.
    relaxation
        ω; by default 1/s₁².
    bounds
        (low, high), applied after every iteration. None leaves a side open.
    **options
        start, sigma, weights, covariance, noise, tolerance, discrepancy, keep and callback: see `Run`.

    Returns
    -------
    Run
        The last model, the misfits on the way, and why the method stopped.

    Examples
    --------
    >>> landweber([[2, 0], [0, 1]], [2, 1], iterations=1, relaxation=0.25).model
    array([1.  , 0.25])
    """
    system = products(G)
    setup = prepare(system.shape, d, iterations, options)
    noise, columns = setup.weighting, np.ones(system.shape[1])
    if noise.cholesky is None:
        scheme, forward = _Scheme(system, setup.d, noise.root**2, columns), None
    else:
        scheme, forward = _Scheme(whitened(system, noise), noise.whiten(setup.d), noise.root, columns), system.forward
    if relaxation is None:
        relaxation = _safe_step(scheme)
    return _run(scheme, setup, forward, relaxation, bounds)


@paired
def cimmino(
    G: MatrixLike,
    d: ArrayLike,
    iterations: int = 10,
    *,
    relaxation: float | None = None,
    bounds: Bounds | None = None,
    **options: Unpack[Options],
) -> Run:
    """Take ω times the mean of the steps that Kaczmarz would take: m ← m + (ω/N) Σ (dᵢ − gᵢ·m) gᵢ/‖gᵢ‖².

    It minimises Σ eᵢ²/‖gᵢ‖², the squared distances from m to the planes of the equations, and not χ². A row's σ
    cancels, so it only scales the reported misfit. With correlated errors all this holds for the whitened rows.

    Parameters
    ----------
    G
        The N × M matrix, dense or sparse.
    d
        The N data.
    iterations
        The most iterations to make.
    relaxation
        ω. The textbook's 1 is very slow for a sparse G, so the default is half the largest ω that converges.
    bounds
        (low, high), applied after every iteration. None leaves a side open.
    **options
        start, sigma, weights, covariance, noise, tolerance, discrepancy, keep and callback: see `Run`.

    Returns
    -------
    Run
        The last model, the misfits on the way, and why the method stopped.

    Examples
    --------
    >>> cimmino([[1], [3]], [2, 3], iterations=1).model.round(12)  # least squares gives 1.1
    array([1.5])
    """
    matrix = entries(G, "cimmino")
    setup = prepare(matrix.shape, d, iterations, options)
    system = independent(matrix, setup.d, setup.weighting)
    rows = inverse_squares(system.G) / len(system.d)
    scheme = _Scheme(products(system.G), system.d, rows, np.ones(matrix.shape[1]))
    if relaxation is None:
        relaxation = _safe_step(scheme)
    return _run(scheme, setup, _forward(matrix, system), relaxation, bounds)
