"""The files of a class set. Each is written twice: as .npz for the app and NumPy, and as .mat for MATLAB and Octave."""

import io
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

import inversion
from inversion import Problem
from inversion._mystery import Mystery
from inversion._readers import archive
from inversion._readers.formats import matlab
from inversion._teaching import correlated
from pages.frame.scoring import best_of, described, is_bent, meaning_of_best
from pages.text.findings import reading

from .link import Experiment

MOST_DENSE = 1_000_000
"""Up to so many entries G is a plain array, which NumPy reads as it is."""
FIRST_RAYS = "G holds the rays through a starting model, and not the true ones. Trace them again at each step."


def _for_student(mystery: Mystery) -> Problem:
    problem = mystery.problem
    G, covariance = problem.G, None
    if is_bent(mystery):  # the true rays would betray the truth, and those of the start follow from the times alone
        G = inversion.invert_traveltimes(problem, grid=problem.grid, iterations=0).G
    if isinstance(G, sparse.csr_array) and G.shape[0] * G.shape[1] <= MOST_DENSE:
        G = G.toarray()
    if mystery.correlation and problem.sigma is not None:
        covariance = correlated(problem.sigma, mystery.correlation)
    return replace(problem, G=G, truth=None, covariance=covariance)


def _student_files(name: str, problem: Problem) -> Iterator[tuple[str, bytes]]:
    stream = io.BytesIO()
    inversion.save_problem(problem, stream)
    yield f"students/{name}.npz", stream.getvalue()
    yield f"students/{name}.mat", archive.as_matlab(problem)


def files(experiment: Experiment, link: str, count: int) -> Iterator[tuple[str, bytes]]:
    """Each path with its content. The draws start from the system's entropy, and no seed is kept."""
    random = np.random.default_rng()
    names = [f"student-{number:0{len(str(count))}}" for number in range(1, count + 1)]
    truths, bests = [], []
    for name in names:
        mystery = experiment.draw(random)
        yield from _student_files(name, _for_student(mystery))
        truths.append(mystery.problem.truth)
        bests.append(best_of(mystery))

    truth, best = np.array(truths), np.array(bests)
    about = reading([*described(mystery.recipe), *meaning_of_best(mystery)]).replace("\\", "").replace("*", "")
    if is_bent(mystery):
        about += f"\n\n{FIRST_RAYS}"
    yield "students/about.txt", f"The truth is hidden. {about}\n".encode()
    key: dict[str, Any] = {"student": np.array(names), "truth": truth, "best": best, "link": link}
    key["best_error"] = np.sqrt(np.mean((best - truth) ** 2, axis=1))
    if grid := experiment.usual.grid:
        key |= {"x_edges": grid.x_edges, "z_edges": grid.z_edges}
    stream = io.BytesIO()
    np.savez_compressed(stream, **key)
    yield "key.npz", stream.getvalue()
    yield "key.mat", matlab.written(key)
