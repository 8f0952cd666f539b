"""Sentences that several views of this page share."""

from collections.abc import Iterator

import numpy as np

from inversion import SVD
from pages.text.findings import Finding, Paragraph


def is_one(ratio: float) -> bool:
    """Whether a ratio of singular values is written as 1 with four digits."""
    return round(ratio, 3) == 1


def growth(parts: SVD, kept: int) -> Finding:
    """The bound s₁/sₚ. It compares the model with the fitted part of d, since the rest does not reach the model."""
    ratio = parts.singular_values[0] / parts.singular_values[kept - 1]
    if is_one(ratio):
        return Finding("A relative change of the fitted data does not grow in the model.")
    return Finding("A relative change of the fitted data grows at most {ratio:.4g} times in the model.", ratio=ratio)


def set_to_zero(parts: SVD) -> Iterator[Finding]:
    """For a tolerance so wide that what is called invisible, free or redundant is only nearly so."""
    values = parts.singular_values
    rounding = max(len(parts.U), len(parts.V)) * np.finfo(float).eps * values[0]
    if parts.rank < len(values) and values[parts.rank] > rounding:
        yield Paragraph(
            "The tolerance counts singular values up to {largest:.3n} as zero. "
            "What is said of the rank and the null spaces holds for G without them.",
            largest=values[parts.rank],
        )
