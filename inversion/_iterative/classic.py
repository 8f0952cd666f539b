"""The crude ray model behind classic ART and SIRT, in which a ray is equally long in every cell it touches."""

import numpy as np

from .. import _checks as check
from .._checks import Array, Matrix
from .._errors import InversionError

FORMS = ("length-corrected", "cell-count")


def crude_system(G: Matrix, d: Array, form: str, cell_size: float | None) -> tuple[Matrix, Array]:
    """P, with a one for each cell of a ray, and the sums of m that the form asks for along the rays.

    Both forms correct each of the n cells by (sum − P·m)/n. So ART is Kaczmarz on this system, and classic SIRT
    is modern SIRT on it.
    """
    if (G.data < 0).any():
        raise InversionError("Classic ART and SIRT need ray lengths, but G has negative entries. Use kaczmarz or cgls.")
    pattern = G.copy()
    pattern.eliminate_zeros()
    pattern.data[:] = 1
    if check.one_of(form, "form", FORMS) == "cell-count":
        if cell_size is None:
            raise InversionError("The cell-count form needs the size of a cell. Give cell_size.")
        return pattern, d / check.amount(cell_size, "cell_size", zero=False)
    return pattern, d * np.diff(pattern.indptr) * reciprocal(G @ np.ones(G.shape[1]))


def reciprocal(values: Array) -> Array:
    """1/values, and 0 for an empty row or an uncrossed cell."""
    return np.divide(1, values, out=np.zeros(len(values)), where=values != 0)
