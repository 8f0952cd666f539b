"""Arithmetic beyond double precision from doubles alone (`longdouble` differs between platforms).

A number is an unevaluated sum (high, low). Sums and products use the error-free transformations of Knuth and
Dekker. Matrix products cut their factors into slices so short that BLAS multiplies and adds them exactly.
"""

import numpy as np

from .._svd.scaling import largest, power_of_two
from .._types import Array

SLICE_BITS = 19
MOST_TERMS = 2 ** (52 - 2 * SLICE_BITS)
"""How many products of two slices add up without rounding."""

Pair = tuple[Array, Array]


def two_sum(a: Array, b: Array | float) -> Pair:
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def _halves(a: Array) -> Pair:
    stretched = a * (2.0**27 + 1)
    high = stretched - (stretched - a)
    return high, a - high


def two_product(a: Array, b: Array) -> Pair:
    product = a * b
    (a1, a2), (b1, b2) = _halves(a), _halves(b)
    return product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2


def multiply(a: Pair, b: Pair) -> Pair:
    high, low = two_product(a[0], b[0])
    return two_sum(high, low + a[0] * b[1] + a[1] * b[0])


def slices(high: Array, low: Array | float, bound: float) -> Array:
    """Three arrays that add up to high + low; the first two lie on coarse grids. `bound` is a power of two."""
    parts = np.empty((3, *high.shape))
    rest = high
    for level in (0, 1):
        shift = 1.5 * bound * 2.0 ** (52 - (level + 1) * SLICE_BITS)
        np.add(rest, shift, out=parts[level])
        parts[level] -= shift
        rest = np.subtract(rest, parts[level], out=parts[2])
    parts[2] += low
    return parts


def product(vector: Pair, matrix: Array) -> Pair:
    """vector @ matrix to about 27 digits, for a matrix given as `slices` with bound 1."""
    parts = slices(*vector, float(power_of_two(largest(vector[0], 0))))
    first, second = parts @ matrix[0], parts[:1] @ matrix[1]
    high, low = two_sum(first[0], first[1] + second[0])
    return high, low + first[2] + (parts[1] + parts[2]) @ matrix[1] + vector[0] @ matrix[2]
