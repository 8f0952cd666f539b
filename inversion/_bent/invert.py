"""From traveltimes to a section of slowness."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._errors import Caution, InversionError, Note
from .._grid import Grid, hung_from
from .._problem import Problem
from .._readers.surveys.survey import Survey
from .._tomography.tracing import trace
from .._types import Array
from . import choices
from .arrivals import Arrivals, Tracer
from .descent import Descent
from .linear import roughness
from .mesh import Mesh
from .picks import Picks, picks_of, remarks
from .section import Section, Setting, Step
from .stopping import run

LAYERED = 0.4
"""Under a line, a change with depth counts this much of one along it, as the ground is usually layered."""


def invert_traveltimes(
    survey: Survey | Problem,
    sigma: ArrayLike | None = None,
    *,
    relative_error: float = 0.0,
    robust: bool = False,
    rays: str = "bent",
    grid: Grid | None = None,
    surface: ArrayLike | None = None,
    start: ArrayLike | None = None,
    layers: ArrayLike | None = None,
    damping: float | None = None,
    iterations: int = 30,
    callback: Callable[[Step], object] | None = None,
) -> Section:
    """The slowness s that explains first arrivals: minimise Σ ((dᵢ − tᵢ(s))/σᵢ)² + ε² ‖D ln(s/s₀)‖².

    The rays depend on s, so this is a sequence of linear problems, each with the rays of the step before. D takes first
    differences, and s₀ is the start. The damping ε falls from step to step until the misfit reaches the noise level.

    Parameters
    ----------
    survey
        A `Survey`, along the surface or in boreholes. Or a `Problem`, of which the sensors, `d`, `sigma`, `surface` and
        `labels` are used.
    sigma
        The absolute error of the picks, in the unit of the times; by default the survey's own. Without any error, it
        stops by generalised cross-validation.
    relative_error
        A share of each time that is added to its σ: 0.03 for 3 %. With `sigma=0` it replaces the survey's own.
    robust
        Whether to weight each squared residual r², in standard deviations, by 1/(1 + (r/2.385)²), so that bad picks
        count for little. Those beyond 3.5 are listed in the notes.
    rays
        "bent", or "straight" for boreholes.
    grid
        The cells; by default chosen from the sensors. With a surface, its `z_edges` are depths below it, from 0.
    surface
        The ground, as for `first_arrivals`. By default it runs through the sensors of a line, and boreholes have none.
    start
        A slowness for each cell of the grid, or one for all. By default a line starts from the velocity gradient that
        fits it best, and boreholes from a uniform slowness.
    layers
        A start in layers instead: a row for each, with the depth of its top and its velocity.
    damping
        A fixed ε, which has no unit. The steps then go on until they converge, above or below the noise level.
    iterations
        The most steps to take.
    callback
        Called with each `Step`, beginning with the start. Returning True stops the run.

    Returns
    -------
    Section
        With `grid`, `slowness`, `residuals`, `steps`, `stop_reason` and `notes`.

    Examples
    --------
    >>> from inversion import cases
    >>> section = invert_traveltimes(cases.bent_rays("head wave").with_noise(0.5))
    >>> section.stop_reason.kind, round(section.rms, 1)
    ('discrepancy', 0.5)
    """
    picks = picks_of(survey, sigma, relative_error)
    robust, iterations = check.flag(robust, "robust"), check.integer(iterations, "iterations")
    is_straight = check.one_of(rays, "rays", ("bent", "straight")) == "straight"
    if damping is not None:  # beyond these bounds it changes nothing more, and its square would leave the floats
        damping = float(np.clip(check.amount(damping, "damping", zero=False), 1e-50, 1e50))
    grid = None if grid is None else check.instance(grid, "grid", Grid)
    if callback is not None and not callable(callback):
        raise InversionError("{name} must be a function of one step.", kind="not_callable", name="callback")

    notes = remarks(picks)
    if surface is None and isinstance(survey, Problem):
        surface = survey.surface
    sensors = choices.sensors_of(picks)
    line = choices.line_of(sensors, hung_from(surface, grid))
    ground = hung_from(line if surface is None else surface, grid)
    if surface is None and not is_straight:
        notes += choices.doubts_of_ground(sensors, line)
    if is_straight and ground is not None:
        raise InversionError(
            "Straight {name} cannot follow a surface, or dive below it. Use bent ones.", kind="surface", name="rays"
        )
    if grid is None:
        grid = choices.grid_round(picks, ground) if line is None else choices.grid_under(picks, ground)
        if layers is not None:
            grid = choices.with_edges_at(grid, layers)
        notes.append(Note("Chose {nx} × {nz} cells.", kind="grid", nx=grid.shape[0], nz=grid.shape[1]))
    tracer = _Straight(grid, picks) if is_straight else Tracer(grid, ground, picks.sources, picks.receivers)
    if isinstance(tracer, Tracer):
        notes += tracer.graph.notes
    first = choices.given_start(start, layers, grid)
    if first is None:
        first = _chosen_start(picks, grid, line is not None, notes)

    setting = Setting(picks, grid, ground, roughness(grid, 1.0 if line is None else LAYERED))
    descent = Descent(setting, tracer, first, robust)
    steps, reason = run(descent, damping, iterations, callback)
    notes += picks.caution("outliers", descent.outliers(steps[-1].predicted))
    if line is not None:
        notes += _depth_reached(steps[-1])
    fields = {name: getattr(steps[-1], name) for name in Step.__dataclass_fields__}
    return Section(**fields, steps=tuple(steps), stop_reason=reason, notes=tuple(notes))


class _Straight:
    """Rays that stay where they are, whatever the slowness."""

    def __init__(self, grid: Grid, picks: Picks) -> None:
        mesh = Mesh(grid, None)
        mesh.place(picks.sources, "sources")
        mesh.place(picks.receivers, "receivers")
        self.G = trace(grid, picks.sources, picks.receivers)
        self.points = np.hstack([picks.sources, picks.receivers]).reshape(-1, 2)

    def __call__(self, slowness: Array) -> Arrivals:
        return Arrivals(np.asarray(self.G @ slowness), self.G, self.points, np.full(self.G.shape[0], 2))


def _chosen_start(picks: Picks, grid: Grid, is_line: bool, notes: list[Note]) -> Array:
    if not is_line:
        slowness = choices.uniform(picks)
        notes.append(Note("Started from a uniform velocity of {velocity:.3g}.", kind="start", velocity=1 / slowness))
        return np.full(grid.size, slowness)
    top, gradient = choices.gradient(picks)
    notes.append(
        Note(
            "Started from a velocity of {velocity:.3g} at the surface, rising by {gradient:.3g} in each unit of depth.",
            kind="start",
            velocity=top,
            gradient=gradient,
        )
    )
    return 1 / (top + gradient * grid.centres[:, 1])


def _depth_reached(step: Step) -> list[Note]:
    by_row = step.coverage.reshape(step.grid.shape).sum(axis=0)
    if not by_row[1:].any():
        return [
            Caution(
                "No ray dives below the top row of cells, so nothing deeper was measured. Rays dive only where the "
                "velocity rises with depth, so it must do so in the start.",
                kind="no_depth",
            )
        ]
    return []
