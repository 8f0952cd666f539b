"""The experiment that a link describes, built by the app's own controls, with no server."""

from dataclasses import dataclass
from urllib.parse import parse_qsl, urlsplit

import numpy as np

from inversion import InversionError, Problem
from inversion._mystery import Mystery
from pages.frame.address import Page
from pages.frame.cases import Case
from pages.frame.controls import Controls
from pages.frame.keep import means_the_same
from pages.frame.replay import unseen_controls
from pages.lessons.iterative_methods.cases import CASES as ITERATIVE
from pages.lessons.line_fit.cases import CASES as LINE_FIT
from pages.lessons.regularisation.cases import CASES as REGULARISATION
from pages.lessons.svd_analysis.cases import CASES as SVD
from pages.lessons.weighted_least_squares.cases import CASES as WEIGHTED
from pages.server.turns import Turn
from pages.sources import mysteries, presets, surveys

CASES = {
    "line_fit": LINE_FIT,
    "weighted_least_squares": WEIGHTED,
    "tomography": surveys.CASES,
    "svd_analysis": SVD,
    "regularisation": REGULARISATION,
    "iterative_methods": ITERATIVE,
}
WITHOUT_CASE = ("deblur", "zigzag", "large")
"""The views that bring their own problem."""


@dataclass(frozen=True)
class Experiment:
    page: str
    usual: Problem
    case: Case
    controls: Controls

    def draw(self, random: np.random.Generator) -> Mystery:
        return mysteries.draw(self.usual, self.case.mystery, self.controls, random)


def _parts(link: str) -> tuple[str, dict[str, str]]:
    """The page, and its settings."""
    try:
        address = urlsplit(link.strip())
    except ValueError as error:
        raise InversionError("The link cannot be read. Copy it from the address bar.", kind="bad_link") from error
    page = address.path.rstrip("/").rpartition("/")[2]
    if page not in CASES:
        raise InversionError(
            "The link names no lesson. Copy the address of one of these pages: {pages}.",
            kind="no_lesson",
            pages=", ".join(CASES),
        )
    settings = dict(parse_qsl(address.query, keep_blank_values=True))
    if settings.get("view") in WITHOUT_CASE:
        raise InversionError("The link's view has no case. Open another view, and copy its address.", kind="no_case")
    return page, settings


def _named(name: str, cases: dict[str, Case]) -> Case:
    if name not in cases or not (cases[name].mystery or cases[name].borrows):
        raise InversionError(
            "{name!r} is no synthetic case of this page. These are: {names}.",
            kind="not_synthetic",
            name=name,
            names=", ".join(key for key, case in cases.items() if case.mystery),
        )
    return cases[name]


def read(link: str) -> Experiment:
    """The app would put a default in the place of a bad value. Here it is refused, since nobody would see that."""
    page, settings = _parts(link)
    case = _named(settings.get("case", next(iter(CASES[page]))), CASES[page])
    if case.borrows:
        case = _named(settings.get("survey", "design"), dict(case.borrows))
    controls = unseen_controls(Page(page, settings), Turn())
    controls.defaults = case.defaults
    settings["mystery"] = "0"
    controls.shown["mystery"] = "0"  # so the controls that define the usual truth are left out, as in a mystery
    usual = presets.add_noise(controls, case.build(controls)).problem
    for name, used in controls.shown.items():
        if name in settings and not means_the_same(settings[name], used):
            raise InversionError(
                "In the link, {name}={value!r} is unknown or out of range.",
                kind="bad_value",
                name=name,
                value=settings[name][:40],
            )
    return Experiment(page, usual, case, controls)
