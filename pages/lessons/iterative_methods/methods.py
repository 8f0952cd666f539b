"""Views of the iterative methods page, and the runs that they share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import inversion
from pages.ui import cache, controls, priors, settings
from pages.ui.data import Data, fingerprint, stored, take_turn
from pages.ui.layers import DATA, ESTIMATE, FOURTH, MORE, OTHER, THIRD

MOST_KEPT = 500_000
"""Numbers in the iterates that one run keeps for its images."""


@dataclass(frozen=True)
class Method:
    label: str
    function: str
    colour: str
    options: tuple[tuple[str, Any], ...] = ()
    relaxed: bool = True
    dashed: bool = False
    """For a colour that is close to that of another method."""


METHODS = {
    "kaczmarz": Method("Kaczmarz", "kaczmarz", OTHER),
    "cgls": Method("CGLS", "cgls", ESTIMATE, relaxed=False),
    "symmetric": Method("Kaczmarz, symmetric", "kaczmarz", MORE[2], (("order", "symmetric"),), dashed=True),
    "random": Method("Kaczmarz, random", "kaczmarz", FOURTH, (("order", "random"),)),
    "art-count": Method("Classic ART, cell count", "art", "#b5536f", (("form", "cell-count"),), dashed=True),
    "art-length": Method("Classic ART, corrected", "art", THIRD),
    "classic-sirt": Method("Classic SIRT", "classic_sirt", MORE[1]),
    "sirt": Method("Modern SIRT", "sirt", "#3fb6b2", dashed=True),
    "landweber": Method("Landweber", "landweber", DATA, relaxed=False),
    "cimmino": Method("Cimmino", "cimmino", "#8fae3a", relaxed=False),
    "lsqr": Method("LSQR", "lsqr", MORE[0], relaxed=False, dashed=True),
}
LABELS = {name: method.label for name, method in METHODS.items()}


def suitable(data: Data) -> dict[str, str]:
    """The labels of the methods that can run here: the classic ones need ray lengths on a grid."""
    classic = ("art", "classic_sirt") if data.problem.sources is None or not data.problem.grid else ()
    return {name: method.label for name, method in METHODS.items() if method.function not in classic}


def starting_value(data: Data, where: Any = None) -> float:
    uniform = (
        controls.choice("start", "Start from", {"uniform": "The best uniform model", "zero": "Zero"}, where=where)
        == "uniform"
    )
    return float(f"{data.base.uniform:.4g}") if uniform else 0.0


def iteration_count(data: Data, default: int, where: Any = None) -> int:
    """The slider for the number of iterations, which ends where a run would take too long."""
    work = stored(data.problem.G) + 20 * sum(data.problem.G.shape)
    most = int(np.clip(priors.SPARSE_WORK / 10 / work, 10, 300))
    take_turn(work)
    return controls.slider("iterations", "Iterations to run", 1, most, default, where=where)


def run(
    data: Data, name: str, iterations: int, relaxation: float, start: Any, start_code: str = ""
) -> tuple[inversion.Run, str]:
    """A cached run with its iterates, and its call as code."""
    problem, method = data.problem, METHODS[name]
    settings.require(stored(problem.G), settings.NONZEROS, "non-zeros in G", "Use a smaller system.")
    settings.require(max(problem.G.shape), settings.NONZEROS // 50, "rows or columns", "Use a smaller system.")
    options = dict(method.options) | ({"relaxation": relaxation} if method.relaxed else {})
    if options.get("form") == "cell-count":
        assert problem.grid is not None
        options["cell_size"] = float(
            np.sqrt(np.diff(problem.grid.x_edges).mean() * np.diff(problem.grid.z_edges).mean())
        )
    kept = np.unique(
        np.linspace(0, iterations, int(np.clip(MOST_KEPT // problem.G.shape[1], 2, iterations + 1))).astype(int)
    ).tolist()
    options["keep"] = "all" if len(kept) > iterations else kept
    sigma = None if problem.noise else problem.sigma
    call = f"inversion.{method.function}(problem.G, problem.d, {iterations}, start={start_code or repr(start)}"
    call += (
        "".join(f", {key}={value!r}" for key, value in options.items())
        + ", sigma=problem.sigma" * (sigma is not None)
        + ")"
    )
    slot = (name, start_code != "")
    key = (data.key, fingerprint(problem.d.tobytes()), call)
    solver = getattr(inversion, method.function)
    return cache.latest(
        slot, key, lambda: solver(problem.G, problem.d, iterations, start=start, sigma=sigma, **options)
    ), call


def noise_level(data: Data) -> list[float]:
    """The misfit norm that the noise explains, if it is known, in the units of the runs."""
    problem = data.problem
    return [] if problem.sigma is None else [(problem.noise or 1.0) * float(np.sqrt(len(problem.d)))]


def latest(found: inversion.Run, iteration: int) -> int:
    """The last iterate kept at or before this iteration."""
    return max(count for count in found.iterates if count <= iteration)
