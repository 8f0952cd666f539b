"""The files of a class set. Each is written twice: as .npz for the app and NumPy, and as .mat for MATLAB and Octave."""

import io
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import io as matlab
from scipy import sparse

import inversion
from inversion import Problem, _mystery
from inversion._mystery import Mystery
from inversion._teaching import correlated
from pages.frame.mystery import described, meaning_of_best
from pages.text.findings import reading

from .link import Experiment

MOST_DENSE = 1_000_000
"""Up to so many entries G is a plain array, which NumPy reads as it is."""


def _for_student(mystery: Mystery) -> Problem:
    problem = mystery.problem
    G, covariance = problem.G, None
    if isinstance(G, sparse.csr_array) and G.shape[0] * G.shape[1] <= MOST_DENSE:
        G = G.toarray()
    if mystery.correlation and problem.sigma is not None:
        covariance = correlated(problem.sigma, mystery.correlation)
    return replace(problem, G=G, truth=None, covariance=covariance)


def _mat(arrays: Mapping[str, Any]) -> bytes:
    stream = io.BytesIO()
    known = {name: value for name, value in arrays.items() if value is not None}
    matlab.savemat(stream, known, do_compression=True, oned_as="column")  # type: ignore[arg-type]  # it takes a file
    return stream.getvalue()


def _student_files(name: str, problem: Problem) -> Iterator[tuple[str, bytes]]:
    stream = io.BytesIO()
    inversion.save_problem(problem, stream)
    yield f"students/{name}.npz", stream.getvalue()
    fields = "G", "d", "sigma", "covariance", "x", "z", "sources", "receivers"
    arrays = {field: getattr(problem, field) for field in fields}
    if problem.grid:
        arrays |= {"x_edges": problem.grid.x_edges, "z_edges": problem.grid.z_edges}
    yield f"students/{name}.mat", _mat(arrays)


def files(experiment: Experiment, link: str, count: int) -> Iterator[tuple[str, bytes]]:
    """Each path with its content. The draws start from the system's entropy, and no seed is kept."""
    random = np.random.default_rng()
    names = [f"student-{number:0{len(str(count))}}" for number in range(1, count + 1)]
    truths, bests = [], []
    for name in names:
        mystery = experiment.draw(random)
        yield from _student_files(name, _for_student(mystery))
        truths.append(mystery.problem.truth)
        bests.append(_mystery.best(mystery))

    truth, best = np.array(truths), np.array(bests)
    about = reading([described(mystery.recipe), *meaning_of_best(mystery)]).replace("\\", "").replace("*", "")
    yield "students/about.txt", f"The truth is hidden. {about}\n".encode()
    key: dict[str, Any] = {"student": np.array(names), "truth": truth, "best": best, "link": link}
    key["best_error"] = np.sqrt(np.mean((best - truth) ** 2, axis=1))
    stream = io.BytesIO()
    np.savez_compressed(stream, **key)
    yield "key.npz", stream.getvalue()
    yield "key.mat", _mat(key)
