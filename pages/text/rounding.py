"""How many figures a number gets on the screen."""

import math
from decimal import Decimal

import numpy as np

from . import markup
from .markup import Number
from .quantity import Quantity
from .translation import numeral

FIGURES = 4
"""Of a number without a σ."""
SIGMA_FIGURES = 2
EXACT_FIGURES = 12
"""Of a number whose σ is zero. The figures after these are often rounding error."""
MOST_FIGURES = 15
"""All that a float is sure to hold."""
WRITTEN_OUT = range(-4, 8)
"""The powers of ten that are not split off. Years and map coordinates lie within them."""

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _to_figures(value: float, figures: int) -> Decimal:
    return Decimal(f"{value:.{figures - 1}e}")


def _digits(value: Decimal, power: int = 0) -> str:
    """In units of 10^power. Zero has no sign."""
    scaled = value.scaleb(-power)
    return numeral(f"{scaled or abs(scaled):f}").replace("-", "−")


def _times_ten(power: int) -> str:
    return f" × 10{str(power).translate(_RAISED)}"


def _written(value: Decimal) -> str:
    power = value.adjusted()
    if power in WRITTEN_OUT:
        return _digits(value)
    return _digits(value, power) + _times_ten(power)


def alone(value: float, figures: int = FIGURES) -> str:
    """A few figures, and all that stand before the point. Final zeros are dropped only if nothing was rounded away.

    >>> alone(0.5), alone(0.99996), alone(5412345.6), alone(-1.23456e-7)
    ('0.5', '1.000', '5412346', '−1.235 × 10⁻⁷')
    """
    if not value or not math.isfinite(value):
        return markup.number(value)
    power = Decimal(value).adjusted()
    if power in WRITTEN_OUT:
        figures = max(figures, power + 1)
    short = _to_figures(value, figures)
    if short == _to_figures(value, max(figures, EXACT_FIGURES)):
        short = short.normalize()
    return _written(short)


def together(value: float, sigma: float) -> str:
    """σ to two figures, and the value to the same decimal place.

    >>> together(1.01562, 0.0333111), together(0.3, 0.0996), together(6.674e-11, 1.5e-13)
    ('1.016 ± 0.033', '0.30 ± 0.10', '(6.674 ± 0.015) × 10⁻¹¹')
    """
    if sigma == 0:
        return f"{alone(value, EXACT_FIGURES)} ± 0"
    if not math.isfinite(sigma):
        return f"{alone(value)} ± {markup.number(sigma)}"
    error = _to_figures(sigma, SIGMA_FIGURES)
    last_place = error.adjusted() - SIGMA_FIGURES + 1
    if not math.isfinite(value) or abs(Decimal(value)) >= Decimal(1).scaleb(last_place + MOST_FIGURES):
        return f"{alone(value, MOST_FIGURES)} ± {_written(error)}"
    centre = Decimal(value).quantize(error)
    power = max(abs(centre), error).adjusted()
    if power in WRITTEN_OUT:
        return f"{_digits(centre)} ± {_digits(error)}"
    return f"({_digits(centre, power)} ± {_digits(error, power)}){_times_ten(power)}"


def _in_full(value: float) -> str:
    if not value or not math.isfinite(value):
        return markup.number(value)
    return numeral(repr(float(value)).removesuffix(".0")).replace("-", "−")


def shown(value: Number, all_digits: bool = False) -> str:
    """A number as plain text, with the σ and the unit of a `Quantity`."""
    if value is None or isinstance(value, int | np.integer) or math.isnan(value):
        return markup.number(value)
    quantity = value if isinstance(value, Quantity) else Quantity(float(value))
    if quantity.sigma is None:
        text = _in_full(quantity) if all_digits else alone(quantity)
    elif all_digits:
        text = f"{_in_full(quantity)} ± {_in_full(quantity.sigma)}"
    else:
        text = together(quantity, quantity.sigma)
    return f"{text} {quantity.unit}".rstrip()
