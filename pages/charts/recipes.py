"""How a chart was made."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

Made = TypeVar("Made")


@dataclass(frozen=True)
class Recipe(Generic[Made]):
    """The call that made a chart, so that it can be made again with a ghost in it or on another colour scale."""

    function: Callable[..., Made]
    args: tuple[object, ...]
    kwargs: Mapping[str, object]

    def _bound(self) -> inspect.BoundArguments:
        bound = inspect.signature(self.function).bind(*self.args, **self.kwargs)
        bound.apply_defaults()
        return bound

    @property
    def arguments(self) -> Mapping[str, Any]:
        """By name, each of its own type."""
        return self._bound().arguments

    def __getitem__(self, name: str) -> Any:
        return self.arguments[name]

    def draw(self, **changes: object) -> Made:
        bound = self._bound()
        bound.arguments.update(changes)
        return self.function(*bound.args, **bound.kwargs)
