"""The iterative solvers against ASTRA, SciPy and PyLops: 50 iterations on one matrix of 256 × 256 cells."""

from itertools import pairwise
from typing import Any

import astra
import numpy as np
import pylops
from scipy import sparse
from scipy.sparse.linalg import lsqr

import inversion

from .measure import gap, race, report

SIZE, STEPS = 256, 50


class Astra:
    """ASTRA's CPU solvers with its exact line projector, and the matrix of that projector: 65,536 parallel rays."""

    def __init__(self) -> None:
        self.volume = astra.create_vol_geom(SIZE, SIZE)
        self.geometry = astra.create_proj_geom("parallel", 1.0, SIZE, np.linspace(0, np.pi, SIZE, endpoint=False))
        self.projector = astra.create_projector("line", self.geometry, self.volume)
        self.G = sparse.csr_array(astra.matrix.get(astra.projector.matrix(self.projector)), dtype=float)
        self.G.sum_duplicates()

    def run(self, method: str, d: Any, iterations: int) -> Any:
        data = astra.data2d.create("-sino", self.geometry, d.reshape(SIZE, SIZE))
        image = astra.data2d.create("-vol", self.volume, 0)
        settings = {"ProjectorId": self.projector, "ProjectionDataId": data, "ReconstructionDataId": image}
        astra.algorithm.run(astra.algorithm.create(astra.astra_dict(method) | settings), iterations)
        return astra.data2d.get(image).ravel()


def plain_kaczmarz(G: Any, d: Any) -> Any:
    model = np.zeros(G.shape[1])
    for _ in range(STEPS):
        for datum, (first, last) in zip(d, pairwise(G.indptr), strict=True):
            cells, row = G.indices[first:last], G.data[first:last]
            model[cells] += (datum - row @ model[cells]) / (row @ row) * row
    return model


def scipy_lsqr(G: Any, d: Any, steps: int = STEPS) -> Any:
    return lsqr(G, d, iter_lim=steps, atol=0, btol=0, conlim=0)[0]


if __name__ == "__main__":
    peer = Astra()
    G = peer.G
    d = G @ inversion.cases.survey(model="blobs", shape=(SIZE, SIZE), sensors=1).truth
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

    small = inversion.cases.survey().with_noise(0.3)
    (ours, theirs), _ = race(
        lambda: inversion.cgls(small.G, small.d, STEPS), lambda: scipy_lsqr(small.G, small.d), repeats=9
    )
    report("Time of CGLS over SciPy lsqr at 16 × 16 cells", ours / theirs, most=1.2)
