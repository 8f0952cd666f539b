"""A case of a lesson, the problem that it gives, and the picker that chooses it."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace

from inversion import Problem
from inversion._readers.surveys.survey import are_residuals
from inversion._types import Array
from pages.text.markup import unbroken
from pages.text.translation import N_, _

from .controls import Controls, within

LONGEST_PLAIN_LIST = 15


@dataclass(frozen=True)
class XErrors:
    sigma: Array
    correlation: Array | float = 0.0
    """Between the error of each x and that of its d."""


@dataclass(frozen=True)
class Data:
    problem: Problem
    key: Hashable
    """Names G and all else that the noise slider leaves alone, for the cache."""
    before_noise: Problem | None = None
    x_errors: XErrors | None = None

    @property
    def base(self) -> Problem:
        """For defaults that should not follow the noise slider. It is never an argument of a step."""
        return self.before_noise or self.problem


@dataclass(frozen=True)
class Case:
    label: str
    """Its plain name, marked with `N_`. Cases of two pages that have the same name are the same case."""
    build: Callable[[Controls], Data]
    """Draws the case's own controls, and returns its problem."""
    defaults: Mapping[str, object] = field(default_factory=dict)
    """Values by the name of a control, which override the control's own default."""
    about: str = ""
    """One sentence on what is measured and what is sought, true wherever its controls stand. Marked with `N_`."""
    group: str = ""
    """The word that leads its name in a list of several kinds of case. Marked with `N_`."""
    defined_by: tuple[str, ...] = ()
    """The names of the controls that make the problem, apart from its noise."""
    borrows: Mapping[str, "Case"] = field(default_factory=dict)
    """The cases that this one can stand for, by the value of its `survey` control."""
    mystery: str = ""
    """The kind of truth that its mysteries have; empty if it has none."""

    def starting(self, **defaults: object) -> "Case":
        """The same case, with defaults that suit one page."""
        return replace(self, defaults={**self.defaults, **defaults})


def has_residual_times(problem: Problem) -> bool:
    """Whether a survey's model is a change of slowness, which has no velocity.

    The sign of that is many negative times, as when a file is read, unless a known truth shows that they are noise.
    """
    if problem.truth is not None and (problem.truth > 0).all():
        return False
    return are_residuals(problem.d)


def listed(cases: Mapping[str, Case]) -> dict[str, str]:
    """The names for a selector. In a long one, each follows the word for its kind, so that the eye finds the groups."""
    if len(cases) <= LONGEST_PLAIN_LIST:
        return {name: case.label for name, case in cases.items()}
    return {name: f"{_(case.group)} · {_(case.label)}" if case.group else case.label for name, case in cases.items()}


def choose(controls: Controls, cases: Mapping[str, Case]) -> None:
    """Another case starts from its own defaults; the view stays, unless either case has one of its own."""
    page = controls.page
    kept = {name: page.chosen[name] for name in ("view", "seed", "mystery") if name in page.chosen}
    if kept.get("view") == controls.defaults.get("view"):
        kept.pop("view", None)

    def switch(name: str) -> None:
        page.restart(case=name, **{key: value for key, value in kept.items() if key not in cases[name].defaults})

    hint = _("The case that you choose comes with you, noise and all, to the next page that you open, if that has it.")
    chosen = controls.choice("case", _("Case"), listed(cases), where=controls.side, change=switch, help=hint)
    about = cases[chosen].about
    if cases[chosen].mystery and controls.peek("mystery", 0, within(0, 10**9)):
        about = N_("The same experiment on a new truth. Changing the experiment or its noise draws another.")
    controls.side.caption(unbroken(_(about)))
