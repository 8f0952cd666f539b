"""Point-spread functions, the resolution diagonal and the standard deviation."""

from dataclasses import replace

import numpy as np

from pages.ui import charts, controls, layers, maps, priors, report, state, text
from pages.ui.maps import Scale
from pages.ui.report import Number

from . import Inverted, crossed_only

TITLE = "Resolution"


def show(result: Inverted) -> None:
    problem, fit, page = result.data.problem, result.fit, state.now().page
    grid, cells = problem.grid, len(fit.model)
    assert grid is not None
    middle = grid.shape[0] // 2 * grid.shape[1] + grid.shape[1] // 2
    cell = controls.slider("cell", "Cell (or click the first map)", 1, cells, middle + 1, where=state.now().top) - 1
    mask = crossed_only(problem)[0]
    if result.sparse:
        spike = replace(result.data, problem=replace(problem, d=problem.G @ np.eye(1, cells, cell)[0]))
        solver, code = priors.sparse_family(spike, replace(result.prior, reference=0.0))
        spread = solver.solve(result.damping).model
        code = (
            code.replace("problem.d", f"problem.G @ np.eye(1, {cells}, {cell})[0]")
            + f"\nspread = family.solve({result.damping!r}).model"
        )
    else:
        spread, code = fit.point_spread(cell), f"{result.code}\nspread = fit.point_spread({cell})"

    row = charts.row(3)
    with row:
        ix, iz = np.unravel_index(cell if problem.cells is None else problem.cells[cell], grid.shape)
        x, z = grid.x_edges[ix + np.array([0, 1, 1, 0, 0])], grid.z_edges[iz + np.array([0, 0, 1, 1, 0])]
        ring = layers.line(x, z, "", "#111111")
        scale = Scale.over("Image of a unit spike", spread, signed=True)
        maps.section(
            problem, spread, scale, "Point spread (click a cell)", ring, on_pick=lambda at: page.set(cell=int(at) + 1)
        )
    reading = (
        f"A spike in cell {cell + 1} comes back with **{text.number(round(100 * spread[cell], 6), 3)} %** of its "
        "height in place. "
    )
    numbers = [Number("Resolution of this cell", spread[cell], f"spread[{cell}]")]
    if result.sparse:
        reading += "The sparse solver gives one point spread at a time; the other two maps need a coarser grid."
    else:
        with row:
            maps.section(
                problem,
                fit.resolution_diagonal * mask,
                Scale.over("Resolution (1 is perfect)", fit.resolution_diagonal, amount=True),
                "Resolution diagonal",
            )
            scale = Scale.over(problem.labels.get("m", "Slowness"), fit.std * mask, amount=True)
            maps.section(problem, fit.std * mask, scale, "Standard deviation")
        reading += "Resolution depends on the rays and the prior, never on the times. The standard deviation is "
        reading += f"{'a priori' if fit.a_priori else 'a posteriori'}, and leaves out the blurring.{report.notes(fit)}"
        numbers.append(Number("Its standard deviation", fit.std[cell], f"fit.std[{cell}]"))
        numbers.append(
            Number("Trace of the resolution", fit.resolution_diagonal.sum(), "fit.resolution_diagonal.sum()")
        )
    report.show(result.data, reading, code, numbers, fit)
