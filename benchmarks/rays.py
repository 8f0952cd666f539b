"""ray_matrix against ttcrpy, at 256 × 256 cells and 65,536 crosshole rays."""

import numpy as np
from ttcrpy.rgrid import Grid2d

import inversion

from .measure import race, report

if __name__ == "__main__":
    survey = inversion.cases.survey(shape=(256, 256), sensors=256, size=(256, 256))
    grid, sources, receivers = survey.grid, survey.sources, survey.receivers
    (ours, theirs), (G, other) = race(
        lambda: inversion.ray_matrix(grid, sources, receivers),
        lambda: Grid2d.data_kernel_straight_rays(sources, receivers, np.array(grid.x_edges), np.array(grid.z_edges)),
    )
    detail = f"{ours:.2f} s, {G.nnz:,} non-zeros, entries differ by {abs(G - other).max():.0e}"
    report("Speed of ray_matrix over ttcrpy", theirs / ours, least=5, detail=detail)
