"""Bias against noise, resolution, and two kinds of error band."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st

from inversion import Estimate, InversionError, Problem, Tikhonov
from inversion._regularisation.large.sweep import Maps
from inversion._regularisation.results import ErrorSplit
from inversion._types import Array
from pages.charts import figures, layers, plots
from pages.charts.layers import DATA, ESTIMATE, MORE, OTHER, THIRD, Axis
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared import large
from pages.lessons.shared.exact_data import is_noise_free
from pages.lessons.shared.large import Family
from pages.lessons.shared.mass import excess_mass, has_mass
from pages.lessons.shared.measures import error_label, misfit
from pages.lessons.shared.units import in_model_units
from pages.server import sizes
from pages.text.findings import Finding, Markdown, cautions, notes
from pages.text.translation import N_, _

from .families import errors_of
from .non_linear import NonLinear, solve
from .remarks import missing_noise, needs_noise
from .setup import set_up_any

TITLE = N_("The price")
BANDS = {"noise": N_("Propagated noise"), "posterior": N_("Bayesian posterior")}


@dataclass(frozen=True)
class Result:
    problem: Problem
    family: Family
    damping: float
    fit: Estimate
    std: Array | None = None  # an estimate that is not linear has none
    samples: Array | None = None  # of the posterior, if `std` is that of the posterior
    no_posterior: InversionError | None = None  # why not, if it was asked for
    split: ErrorSplit | None = None  # it takes a known truth
    can_redraw: bool = False  # whether there is added noise to draw anew
    sampled: Maps | None = None  # for a large G, whose estimate has no resolution matrix

    @property
    def diagonal(self) -> Array:
        return self.sampled.resolution_diagonal if self.sampled else self.fit.resolution_diagonal


def settings(controls: Controls, case: Case) -> Call[Result]:
    setup = set_up_any(controls, case)
    problem, family, damping = setup.data.problem, setup.family, setup.damping
    if setup.non_linear is not None:
        can_redraw = float(controls.shown["noise"]) > 0
        return Call(compute_non_linear, problem, family, damping, setup.non_linear, can_redraw)
    bands = controls.choice("bands", _("Errors from"), BANDS, where=controls.side)
    if isinstance(family, Tikhonov):
        if bands == "posterior":
            sizes.require_dense(controls.turn, problem, side=problem.G.shape[1])
        return Call(compute, problem, family, damping, bands, controls.seed)
    if bands == "posterior":
        large.refuse(problem, setup.prior, N_("The posterior needs one. Take the errors from propagated noise."))
    fit = controls.steps.run("fit", Call(family.solve, damping))
    sampled = large.appraised(controls, setup.data, setup.prior, family, damping, fit)
    return Call(compute_large, problem, family, damping, fit, sampled)


def propagated_noise(problem: Problem, fit: Estimate) -> Array:
    """The σ of each parameter, from the errors that the data state, whichever weights made the estimate."""
    if is_noise_free(problem):
        return np.zeros(len(fit.model))
    if problem.sigma is not None and not fit.a_priori:
        return np.asarray(np.linalg.norm(fit.generalised_inverse * problem.sigma, axis=1))
    return fit.std


def compute(problem: Problem, family: Tikhonov, damping: float, bands: str, seed: int) -> Result:
    fit = family.solve(damping)
    std = propagated_noise(problem, fit)
    samples = no_posterior = split = None
    if bands == "posterior":
        try:
            posterior = family.posterior(damping)
            std, samples = posterior.std, posterior.sample(3, seed)
        except InversionError as error:
            no_posterior = error
    if problem.truth is not None:
        split = family.errors(problem.truth, family.curves([damping]))
    return Result(problem, family, damping, fit, std, samples, no_posterior, split)


def compute_non_linear(problem: Problem, family: Family, damping: float, prior: NonLinear, can_redraw: bool) -> Result:
    return Result(problem, family, damping, solve(problem, family, damping, prior), can_redraw=can_redraw)


def compute_large(problem: Problem, family: Family, damping: float, fit: Estimate, sampled: Maps) -> Result:
    std = np.zeros(len(fit.model)) if is_noise_free(problem) else sampled.std
    split = None
    if problem.truth is not None:
        split = errors_of(family, problem.truth, family.curves([damping]))
        if np.isnan(split.total).any():  # this ε lies beyond the curves
            split = None
    return Result(problem, family, damping, fit, std, split=split, sampled=sampled)


def numbers(result: Result) -> Numbers:
    problem = result.problem
    if result.std is None:
        yield misfit(problem, result.fit)
        return
    yield _("Mean σ of the model"), in_model_units(problem, result.std.mean())
    is_propagated_in_full = result.samples is None and result.sampled is None
    if has_mass(problem) and is_propagated_in_full and not is_noise_free(problem):
        yield _("Excess mass of this estimate"), excess_mass(problem, result.fit)
    yield _("Trace of the resolution"), result.diagonal.sum()
    if result.split is not None:
        root = len(result.fit.model) ** 0.5
        yield _("Bias, RMS"), in_model_units(problem, result.split.bias[0] / root)
        yield _("This draw's noise, RMS"), in_model_units(problem, result.split.noise[0] / root)


def _meaning_of_the_band(result: Result, std: Array) -> Iterator[Finding]:
    problem, truth = result.problem, result.problem.truth
    if is_noise_free(problem):
        yield Finding("There is no noise to propagate, so **all the error is bias**. Raise the noise to see the trade.")
        return
    if not np.isfinite(std).all():
        yield Finding("There are no error bars: σ is not given, and this fit leaves no residual to estimate it from.")
        return
    if result.samples is not None:
        yield Finding(
            "The posterior reads the penalty as a Gaussian prior, "
            "so its errors also cover what the data cannot see, if that prior is right."
        )
    elif result.fit.a_priori or (problem.sigma is not None and not result.sampled):
        yield Finding("The errors are propagated noise (a priori), and **leave out the bias**.")
    else:
        yield Finding(
            "The errors are propagated noise (a posteriori), and **leave out the bias**. "
            "Their σ is estimated from the residuals, which damping distorts, so they are only a guide."
        )
    if truth is not None:
        inside = np.abs(result.fit.model - truth) <= 2 * std + 1e-12 * np.abs(truth).max()
        yield Finding("The truth lies within 2σ for {share:.0%} of the parameters.", share=inside.mean())


def findings(result: Result) -> Iterator[Finding]:
    remarks = [note for note in result.fit.notes if not needs_noise(note)]
    if result.std is None:
        yield Finding(
            "With this prior the estimate is **not linear** in the data, so the formulas for "
            "its covariance and resolution do not hold."
        )
        if result.can_redraw:
            yield Finding("Draw new noise to see how much it varies.")
        yield from cautions(remarks)
        return
    yield from _meaning_of_the_band(result, result.std)
    if result.sampled:
        yield from large.how_sure(result.sampled)
        remarks += [note for note in result.sampled.notes if not needs_noise(note)]
    if is_noise_free(result.problem):  # no remark on the error bars applies
        yield from cautions(remarks)
    else:
        yield from notes(remarks)


def why_no_posterior(problem: Problem, refusal: InversionError) -> Finding:
    if needs_noise(refusal.note):
        remedy = Markdown(missing_noise(problem))
        return Finding("A posterior needs a noise level, so propagated noise is shown instead. {remedy}", remedy=remedy)
    return Finding("{reason} Propagated noise is shown instead.", reason=refusal.note)


def _error_maps(result: Result, std: Array) -> Iterator[Chart]:
    problem = result.problem
    yield figures.model(problem, result.fit.model, _("Estimate"))
    yield figures.pattern(problem, std, _("Standard deviation"), figures.model_label(problem), signed=False, height=280)
    if result.samples is not None:
        yield figures.model(problem, result.samples[0], _("One posterior sample"))


def _error_band(result: Result, std: Array) -> Chart:
    problem, model = result.problem, result.fit.model
    z = figures.positions(problem)
    drawn = [layers.band(z, model, 2 * std, "± 2σ", MORE[0], 0.35)]
    if result.samples is not None:
        drawn.append(layers.lines(z, result.samples, _("Samples"), THIRD))
    drawn += [*figures.truth(problem), figures.profile(problem, model, _("Estimate"), ESTIMATE)]
    return plots.plot(drawn, *figures.model_axes(problem), _("The estimate with its error band"), height=220)


def _bias_against_noise(result: Result, truth: Array) -> Chart:
    curves = result.family.curves()
    dampings, split = curves.parameter, errors_of(result.family, truth, curves)
    drawn = [
        layers.line(dampings, split.total, _("Total"), DATA),
        layers.line(dampings, split.bias, _("Bias"), OTHER, dashed=True),
        layers.line(dampings, split.noise, _("Noise"), THIRD, dashed=True),
        layers.upright(result.damping, _("This ε"), ESTIMATE),
    ]
    # Noise can grow by many decades, which would flatten the trade. The last total is that of the prior alone.
    usual = split.total[-1] or split.total.max()
    least = min(split.total.min(), split.noise.max() or np.inf)  # the bias may dwarf the noise at every ε
    low = max(least, 1e-6 * usual) / 10
    high = min(2 * split.total.max(), 100 * usual)
    shown = np.append(dampings[split.total <= 2 * high], result.damping)
    x = Axis(_("Damping ε"), log=True, span=(shown.min() / 2, 2 * shown.max()))
    y = Axis(error_label(result.problem), log=True, span=(low, high))
    return plots.plot(drawn, x, y, _("Bias and noise against damping"), title=_("Bias against noise"), height=175)


def _draw_trade(screen: Screen, result: Result) -> None:
    problem, title, unit = result.problem, _("Resolution diagonal"), _("Resolution (ideally 1)")
    with screen.row(figures.pattern(problem, result.diagonal, title, unit, signed=False, height=240), across=2):
        if problem.truth is None:
            st.caption(_("Splitting the error into bias and noise needs a known truth."))
        else:
            screen.plot(_bias_against_noise(result, problem.truth))


def draw(screen: Screen, result: Result) -> None:
    problem = result.problem
    if result.no_posterior is not None:
        st.info(str(why_no_posterior(problem, result.no_posterior)))
    if result.std is None:
        screen.plot(figures.model(problem, result.fit.model, _("Estimate")))
    elif problem.grid:
        screen.row(*_error_maps(result, result.std), across=0 if figures.is_section(problem) else 3)
    else:
        screen.plot(_error_band(result, result.std))
    screen.report(problem, result.fit)
    if result.std is not None:
        _draw_trade(screen, result)
    if figures.shows_data(problem):
        screen.plot(figures.data_fit(problem, result.fit.predicted))
