"""The two Krylov recurrences for ‖b − Am‖. Each yields its start, then its iterates until only rounding is left."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._types import Array
from .products import Products, dot, norm


class Iterate(NamedTuple):
    model: Array
    misfit: float
    """The norm of the first `rows` residuals, which are those of the data."""
    gradient: float
    """‖Aᵀ(b − Am)‖."""
    size: float
    """The largest singular value of A that has been met so far, roughly."""
    softness: float
    """The sum of 1/s² over the singular values that have been met so far."""


Engine = Callable[[Products, Array, Array, int], Iterator[Iterate]]


def _spent(A: Products, gradient: float, residual: float, first_residual: float, size: float) -> bool:
    """Whether only rounding error is left; going on would feed it into the null space."""
    return gradient <= 8 * A.rounding * size * residual or residual <= A.rounding * first_residual


def conjugate_gradients(A: Products, model: Array, residuals: Array, rows: int) -> Iterator[Iterate]:
    """Hestenes and Stiefel's CGLS. It overwrites `residuals`."""
    direction = A.adjoint(residuals)
    square = dot(direction, direction)
    residual = first_residual = norm(residuals)
    size = softness = 0.0
    yield Iterate(model, norm(residuals[:rows]), norm(direction), size, softness)
    while not _spent(A, math.sqrt(square), residual, first_residual, size):
        image = A.forward(direction)
        curvature = dot(image, image)
        if curvature == 0:
            return
        stiffness = curvature / dot(direction, direction)
        size = max(size, math.sqrt(stiffness))
        softness += 1 / stiffness
        # The exact line search equals square/curvature in theory, and unlike it cannot raise the misfit.
        length = dot(image, residuals) / curvature
        model = model + length * direction
        residuals -= length * image
        gradient = A.adjoint(residuals)
        previous, square = square, dot(gradient, gradient)
        direction = gradient + square / previous * direction
        residual = norm(residuals)
        misfit = residual if rows == len(residuals) else norm(residuals[:rows])
        yield Iterate(model, misfit, math.sqrt(square), size, softness)


def _unit(vector: Array) -> tuple[Array, float]:
    length = norm(vector)
    if length == 0:
        return vector, 0.0
    return vector / length, length


def bidiagonalisation(A: Products, model: Array, residuals: Array, rows: int) -> Iterator[Iterate]:
    """Paige and Saunders' LSQR, with one more recurrence that tracks the residuals of the data."""
    misfit = residuals[:rows].copy()
    u, first_residual = _unit(residuals)
    v, alpha = _unit(A.adjoint(u))
    direction, image, carry = v, np.zeros(rows), 0.0
    rho_bar, phi_bar = alpha, first_residual
    gradient, size, softness = alpha * first_residual, alpha, 0.0
    yield Iterate(model, norm(misfit), gradient, size, softness)
    while not _spent(A, gradient, phi_bar, first_residual, size):
        forward = A.forward(v)
        u, beta = _unit(forward - alpha * u)
        v, alpha = _unit(A.adjoint(u) - beta * v)

        rho = math.hypot(rho_bar, beta)
        cosine, sine = rho_bar / rho, beta / rho
        length = cosine * phi_bar / rho
        phi_bar, rho_bar = sine * phi_bar, -cosine * alpha
        size = max(size, rho)
        softness += dot(direction, direction) / rho / rho

        image = forward[:rows] - carry * image
        model = model + length * direction
        misfit -= length * image
        carry = sine * alpha / rho
        direction = v - carry * direction
        gradient = phi_bar * abs(rho_bar)
        yield Iterate(model, norm(misfit), gradient, size, softness)
