"""The crude ray model behind classic ART and SIRT, in which a ray is equally long in every cell it touches."""

import numpy as np

from .. import _checks as check
from .._errors import InversionError
from .._types import Sparse
from .options import Equations, Setup, independent
from .products import reciprocal

FORMS = ("length-corrected", "cell-count")


def crude_system(G: Sparse, setup: Setup, form: str, cell_size: float | None) -> Equations:
    """P, with a one for each cell of a ray, and the sums of m that the form asks for along the rays.

    Both forms correct each of the n cells by (sum − P·m)/n. So ART is Kaczmarz on this system, and classic SIRT
    is modern SIRT on it.
    """
    form = check.one_of(form, "form", FORMS)
    if cell_size is not None:
        cell_size = check.amount(cell_size, "cell_size", zero=False)
    if setup.weighting.cholesky is not None:
        raise InversionError(
            "Classic ART and SIRT treat each ray by itself, so they cannot use the correlations in {name}. "
            "Give sigma, or use kaczmarz, sirt or cgls.",
            kind="correlated_rays",
            name="covariance",
        )
    rays = independent(G, setup.d, setup.weighting)
    if (rays.G.data < 0).any():
        raise InversionError(
            "Classic ART and SIRT need ray lengths, but {name} has negative entries. Use kaczmarz or cgls.",
            kind="negative_length",
            name="G",
        )
    pattern = rays.G.copy()
    pattern.eliminate_zeros()
    pattern.data[:] = 1
    if form == "length-corrected":
        lengths = np.asarray(rays.G @ np.ones(G.shape[1]))
        counts = np.diff(pattern.indptr).astype(np.float64)
        return Equations(pattern, rays.d * counts * reciprocal(lengths), rays.root)
    if cell_size is None:
        raise InversionError(
            "The cell-count form needs the size of a cell. Give {name}.", kind="no_cell_size", name="cell_size"
        )
    return Equations(pattern, rays.d / cell_size, rays.root)
