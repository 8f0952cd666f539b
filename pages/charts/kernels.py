"""The panels of `equation` for a problem of any size."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import sparse

from inversion import Problem
from inversion._types import Array, Indices, Matrix
from pages.text import markup
from pages.text.translation import N_, _, catalogue

from . import equation, explorer, figures, ghosts, layers, maps, plots
from .explorer import Panel
from .layers import DATA, FOURTH, TRUTH, Axis, Columns, Expression, Layer, Style
from .plots import Chart
from .scales import Scale
from .unchanged import whatever_the_data

MOST_COLUMNS, MOST_IMAGE_ROWS, MOST_POINTED = 400, 300, 1000
MOST_KERNEL_CELLS = 2500
MOST_PRINTED = (12, 6)
"""The rows and columns of the largest G whose entries are written in it."""


def column_groups(count: int) -> Indices:
    """The first column of each group that is drawn as one."""
    return np.linspace(0, count, min(count, MOST_COLUMNS), endpoint=False).astype(int)


def pooled(G: Matrix, rows: Indices) -> Array:
    """These rows of G, each group of columns by its entry furthest from zero. A sample would miss sparse ones."""
    if G.shape[1] <= MOST_COLUMNS:
        chosen = G[rows]
        return chosen if isinstance(chosen, np.ndarray) else chosen.toarray()
    starts = column_groups(G.shape[1])
    entries = sparse.coo_array(G[rows])
    places = entries.row, np.searchsorted(starts, entries.col, side="right") - 1
    highest, lowest = np.zeros((2, len(rows), len(starts)))
    np.maximum.at(highest, places, entries.data)
    np.minimum.at(lowest, places, entries.data)
    return np.where(highest >= -lowest, highest, lowest)


def pointable(problem: Problem) -> Indices:
    """The data whose kernels go to the browser: all of them, or an even sample."""
    count, columns = problem.G.shape
    most = MOST_POINTED
    if has_kernel_maps(problem):
        most = explorer.MOST_VALUES // max(columns, MOST_COLUMNS)
    elif not has_rays(problem):
        most = min(most, explorer.MOST_VALUES // min(columns, MOST_COLUMNS))
    return np.arange(count)[layers.thin(count, most)]


def has_rays(problem: Problem) -> bool:
    """Straight ones. The kernel of a bent ray is drawn as a map."""
    has_ends = problem.sources is not None and problem.receivers is not None
    return problem.grid is not None and has_ends and not maps.is_bent(problem)


def has_kernel_maps(problem: Problem) -> bool:
    return (figures.is_section(problem) or maps.is_bent(problem)) and problem.G.shape[1] <= MOST_KERNEL_CELLS


def _key(scale: Scale) -> Layer:
    ramp = maps.image(np.arange(65.0), np.arange(2.0), np.linspace(*scale.span, 64)[:, None], scale)
    words = {"low": markup.number(scale.span[0], 3), "high": markup.number(scale.span[1], 3), "title": scale.title}
    return Layer(Style("image"), {"url": ramp.data["url"]} | {name: np.array([word]) for name, word in words.items()})


def _matrix(problem: Problem) -> tuple[Panel, Layer]:
    count, columns = problem.G.shape
    shown = pooled(problem.G, np.arange(count)[layers.thin(count, MOST_IMAGE_ROWS)])
    title = _("Entry of G")
    if has_rays(problem) and "length" in problem.labels:
        title = _("Length ({unit})", unit=problem.labels["length"])
    scale = Scale.over(title, shown, signed=bool(shown.min() < 0), amount=True)
    across, down = np.linspace(0.5, columns + 0.5, shown.shape[1] + 1), np.linspace(0.5, count + 0.5, len(shown) + 1)
    drawn = [maps.image(across, down, shown.T, scale)]
    if count <= MOST_PRINTED[0] and columns <= MOST_PRINTED[1]:
        y, x = np.indices(shown.shape) + 1
        text = [markup.number(entry, 3) for entry in shown.ravel()]
        is_light = scale.palette[scale.paint(shown.ravel())] @ [0.3, 0.6, 0.1] > 135
        drawn.append(layers.labels(x.ravel(), y.ravel(), text, np.where(is_light, "#111111", "#ffffff")))
    x_axis = Axis(_("Cell") if problem.grid else _("Parameter"), whole=True, span=(0.5, columns + 0.5))
    y_axis = Axis(_("Ray") if has_rays(problem) else _("Datum"), down=True, whole=True, span=(0.5, count + 0.5))
    return Panel(drawn, x_axis, y_axis), _key(scale)


def _question_mark(x: tuple[float, float], y: tuple[float, float]) -> Layer:
    return layers.labels(np.mean(x), np.mean(y), "?", TRUTH, fontSize=Expression("40"), fontWeight=700)


def _map(problem: Problem) -> tuple[Panel, list[Layer], float]:
    """The model on its grid, its colour bar if it is known, and its height over its width."""
    grid = problem.grid
    assert grid is not None
    unit = f" ({problem.labels['length']})" if "length" in problem.labels else ""
    across, down = (grid.x_edges[0], grid.x_edges[-1]), (grid.z_edges[0], grid.z_edges[-1])
    x, z = Axis(f"x{unit}", span=across), Axis(_("Depth") + unit, down=True, span=down)
    aspect = float(np.clip(np.ptp(down) / np.ptp(across), 0.2, 2.5))
    if problem.truth is None:
        rays = [maps.rays(problem, colour=DATA)] if has_rays(problem) else []
        return Panel([*rays, _question_mark(across, down)], x, z), [], aspect
    parameters = np.arange(grid.size) if problem.cells is None else np.argsort(problem.cells)
    scale = figures.scale(problem)
    picture = maps.image(grid.x_edges, grid.z_edges, problem.truth[parameters.reshape(grid.shape)], scale)
    return Panel([picture], x, z), [_key(scale)], aspect


def _shades(problem: Problem, rows: Indices) -> Array:
    """How dark each cell is in the map of each kernel, from −1 to 1. The root keeps deep cells in sight."""
    kernels = sparse.csr_array(problem.G[rows]).toarray()
    largest = np.abs(kernels).max(axis=1, keepdims=True)
    return np.asarray(np.sign(kernels) * np.sqrt(np.abs(kernels) / np.where(largest > 0, largest, 1)))


def _cell_places(problem: Problem) -> Columns:
    assert problem.grid is not None
    cells = np.arange(problem.grid.size) if problem.cells is None else problem.cells
    outlines = maps.boxes(problem.grid.x_edges, problem.grid.z_edges)
    return {name: sides[cells] for name, sides in outlines.items()} | {"at": np.arange(float(len(cells)))}


def _unit_only(label: str) -> str:
    """For an axis too short for the name: the words beside the picture give that."""
    if " (" in label and label.endswith(")"):
        return f"m {label[label.rindex('(') :]}"
    return "m"


def _profiles(problem: Problem, kernels: Array) -> tuple[Panel, Panel, Columns]:
    """The model, the empty axes of the kernel above it, and where the kernel's entries lie."""
    z = figures.positions(problem)
    along, upward = figures.model_axes(problem)
    if len(z) <= figures.FEW:
        z, along = np.arange(1.0, len(z) + 1), Axis(_("Parameter"), whole=True)
    ends = (0.5, len(z) + 0.5) if along.whole else plots.span([layers.upright([z.min(), z.max()])], "x", along)
    along, upward = replace(along, span=ends), Axis(_unit_only(upward.title))
    zero = layers.segments(ends[0], 0, ends[1], 0)
    if problem.truth is None:
        model = Panel([_question_mark(ends, (0, 1))], along, Axis("", span=(0, 1)))
    elif len(z) <= figures.FEW:
        model = Panel([zero, layers.segments(z, 0, z, problem.truth, "", TRUTH, strokeWidth=12)], along, upward)
    else:
        model = Panel([layers.line(z, problem.truth, "", TRUTH)], along, upward)
    reach = min(float(kernels.min()), 0.0), max(float(kernels.max()), 0.0)
    kernel = Panel([zero], along, Axis(_("Row of G"), span=reach))
    starts = column_groups(len(z))
    return model, kernel, {"x": z[starts], "at": np.arange(float(len(starts)))}


