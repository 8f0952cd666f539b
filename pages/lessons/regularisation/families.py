"""What the views ask of a family, whether it is factorised or, for a large G, swept. This goes into scripts."""

from __future__ import annotations

from numpy.typing import ArrayLike

from inversion import Choice, Curves, Tikhonov
from inversion._regularisation.results import ErrorSplit
from inversion._types import Array
from pages.lessons.shared.large import Family
from pages.lessons.shared.prior_controls import RULES


def curves_of(family: Family, values: ArrayLike | None = None, truncation: bool = False) -> Curves:
    if isinstance(family, Tikhonov):
        return family.curves(values, truncation=truncation)
    return family.curves(values)


def choices_of(family: Family, truncation: bool = False) -> dict[str, Choice]:
    """What each rule picks."""
    if truncation and isinstance(family, Tikhonov):
        return {rule: family.choose(rule, truncation=True) for rule in RULES}
    return {rule: family.choose(rule) for rule in RULES}


def closest(family: Family, truth: Array, truncation: bool) -> Choice:
    if isinstance(family, Tikhonov):
        return family.best(truth, truncation=truncation)
    return family.best()


def errors_of(family: Family, truth: Array, curves: Curves) -> ErrorSplit:
    if isinstance(family, Tikhonov):
        return family.errors(truth, curves)
    return family.errors(curves)
