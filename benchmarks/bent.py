"""invert_traveltimes against pyGIMLi on Koenigsee, on data that pyGIMLi computed, and at ten times the size.

It needs the reference data. INVERSION_GIMLI names a Python that has pyGIMLi, if this one does not.
"""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

import inversion
from inversion._bent.arrivals import Tracer

from . import gimli_peer
from .measure import report

SIGMA = 0.0006


def peer(*arguments: object) -> None:
    python = os.environ.get("INVERSION_GIMLI", sys.executable)
    subprocess.run([python, gimli_peer.__file__, *map(str, arguments)], check=True, capture_output=True)


def timed(survey: inversion.Survey, sigma: float) -> tuple[inversion.Section, float]:
    start = time.process_time()
    return inversion.invert_traveltimes(survey, sigma), time.process_time() - start


def differences(ours: np.ndarray, theirs: np.ndarray) -> tuple[float, str]:
    """The median difference of two sets of velocities in per cent, and more about them."""
    median, most = 100 * np.expm1(np.percentile(np.abs(np.log(ours / theirs)), [50, 90]))
    correlation = np.corrcoef(np.log(ours), np.log(theirs))[0, 1]
    return median, f"nine tenths within {most:.0f} %, correlation {correlation:.3f}, {len(ours)} cells"


def koenigsee(path: Path, folder: Path) -> None:
    survey = inversion.read_survey(path)
    _, before = timed(survey, SIGMA)
    peer("invert", path, SIGMA, folder / "theirs.npz")
    section, after = timed(survey, SIGMA)
    theirs, seconds = np.load(folder / "theirs.npz"), (before + after) / 2
    report("RMS in ms", 1000 * section.rms, most=0.62, detail=f"{section.rms:.3g} s; pyGIMLi {theirs['rms']:.3g} s")
    report("Speed over pyGIMLi", theirs["seconds"] / seconds, least=5, detail=f"{seconds:.2f} s")
    x, elevation = theirs["centres"].T
    depth = -elevation - np.interp(x, *section.surface.T)
    grid = section.grid
    cell = np.searchsorted(grid.x_edges[1:-1], x) * grid.shape[1] + np.searchsorted(grid.z_edges[1:-1], depth)
    both = (theirs["coverage"] > 0) & (section.coverage[cell] > 0)
    median, detail = differences(1 / section.slowness[cell[both]], theirs["velocity"][both])
    report("Median difference in % where both have rays", median, most=20, detail=detail)


def synthetic(folder: Path) -> None:
    peer("simulate", folder / "hill.sgt")
    section, _ = timed(inversion.read_survey(folder / "hill.sgt"), 0.0003)
    seen = section.coverage > 0
    x, z = section.centres[seen].T
    median, detail = differences(1 / section.slowness[seen], gimli_peer.true_velocity(x, -z))
    report("Median error in % on pyGIMLi's synthetic data", median, most=10, detail=f"{detail}; {section.stop_reason}")


def repeated(survey: inversion.Survey, copies: int) -> inversion.Survey:
    """The same line several times, end to end."""
    shift = np.r_[survey.sources[-1] - survey.sources[0] + [1, 0]]
    rows = [np.c_[survey.sources + n * shift, survey.receivers + n * shift, survey.times] for n in range(copies)]
    lines = ["sx,sz,rx,rz,t", *(",".join(map(str, row)) for row in np.vstack(rows))]
    return inversion.read_survey("\n".join(lines).encode(), vertical="depth")


def cost(survey: inversion.Survey) -> tuple[int, float, int]:
    """Shots times nodes, and the time and peak of allocated memory for an inversion of two steps, set-up included."""
    tracemalloc.start()
    start = time.process_time()
    section = inversion.invert_traveltimes(survey, SIGMA, iterations=2)
    seconds, peak = time.process_time() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert section.number == 2
    nodes = len(Tracer(section.grid, section.surface, survey.sources, survey.receivers).graph.points)
    shots = len(np.unique(survey.sources, axis=0))
    print(f"{shots} shots, {nodes:,} nodes: {seconds:.1f} s, {peak / 1e6:.0f} MB", flush=True)
    return shots * nodes, seconds, peak


def scale(path: Path) -> None:
    small, large = (cost(repeated(inversion.read_survey(path), copies)) for copies in (1, 10))
    work, seconds, memory = np.divide(large, small)
    report(f"Growth of time over that of shots × nodes, {work:.0f} times", seconds / work, most=1)
    report("Growth of memory, likewise", memory / work, most=1)


if __name__ == "__main__":
    line = Path(os.environ["INVERSION_REFERENCE_DATA"]) / "sgt/koenigsee.sgt"
    with tempfile.TemporaryDirectory() as name:
        koenigsee(line, Path(name))
        synthetic(Path(name))
    scale(line)
