"""The terms of Tikhonov's objective with bounds or total variation, and what to say of the outcome."""

import numpy as np

from ..._errors import Caution, Note
from ..._iterative.products import Products
from ..._types import Array
from .primal_dual import Outcome, Term
from .system import System


def _scaled(K: Products, factor: float) -> Products:
    return Products(K.shape, lambda model: factor * K.forward(model), lambda dual: K.adjoint(factor * dual))


def _data_term(system: System, d: Array) -> Term:
    G, weighting = system.G, system.weighting
    whitened = Products(
        G.shape,
        lambda model: weighting.whiten(G.forward(model)),
        lambda dual: G.adjoint(weighting.whiten(dual, transpose=True)),
    )
    # A datum far surer than the rest acts as a constraint, and must not set the step for all.
    spread = weighting.spread()
    usual = np.quantile(spread[spread > 0], 0.75)
    rows = np.where(spread > 0, np.minimum(spread / usual, 1.0) ** 2, 1.0)
    return Term(whitened, weighting.whiten(d), prior=False, rows=rows)


def terms_of(
    system: System, d: Array, D: Products | None, reference: Array, damping: float, T: Products | None
) -> list[Term]:
    """Half of eᵀWe + γ²‖Hm − h‖² + ε²‖D(m − m_ref)‖² + ‖Tm‖₁."""
    terms = [_data_term(system, d)]
    if system.soft:
        weight = system.soft.weight
        terms.append(Term(_scaled(system.soft.H, weight), weight * system.soft.h, prior=False))
    if damping:
        penalty = _scaled(D or Products((system.columns, system.columns), np.asarray, np.asarray), damping)
        terms.append(Term(penalty, penalty.forward(reference), prior=True))
    if T:
        terms.append(Term(T, None, prior=True))
    return terms


def cautions(outcome: Outcome, tolerance: float, damping: float) -> tuple[str, ...]:
    notes: list[Note] = []
    if outcome.error > tolerance:
        template = (
            "The solver has not converged in {steps} steps: the model is still moving, or its forces do not balance, "
            "by a relative {error:.1g}, and its error may be larger. Allow more iterations, or damp more."
        )
        notes.append(Caution(template, kind="not_converged", steps=outcome.steps, error=outcome.error))
    if not damping:
        template = (
            "Without damping, other models may do equally well, and this need not be the one of least penalty among "
            "them. A damping above zero settles that."
        )
        notes.append(Note(template, kind="not_unique"))
    return tuple(notes)
