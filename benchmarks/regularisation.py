"""Tikhonov against PyTikhonov and against solving the stacked system, at 1000 × 1000 with first differences."""

import numpy as np
import pytikhonov
from scipy import linalg

import inversion

from .measure import gap, race, report

if __name__ == "__main__":
    problem, D = inversion.cases.gravity(1000, depth=0.02).with_noise(0.5), inversion.derivative(1000, 1).toarray()
    G, d = problem.G, problem.d
    (ours, theirs), (damping, found) = race(
        lambda: inversion.Tikhonov(G, d, operator=D).choose("gcv").value,
        lambda: pytikhonov.gcvmin(pytikhonov.TikhonovFamily(G, D, d)),
        repeats=9,
    )
    family, their_damping = inversion.Tikhonov(G, d, operator=D), np.sqrt(found["opt_lambdah"])
    detail = (
        f"{ours:.2f} s, ε {damping:.5g} and {their_damping:.5g}, "
        f"model {gap(family.solve(damping).model, found['x_lambdah'])}"
    )
    report("Speed of set-up and GCV over PyTikhonov", theirs / ours, least=1.5, detail=detail)

    def stacked() -> np.ndarray:
        """By plain QR, the quickest stable way."""
        product, R = linalg.qr_multiply(np.vstack([G, damping * D]), np.r_[d, np.zeros(999)])
        return linalg.solve_triangular(R, product)

    (ours, theirs), (models, expected) = race(
        lambda: [family.solve(damping).model for _ in range(20)], stacked, repeats=5
    )
    detail = f"{ours / 20 * 1e3:.2f} ms, {gap(models[0], expected)}"
    report("Speed of a new damping over the stacked system", 20 * theirs / ours, least=100, detail=detail)
