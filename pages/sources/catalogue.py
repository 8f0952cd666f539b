"""The profiles and small systems, and with `fitting` and `surveys`, every case that any G and d can stand for.

A case is defined once, with its noise. A page lists those that it opens, and adds defaults with `Case.starting`.
"""

from collections.abc import Callable

from inversion import cases
from pages.frame.cases import Case, Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.text.translation import N_, _

from . import fitting, kernels, own_data, presets, surveys, traces
from .measured import case as measured
from .mysteries import synthetic
from .section import SECTION

PROFILE = N_("Profile")
TYPED_IN = ("G", "d", "sigma")


def _profile(
    label: str,
    about: str,
    build: Callable[[Controls], Data],
    noise: float,
    most_noise: float,
    defined_by: tuple[str, ...] = (),
    truths: str = "smooth",
) -> Case:
    return synthetic(Case(label, build, {"noise": noise, "most_noise": most_noise}, about, PROFILE, defined_by), truths)


def _adjustable(controls: Controls) -> Data:
    second = controls.slider("s2", _("Second singular value s₂"), 0.0, 1.0, 0.3, 0.01, where=controls.top)
    return presets.made(controls, Call(cases.valley, second), cached=True)


def _three_equations(label: str, sigma: str) -> Case:
    about = N_("The data d, at first three that contradict each other, are given with their σ, to find m in Gm = d.")
    return Case(label, presets.typed, {"sigma": sigma}, about, fitting.FIT, TYPED_IN)


PROFILES = {
    "r2": _profile(
        N_("A seismometer"),
        N_("A slow seismometer records a blurred voltage, to find the ground acceleration that caused it."),
        kernels.seismometer,
        noise=0.05,
        most_noise=0.5,
        defined_by=("decay", *kernels.COUNTS),
    ),
    "r1": _profile(
        N_("Filling gaps"),
        N_("A curve is measured at scattered places, to find its value in between."),
        kernels.gaps,
        noise=0.0,
        most_noise=0.5,
        defined_by=kernels.COUNTS,
    ),
    "gravity": _profile(
        N_("Gravity of a buried mass"),
        N_("Gravity is measured along the surface, to find the density along a buried line."),
        kernels.gravity,
        noise=0.05,
        most_noise=0.5,
        defined_by=("depth", *kernels.COUNTS),
    ),
    "shaw": _profile(
        N_("Shaw's slit"),
        N_("Light is measured at many angles behind a slit, to find how much arrived from each direction."),
        kernels.shaw,
        noise=0.01,
        most_noise=0.2,
        defined_by=("width", *kernels.COUNTS),
    ),
    "foxgood": _profile(
        N_("Foxgood's ramp"),
        N_("Very similar weighted sums of a ramp are measured, to find the ramp itself."),
        kernels.foxgood,
        noise=0.002,
        most_noise=0.02,
        defined_by=kernels.COUNTS,
    ),
    "borehole": _profile(
        N_("A sharply layered borehole"),
        N_("Waves are timed from the surface to 50 depths in a borehole, to find the slowness of 50 cells."),
        presets.fixed(cases.borehole),
        noise=0.3,
        most_noise=2.0,
        truths="layers",
    ),
    "trace": traces.TRACE,
    "checkshot": _profile(
        N_("A checkshot survey"),
        N_("Waves are timed from the surface to receivers down a well, to find the velocity of each layer."),
        kernels.checkshot,
        noise=0.3,
        most_noise=2.0,
        defined_by=kernels.COUNTS,
    ),
}
VALLEY = synthetic(
    Case(
        N_("Two parameters, s₂ adjustable"),
        _adjustable,
        {"noise": 0.05, "most_noise": 0.5},
        N_("Two mixtures of two parameters are measured, the second scaled by s₂, to find both parameters."),
        fitting.FIT,
        ("s2",),
    )
)
EQUATIONS = {
    "f6": _three_equations(N_("Three equations"), "0.01 0.02 0.01"),
    "f6-equal": _three_equations(N_("Three equations, equal σ"), "1 1 1"),
}
TYPED = Case(
    N_("A matrix that you type"),
    presets.typed,
    about=N_("You type the matrix G and the data d, to find m in Gm = d."),
    defined_by=TYPED_IN,
)
OWN_TABLE = Case(
    N_("Your own table"),
    own_data.table,
    about=N_("One column of your table holds the data, to find how they depend on the columns chosen as x."),
)

SYSTEMS = {
    **PROFILES,
    "section": SECTION,
    **surveys.FOUR_BY_FOUR,
    "fault": surveys.FAULT,
    **surveys.BLOCKS,
    # Away from the view that uses its point, the line with a known point is only the straight line again.
    **{name: case for name, case in fitting.LINES.items() if name != "f3"},
    **fitting.UNEQUAL_LINES,
    "edited": fitting.EDITED,
    **EQUATIONS,
    "f8": fitting.LAYERS,
    "collinear": fitting.COLLINEAR,
    "valley": VALLEY,
    "typed": TYPED,
    "survey": surveys.BORROWED,
    "own": Case(
        N_("Your own G and d"), own_data.system, about=N_("Your files give the matrix G and the data d, to find m.")
    ),
    "measured": measured.CASE,
}
"""What the SVD, regularisation and iterative pages open, in the order of their selector."""


def systems(**defaults: dict[str, object]) -> dict[str, Case]:
    """`SYSTEMS`, with a page's own defaults for some of them, by name."""
    return SYSTEMS | {name: SYSTEMS[name].starting(**values) for name, values in defaults.items()}
