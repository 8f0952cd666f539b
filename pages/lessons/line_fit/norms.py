"""L1, L2, Lp and L∞ on the same points."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import streamlit as st

import inversion
from inversion._fitting.bootstrap import Bootstrap
from inversion._fitting.norms import NormFit
from inversion._types import Array
from pages.charts import figures, layers, maps, plots
from pages.charts.layers import ESTIMATE, FOURTH, MORE, OTHER, TRUTH, Axis
from pages.charts.plots import Chart
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.doubts import examine, is_rounding
from pages.lessons.shared.fits import across, curve, true_line
from pages.lessons.shared.units import in_data_units
from pages.server import limits
from pages.server.cache import fingerprint
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _, decimals

from .model import Model, choose_model

TITLE = N_("Norms")
COMMITS = N_("You commit to the fit in the norm whose misfit is mapped.")
COLOURS = {"L1": OTHER, "L2": ESTIMATE, "Lp": FOURTH, "L∞": MORE[1]}
NORMS = {"1": "L1", "2": "L2", "p": "Lp", "inf": "L∞"}


@dataclass(frozen=True)
class Result:
    model: Model
    fits: dict[str, NormFit]
    shown: str  # the norm whose misfit is mapped
    bootstrap: Bootstrap | None = None
    correlated: bool = False  # whether the L1 residuals are, which a bootstrap ignores


def settings(controls: Controls, case: Case) -> Call[Result]:
    model = choose_model(controls, case.build(controls).problem, errors=False)
    p = controls.slider("p", _("p of the Lp norm"), 1.0, 10.0, 4.0, 0.1, where=controls.top)
    shown = NORMS[controls.choice("norm", _("Misfit surface of"), NORMS, where=controls.side)]
    rows, columns = len(model.problem.d), model.size
    limits.require(
        rows * columns,
        limits.FIT_ENTRIES // 100,
        N_("This needs {amount} entries in a linear programme, and this server allows {limit}."),
        N_("Use fewer rows for this view."),
    )
    hint = _("From 200 refits, each with random weights on the data.")
    if not controls.toggle("bootstrap", _("Error bars for L1"), help=hint):
        controls.turn.take(100 * rows * columns)
        return Call(compute, model, p, shown)
    limits.require(
        rows * columns,
        limits.FIT_ENTRIES // 1000,
        N_("This needs {amount} entries in each refit, and this server allows {limit}."),
        N_("Use fewer rows, or switch off the error bars for L1."),
    )
    controls.turn.take(1000 * rows * columns)
    refit = Call(inversion.bootstrap_l1, controls.steps.run("G", Call(matrix_of, model)), model.problem.d, model.sigma)
    key = fingerprint(model.matrix().tobytes(), model.problem.d.tobytes(), np.asarray(model.sigma, float).tobytes())
    return Call(compute, model, p, shown, controls.steps.run("bootstrap", refit.latest("bootstrap", key)))


def matrix_of(model: Model) -> Array:
    return model.matrix()


def compute(model: Model, p: float, shown: str, bootstrap: Bootstrap | None = None) -> Result:
    G, powers = model.matrix(), {"L1": 1, "L2": 2, "Lp": p, "L∞": np.inf}
    fits = {name: inversion.lp_fit(G, model.problem.d, power, model.sigma) for name, power in powers.items()}
    if bootstrap is None:
        return Result(model, fits, shown)
    doubts = examine(model.problem, fits["L1"].residuals, model.sigma, degree=model.degree)
    return Result(model, fits, shown, bootstrap, doubts.correlation > 0)


def numbers(result: Result) -> Numbers:
    problem = result.model.problem
    for name, fit in result.fits.items():
        if problem.truth is None:
            yield _("{norm} misfit", norm=name), fit.misfit
        else:
            true_line = np.asarray(problem.G @ problem.truth)
            error = inversion.rms(fit.predicted, true_line)
            yield _("{norm}: RMS from the truth", norm=name), in_data_units(problem, error)
    if result.bootstrap is not None:
        parameters = result.model.quantities(result.bootstrap.model, result.bootstrap.std)
        for name, parameter in zip(result.model.names[:2], parameters, strict=False):
            yield _("{name}, L1", name=name), parameter


def findings(result: Result) -> Iterator[Finding]:
    problem, sigma = result.model.problem, result.model.sigma
    compared = {"l1": result.fits["L1"], "l2": result.fits["L2"], "minimax": result.fits["L∞"]}
    if is_rounding(problem, result.fits["L2"].residuals):
        yield Finding("One model fits all the data, so every norm finds it.")
    elif sigma is None or problem.noise:
        yield Finding(
            "The largest residual is {l1:.3n} under L1, {l2:.3n} under L2 and {minimax:.3n} under L∞. "
            "The higher the norm, the more say the largest residuals have.",
            **{name: np.abs(fit.residuals).max() for name, fit in compared.items()},
        )
    else:
        yield Finding(
            "In units of its own σ, the largest residual is {l1:.3n} under L1, {l2:.3n} under L2 and {minimax:.3n} "
            "under L∞. The higher the norm, the more say the largest of these have.",
            **{name: np.abs(fit.residuals / sigma).max() for name, fit in compared.items()},
        )
    remarks = [note for fit in result.fits.values() for note in fit.notes]
    if result.bootstrap is not None:
        remarks += result.bootstrap.notes
        yield Finding(
            "The L1 bars are the scatter of {draws} refits. They leave out any bias, as from outliers on one side.",
            draws=len(result.bootstrap.models),
        )
    if result.correlated:
        yield Finding("**Neighbouring residuals are correlated**, so the bootstrap's bars are probably too small.")
    yield from cautions(remarks)


def _curves(result: Result) -> Chart:
    problem, degree = result.model.problem, result.model.degree
    x = figures.data_axis(problem)[0]
    if degree is None:
        drawn = [layers.line(x, fit.predicted, name, COLOURS[name]) for name, fit in result.fits.items()]
    else:
        at = across(problem, count=2 if degree < 2 else 60)
        drawn = true_line(problem, at)
        for name, fit in result.fits.items():
            drawn.append(layers.line(at, curve(problem, fit.model, at), name, COLOURS[name]))
    drawn.append(layers.points(x, problem.d, _("Data")))
    return plots.plot(drawn, *figures.data_axes(problem), _("The fits in four norms"), height=260)


def _surface(result: Result) -> Chart:
    model, problem = result.model, result.model.problem
    G, estimates = model.matrix(), np.array([fit.model for fit in result.fits.values()])
    # Both parameters range far enough to change the predictions alike, which shows the whole valley.
    effect = np.abs(G).max(axis=0)
    reach = (np.max(effect * np.ptp(estimates, axis=0)) + 0.1 * np.std(problem.d) or 1) / effect
    middle = estimates.mean(axis=0)
    first, second = np.linspace(middle - reach, middle + reach, 64 if len(problem.d) < 2000 else 30).T
    misfit = inversion.misfit_surface(G, problem.d, first, second, result.fits[result.shown].p, model.sigma)
    marks = [layers.marker(*layers.xy(fit.model), "", COLOURS[name], "circle") for name, fit in result.fits.items()]
    if problem.truth is not None:
        marks.append(layers.marker(*layers.xy(problem.truth), "", TRUTH))
    title, alt_text = _("{norm} misfit", norm=result.shown), _("Misfit over both parameters")
    across_title, upward_title = model.axis_titles
    return maps.surface(first, second, misfit, title, marks, across_title, upward_title, alt_text, height=230)


def draw(screen: Screen, result: Result) -> None:
    problem, names, fits = result.model.problem, result.model.names, result.fits
    if result.model.size == 2:
        screen.row(_curves(result), _surface(result))
    else:
        screen.plot(_curves(result))
        st.caption(_("A misfit surface needs exactly two parameters."))
    screen.report(problem, fits[result.shown], names)
    header = [_("Parameter"), "L1", "L2", decimals(f"Lp, p = {fits['Lp'].p:g}"), "L∞"]
    columns = [result.model.quantities(fit.model) for fit in fits.values()]
    if result.bootstrap is not None:
        columns[0] = result.model.quantities(result.bootstrap.model, result.bootstrap.std)
    screen.table(header, zip(names, *columns, strict=False))
    x, along = figures.data_axis(problem)
    drawn = [
        layers.level(0),
        *(layers.points(x, fit.residuals, name, COLOURS[name], size=25) for name, fit in fits.items()),
    ]
    alt_text = _("The residuals under each norm")
    upward = Axis(figures.residual_label(problem))
    screen.plot(plots.plot(drawn, along, upward, alt_text, title=_("Residuals"), height=130))
