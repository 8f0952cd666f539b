"""The units that a problem's labels state. An empty unit is unknown. They go into scripts."""

import re
from collections.abc import Sequence

from inversion import Problem
from pages.text.quantity import Quantity
from pages.text.translation import told


def unit_of(problem: Problem, axis: str) -> str:
    """That of "x", "d" or "m", from a label such as "Depth (m)"."""
    stated = re.search(r" \(([^()]+)\)$", problem.labels.get(axis, ""))
    if stated is None or "time unit" in stated[1]:  # a survey that does not say
        return ""
    return stated[1]


def with_unit(label: str, unit: str) -> str:
    return f"{told(label)} ({unit})" if unit else told(label)


def in_data_units(problem: Problem, value: float) -> Quantity:
    return Quantity(value, unit_of(problem, "d"))


def in_model_units(problem: Problem, value: float, sigma: float | None = None) -> Quantity:
    return Quantity(value, unit_of(problem, "m"), sigma)


def coefficient_unit(problem: Problem, power: int) -> str:
    """That of the coefficient of x to this power."""
    above, below = unit_of(problem, "d"), unit_of(problem, "x")
    if power == 0:
        return above
    if not above or not below:
        return ""
    if not below.isalpha():
        below = f"({below})"
    if "/" in above:
        above = f"({above})"
    raised = str(power).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{above}/{below}" if power == 1 else f"{above}/{below}{raised}"


def squared(unit: str) -> str:
    if not unit:
        return ""
    return f"{unit}²" if unit.isalpha() else f"({unit})²"


def titles(names: Sequence[str], parameters: Sequence[Quantity]) -> list[str]:
    """For the axes of parameters: each name, with its unit if that is known."""
    return [with_unit(name, one.unit) for name, one in zip(names, parameters, strict=False)]


def velocity_unit(problem: Problem) -> str:
    time, slash, length = unit_of(problem, "m").partition("/")
    return f"{length}/{time}" if slash else ""
