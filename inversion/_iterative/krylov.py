"""CGLS and LSQR on the stacked system [G/σ; εD; γH]. GᵀG is never formed."""

from collections.abc import Callable, Iterator
from typing import Any, Unpack

import numpy as np
from scipy import sparse

from .. import _checks as check
from .._checks import Array, Matrix
from .._errors import InversionError
from .._threads import WORTH_THREADS
from .driver import Options, Run, Step, drive, prepare
from .products import Products, dot, norm, products

Engine = Callable[[Products, Array, Array, int], Iterator[Step]]


def _solve(
    engine: Engine,
    G: Matrix,
    d: Any,
    iterations: int,
    damping: float,
    operator: Matrix,
    reference: Any,
    equality: Any,
    equality_weight: float | None,
    options: Options,
) -> Run:
    system = products(G)
    rows, columns = system.shape
    setup = prepare(system.shape, d, iterations, options)
    reference = check.model(reference, columns, "reference")
    same = Products((columns, columns), lambda values: values, lambda values: values)
    D = same if operator is None else check.same_columns(products(operator, "operator"), columns, "operator")
    parts: list[tuple[Products, Any, Array]] = [(system, setup.weights, setup.d)]
    if check.amount(damping, "damping"):
        parts.append((D, damping, D.forward(reference)))
    if (equality is None) != (equality_weight is None):
        raise InversionError("Iterative methods take constraints softly: give equality and equality_weight together.")
    if equality is not None:
        if isinstance(equality, tuple) and len(equality) == 2 and sparse.issparse(equality[0]):
            H = check.same_columns(equality[0], columns, "H")
            h = check.vector(equality[1], "h", H.shape[0], f"H has {H.shape[0]} rows")
        else:
            H, h = check.equality(equality, columns)
        parts.append((products(H, "H"), check.amount(equality_weight, "equality_weight"), h))
    cuts = np.cumsum([0] + [part.shape[0] for part, _, _ in parts]).tolist()
    stretches = [(part, weight, slice(*cuts[i : i + 2])) for i, (part, weight, _) in enumerate(parts)]

    def forward(model: Array) -> Array:
        values = np.empty(cuts[-1])
        for part, weight, stretch in stretches:
            np.multiply(part.forward(model), weight, out=values[stretch])
        return values

    def adjoint(values: Array) -> Array:
        first, *rest = (part.adjoint(weight * values[stretch]) for part, weight, stretch in stretches)
        return sum(rest, first)

    stacked = Products((cuts[-1], columns), forward, adjoint, system.rounding)
    matrices = [G, sparse.eye_array(columns) if operator is None else operator] if damping and equality is None else []
    if matrices and all(map(sparse.issparse, matrices)) and G.nnz + matrices[1].nnz < WORTH_THREADS:
        # For a small system each call costs more than its arithmetic, so one matrix beats two.
        top, bottom = (sparse.csr_array(matrix, dtype=float) for matrix in matrices)
        stacked = products(sparse.vstack([sparse.diags_array(setup.weights) @ top, damping * bottom], format="csr"))
    residuals = np.concatenate([weight * target for _, weight, target in parts])
    if setup.start.any():
        residuals -= forward(setup.start)
    return drive(engine(stacked, setup.start, residuals, rows), setup, watch=len(parts) == 1)


def _spent(A: Products, gradient: float, residual: float, first_residual: float, size: float) -> bool:
    """Whether only rounding error is left; going on would feed it into the null space."""
    return gradient <= 8 * A.rounding * size * residual or residual <= A.rounding * first_residual


def _cgls(A: Products, model: Array, residuals: Array, rows: int) -> Iterator[Step]:
    yield Step(model, norm(residuals[:rows]))
    direction = A.adjoint(residuals)
    square = first = dot(direction, direction)
    start, size = norm(residuals), 0.0
    while not _spent(A, square**0.5, norm(residuals), start, size):
        image = A.forward(direction)
        curvature = dot(image, image)
        if not curvature:
            return
        size = max(size, (curvature / dot(direction, direction)) ** 0.5)
        # The exact line search equals square/curvature in theory, and unlike it cannot raise the misfit.
        length = dot(image, residuals) / curvature
        model = model + length * direction
        residuals -= length * image
        gradient = A.adjoint(residuals)
        previous, square = square, dot(gradient, gradient)
        direction = gradient + square / previous * direction
        yield Step(model, norm(residuals[:rows]), (square / first) ** 0.5)


def _unit(vector: Array) -> tuple[Array, float]:
    length = norm(vector)
    return vector / (length or 1), length


def _lsqr(A: Products, model: Array, residuals: Array, rows: int) -> Iterator[Step]:
    """Paige and Saunders (1982), with one more recurrence that tracks the residual of the data rows."""
    misfit = residuals[:rows].copy()
    yield Step(model, norm(misfit))
    u, start = _unit(residuals)
    v, alpha = _unit(A.adjoint(u))
    direction, image, carry = v, np.zeros(rows), 0.0
    rho_bar, phi_bar, size = alpha, start, alpha
    gradient = first = alpha * start
    while not _spent(A, gradient, phi_bar, start, size):
        forward = A.forward(v)
        u, beta = _unit(forward - alpha * u)
        v, alpha = _unit(A.adjoint(u) - beta * v)
        rho = float(np.hypot(rho_bar, beta))
        cosine, sine, size = rho_bar / rho, beta / rho, max(size, rho)
        length, phi_bar, rho_bar = cosine * phi_bar / rho, sine * phi_bar, -cosine * alpha
        image = forward[:rows] - carry * image
        model, misfit = model + length * direction, misfit - length * image
        carry = sine * alpha / rho
        direction, gradient = v - carry * direction, phi_bar * abs(rho_bar)
        yield Step(model, norm(misfit), gradient / first)


def cgls(
    G: Matrix,
    d: Any,
    iterations: int = 10,
    *,
    damping: float = 0.0,
    operator: Matrix = None,
    reference: Any = None,
    equality: tuple[Any, Any] | None = None,
    equality_weight: float | None = None,
    **options: Unpack[Options],
) -> Run:
    """Conjugate gradients for eᵀWe + ε²‖D(m − m_ref)‖² + γ²‖Hm − h‖², without GᵀG.

    G and D may be any SciPy LinearOperator. For the shared options see `kaczmarz`.

    Examples
    --------
    >>> cgls([[2, 0, -4], [1, 2, 3]], [-10, 14]).model.round(12)
    array([1., 2., 3.])
    """
    return _solve(_cgls, G, d, iterations, damping, operator, reference, equality, equality_weight, options)


def lsqr(
    G: Matrix,
    d: Any,
    iterations: int = 10,
    *,
    damping: float = 0.0,
    operator: Matrix = None,
    reference: Any = None,
    equality: tuple[Any, Any] | None = None,
    equality_weight: float | None = None,
    **options: Unpack[Options],
) -> Run:
    """The iterates of `cgls`, by bidiagonalisation, which holds up a little better when G is ill-conditioned."""
    return _solve(_lsqr, G, d, iterations, damping, operator, reference, equality, equality_weight, options)
