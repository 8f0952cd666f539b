"""What a problem's size allows on this server. A check that passes also takes a turn, if the work is heavy."""

import numpy as np

from inversion import Problem
from inversion._types import Matrix
from pages.text.translation import N_

from . import limits
from .turns import Turn

DENSE_ENTRIES = N_("This needs {amount} entries in a dense G, and this server allows {limit}.")
DENSE_ROWS = N_("This needs {amount} rows in a dense G, and this server allows {limit}.")
DENSE_COLUMNS = N_("This needs {amount} columns in a dense G, and this server allows {limit}.")
DENSE_SIDE = N_("This needs {amount} rows in a square matrix, and this server allows {limit}.")


def stored(G: Matrix) -> int:
    return int(G.size if isinstance(G, np.ndarray) else G.nnz)


def factorisable(problem: Problem, *, square: bool) -> bool:
    """Whether a dense factorisation is quick; `square` if it also needs a matrix of M × M."""
    rows, columns = problem.G.shape
    widest = limits.DENSE_SIDE if square else limits.DENSE_COLUMNS
    return bool(rows * columns <= limits.DENSE_ENTRIES and rows <= limits.DENSE_ROWS and columns <= widest)


def require_dense(turn: Turn, problem: Problem, *, side: int = 0) -> None:
    """Refuse a factorisation that is too large, or a square matrix with this `side`."""
    rows, columns = problem.G.shape
    way_out = N_("This view needs a factorisation: use fewer cells or data.")
    limits.require(rows * columns, limits.DENSE_ENTRIES, DENSE_ENTRIES, way_out)
    limits.require(rows, limits.DENSE_ROWS, DENSE_ROWS, way_out)
    limits.require(columns, limits.DENSE_COLUMNS, DENSE_COLUMNS, way_out)
    limits.require(side, limits.DENSE_SIDE, DENSE_SIDE, way_out)
    turn.take(max(rows * columns, side**2))


def require_fit(turn: Turn, rows: int, columns: int) -> None:
    """Refuse a least-squares fit that is too large."""
    limits.require(
        rows * columns,
        limits.FIT_ENTRIES,
        N_("This needs {amount} entries in G, and this server allows {limit}."),
        N_("Use fewer rows, or fewer parameters."),
    )
    limits.require(
        columns,
        limits.DENSE_SIDE,
        N_("This needs {amount} parameters, and this server allows {limit}."),
        N_("Use fewer."),
    )
    turn.take(rows * columns)