def _with_ghosts(parts: equation.Parts, problem: Problem, datum: int) -> equation.Parts:
    """With the data of a kept problem, and its model and kernel if they are curves, wherever the axes agree."""

    def haunted(now: Panel, before: Panel) -> Panel:
        return ghosts.haunted(now, before, keyed=False, most_wider=np.inf) or now  # it has no chart of its own to go to

    rows = pointable(problem)
    points = layers.points(figures.data_axis(problem)[0][rows], problem.d[rows], size=45 if len(rows) <= 60 else 14)
    parts = replace(parts, data=haunted(parts.data, Panel([points], *figures.data_axes(problem))))
    if parts.kernel is None or parts.kernel.y.down or problem.grid or problem.G.shape[1] <= figures.FEW:
        return parts
    row = pooled(problem.G, np.array([datum]))
    model, kernel, places = _profiles(problem, row)
    kernel = Panel([layers.line(places["x"], row[0], "", FOURTH)], kernel.x, kernel.y)
    return replace(parts, model=haunted(parts.model, model), kernel=haunted(parts.kernel, kernel))


@whatever_the_data
def _without_data(problem: Problem, kept: tuple[int, ...]) -> tuple[equation.Parts, Columns, Columns]:
    """The panels, that of the data still empty, the rows of the `kept` data, and the places of a kernel's entries."""
    at, columns = np.array(kept), problem.G.shape[1]
    rows: Columns = {"value": at + 1.0, "x": figures.data_axis(problem)[0][at], "top": at + 0.5, "bottom": at + 1.5}
    rows |= {"left": np.full(len(at), 0.5), "right": np.full(len(at), columns + 0.5)}

    matrix, key = _matrix(problem)
    across, upward = figures.data_axes(problem)
    if across.whole:
        across = replace(across, span=(0.5, len(problem.d) + 0.5))
    data = Panel([], across, upward)
    if has_rays(problem):
        assert problem.sources is not None and problem.receivers is not None
        rows["source_x"], rows["source_z"] = problem.sources[at].T
        rows["receiver_x"], rows["receiver_z"] = problem.receivers[at].T
        model, keys, aspect = _map(problem)
        return equation.Parts(matrix, model, data, None, [key, *keys], aspect), rows, {}
    if has_kernel_maps(problem):
        model, keys, _aspect = _map(problem)
        parts = equation.Parts(matrix, model, data, Panel([], model.x, model.y), [key, *keys])
        return parts, rows | explorer.encode(_shades(problem, at)), _cell_places(problem)
    kernels = pooled(problem.G, at)
    model, kernel, places = _profiles(problem, kernels)
    return equation.Parts(matrix, model, data, kernel, [key]), rows | explorer.encode(kernels), places


