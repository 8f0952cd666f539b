"""CGLS and LSQR on the stacked system [√W G; εD; γH]. GᵀG is never formed."""

from itertools import accumulate, pairwise
from typing import NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .. import _checks as check
from .._errors import InversionError
from .._labels import paired
from .._threads import WORTH_THREADS
from .._types import Array, Equality, OperatorLike
from .._weighting import Weighting
from .convergence import KrylovGauge
from .driver import Run, drive
from .engines import Engine, bidiagonalisation, conjugate_gradients
from .options import Options, prepare
from .products import Products, entries, products, scaled_rows, whitened


class _Term(NamedTuple):
    """One term of the objective, ‖target − Am‖², with its weight in both."""

    A: Products
    target: Array


def _term(A: Products, factor: float, target: Array) -> _Term:
    return _Term(scaled_rows(A, np.broadcast_to(factor, len(target))), factor * target)


def _penalty(operator: "OperatorLike | None", columns: int) -> Products:
    if operator is None:
        return Products((columns, columns), lambda values: values, lambda values: values)
    return check.same_columns(products(operator, "operator"), columns, "operator")


def _constraint(equality: "Equality | None", weight: float | None, columns: int) -> _Term:
    if equality is None or weight is None:
        raise InversionError(
            "Iterative methods take constraints softly: give equality and equality_weight together.",
            kind="soft_only",
            name="equality" if equality is None else "equality_weight",
        )
    H, h = check.equality_as_given(equality, columns)
    return _term(products(H), check.amount(weight, "equality_weight"), h)


def _stacked(terms: list[_Term]) -> Products:
    if len(terms) == 1:
        return terms[0].A
    cuts = [0, *accumulate(len(term.target) for term in terms)]
    stretches = [slice(first, last) for first, last in pairwise(cuts)]

    def forward(model: Array) -> Array:
        values = np.empty(cuts[-1])
        for term, stretch in zip(terms, stretches, strict=True):
            values[stretch] = term.A.forward(model)
        return values

    def adjoint(values: Array) -> Array:
        total, *rest = (term.A.adjoint(values[stretch]) for term, stretch in zip(terms, stretches, strict=True))
        for part in rest:
            total += part
        return total

    rounding = max(term.A.rounding for term in terms)
    return Products((cuts[-1], terms[0].A.shape[1]), forward, adjoint, rounding)


def _merged(G: object, noise: Weighting, operator: object, damping: float) -> Products | None:
    """A small sparse system as one matrix, because each call then costs more than its arithmetic."""
    if not sparse.issparse(G) or noise.cholesky is not None:
        return None
    if operator is not None and not sparse.issparse(operator):
        return None
    top = entries(G, "cgls")
    bottom = entries(sparse.eye_array(top.shape[1]) if operator is None else operator, "cgls")
    if top.nnz + bottom.nnz >= WORTH_THREADS:
        return None
    return products(sparse.vstack([sparse.csr_array(noise.whiten_matrix(top)), damping * bottom], format="csr"))


def _solve(
    engine: Engine,
    G: OperatorLike,
    d: ArrayLike,
    iterations: int,
    damping: float,
    operator: "OperatorLike | None",
    reference: ArrayLike | None,
    equality: "Equality | None",
    equality_weight: float | None,
    options: Options,
) -> Run:
    system = products(G)
    rows, columns = system.shape
    setup = prepare(system.shape, d, iterations, options)
    damping = check.amount(damping, "damping")
    D = _penalty(operator, columns)
    prior = check.model(reference, columns, "reference")
    constrained = equality is not None or equality_weight is not None

    terms = [_Term(whitened(system, setup.weighting), setup.weighting.whiten(setup.d))]
    if damping > 0:
        terms.append(_term(D, damping, D.forward(prior)))
    if constrained:
        terms.append(_constraint(equality, equality_weight, columns))

    A = None
    if damping > 0 and not constrained:
        A = _merged(G, setup.weighting, operator, damping)
    if A is None:
        A = _stacked(terms)
    residuals = np.concatenate([term.target for term in terms])
    if setup.start.any():
        residuals -= A.forward(setup.start)

    gauge = KrylovGauge(A, setup.start, least=damping if operator is None else 0.0)
    steps = engine(A, setup.start, residuals, rows)
    return drive(steps, setup, gauge.within, watch=len(terms) == 1, rounding=A.rounding)


@paired
def cgls(
    G: OperatorLike,
    d: ArrayLike,
    iterations: int = 10,
    *,
    damping: float = 0.0,
    operator: "OperatorLike | None" = None,
    reference: ArrayLike | None = None,
    equality: "Equality | None" = None,
    equality_weight: float | None = None,
    **options: Unpack[Options],
) -> Run:
    """Conjugate gradients for least squares, without forming GᵀG.

    It minimises eᵀWe + ε²‖D(m − m_ref)‖² + γ²‖Hm − h‖², with e = d − Gm. Where many models do, it tends to the one
    nearest the start.

    Parameters
    ----------
    G
        The N × M matrix, dense or sparse, or a LinearOperator.
    d
        The N data.
    iterations
        The most iterations to make.
    damping
        ε.
    operator
        D, as a matrix or a LinearOperator; the identity by default.
    reference
        m_ref, which the penalty pulls toward; zero by default.
    equality, equality_weight
        (H, h) and γ of a soft constraint. Give both or neither.
    **options
        start, sigma, weights, covariance, noise, tolerance, discrepancy, keep and callback: see `Run`.

    Returns
    -------
    Run
        The last model, the misfits on the way, and why the method stopped.

    Examples
    --------
    >>> cgls([[2, 0, -4], [1, 2, 3]], [-10, 14]).model.round(12)
    array([1., 2., 3.])
    """
    return _solve(
        conjugate_gradients, G, d, iterations, damping, operator, reference, equality, equality_weight, options
    )


@paired
def lsqr(
    G: OperatorLike,
    d: ArrayLike,
    iterations: int = 10,
    *,
    damping: float = 0.0,
    operator: "OperatorLike | None" = None,
    reference: ArrayLike | None = None,
    equality: "Equality | None" = None,
    equality_weight: float | None = None,
    **options: Unpack[Options],
) -> Run:
    """The iterates of `cgls`, by bidiagonalisation, which holds up a little better when G is ill-conditioned.

    It minimises eᵀWe + ε²‖D(m − m_ref)‖² + γ²‖Hm − h‖², with e = d − Gm.

    Parameters
    ----------
    G
        The N × M matrix, dense or sparse, or a LinearOperator.
    d
        The N data.
    iterations
        The most iterations to make.
    damping
        ε.
    operator
        D, as a matrix or a LinearOperator; the identity by default.
    reference
        m_ref, which the penalty pulls toward; zero by default.
    equality, equality_weight
        (H, h) and γ of a soft constraint. Give both or neither.
    **options
        start, sigma, weights, covariance, noise, tolerance, discrepancy, keep and callback: see `Run`.

    Returns
    -------
    Run
        The last model, the misfits on the way, and why the method stopped.

    Examples
    --------
    >>> run = lsqr([[1, 0], [0, 2]], [2, 5], damping=1, tolerance=1e-6)
    >>> run.model.round(12), run.stop_reason
    (array([1., 2.]), 'Converged to the tolerance 1e-06 after 2 iterations.')
    """
    return _solve(bidiagonalisation, G, d, iterations, damping, operator, reference, equality, equality_weight, options)
