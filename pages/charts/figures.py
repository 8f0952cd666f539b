"""Figures that several pages draw from a problem."""

from collections.abc import Sequence

import numpy as np

import inversion
from inversion import Problem
from inversion._types import Array
from pages.text.translation import _, told

from . import layers, maps, plots
from .explorer import Members, Panel
from .layers import DATA, ESTIMATE, TRUTH, Axis, Layer, Property
from .plots import Chart
from .scales import Scale

FEW = 12
"""Up to this many values with no positions are drawn as points, not as a curve."""


def is_section(problem: Problem) -> bool:
    """Whether the cells of a grid lie under a profile of data, as for gravity, and are not crossed by rays."""
    return problem.grid is not None and problem.x is not None and problem.sources is None


def shows_data(problem: Problem) -> bool:
    """Whether a chart of observed and predicted data belongs with the model. That of rays would be a jumble."""
    return problem.grid is None or is_section(problem)


def model_label(problem: Problem) -> str:
    return told(problem.labels.get("m", _("Value")))


def positions(problem: Problem) -> Array:
    """Those of the parameters, or else their numbers."""
    if problem.z is None:
        return np.arange(1.0, problem.G.shape[1] + 1)
    return problem.z


def model_axes(problem: Problem) -> tuple[Axis, Axis]:
    """The two axes of a profile."""
    value = Axis(model_label(problem))
    if problem.z is None:
        return Axis(_("Parameter"), whole=True), value
    return Axis(problem.labels.get("z", "z")), value


def data_axis(problem: Problem) -> tuple[Array, Axis]:
    """The positions of the data, and their axis."""
    if problem.x is None:
        title = _("Datum") if problem.sources is None else _("Ray")
        return np.arange(1.0, len(problem.d) + 1), Axis(title, whole=True)
    return problem.x, Axis(problem.labels.get("x", "x"))


def data_axes(problem: Problem) -> tuple[Axis, Axis]:
    """The two axes of a chart of the data."""
    return data_axis(problem)[1], Axis(problem.labels.get("d", "d"))


def profile(problem: Problem, values: Array, name: str, colour: str, **options: Property) -> Layer:
    z = positions(problem)
    if problem.z is None and len(z) <= FEW:
        return layers.points(z, values, name, colour, size=260 if colour == TRUTH else 70, filled=colour != TRUTH)
    return layers.line(z, values, name, colour, **options)


def truth(problem: Problem) -> list[Layer]:
    if problem.truth is None:
        return []
    return [profile(problem, problem.truth, _("Truth"), TRUTH, dashed=True)]


def scale(problem: Problem, *models: Array) -> Scale:
    if is_section(problem):
        return Scale.of_contrast(model_label(problem), problem.truth, *models)
    return Scale.around(model_label(problem), problem.truth, *models)


def model(
    problem: Problem,
    values: Array,
    title: str,
    *,
    colours: Scale | None = None,
    colour: str = ESTIMATE,
    height: int = 280,
) -> Chart:
    """A model as a map or, against the truth, as a profile."""
    if problem.grid:
        return maps.section(problem, values, colours or scale(problem, values), title, height=height)
    drawn = [*truth(problem), profile(problem, values, _("Estimate"), colour)]
    alt_text = _("{title}: the estimated model", title=title)
    return plots.plot(drawn, *model_axes(problem), alt_text, title=title, height=height - 40)


def can_preview(problem: Problem) -> bool:
    """Whether every model of a family can go to the browser at once, as a curve."""
    return not problem.grid and problem.G.shape[1] <= layers.MOST_DRAWN


def solution_panel(problem: Problem, values: Array, *over: Layer) -> Panel:
    """The estimate against the truth, for an `explorer`."""
    return Panel([*truth(problem), profile(problem, values, _("Estimate"), ESTIMATE), *over], *model_axes(problem))


def beside_curve(
    problem: Problem, values: Array, curve: Panel, title: str, members: Members, pick: str, alt_text: str
) -> list[Chart]:
    """The truth where that needs a map of its own, the model, and the curve of its family.

    A click on the curve sets the control `pick` to the value of the nearest of `members`.
    """
    colours = scale(problem, values)
    charts = []
    if problem.truth is not None and problem.grid:
        charts.append(model(problem, problem.truth, _("Truth"), colours=colours, height=340))
    charts.append(model(problem, values, _("Estimate"), colours=colours, height=340))
    drawn = [*curve.layers, layers.choices(members.x, members.y, members.value, members.label)]
    charts.append(plots.plot(drawn, curve.x, curve.y, alt_text, title=title, height=240, pick=pick))
    return charts