@lru_cache(maxsize=20)
def _labels(template: str, kept: tuple[int, ...], _language: str) -> list[str]:
    """Each with {} in the place of its datum's value."""
    return [_(template, number=at + 1, value="{}") for at in kept]


@plots.with_recipe
def plot(problem: Problem, datum: int, pick: str, before: tuple[Problem, int] | None = None) -> Chart:
    """`datum`, counted from 0, is lit until another is pointed at. A click sets the control `pick` to one's number.

    `before` is a kept problem and its datum.
    """
    kept = tuple(sorted({*pointable(problem).tolist(), datum}))
    parts, rows, places = _without_data(problem, kept)
    d = problem.d[list(kept)]
    template = N_("Ray {number:,} and its row of G: d = {value}")
    if not has_rays(problem):
        template = N_("Datum {number:,} and its kernel: d = {value}")
    blanks = _labels(template, kept, catalogue.get().code)
    labels = [blank.format(markup.number(value, 4)) for blank, value in zip(blanks, d.tolist(), strict=True)]
    rows = rows | {"label": np.array(labels, dtype=object), "d": d}

    points = layers.points(rows["x"], d, size=45 if len(kept) <= 60 else 14)
    parts = replace(parts, data=Panel([points], parts.data.x, parts.data.y))
    if before is not None:
        parts = _with_ghosts(parts, *before)

    titles = "G", _("m, unknown") if problem.truth is None else _("m, the truth"), _("d, the data"), _("Kernel")
    alt_text = _("G times m equals d, as three pictures, with one datum and its row of G picked out")
    return equation.plot(parts, titles, rows, places, kept.index(datum), pick, alt_text)
