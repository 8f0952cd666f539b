"""A million unknowns: 1000 × 1000 cells by 50 damped CGLS steps and by SparseTikhonov, and two long tables."""

import multiprocessing
import resource
import time

import inversion

from .measure import report


def peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024  # Linux counts kilobytes


def tomography(sensors: int) -> tuple[int, int, float, int, int]:
    idle, start = peak_bytes(), time.perf_counter()
    problem = inversion.cases.survey(shape=(1000, 1000), sensors=sensors)
    G = problem.G
    assert inversion.cgls(G, problem.d, 50, damping=0.1).iterations == 50
    return G.nnz, G.data.nbytes + G.indices.nbytes + G.indptr.nbytes, time.perf_counter() - start, peak_bytes(), idle


def smoothed(iterations: int) -> tuple[int, int, float, int]:
    """A tolerance of 0 makes the solver take every step that it is allowed."""
    problem = inversion.cases.survey(shape=(1000, 1000), sensors=64).with_noise(0.3, seed=1)
    D, start = inversion.derivative(problem.grid, 1), time.process_time()
    family = inversion.SparseTikhonov(problem.G, problem.d, 0.3, D, tolerance=0, iterations=iterations)
    steps = family.solve(1.0).steps
    size = sum(matrix.data.nbytes + matrix.indices.nbytes + matrix.indptr.nbytes for matrix in (problem.G, D))
    return steps, size, time.process_time() - start, peak_bytes()


def table(rows: int) -> tuple[float, int]:
    content = b"x;d;sigma\n" + b"1234,5678;-12,345678;0,25\n" * rows
    idle, start = peak_bytes(), time.perf_counter()
    assert len(inversion.read_table(content).frame) == rows
    return time.perf_counter() - start, peak_bytes() - idle


if __name__ == "__main__":
    # A fresh process for each size, because a peak can only rise.
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        small, large = pool.map(tomography, [100, 317], 1)
        few, many = pool.map(smoothed, [20, 160], 1)
        short, long = pool.map(table, [10**5, 10**6], 1)
    nonzeros, size, seconds, peak, idle = large
    detail = f"{317**2:,} rays, {nonzeros:,} non-zeros, G {size / 1e9:.2f} GB, {seconds:.1f} s"
    report("Peak memory of the process over that of G", peak / size, most=2.5, detail=detail)
    growth = nonzeros / small[0]
    report(f"Time for each non-zero, at {growth:.1f} times as many", seconds / small[2] / growth, most=1.5)
    report("Memory for each non-zero, likewise", (peak - idle) / (small[3] - small[4]) / growth, most=1.5)
    steps, size, seconds, peak = many
    detail = f"{peak / 1e6:.0f} MB, of which G and D are {size / 1e6:.0f} MB; {seconds:.1f} s"
    report(f"Peak memory of SparseTikhonov at {steps} steps over {few[0]}", peak / few[3], most=1.1, detail=detail)
    report(
        "Time for each table row, at 10 times as many",
        long[0] / short[0] / 10,
        most=1.5,
        detail=f"{long[0]:.1f} s for a million",
    )
    report("Memory for each table row, likewise", long[1] / short[1] / 10, most=1.5, detail=f"{long[1] / 1e6:.0f} MB")
