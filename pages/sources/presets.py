"""The problem that a page works on, and the picker that chooses it."""

import hashlib
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

import inversion
from inversion import Problem

from . import cache, controls, settings, state, turns

FROM_FILE = 'inversion.load_problem("problem.npz")'
HEAVY_ENTRIES = 400_000


@dataclass(frozen=True)
class Data:
    problem: Problem
    key: Hashable
    """Names G and all else that the noise slider leaves alone, for the cache."""
    code: str = FROM_FILE
    """A Python expression that gives `problem`."""
    before_noise: Problem | None = None
    sketch: bool = False
    """Whether G was too large to keep, and is left empty. The code still builds the whole problem."""

    @property
    def base(self) -> Problem:
        return self.before_noise or self.problem

    def noisy(self, level: float, seed: int) -> "Data":
        code = self.code if self.code == FROM_FILE or not level else f"{self.code}.with_noise({level!r}, seed={seed})"
        return replace(self, problem=self.problem.with_noise(level, seed), code=code, before_noise=self.problem)


@dataclass(frozen=True)
class Case:
    label: str
    build: Callable[[], Data]
    """Draws the case's own controls, and returns its problem."""
    defaults: Mapping[str, Any] = field(default_factory=dict)


def preset(name: str, *args: Any, cached: bool = True, **options: Any) -> Data:
    """A function of `inversion.cases`, called with plain literals.

    A small case that follows a slider should not be `cached`: each move would leave another one behind.
    """
    arguments = [repr(value) for value in args] + [f"{key}={value!r}" for key, value in options.items()]
    code = f"inversion.cases.{name}({', '.join(arguments)})"
    build = partial(getattr(inversion.cases, name), *args, **options)
    return Data(cache.shared(code, build) if cached else build(), code, code)


def fingerprint(*parts: Any) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(hashlib.sha256(part if isinstance(part, bytes) else repr(part).encode()).digest())
    return digest.hexdigest()


def typed() -> Data:
    """G, d and sigma as the visitor types them; the case gives the defaults."""
    entries = [
        controls.text("G", "G", "1 0\n5 -1\n-3 1", lines=True, help="One row a line, or 1 0; 5 -1, or [[1/2, 1/2]]."),
        controls.text("d", "d", "1 2 1"),
        controls.text("sigma", "σ of the data (optional)", help="One value for all, or one for each datum."),
    ]
    arrays: list[Any] = []
    for name, entry in zip(("G", "d", "σ"), entries, strict=True):
        try:
            arrays.append(inversion.parse_matrix(entry) if entry.strip() or name != "σ" else None)
        except inversion.InversionError as error:
            raise inversion.InversionError(f"In {name}: {error}") from error
    G, d, sigma = arrays[0], arrays[1].squeeze(), None if arrays[2] is None else arrays[2].squeeze()
    if max(np.abs(array).max() for array in arrays if array is not None) > 1e50:
        raise inversion.InversionError("Some entries are larger than 1e50. Change the units.")
    code = f"inversion.Problem({G.tolist()}, {d.tolist()}, {None if sigma is None else sigma.tolist()})"
    return Data(Problem(G, d, sigma), fingerprint(code), code)


def choose_case(cases: Mapping[str, Case]) -> None:
    """Another case starts from its own defaults; the view stays, unless either case has one of its own."""
    run = state.now()
    page, kept = run.page, {name: run.page.chosen[name] for name in ("view", "seed") if name in run.page.chosen}

    if kept.get("view") == run.defaults.get("view"):
        kept.pop("view", None)

    def switch(name: str) -> None:
        page.restart(case=name, **{key: value for key, value in kept.items() if key not in cases[name].defaults})

    hint = "A code such as T1 is only a short name for a worked case, and means the same case on every page."
    labels = {name: case.label for name, case in cases.items()}
    controls.choice("case", "Case", labels, where=run.top, change=switch, help=hint)


def add_noise(data: Data) -> Data:
    """Draw the noise slider on a scale that suits the data. Measured data start with nothing added."""
    problem, defaults = data.problem, state.now().defaults
    size = np.std(problem.d) or np.abs(problem.d).max() or 1.0
    most = float(defaults.get("most_noise") or f"{size / 2:.0e}")
    if problem.truth is not None and problem.sigma is None:
        return data.noisy(*controls.noise(most / 10, most))
    return data.noisy(
        *controls.noise(0.0, most, label="Noise added", help="Extra noise on top of these data, as a what-if.")
    )


def stored(G: Any) -> int:
    return int(G.nnz if sparse.issparse(G) else G.size)


def take_turn(entries: float) -> None:
    """Queue the rest of this run behind other large jobs, if it is one."""
    if entries > HEAVY_ENTRIES:
        state.now().cleanup.enter_context(turns.heavy())


def factorisable(problem: Problem, *, square: bool) -> bool:
    """Whether a dense factorisation is quick; `square` if it also needs a matrix of M × M."""
    rows, columns = problem.G.shape
    widest = settings.DENSE_SIDE if square else settings.DENSE_COLUMNS
    return rows * columns <= settings.DENSE_ENTRIES and rows <= settings.DENSE_ROWS and columns <= widest


def require_dense(problem: Problem, *, side: int = 0) -> None:
    """Refuse a factorisation that is too large, or a square matrix with this `side`."""
    rows, columns = problem.G.shape
    way_out = "This view needs a factorisation: use fewer cells or data."
    settings.require(rows * columns, settings.DENSE_ENTRIES, "entries in a dense G", way_out)
    settings.require(rows, settings.DENSE_ROWS, "rows in a dense G", way_out)
    settings.require(columns, settings.DENSE_COLUMNS, "columns in a dense G", way_out)
    settings.require(side, settings.DENSE_SIDE, "rows in a square matrix", way_out)
    take_turn(max(rows * columns, side**2))


def decomposed(data: Data, tolerance: float | None = None) -> inversion.SVD:
    require_dense(data.problem)
    return cache.shared(("svd", data.key, tolerance), lambda: inversion.svd(data.problem.G, tolerance=tolerance))
