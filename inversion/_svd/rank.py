"""Rank decisions that could have gone the other way, and the cautions for answers that hang on one.

A singular value is plainly zero when it is as small as rounding alone makes one, and plainly not when rounding the
entries of G hardly moves it. Only those between are in doubt, and they matter only if they carry part of the model.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._checks import EPS
from .._errors import Caution, Note
from .._types import Array, Mask, Matrix
from .scaling import largest

SINGLE = float(np.finfo(np.float32).eps)
BLURRED = 1e-9
"""A plain SVD may leave under seven digits of a singular value that is this small beside the largest."""
NOTICEABLE = 0.01
"""The share of the model that must hang on a decision before it is reported."""


def stored_precision(given: object, G: Matrix) -> float:
    """The relative rounding of the entries of G: that of single precision if they were ever stored in it."""
    dtype = getattr(given, "dtype", None)
    entries = G.data if sparse.issparse(G) else G
    values = np.asarray(entries).ravel(order="K")
    if isinstance(dtype, np.dtype) and dtype.kind == "f" and dtype.itemsize < 8:
        stored = np.finfo(dtype)
        small_whole_numbers = np.abs(values).max(initial=0) < 1 / stored.eps and (values == np.round(values)).all()
        return EPS if small_whole_numbers else float(stored.eps)
    if not (_fit_in_bits(values[:64], 24) and _fit_in_bits(values, 24)):
        return EPS
    # Whole numbers, halves and quarters fit single precision without having been rounded to it.
    fractions = values[values != np.round(values)]
    return EPS if _fit_in_bits(fractions, 20) else SINGLE


def _fit_in_bits(values: Array, bits: int) -> bool:
    shifted = np.ldexp(np.frexp(values)[0], bits)
    return bool((shifted == np.round(shifted)).all())


def doubt_level(precision: float, tolerance: float) -> float:
    """A relative singular value under this is too near to rounding, or to the `tolerance` for zero, to be trusted."""
    return max(10 * precision, 10 * tolerance, 1e-13)


def plainly_zero(shape: tuple[int, ...]) -> float:
    """The largest relative singular value that rounding leaves in place of a zero."""
    return max(30.0, float(np.sqrt(max(shape)))) * EPS


def fragile(A: Array, U: Array, X: Array, level: float) -> Mask:
    """With AX = U: the columns whose singular value could vanish if each entry of A changed by the fraction `level`."""
    crude = np.sqrt(len(A)) * (largest(A, 0) @ np.abs(X))
    suspect = level * crude > 1
    if suspect.any():
        sensitivity = np.einsum("ij,ij->j", np.abs(U[:, suspect]), np.abs(A) @ np.abs(X[:, suspect]))
        suspect[suspect] = level * sensitivity > 1
    return np.asarray(suspect)


def nearly_dependent(precision: float) -> Caution:
    """The caution for an answer that rests on a singular value which may be rounding."""
    return Caution(
        "The answer hangs on a rank decision: part of it rests on a singular value that may be only the rounding of G, "
        "whose entries hold about {digits} digits. If G is meant to be of lower rank, that part is meaningless. "
        "Truncate or damp it, or give G in more digits.",
        kind="rank_kept",
        digits=round(-np.log10(precision)),
    )


@dataclass(frozen=True, eq=False)
class Doubts:
    """What is uncertain about the rank of a factorisation whose model is X · coefficients."""

    precision: float
    lengths: Array
    """The length of each column of X, in units in which the columns of G are alike."""
    fragile: Mask
    """Columns that are kept, and may be rounding."""
    rescued: Mask
    """Columns that are kept although their value is tiny, because only the scales of G make it so."""
    blurred: Mask
    """Columns that lost digits, because G is graded and too large for the methods that would keep them."""
    dropped_values: Array
    """Values that count as zero, and may not be."""
    dropped_U: Array
    dropped_lengths: Array

    def notes(self, coefficients: Array, b: Array, damping: float | None) -> tuple[Note, ...]:
        """Cautions for the model with these coefficients. `damping` is None when the caller cut it off earlier."""
        parts = np.abs(coefficients) * self.lengths
        noticeable = NOTICEABLE * parts.max(initial=0)
        if (parts[self.fragile] > noticeable).any():
            return (nearly_dependent(self.precision),)
        if damping is not None and len(self.dropped_values):
            length = np.hypot(self.dropped_values, damping)
            left_out = np.abs(b @ self.dropped_U) * (self.dropped_values / length) / length
            if (left_out * self.dropped_lengths > noticeable).any():
                return (_DROPPED,)
        if (parts[self.blurred] > noticeable).any():
            return (_BLURRED,)
        if (parts[self.rescued] > noticeable).any():
            return (_RESCUED,)
        return ()


IN_DOUBT = Caution(
    "The rank is in doubt: some singular values are neither plainly zero nor plainly above the rounding of G. "
    "The null spaces and the verdict depend on where the line is drawn.",
    kind="rank_in_doubt",
)
_DROPPED = Caution(
    "The answer hangs on a rank decision: a singular value that is tiny, but not plainly zero, was counted as zero, "
    "and keeping it would change the model. If the columns of G differ much in size, rescale or centre them, or use "
    "least_squares.",
    kind="rank_dropped",
)
_BLURRED = Caution(
    "The answer may have lost most of its digits: the rows or columns of G differ enormously in size, and G is too "
    "large for the method that allows for that. Choose units that make the columns alike, or damp more.",
    kind="digits_lost",
)
_RESCUED = Caution(
    "The answer hangs on a rank decision: a singular value that is as small as rounding beside the largest was kept, "
    "because only the unequal sizes of the rows or columns of G make it so. That is right if they come from units or "
    "weights. If the small entries are themselves rounding errors, set them to zero.",
    kind="rank_scaled",
)


def group_note(values: Array, kept: int) -> tuple[Note, ...]:
    """A caution when the cut after `kept` values separates equal ones."""
    if not 0 < kept < len(values):
        return ()
    group = np.flatnonzero(np.abs(values - values[kept - 1]) <= 1e-9 * values[kept - 1]) + 1
    if group[-1] == kept:
        return ()
    caution = Caution(
        "The cut falls inside a group of equal singular values (numbers {first} to {last}). "
        "Any rotation of their vectors is as valid, so the result depends on the basis. "
        "Keep {before} or {last} instead.",
        kind="cut_in_group",
        first=int(group[0]),
        last=int(group[-1]),
        before=int(group[0]) - 1,
    )
    return (caution,)
