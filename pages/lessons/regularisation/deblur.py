"""A blurred picture, sharpened by Tikhonov, by early stopping and by total variation. G is never formed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st
from scipy import fft, sparse

import inversion
from inversion import Problem
from inversion._types import Array
from pages.charts import pictures
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.text import descriptions
from pages.text.findings import Finding
from pages.text.translation import N_, _

from .photograph import SIDE, Photograph, card, expose, look_through
from .sharpening import Sharpened, by_stopping, by_tikhonov, by_variation

TITLE = N_("Deblurring")
BLURS = {"gaussian": N_("Gaussian (out of focus)"), "motion": N_("Sideways motion")}
METHODS = (N_("Tikhonov"), N_("Early stopping"), N_("Total variation"))
SETTLED = 1e-6
"""A step that changes the picture by less is near the rounding of single precision."""


@dataclass(frozen=True)
class Result:
    problem: Problem  # with an empty G
    photo: Photograph
    estimates: list[Sharpened]  # in the order of METHODS
    errors: list[float]  # theirs, RMS
    unsharpened: float  # that of the data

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
    blur = controls.choice("blur", _("Blur"), BLURS, where=controls.top)
    hint = _("The length of the motion, or four standard deviations of the Gaussian.")
    extent = controls.slider("extent", _("Extent of the blur (pixels)"), 2, 24, 12, where=controls.top, help=hint)
    noise, seed = controls.noise(0.01, 0.1)
    damping = controls.log_slider("epsilon", _("Damping ε of Tikhonov"), (-4, 0), 0.05)
    iterations = controls.slider("iterations", _("Iterations of CGLS"), 1, 100, 20)
    weight = controls.log_slider("tau", _("Weight τ of total variation"), (-5, 0), 0.001)
    hint = _("More come closer to the minimum, and slow the sliders.")
    steps = controls.slider("steps", _("Steps of total variation"), 10, 500, 20, 10, help=hint)
    controls.turn.take(steps * SIDE**2 // 10)

    # Each value is kept under all that it depends on, so a slider repeats only its own work.
    run, shot = controls.steps.run, (blur, extent, noise, seed)
    truth = run("truth", Call(card).shared("test card"))
    lens = run("lens", Call(look_through, truth, blur, extent).shared(("lens", blur, extent)))
    photo = run("photo", Call(expose, lens, noise, seed).latest("photo", shot))
    damped = run("damped", Call(by_tikhonov, photo, damping).latest("damped", (shot, damping)))
    stopped = run("stopped", Call(by_stopping, photo, iterations).latest("stopped", (shot, iterations)))
    blocky = run("blocky", Call(by_variation, photo, weight, steps).latest("blocky", (shot, weight, steps)))
    return Call(compute, photo, [damped, stopped, blocky])


def compute(photo: Photograph, estimates: list[Sharpened]) -> Result:
    truth, data = photo.lens.truth.ravel(), photo.data.ravel()
    edges = np.arange(len(photo.data) + 1)
    empty = sparse.csr_array((len(data), len(truth)))
    problem = Problem(empty, data, photo.noise or None, truth=truth, grid=inversion.Grid(edges, edges))
    errors = [inversion.rms(estimate.picture.ravel(), truth) for estimate in estimates]
    return Result(problem, photo, estimates, errors, inversion.rms(data, truth))


def numbers(result: Result) -> Numbers:
    yield _("RMS error, data"), result.unsharpened
    yield _("RMS error, Tikhonov"), result.errors[0]
    yield _("RMS error, early stopping"), result.errors[1]
    yield _("RMS error, total variation"), result.errors[2]


def findings(result: Result) -> Iterator[Finding]:
    if min(result.errors) < result.unsharpened:
        yield Finding(
            "Closest to the truth at these settings: **{method}**.", method=_(METHODS[np.argmin(result.errors)])
        )
    for method, error in zip(METHODS, result.errors, strict=True):
        if error > result.unsharpened:
            yield Finding("{method} is further from the truth than the blurred data are.", method=_(method))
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
    lens = result.photo.lens
    panels = {
        _("Truth, m"): lens.truth,
        _("Point spread, enlarged and brightened"): lens.kernel / lens.kernel.max(),
        _("Data, d"): result.photo.data,
    }
    for method, estimate in zip(METHODS, result.estimates, strict=True):
        panels[_(method)] = estimate.picture
    screen.plot(pictures.sheet(panels, pictures.greys()))
    screen.report(result.problem, result, sketch=True)
    st.markdown(descriptions.entries()["deblur"].as_markdown({}))
