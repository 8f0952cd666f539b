"""The chosen terms against their neighbours, by Akaike's criterion."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from inversion import InversionError, Note, Problem
from inversion._fitting.curves import CurveFit
from inversion._fitting.serial import SerialErrors
from inversion._types import Array
from pages.charts import figures, layers, plots
from pages.charts.layers import ESTIMATE, OTHER, Axis
from pages.frame.view import Call, Case, Controls, Numbers, Screen
from pages.lessons.shared.doubts import is_rounding
from pages.lessons.shared.fits import x_of
from pages.text.findings import Finding, cautions
from pages.text.translation import N_, _

from .correlation import serial_or_reason
from .terms import Terms, choose_terms

TITLE = N_("Which model?")
COMMITS = N_("You commit to the model that is set in the sidebar.")
CLEAR = 2
"""A smaller difference in AIC decides nothing."""


@dataclass(frozen=True)
class Result:
    problem: Problem
    fit: CurveFit
    rivals: dict[str, Terms]  # the chosen terms come first
    independent: Array  # the AIC of each, less that of the chosen
    correlated: Array | None
    serial: SerialErrors | Note


def settings(controls: Controls, case: Case) -> Call[Result]:
    problem = case.build(controls).problem
    return Call(compute, problem, *choose_terms(controls, problem))


def neighbours(terms: Terms, highest: int) -> dict[str, Terms]:
    found = {_("As chosen"): terms}
    for degree in range(highest + 1):
        if degree != terms.degree:
            found[_("Degree {degree}", degree=degree)] = replace(terms, degree=degree)
    for period in terms.periods:
        others = tuple(other for other in terms.periods if other != period)
        found[_("Without period {period:.7g}", period=period)] = replace(terms, periods=others)
    for step in terms.steps:
        others = tuple(other for other in terms.steps if other != step)
        found[_("Without the step at {step:.15g}", step=step)] = replace(terms, steps=others)
    return found


def misfit(G: Array, d: Array) -> float:
    """The least sum of squares."""
    Q = np.linalg.qr(G)[0]
    return float(np.sum((d - Q @ (d @ Q)) ** 2))


def compute(problem: Problem, terms: Terms, sigma: Array | None) -> Result:
    fit, x, count = terms.fit(problem, sigma), x_of(problem), len(problem.d)
    spare = count - terms.size
    if sigma is None:
        spare -= 3
    if spare < 0:
        raise InversionError("Too few points to compare models: it takes 3 more than the parameters.", kind="few_data")
    more = min(2, spare, max(len(np.unique(x)) - terms.size, 0))
    fullest = replace(terms, degree=terms.degree + more).fit(problem, sigma).estimate
    if sigma is None and is_rounding(problem, fullest.residuals):
        raise InversionError(
            "One of these models fits exactly, so there is no noise to judge them by. Add some.", kind="exact_fit"
        )
    rivals = neighbours(terms, terms.degree + more)
    matrices = [rival.matrix(x, fit.origin) for rival in rivals.values()]
    sizes = np.array([rival.size for rival in rivals.values()])
    d = problem.d - np.median(problem.d)  # every rival has a constant

    scale = np.full(count, np.abs(d).max()) if sigma is None else sigma
    misfits = np.array([misfit(G / scale[:, None], d / scale) for G in matrices])
    if sigma is None:  # the size of the noise is one more parameter, and the penalty is corrected for few data
        independent = count * np.log(misfits) + 2 * (sizes + 1) * count / (count - sizes - 2)
    else:
        independent = misfits + 2 * sizes

    # One noise serves all the rivals: that of the fullest, so that what a poorer one leaves out counts against it.
    serial, correlated = serial_or_reason(fullest, x), None
    if not isinstance(serial, Note):
        scores = np.array([misfit(serial.whiten(G), serial.whiten(d)) for G in matrices]) + 2 * sizes
        correlated = scores - scores[0]
    return Result(problem, fit, rivals, independent - independent[0], correlated, serial)


def numbers(result: Result) -> Numbers:
    yield _("Parameters"), len(result.fit.estimate.model)
    yield _("AIC above the best, if independent"), abs(result.independent.min())
    if result.correlated is not None:
        yield _("AIC above the best, allowing for correlation"), abs(result.correlated.min())


def findings(result: Result) -> Iterator[Finding]:
    names, sizes = list(result.rivals), [rival.size for rival in result.rivals.values()]
    scores = result.independent if result.correlated is None else result.correlated
    best, naive = int(scores.argmin()), int(result.independent.argmin())
    simpler = [at for at, size in enumerate(sizes) if size < sizes[0] and scores[at] < CLEAR]
    if isinstance(result.serial, Note):
        yield Finding.quote(result.serial)
        yield Finding("So the noise is taken as independent.")
    if scores[best] < -CLEAR:
        yield Finding("**{name}** beats the chosen model, by {gain:.1f} in AIC.", name=names[best], gain=-scores[best])
    else:
        yield Finding("**No rival here clearly beats the chosen model**: none has an AIC lower by more than 2.")
        if simpler:
            yield Finding("*{name}* is simpler, and does about as well.", name=names[min(simpler, key=scores.item)])
    if sizes[naive] > sizes[0] and result.independent[naive] < -CLEAR <= scores[naive]:
        yield Finding(
            "If the noise were independent, *{name}* would win by {gain:.1f}. But slow noise can pass for signal.",
            name=names[naive],
            gain=-result.independent[naive],
        )
    yield Finding("AIC only ranks these rivals: a term that none of them has counts as noise.")
    if not isinstance(result.serial, Note):
        yield from cautions(result.serial.notes)
    yield from cautions(result.fit.estimate.notes)


def draw(screen: Screen, result: Result) -> None:
    rivals = list(result.rivals.values())
    chosen = rivals[0]
    others = [(rival.degree, at) for at, rival in enumerate(rivals) if rival.degree != chosen.degree]
    degrees, rows = np.array(sorted([(chosen.degree, 0), *others])).T
    criteria = [(_("If independent"), result.independent, OTHER)]
    if result.correlated is not None:
        criteria.append((_("Allowing for correlation"), result.correlated, ESTIMATE))
    drawn = [layers.upright(chosen.degree)]
    for name, scores, colour in criteria:
        excess = 1 + scores[rows] - scores[rows].min()
        drawn += [layers.line(degrees, excess, name, colour), layers.points(degrees, excess, "", colour)]
    axes = Axis(_("Degree of the polynomial"), whole=True), Axis(_("1 + AIC above the least"), log=True)
    title, estimate = _("Lower is better"), result.fit.estimate
    screen.row(
        plots.plot(drawn, *axes, _("Akaike's criterion against the degree"), title=title, height=220),
        figures.residuals(result.problem, estimate.residuals, _("Residuals of the chosen model"), height=220),
    )
    screen.report(result.problem, estimate, chosen.names(result.fit.origin))
    header = [_("Model"), _("Parameters"), _("ΔAIC if independent"), _("ΔAIC allowing for correlation")]
    columns = [result.rivals, [rival.size for rival in rivals], *(scores for _name, scores, _colour in criteria)]
    screen.table(header[: len(columns)], zip(*columns, strict=True))
