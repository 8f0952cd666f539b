"""What an `Estimate` is made from, and what it gives for new data."""

from collections.abc import Callable
from dataclasses import dataclass

from ._types import Array


@dataclass(frozen=True, eq=False)
class Inverse:
    """The generalised inverse K in factors, K = left() · right()ᵀ · W^½, so that nothing N × N is formed.

    `forward()` is G · left(), and `back()` is (W^½ G)ᵀ · right(), or None when KG is the identity. They are
    methods or partial functions, never lambdas, so that an estimate can be pickled.
    """

    left: Callable[[], Array]
    right: Callable[[], Array]
    forward: Callable[[], Array]
    back: Callable[[], Array] | None
    orthonormal: bool
    """Whether the columns of right() are; they are not when soft constraints share the system."""
    trace: float


@dataclass(frozen=True, eq=False)
class Prediction:
    """Predicted values g·m, with their uncertainty √(g cov(m) gᵀ). `Estimate.predict` makes it.

    Attributes
    ----------
    value, std
        The predictions and their standard deviations.
    confidence
        The half-width of the band that holds the true curve.
    prediction
        The half-width of the band that holds a new measurement.

    Examples
    --------
    >>> from inversion import least_squares
    >>> band = least_squares([[1], [1], [1], [1]], [1, 2, 3, 4], sigma=1).predict([[1]])
    >>> band.value, band.std
    (array([2.5]), array([0.5]))
    """

    value: Array
    std: Array
    confidence: Array
    prediction: Array
