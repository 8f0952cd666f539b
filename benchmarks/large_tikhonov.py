"""SparseTikhonov against one SciPy lsqr solve of the stacked system: 256 × 256 cells, 4096 rays, first differences."""

import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

import inversion

from .measure import report

Result = TypeVar("Result")
SIGMA = 0.3


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    """Processor time, of all threads together, which other programs on the machine disturb least."""
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def set_up() -> tuple[inversion.SparseTikhonov, float, np.ndarray]:
    family = inversion.SparseTikhonov(problem.G, problem.d, SIGMA, D)
    damping = family.choose("discrepancy").value
    assert damping
    return family, damping, family.solve(damping).model


def stacked(damping: float) -> tuple[float, np.ndarray, int]:
    """The time of the solve alone, its model and its iterations."""
    A = sparse.vstack([problem.G / SIGMA, damping * D], format="csr")
    b = np.r_[problem.d / SIGMA, np.zeros(D.shape[0])]
    seconds, found = timed(lambda: lsqr(A, b, atol=1e-8, btol=1e-8, iter_lim=10**5))
    return seconds, found[0], found[2]


def compare(ours: np.ndarray, theirs: np.ndarray) -> None:
    error = np.linalg.norm(ours - theirs) / np.linalg.norm(theirs - theirs.mean())
    report("  Distance from its model over the anomaly, in units of 1e-4", float(error / 1e-4), most=1)


if __name__ == "__main__":
    problem = inversion.cases.survey(shape=(256, 256), sensors=64).with_noise(SIGMA, seed=1)
    D = inversion.derivative(problem.grid, 1)

    ours, (family, damping, model) = timed(set_up)
    theirs, expected, iterations = stacked(damping)
    detail = f"{ours:.2f} s and {theirs:.2f} s for {iterations} iterations, ε {damping:.5g}"
    report("Time of set-up, the discrepancy rule and its model over lsqr", ours / theirs, most=0.5, detail=detail)
    compare(model, expected)

    # The rule leaves the basis ready down to half its damping. A smaller one must extend it, once.
    for factor in (1.5, 0.7, 0.8, 0.25, 0.3):
        what = f"{factor} times that damping"
        theirs, expected, _ = stacked(factor * damping)
        ours, fit = timed(lambda factor=factor: family.solve(factor * damping))
        assert not fit.notes
        report(f"Speed of {what} over lsqr", theirs / ours, least=100, detail=f"{ours * 1e3:.0f} ms, {fit.steps} steps")
        compare(fit.model, expected)

    fit = family.solve(damping)
    others: dict[str, Callable[[], object]] = {
        "the L-curve": lambda: family.choose("lcurve"),
        "GCV": lambda: family.choose("gcv"),
        "a point spread": lambda: fit.point_spread(128 * 256 + 128),
        "maps from 16 samples": lambda: fit.sample_maps(16),
        "bounds": lambda: family.solve(damping, bounds=(0.5, 0.6)).notes,
        "bounds and total variation": lambda: family.solve(damping, bounds=(0.5, 0.6), total_variation=D).notes,
    }
    for what, work in others.items():
        ours, result = timed(work)
        remarks = " ".join(result) if isinstance(result, tuple) else ""
        print(f"Time of {what} over lsqr: {ours / theirs:.2f} ({ours:.1f} s) {remarks}", flush=True)
