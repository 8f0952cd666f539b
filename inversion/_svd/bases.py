"""Fixing the signs and bases that the SVD leaves arbitrary, so that they are the same on every machine."""

import numpy as np

from .._types import Array
from .combinations import reduced_rows
from .factors import complement


def signs(vectors: Array) -> Array:
    """±1 for each column, making its first large entry positive. 'Large' keeps rounding from breaking ties."""
    sizes = np.abs(vectors)
    first = np.argmax(sizes >= 0.77 * sizes.max(axis=0), axis=0)
    return np.asarray(np.sign(vectors[first, np.arange(vectors.shape[1])]))


def null_space(kept: Array) -> Array:
    """Any orthonormal basis would do. One small enough to be read follows the reduced form, such as (m₁ − m₄)/√2."""
    basis = complement(kept)
    if basis.size and len(basis) <= 64:
        basis = basis @ np.linalg.qr(basis.T @ reduced_rows(basis)[0].T)[0]
    return basis * signs(basis)
