"""The arguments of `SparseTikhonov` that may be operators or too large to hold as dense arrays."""

import warnings

import numpy as np
from scipy import sparse

from ... import _checks as check
from ..._errors import Caution, InversionError, InversionWarning
from ..._iterative.products import Products, dot, norm, products
from ..._types import Matrix
from .system import NOT_FINITE, Soft


def own(value: object, name: str, columns: int | None = None) -> "tuple[Products, Matrix | None]":
    """The products of a copy of a matrix, and that copy. An operator cannot be copied, and has no matrix."""
    matrix = None if check.is_operator(value) else check.matrix(value, name, copy=True)
    found = products(value if matrix is None else matrix, name)
    if 0 in found.shape:
        template = "{name} must have rows and columns, but its shape is {shape}."
        raise InversionError(template, kind="not_matrix", name=name, shape=found.shape)
    if columns is not None:
        check.same_columns(found, columns, name)
    if matrix is None:
        for caution in _try_out(found, name):
            warnings.warn(InversionWarning(caution), stacklevel=4)
    return found, matrix


def _try_out(operator: Products, name: str) -> tuple[Caution, ...]:
    """Apply an operator once each way. The solver cannot tell by itself that a transpose is wrong."""
    random = np.random.default_rng(0)
    model, values = random.standard_normal(operator.shape[1]), random.standard_normal(operator.shape[0])
    image, back = operator.forward(model), operator.adjoint(values)
    if not (np.isfinite(image).all() and np.isfinite(back).all()):
        raise InversionError(NOT_FINITE, kind="product_not_finite", name=name)
    if abs(dot(image, values) - dot(model, back)) <= operator.rounding**0.5 * (norm(image) + norm(back)):
        return ()
    template = (
        "The rmatvec of {name} is not the transpose of its matvec, so the model is not the minimiser. Correct it."
    )
    return (Caution(template, kind="wrong_transpose", name=name),)


def soft_constraints(equality: object, weight: object, columns: int) -> Soft | None:
    if equality is None and weight is None:
        return None
    if equality is None:
        template = "{name} needs constraints to weigh. Give them too, or leave it out."
        raise InversionError(template, kind="nothing_to_weigh", name="equality_weight")
    if weight is None:
        template = "SparseTikhonov takes constraints softly. Give {name} too, or use Tikhonov for exact ones."
        raise InversionError(template, kind="soft_only", name="equality_weight")
    rows, targets = check.pair(equality, "equality", "{name} must be a pair (H, h) that stands for Hm = h.")
    if check.is_operator(rows) or (sparse.issparse(rows) and getattr(rows, "ndim", 2) == 2):
        H = own(rows, "equality[0]", columns)[0]
        h = check.data(targets, H.shape[0], "equality[1]", of="equality[0]")
    else:
        matrix, h = check.equality((rows, targets), columns)
        H = products(matrix)
    return Soft(H, h, check.amount(weight, "equality_weight"))
