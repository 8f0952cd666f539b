"""Values against depth, as a well log shows them."""

import numpy as np

from inversion._types import Array

from . import layers
from .layers import DATA, ESTIMATE, MORE, Axis, Layer, Property


def steps(edges: Array, values: Array, name: str, colour: str = ESTIMATE, **options: Property) -> Layer:
    """A value for each layer. Separate strokes, so that a layer without a value leaves a gap."""
    x, y = np.repeat(values, 2), np.repeat(edges, 2)[1:-1]
    return layers.segments(x[:-1], y[:-1], x[1:], y[1:], name, colour, **{"strokeWidth": 2.2, **options})


def _within(values: Array, axis: Axis) -> Array:
    """An open end runs to the edge of the chart."""
    assert axis.span is not None
    return np.clip(values, *axis.span)


def boxes(edges: Array, limits: tuple[Array, Array], axis: Axis, name: str) -> Layer:
    low, high = (_within(limit, axis) for limit in limits)
    return layers.boxes(low, edges[:-1], high, edges[1:], name, MORE[0])


def bars(depths: Array, limits: tuple[Array, Array], axis: Axis) -> Layer:
    low, high = (_within(limit, axis) for limit in limits)
    return layers.segments(low, depths, high, depths, "", DATA, opacity=0.55)


def value_axis(title: str, estimate: Array, *others: Array) -> Axis:
    """It holds all of the estimate, and the others as far as they do not squeeze it."""
    known = estimate[np.isfinite(estimate)]
    if not known.any():
        return Axis(title, span=(0.0, 1.0))
    reach = np.median(np.abs(known[known != 0]))
    values = np.concatenate([known, *others])
    values = values[(values >= known.min() - reach) & (values <= known.max() + reach)]
    margin = max(0.04 * np.ptp(values), 0.01 * reach)
    return Axis(title, span=(values.min() - margin, values.max() + margin))
