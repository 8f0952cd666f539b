"""A case of a lesson, the problem that it gives, and the picker that chooses it."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field

from inversion import Problem
from pages.text.translation import _

from .controls import Controls


@dataclass(frozen=True)
class Data:
    problem: Problem
    key: Hashable
    """Names G and all else that the noise slider leaves alone, for the cache."""
    before_noise: Problem | None = None

    @property
    def base(self) -> Problem:
        """For defaults that should not follow the noise slider. It is never an argument of a step."""
        return self.before_noise or self.problem


@dataclass(frozen=True)
class Case:
    label: str
    """Marked with `N_`."""
    build: Callable[[Controls], Data]
    """Draws the case's own controls, and returns its problem."""
    defaults: Mapping[str, object] = field(default_factory=dict)
    """Values by the name of a control, which override the control's own default."""


def has_residual_times(problem: Problem) -> bool:
    """Whether a survey's model is a change of slowness, which has no velocity.

    The sign of that is many negative times, as when a file is read, unless a known truth shows that they are noise.
    """
    if problem.truth is not None and (problem.truth > 0).all():
        return False
    return bool((problem.d < 0).mean() > 0.1)


def choose(controls: Controls, cases: Mapping[str, Case]) -> None:
    """Another case starts from its own defaults; the view stays, unless either case has one of its own."""
    page = controls.page
    kept = {name: page.chosen[name] for name in ("view", "seed") if name in page.chosen}
    if kept.get("view") == controls.defaults.get("view"):
        kept.pop("view", None)

    def switch(name: str) -> None:
        page.restart(case=name, **{key: value for key, value in kept.items() if key not in cases[name].defaults})

    hint = _("A code such as T1 is only a short name for a worked case, and means the same case on every page.")
    labels = {name: case.label for name, case in cases.items()}
    controls.choice("case", _("Case"), labels, where=controls.top, change=switch, help=hint)