def against_truth(problem: Problem, models: Sequence[tuple[str, Array]]) -> list[Chart]:
    """Maps of these titled models on one colour scale, after the truth where that is known."""
    colours = scale(problem, *(values for _title, values in models))
    if problem.truth is not None:
        models = [(_("Truth"), problem.truth), *models]
    return [maps.section(problem, values, colours, title) for title, values in models]


def pattern(
    problem: Problem, values: Array, title: str, unit: str, *over: Layer, signed: bool = True, height: int = 250
) -> Chart:
    """Something other than a model that has a value for each parameter."""
    if problem.grid:
        return maps.section(problem, values, Scale.over(unit, values, signed=signed, amount=True), title, height=height)
    drawn = [layers.level(0), *over, profile(problem, values, "", ESTIMATE)]
    alt_text = _("{title}, for each parameter", title=title)
    return plots.plot(drawn, model_axes(problem)[0], Axis(unit), alt_text, title=title, height=height - 40)


def observed(problem: Problem) -> list[Layer]:
    """The data, with error bars when there are few."""
    x = data_axis(problem)[0]
    if len(x) > 100:
        return [layers.points(x, problem.d, _("Data"), DATA, size=12)]
    sigma = np.zeros(len(x)) if problem.sigma is None else problem.sigma
    return [layers.error_bars(x, problem.d, sigma), layers.points(x, problem.d, _("Data"), DATA)]


def predicted(problem: Problem, values: Array, name: str, colour: str = ESTIMATE, **options: Property) -> Layer:
    """Data that a model predicts: a curve where the data lie in order along an axis, and otherwise rings."""
    x = data_axis(problem)[0]
    in_order = problem.x is not None and (np.diff(x) > 0).all()
    if in_order and len(x) > FEW:
        return layers.line(x, values, name, colour, **{"strokeWidth": 1.5, **options})
    return layers.points(x, values, name, colour, size=130 if len(x) <= 100 else 20, filled=False, strokeWidth=1.8)


def data_fit(problem: Problem, *predictions: Array | Layer, height: int = 170) -> Chart:
    """The observed data under those that models predict. Give Gm of one estimate, or a `predicted` layer for each."""
    drawn = observed(problem)
    for each in predictions:
        drawn.append(each if isinstance(each, Layer) else predicted(problem, each, _("Predicted, Gm")))
    title = _("Observed and predicted data")
    return plots.plot(drawn, *data_axes(problem), title, title=title, height=height)


def residuals(problem: Problem, values: Array, title: str = "", height: int = 200, under: Axis | None = None) -> Chart:
    """`under` is the x axis of a chart above, to line up with."""
    x, axis = data_axis(problem)
    noise = problem.noise
    values = np.where(np.abs(values) < 1e-14 * np.abs(problem.d).max(), 0, values)  # rounding is not worth an axis
    limits = layers.level([-noise, noise], _("Stated noise, ± 1 σ")) if noise else layers.level(0)
    drawn = [limits, layers.points(x, values, "", ESTIMATE, size=40 if len(x) <= 100 else 10)]
    upward = Axis(residual_label(problem), steady=bool(under))
    alt_text = _("The residual of each datum")
    return plots.plot(drawn, under or axis, upward, alt_text, title=title or _("Residuals"), height=height)


def ellipse(
    centre: Array, covariance: Array, name: str, colour: str, freedom: float | None = None, *, dashed: bool = False
) -> Layer:
    """The 95 % ellipse of the first two parameters. `freedom` is that with which the noise was estimated."""
    rim = inversion.ellipse(centre[:2], covariance[:2, :2], degrees_of_freedom=freedom)
    return layers.line(*layers.xy(rim), name, colour, dashed=dashed)


def residual_label(problem: Problem) -> str:
    """With the unit of the data, if their label has one."""
    label = told(problem.labels.get("d", ""))
    if " (" not in label:
        return "d − Gm"
    return f"d − Gm {label[label.rindex('(') :]}"
