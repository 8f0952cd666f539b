"""A prior as the controls state it, and the family of solutions that follows, factorised once."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st

import inversion
from inversion import Problem

from . import cache, controls, settings, state
from .data import Data, factorisable, require_dense, stored, take_turn

RULES = {"discrepancy": "Discrepancy", "lcurve": "L-curve", "gcv": "GCV", "whiteness": "Whiteness"}
SPARSE_WORK = 1.5e9
"""Non-zeros times iterations that one sparse solve may take: a few seconds."""


@dataclass(frozen=True)
class Prior:
    length: float = 1.0
    steepness: float = 0.0
    roughness: float = 0.0
    directions: tuple[float, float] = (1.0, 1.0)
    own_operator: bool = False
    reference: float = 0.0
    weighted: bool = False
    known_cells: tuple[tuple[int, float], ...] = ()
    known_mean: float | None = None
    softness: float | None = None
    """γ, or None for exact constraints."""

    @property
    def penalty(self) -> dict[str, Any]:
        """The keywords of `Problem.penalty`; none for the identity."""
        factors = {name: getattr(self, name) for name in ("length", "steepness", "roughness") if getattr(self, name)}
        if factors == {"length": 1}:
            return {}
        return (factors or {"length": 0.0}) | ({} if self.directions == (1, 1) else {"weights": self.directions})

    def operator(self, problem: Problem) -> Any:
        return problem.operator if self.own_operator else problem.penalty(**self.penalty) if self.penalty else None

    def equality(self, size: int) -> tuple[dict[str, Any], list[str]]:
        """Keywords for the constraints, and the same as code."""
        rows = [(np.eye(1, size, cell), f"np.eye(1, {size}, {cell})", value) for cell, value in self.known_cells]
        if self.known_mean is not None:
            rows.append((np.full((1, size), 1 / size), f"np.full((1, {size}), 1 / {size})", self.known_mean))
        if not rows:
            return {}, []
        H, code, h = zip(*rows, strict=True)
        written = [f"equality=(np.vstack([{', '.join(code)}]), {list(h)})", f"equality_weight={self.softness!r}"]
        return {"equality": (np.vstack(H), h), "equality_weight": self.softness}, written


def _noise(problem: Problem, prior: Prior) -> tuple[dict[str, Any], str]:
    if prior.weighted and problem.sigma is not None:
        return {"sigma": problem.sigma}, "sigma=problem.sigma"
    return {"noise": problem.noise}, "noise=problem.noise"


def _code(kind: str, problem: Problem, prior: Prior, *more: str) -> str:
    arguments = ["problem.G", "problem.d", _noise(problem, prior)[1]]
    if prior.own_operator:
        arguments.append("operator=problem.operator")
    elif prior.penalty:
        arguments.append(f"operator=problem.penalty({', '.join(f'{k}={v!r}' for k, v in prior.penalty.items())})")
    arguments += [f"reference={prior.reference!r}"] * bool(prior.reference)
    return f"family = inversion.{kind}(\n    " + ",\n    ".join([*arguments, *more]) + ",\n)"


def needs_square(problem: Problem, prior: Prior) -> bool:
    """Whether factorising takes a matrix of M × M. Smoothing on a grid does not, unless it is very lopsided."""
    if prior.own_operator or prior.known_cells or prior.known_mean is not None:
        return True
    if not prior.penalty:
        return False
    grid = problem.grid
    if grid is None or problem.cells is not None or prior.length or prior.roughness:
        return True
    across, down = prior.directions
    stiffness = np.r_[across / np.diff(grid.x_edges), down / np.diff(grid.z_edges)]
    return grid.size * grid.shape[1] > settings.DENSE_ENTRIES or stiffness.max() > 1e3 * stiffness.min()


def family(data: Data, prior: Prior) -> tuple[inversion.Tikhonov, str]:
    """The factorised family for the current data, and the code that builds it."""
    problem, base = data.problem, data.base
    require_dense(problem, side=problem.G.shape[1] * needs_square(problem, prior))
    constraints, written = prior.equality(problem.G.shape[1])
    noise = _noise(problem, prior)[0]
    # Uniform errors only scale the system, so one factorisation serves every noise level.
    rescalable = "sigma" not in noise or (problem.noise and prior.softness is None)
    sigma = None if rescalable else problem.sigma
    key = ("family", data.key, prior, None if sigma is None else sigma.tobytes())
    factorised = cache.shared(
        key, lambda: inversion.Tikhonov(base.G, base.d, sigma, prior.operator(base), prior.reference, **constraints)
    )
    return factorised.with_data(problem.d, **noise), _code("Tikhonov", problem, prior, *written)


def any_family(data: Data, prior: Prior) -> tuple[Any, str]:
    """`family`, or the sparse solver when a factorisation would not be quick."""
    problem = data.problem
    if factorisable(problem, square=needs_square(problem, prior)):
        return family(data, prior)
    return sparse_family(data, prior)


def sparse_family(data: Data, prior: Prior) -> tuple[inversion.SparseTikhonov, str]:
    problem = data.problem
    work = stored(problem.G) + 20 * problem.G.shape[1]
    settings.require(stored(problem.G), settings.NONZEROS, "non-zeros in G", "Use fewer cells or rays.")
    take_turn(work)
    limits: dict[str, Any] = {"tolerance": 1e-5, "iterations": int(np.clip(SPARSE_WORK / work, 50, 600))}
    D = cache.shared(("operator", data.key, prior), lambda: prior.operator(problem))
    solver = inversion.SparseTikhonov(
        problem.G, problem.d, operator=D, reference=prior.reference, **_noise(problem, prior)[0], **limits
    )
    return solver, _code("SparseTikhonov", problem, prior, *(f"{name}={value}" for name, value in limits.items()))


def weighted(data: Data, where: Any = None) -> bool:
    """Measured data are weighted by default. Synthetic ones are not, so that the noise slider leaves ε its meaning."""
    hint = "Divides each row by its σ. The same ε then damps more when the noise is larger."
    return controls.toggle("weighted", "Weight the data by 1/σ", data.base.sigma is not None, where=where, help=hint)


def directions(problem: Problem, where: Any = None) -> tuple[float, float]:
    if problem.grid is None:
        return 1.0, 1.0
    across, down = (
        controls.log_slider(
            f"{axis}_weight", f"Smoothing weight along {axis}", (-2, 2), 1.0, steps=(1, 2, 5), where=where
        )
        for axis in "xz"
    )
    return across, down


def damping(data: Data, prior: Prior, solver: Any, *, used: bool = True) -> float:
    """The damping slider. Where the case has no default, it follows a rule until the visitor moves it."""
    run, problem = state.now(), data.base
    centre = 0
    if "damping" not in run.defaults:
        rows = np.median(problem.sigma) if prior.weighted and problem.sigma is not None else 1.0
        centre = round(float(np.log10((abs(problem.G).max() or 1) / rows)))
    default = 10.0**centre
    following = ""
    if "damping" not in run.defaults and "damping" not in run.page.chosen and isinstance(solver, inversion.Tikhonov):
        for rule in ("discrepancy", "gcv"):
            if value := solver.choose(rule).value:
                default, following = value, RULES[rule]
                break
    if solver is not None and (asked := st.session_state.pop("asked_rule", None)):
        if (choice := solver.choose(asked)).value is None:
            st.info(choice.message)
        else:
            run.page.set(damping=choice.value)
            following = ""
    tiny = [10.0 ** (centre - power) for power in (15, 12, 9, 6)]
    hint = "Logarithmic. ε enters as ε²‖D(m − m_ref)‖²."
    value = controls.log_slider(
        "damping",
        "Damping ε",
        (centre - 4, centre + 4),
        default,
        also=tiny,
        where=run.top,
        disabled=not used,
        help=hint,
    )
    if following and used:
        run.top.caption(f"It follows the {following} rule until you move it.")
    return value


def offer_rule(problem: Problem, solver: Any) -> None:
    """A button that makes `damping` apply a rule. It waits to be asked, because on a large grid the search is slow."""
    page = state.now().page
    rule, name = ("gcv", "GCV") if problem.sigma is None else ("discrepancy", "the discrepancy principle")

    def ask() -> None:
        st.session_state["asked_rule"] = rule
        page.set()

    if rule == "discrepancy" or isinstance(solver, inversion.Tikhonov):
        state.now().top.button(f"Pick ε by {name}", on_click=ask)
