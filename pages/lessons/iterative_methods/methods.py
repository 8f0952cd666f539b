"""The methods on offer, and the controls and runs that the views share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

import inversion
from inversion import Problem, Run
from inversion._types import Array
from pages.charts.layers import DATA, ESTIMATE, FOURTH, MORE, OTHER, THIRD
from pages.frame.cases import Data
from pages.frame.controls import Controls, Place
from pages.frame.steps import Call
from pages.lessons.shared.measures import misfit_label
from pages.lessons.shared.priors import SPARSE_WORK
from pages.server import limits, sizes
from pages.server.cache import fingerprint
from pages.text.translation import N_, _

MOST_KEPT = 500_000
"""Numbers in the iterates that one run keeps for its images."""

ROUNDING = 1e-10
"""A share of a model or of the data below which a difference means nothing."""

STARTS = {"uniform": N_("The best uniform model"), "zero": N_("Zero")}


@dataclass(frozen=True)
class Method:
    label: str
    solver: Callable[..., Run]
    colour: str
    options: Mapping[str, str] = field(default_factory=dict)
    relaxed: bool = True
    """Whether the slider sets its ω. The others have none, or find their own."""
    dashed: bool = False
    """For a colour that is close to that of another method."""


METHODS = {
    "kaczmarz": Method(N_("Kaczmarz"), inversion.kaczmarz, OTHER),
    "cgls": Method(N_("CGLS"), inversion.cgls, ESTIMATE, relaxed=False),
    "symmetric": Method(N_("Kaczmarz, symmetric"), inversion.kaczmarz, MORE[2], {"order": "symmetric"}, dashed=True),
    "random": Method(N_("Kaczmarz, random"), inversion.kaczmarz, FOURTH, {"order": "random"}),
    "art-count": Method(N_("Classic ART, cell count"), inversion.art, "#b5536f", {"form": "cell-count"}, dashed=True),
    "art-length": Method(N_("Classic ART, corrected"), inversion.art, THIRD),
    "classic-sirt": Method(N_("Classic SIRT"), inversion.classic_sirt, MORE[1]),
    "sirt": Method(N_("Modern SIRT"), inversion.sirt, "#3fb6b2", dashed=True),
    "landweber": Method(N_("Landweber"), inversion.landweber, DATA, relaxed=False),
    "cimmino": Method(N_("Cimmino"), inversion.cimmino, "#8fae3a", relaxed=False),
    "lsqr": Method(N_("LSQR"), inversion.lsqr, MORE[0], relaxed=False, dashed=True),
}
LABELS = {name: method.label for name, method in METHODS.items()}
CLASSIC = ("art-count", "art-length", "classic-sirt")


def suitable(problem: Problem) -> dict[str, str]:
    """The labels of the methods that can run here: the classic ones need ray lengths on a grid."""
    if problem.sources is not None and problem.grid:
        return LABELS
    return {name: label for name, label in LABELS.items() if name not in CLASSIC}


def starting_value(controls: Controls, data: Data, where: Place = None) -> float:
    hint = _("The best uniform model is fitted to the data before the slider adds its noise.")
    if controls.choice("start", _("Start from"), STARTS, where=where, help=hint) == "zero":
        return 0.0
    return float(f"{data.base.uniform:.4g}")


def iteration_count(controls: Controls, problem: Problem, default: int, where: Place = None) -> int:
    """The slider for the number of iterations, which ends where a run would take too long."""
    work = sizes.stored(problem.G) + 20 * sum(problem.G.shape)
    most = int(np.clip(SPARSE_WORK / 10 / work, 10, 300))
    controls.turn.take(work)
    return controls.slider("iterations", _("Iterations to run"), 1, most, default, where=where)


def kept_iterations(problem: Problem, iterations: int) -> list[int]:
    """All of them, or as many as there is room for, evenly spread from the start to the last."""
    room = int(np.clip(MOST_KEPT // problem.G.shape[1], 2, iterations + 1))
    return sorted({int(count) for count in np.linspace(0, iterations, room)})


def _require_size(problem: Problem) -> None:
    way_out = N_("Use a smaller system.")
    nonzeros = N_("This needs {amount} non-zeros in G, and this server allows {limit}.")
    longest = N_("This needs {amount} rows or columns, and this server allows {limit}.")
    limits.require(sizes.stored(problem.G), limits.NONZEROS, nonzeros, way_out)
    limits.require(max(problem.G.shape), limits.NONZEROS // 50, longest, way_out)


def iterate(
    data: Data, name: str, iterations: int, start: float | Array, relaxation: float = 1.0, *, purpose: str = ""
) -> Call[Run]:
    """The call that runs a method and keeps its iterates. Each visitor's newest run for a `purpose` is cached."""
    problem, method = data.problem, METHODS[name]
    _require_size(problem)

    options: dict[str, object] = dict(method.options)
    if method.relaxed:
        options["relaxation"] = relaxation
    if name == "art-count":
        assert problem.grid is not None
        cell_area = np.diff(problem.grid.x_edges).mean() * np.diff(problem.grid.z_edges).mean()
        options["cell_size"] = float(np.sqrt(cell_area))
    kept = kept_iterations(problem, iterations)
    options["keep"] = "all" if len(kept) > iterations else kept
    if problem.sigma is not None and not problem.noise:
        options["sigma"] = problem.sigma

    key = (data.key, fingerprint(problem.d.tobytes(), np.asarray(start).tobytes(), iterations, options))
    return Call(method.solver, problem.G, problem.d, iterations, start=start, **options).latest((name, purpose), key)


def noise_level(problem: Problem) -> float | None:
    """The misfit that the noise explains, if that is known. Data with unequal errors are weighted by them."""
    if problem.sigma is None:
        return None
    return (problem.noise or 1.0) * float(np.sqrt(len(problem.d)))


def misfit_title(problem: Problem) -> str:
    if problem.sigma is not None and not problem.noise:
        return _("Misfit ‖e/σ‖")
    return misfit_label(problem)


def known_models(run: Run) -> dict[int, Array]:
    """The iterates that were kept, and the last one, which is not among them if a thinned run ends early."""
    return {**run.iterates, run.iterations: run.model}


def is_thinned(run: Run) -> bool:
    return len(known_models(run)) <= run.iterations


def errors_along(run: Run, truth: Array) -> tuple[list[int], Array]:
    """The iterations whose models are known, and the distance of each from the truth."""
    counts, errors = list(run.iterates), run.errors(truth)
    if run.iterations in run.iterates:
        return counts, errors
    return [*counts, run.iterations], np.append(errors, inversion.distance(run.model, truth))


def size_of_the_data(problem: Problem) -> float:
    """The misfit of a model of zeros."""
    return misfit_of(problem, np.zeros(len(problem.d)))


def misfit_of(problem: Problem, predicted: Array) -> float:
    """As the runs measure it."""
    residuals = problem.d - predicted
    if problem.sigma is not None and not problem.noise:
        residuals = residuals / problem.sigma
    return inversion.distance(residuals)


def ends_worse(run: Run, problem: Problem) -> bool:
    """Whether the last misfit is clearly above the first."""
    return bool(run.residual_norms[-1] > 1.01 * run.residual_norms[0] + ROUNDING * size_of_the_data(problem))
