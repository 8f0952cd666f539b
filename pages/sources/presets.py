"""The worked cases of `inversion.cases`, a system that the visitor types, and the noise added to any problem."""

from collections.abc import Callable
from dataclasses import replace
from typing import ParamSpec

import numpy as np

import inversion
from inversion import InversionError, Problem
from inversion._types import Array
from pages.frame.cases import Case, Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.server.cache import fingerprint
from pages.text.translation import _, told

Arguments = ParamSpec("Arguments")


def made(controls: Controls, call: Call[Problem], *, cached: bool = False) -> Data:
    """The problem that a call with plain literals gives.

    A small case that follows a slider should not be `cached`: each move would leave another one behind.
    """
    key = fingerprint(call.function.__qualname__, call.args, call.kwargs)
    return Data(controls.steps.run("problem", call.shared(key) if cached else call), key)


def drawn(controls: Controls, call: Call[Problem]) -> Data:
    """As `made`, for a case that draws its own noise, whose level is the keyword `noise` of the call."""
    exact = call.kwargs | {"noise": 0.0}
    key = fingerprint(call.function.__qualname__, call.args, exact)
    problem = controls.steps.run("problem", call)
    before_noise = Call(call.function, *call.args, **exact).shared(("before noise", key)).evaluate()
    return Data(problem, key, before_noise)


def fixed(
    function: Callable[Arguments, Problem], /, *args: Arguments.args, **kwargs: Arguments.kwargs
) -> Callable[[Controls], Data]:
    """The `build` of a case that has no controls of its own."""
    return lambda controls: made(controls, Call(function, *args, **kwargs), cached=True)


def _parsed(name: str, entry: str) -> Array:
    try:
        return inversion.parse_matrix(entry)
    except InversionError as error:
        raise InversionError("In {name}: {reason}", kind="typed", name=name, reason=told(error.note)) from error


def typed(controls: Controls) -> Data:
    """G, d and sigma as the visitor types them; the case gives the defaults."""
    hint = _("One row a line, or 1 0; 5 -1, or [[1/2, 1/2]].")
    G_entry = controls.text("G", "G", "1 0\n5 -1\n-3 1", lines=True, help=hint)
    d_entry = controls.text("d", "d", "1 2 1")
    sigma_entry = controls.text(
        "sigma", _("σ of the data (optional)"), help=_("One value for all, or one for each datum.")
    )
    arrays = [_parsed("G", G_entry), _parsed("d", d_entry).squeeze()]
    if sigma_entry.strip():
        arrays.append(_parsed("σ", sigma_entry).squeeze())
    if max(np.abs(array).max() for array in arrays) > 1e50:
        raise InversionError("Some entries are larger than 1e50. Change the units.", kind="too_large")
    return made(controls, Call(Problem, *(array.tolist() for array in arrays)))


def noisy(controls: Controls, data: Data, level: float, seed: int) -> Data:
    problem = controls.steps.run("problem", Call(data.problem.with_noise, level, seed=seed))
    return replace(data, problem=problem, before_noise=data.problem)


def _most_noise(d: Array) -> str:
    size = np.std(d) or np.abs(d).max() or 1.0
    return f"{size / 2:.0e}"


def add_noise(controls: Controls, data: Data) -> Data:
    """Draw the noise slider on a scale that suits the data. Measured data start with nothing added.

    Data that already have their noise stay as they are. Others that come after them share their slider.
    """
    if data.before_noise is not None:
        return data
    if "noise" in controls.shown:
        return noisy(controls, data, float(controls.shown["noise"]), controls.seed)
    problem = data.problem
    most = float(str(controls.defaults.get("most_noise") or _most_noise(problem.d)))
    if problem.truth is not None and problem.sigma is None:
        level, seed = controls.noise(most / 10, most)
    else:
        hint = _("Extra noise on top of these data, as a what-if.")
        level, seed = controls.noise(0.0, most, label=_("Noise added"), help=hint)
    return noisy(controls, data, level, seed)


def with_noise_slider(case: Case) -> Case:
    """For the fitting pages, whose views expect the case to bring its noise."""
    return replace(case, build=lambda controls: add_noise(controls, case.build(controls)))
