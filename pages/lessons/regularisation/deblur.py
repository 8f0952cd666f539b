"""A blurred picture, sharpened by Tikhonov, by early stopping and by total variation. G is never formed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st
from scipy import fft

import inversion
from inversion import Problem
from inversion._types import Array
from pages.charts import pictures
from pages.frame import mystery
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.server import floor
from pages.text import descriptions
from pages.text.findings import Finding
from pages.text.translation import N_, _

from . import clouds
from .photograph import SIDE, Photograph, as_problem, card, expose, look_through, taken
from .sharpening import Sharpened, by_stopping, by_tikhonov, by_variation

TITLE = N_("Deblurring")
COMMITS = N_("You commit to the estimate by total variation.")
BLURS = {"gaussian": N_("Gaussian (out of focus)"), "motion": N_("Sideways motion")}
METHODS = (N_("Tikhonov"), N_("Early stopping"), N_("Total variation"))
SETTLED = 1e-6
"""A step that changes the picture by less is near the rounding of single precision."""


@dataclass(frozen=True)
class Result:
    problem: Problem  # with an empty G
    photo: Photograph
    estimates: list[Sharpened]  # in the order of METHODS
    errors: list[float]  # theirs, RMS; none while the truth is hidden
    unsharpened: float  # that of the data
    is_mystery: bool = False

    @property
    def model(self) -> Array:
        """That of total variation, to which the downloaded predictions and residuals belong."""
        return self.estimates[-1].picture.ravel()

    @property
    def columns(self) -> dict[str, Array]:
        """Of the model's download."""
        names = "tikhonov", "early_stopping", "total_variation"
        return {name: each.picture.ravel() for name, each in zip(names, self.estimates, strict=True)}

    @property
    def predicted(self) -> Array:
        return fft.irfft2(self.photo.lens.transfer * fft.rfft2(self.estimates[-1].picture)).ravel()

    @property
    def residuals(self) -> Array:
        return self.problem.d - self.predicted


def settings(controls: Controls, _case: Case) -> Call[Result]:
    number = mystery.switch(controls)
    blur = controls.choice("blur", _("Blur"), BLURS, where=controls.side)
    hint = _("The length of the motion, or four standard deviations of the Gaussian.")
    extent = controls.slider("extent", _("Extent of the blur (pixels)"), 2, 24, 12, where=controls.top, help=hint)
    noise, seed = controls.noise(0.01, 0.1)
    damping = controls.log_slider("epsilon", _("Damping ε of Tikhonov"), (-4, 0), 0.05, where=controls.top)
    iterations = controls.slider("iterations", _("Iterations of CGLS"), 1, 100, 20, where=controls.top)
    weight = controls.log_slider("tau", _("Weight τ of total variation"), (-5, 0), 0.001, where=controls.top)
    hint = _("More come closer to the minimum, and slow the sliders.")
    steps = controls.slider("steps", _("Steps of total variation"), 10, 500, 20, 10, where=controls.top, help=hint)
    controls.turn.take(steps * SIDE**2 // 10)
    floor.leave()  # this takes as long as three light runs, but mostly in NumPy, which can work beside them

    # Each value is kept under all that it depends on, so a slider repeats only its own work.
    run, shot = controls.steps.run, (number, blur, extent, noise, seed)
    test_card = run("test_card", Call(card).shared("test card"))
    lens = run("lens", Call(look_through, test_card, blur, extent).shared(("lens", blur, extent)))
    given = clouds.in_disguise(controls, lens, noise, shot) if number else None
    exposure = Call(expose, lens, noise, seed) if given is None else Call(taken, given, lens)
    photo = run("photo", exposure.latest("photo", shot))
    damped = run("damped", Call(by_tikhonov, photo, damping).latest("damped", (shot, damping)))
    stopped = run("stopped", Call(by_stopping, photo, iterations).latest("stopped", (shot, iterations)))
    blocky = run("blocky", Call(by_variation, photo, weight, steps).latest("blocky", (shot, weight, steps)))
    if given is None:
        return Call(compute, photo, [damped, stopped, blocky])
    return Call(compute, photo, [damped, stopped, blocky], given)


def compute(photo: Photograph, estimates: list[Sharpened], given: Problem | None = None) -> Result:
    """`given` is the problem of a mystery, which takes the place of the test card."""
    problem = given or as_problem(photo.lens.truth, photo.data, photo.noise)
    errors, unsharpened = [], 0.0
    if problem.truth is not None:
        errors = [inversion.rms(estimate.picture.ravel(), problem.truth) for estimate in estimates]
        unsharpened = inversion.rms(problem.d, problem.truth)
    return Result(problem, photo, estimates, errors, unsharpened, is_mystery=given is not None)


def numbers(result: Result) -> Numbers:
    if not result.errors:
        yield _("RMS residual, total variation"), inversion.rms(result.residuals)
        return
    yield _("RMS error, data"), result.unsharpened
    yield _("RMS error, Tikhonov"), result.errors[0]
    yield _("RMS error, early stopping"), result.errors[1]
    yield _("RMS error, total variation"), result.errors[2]


def _against_the_truth(result: Result) -> Iterator[Finding]:
    if min(result.errors) < result.unsharpened:
        yield Finding(
            "Closest to the truth at these settings: **{method}**.", method=_(METHODS[np.argmin(result.errors)])
        )
    for method, error in zip(METHODS, result.errors, strict=True):
        if error > result.unsharpened:
            yield Finding("{method} is further from the truth than the blurred data are.", method=_(method))


def findings(result: Result) -> Iterator[Finding]:
    if result.errors:
        yield from _against_the_truth(result)
    blocky = result.estimates[-1]
    if blocky.last_change > SETTLED:
        yield Finding(
            "Total variation **has not converged** in its {steps} steps: the last changed it by {change:.1n} RMS, "
            "and many more such changes may follow.",
            steps=blocky.steps,
            change=blocky.last_change,
        )
    if not result.photo.noise:
        yield Finding("These data have no noise, and come from the very G that inverts them: an *inverse crime*.")


def draw(screen: Screen, result: Result) -> None:
    kernel, truth, data = result.photo.lens.kernel, result.problem.truth, result.photo.data
    panels = {_("Hidden"): np.zeros(data.shape)}
    if truth is not None:
        panels = {_("Truth, m"): truth.reshape(data.shape)}
    panels[_("Point spread, magnified")] = kernel / kernel.max()
    panels[_("Data, d")] = data
    for method, estimate in zip(METHODS, result.estimates, strict=True):
        panels[_(method)] = estimate.picture
    screen.plot(pictures.sheet(panels, pictures.greys()))
    screen.report(result.problem, result, sketch=not result.is_mystery)  # the script of a mystery reads the download
    entry = "mystery-deblur" if result.is_mystery else "deblur"
    st.markdown(descriptions.entries()[entry].as_markdown({}))
