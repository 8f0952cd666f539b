"""Calls that are noted as they are made, so that the script can repeat them."""

import inspect
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, ParamSpec, Self, TypeVar

from pages.server import cache, jobs
from pages.server.job import Job

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")
Outcome = TypeVar("Outcome", covariant=True)


class Call(Generic[Outcome]):
    """A function with its arguments, not yet called.

    The function is one of `inversion`, one at the top level of a module of the app, or a method of an earlier step's
    value. An argument is a plain value, an earlier step's value or an attribute of one, or a list, tuple, dict or
    dataclass of those.
    """

    def __init__(
        self, function: Callable[Arguments, Outcome], /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> None:
        self.function: Callable[..., Outcome] = function
        self.args: tuple[object, ...] = args
        self.kwargs: dict[str, object] = kwargs
        self.evaluate: Callable[[], Outcome] = partial(jobs.do, Job(function, args, kwargs))
        """Makes the call, in the server or in a worker."""

    def watched(self, keep: Callable[[Any], object] | None = None) -> Self:
        """Give the function a `Progress`, as its keyword `progress`. `keep` gets each result `so_far`.

        This comes before `shared` or `latest`.
        """
        self.evaluate = partial(jobs.do, Job(self.function, self.args, self.kwargs, watched=True), keep=keep)
        return self

    def shared(self, key: Hashable) -> Self:
        """Keep the value for all visitors. `key` names all that it depends on."""
        self.evaluate = partial(jobs.shared, key, self.evaluate)
        return self

    def latest(self, name: Hashable, key: Hashable) -> Self:
        """Keep this visitor's newest value under `name`, for one that changes with the noise."""
        self.evaluate = partial(cache.latest, name, key, self.evaluate)
        return self

    def known(self: "Call[Value]", value: Value) -> "Call[Value]":
        """The call was made in an earlier run, behind a button, and gave `value`."""
        self.evaluate = lambda: value
        return self


@dataclass(frozen=True, eq=False)
class Step:
    name: str
    """Its variable in the script."""
    call: Call[object]
    value: object


@dataclass
class Steps:
    """The calls of one run, in order. Noting one costs next to nothing: the script is written only when asked for."""

    taken: list[Step] = field(default_factory=list)

    def run(self, name: str, call: Call[Value]) -> Value:
        value = call.evaluate()
        unchanged = inspect.ismethod(call.function) and value is call.function.__self__
        if not unchanged:
            self.taken.append(Step(name, call, value))
        return value
