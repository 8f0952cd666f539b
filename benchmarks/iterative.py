"""The iterative solvers against ASTRA, SciPy and PyLops: 50 iterations on one matrix of 256 × 256 cells."""

from itertools import pairwise

import astra
import numpy as np
import pylops
from scipy import sparse
from scipy.sparse.linalg import lsqr

import inversion
from inversion._types import Array, Matrix, Sparse

from .measure import gap, race, report

SIZE, STEPS = 256, 50
BOUNDS, BOUNDED_SWEEPS = (0.0, 0.55), 5
"""The upper bound cuts off the top of the slow blob, so it is in use throughout."""


class Astra:
    """ASTRA's CPU solvers with its exact line projector, and the matrix of that projector: 65,536 parallel rays."""

    def __init__(self) -> None:
        self.volume = astra.create_vol_geom(SIZE, SIZE)
        self.geometry = astra.create_proj_geom("parallel", 1.0, SIZE, np.linspace(0, np.pi, SIZE, endpoint=False))
        self.projector = astra.create_projector("line", self.geometry, self.volume)
        self.G = sparse.csr_array(astra.matrix.get(astra.projector.matrix(self.projector)), dtype=float)
        self.G.sum_duplicates()

    def run(self, method: str, d: Array, iterations: int, **options: float) -> Array:
        data = astra.data2d.create("-sino", self.geometry, d.reshape(SIZE, SIZE))
        image = astra.data2d.create("-vol", self.volume, 0)
        settings = {"ProjectorId": self.projector, "ProjectionDataId": data, "ReconstructionDataId": image}
        astra.algorithm.run(
            astra.algorithm.create(astra.astra_dict(method) | settings | {"option": options}), iterations
        )
        return np.asarray(astra.data2d.get(image)).ravel()


def plain_kaczmarz(G: Sparse, d: Array, sweeps: int = STEPS, bounds: tuple[float, float] | None = None) -> Array:
    model = np.zeros(G.shape[1]) if bounds is None else np.full(G.shape[1], bounds[0])
    for _ in range(sweeps):
        for datum, (first, last) in zip(d, pairwise(G.indptr), strict=True):
            cells, row = G.indices[first:last], G.data[first:last]
            model[cells] += (datum - row @ model[cells]) / (row @ row) * row
            if bounds is not None:
                model[cells] = model[cells].clip(*bounds)
    return model


def scipy_lsqr(G: Matrix, d: Array, steps: int = STEPS) -> Array:
    return lsqr(G, d, iter_lim=steps, atol=0, btol=0, conlim=0)[0]


def bounded(peer: Astra, d: Array) -> None:
    G, (low, high) = peer.G, BOUNDS
    (ours, free, plain, theirs), (model, _, plain_model, their_model) = race(
        lambda: inversion.kaczmarz(G, d, BOUNDED_SWEEPS, bounds=BOUNDS).model,
        lambda: inversion.kaczmarz(G, d, BOUNDED_SWEEPS).model,
        lambda: plain_kaczmarz(G, d, BOUNDED_SWEEPS, BOUNDS),
        lambda: peer.run("ART", d, BOUNDED_SWEEPS * len(d), MinConstraint=low, MaxConstraint=high),
    )
    report("Speed of bounded Kaczmarz over the plain loop", plain / ours, least=2, detail=gap(model, plain_model))
    report("Its speed over ASTRA's bounded ART", theirs / ours, least=1, detail=gap(model, their_model))
    report("Its time over that without bounds", ours / free, most=3, detail=f"{ours:.2f} s")


if __name__ == "__main__":
    peer = Astra()
    G = peer.G
    d = G @ np.asarray(inversion.cases.survey(model="blobs", shape=(SIZE, SIZE), sensors=1).truth)
    print(f"{G.shape[0]:,} rays, {G.nnz:,} non-zeros. ASTRA computes in single precision.")
    runners = {
        "Kaczmarz": lambda: inversion.kaczmarz(G, d, STEPS).model,
        "SIRT": lambda: inversion.sirt(G, d, STEPS).model,
        "CGLS": lambda: inversion.cgls(G, d, STEPS).model,
        "ASTRA ART": lambda: peer.run("ART", d, STEPS * len(d)),
        "ASTRA SIRT": lambda: peer.run("SIRT", d, STEPS),
        "ASTRA CGLS": lambda: peer.run("CGLS", d, STEPS),
        "SciPy lsqr": lambda: scipy_lsqr(G, d),
        "PyLops cgls": lambda: pylops.optimization.basic.cgls(pylops.MatrixMult(G), d, niter=STEPS, tol=0)[0],
    }
    times, models = (dict(zip(runners, values, strict=True)) for values in race(*runners.values()))
    for ours, theirs, target in [
        ("Kaczmarz", "ASTRA ART", 3),
        ("SIRT", "ASTRA SIRT", 2),
        ("CGLS", "ASTRA CGLS", 2),
        ("CGLS", "SciPy lsqr", 1.3),
        ("CGLS", "PyLops cgls", 1.3),
    ]:
        detail = f"{times[ours]:.2f} s, {gap(models[ours], models[theirs])}"
        report(f"Speed of {ours} over {theirs}", times[theirs] / times[ours], least=target, detail=detail)
    detail = f"from the plain loop it {gap(models['Kaczmarz'], plain_kaczmarz(G, d))}"
    report("Time of Kaczmarz over SciPy lsqr", times["Kaczmarz"] / times["SciPy lsqr"], most=2.5, detail=detail)

    bounded(peer, d)

    small = inversion.cases.survey().with_noise(0.3)
    (our_time, their_time), _ = race(
        lambda: inversion.cgls(small.G, small.d, STEPS), lambda: scipy_lsqr(small.G, small.d), repeats=9
    )
    report("Time of CGLS over SciPy lsqr at 16 × 16 cells", our_time / their_time, most=1.2)
