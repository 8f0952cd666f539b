"""Keeps the parts of a picture that the noise slider leaves alone."""

import operator
import weakref
from collections.abc import Callable
from functools import wraps
from typing import Concatenate, Generic, NamedTuple, ParamSpec, TypeVar

import numpy as np

from inversion import Problem
from pages.text.translation import catalogue

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


class _Last(NamedTuple, Generic[Value]):
    fields: list[object]
    asked: object
    value: Value


def whatever_the_data(
    function: Callable[Concatenate[Problem, Arguments], Value],
) -> Callable[Concatenate[Problem, Arguments], Value]:
    """For a function of a problem and plain values. It gets the problem without its data and their errors.

    Adding noise makes a problem that shares its other fields, and is known by them. The last value for each G is kept
    for as long as that G lives, so it must not hold the problem or a view of G.
    """
    kept: dict[int, _Last[Value]] = {}

    @wraps(function)
    def remembering(problem: Problem, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        fields = [value for name, value in vars(problem).items() if name not in ("G", "d", "sigma", "covariance")]
        asked, last = (catalogue.get().code, args, kwargs), kept.get(id(problem.G))
        if last and last.asked == asked and all(map(operator.is_, last.fields, fields)):
            return last.value
        value = function(problem._with(d=np.full(len(problem.d), np.nan), sigma=None, covariance=None), *args, **kwargs)
        if last is None:
            weakref.finalize(problem.G, kept.pop, id(problem.G), None)
        kept[id(problem.G)] = _Last(fields, asked, value)
        return value

    return remembering
