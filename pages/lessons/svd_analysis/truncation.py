"""The spectrum beside the truncated solution."""

from pages.ui import explorer, figures, layers, report, state
from pages.ui.explorer import Panel
from pages.ui.layers import DATA, ESTIMATE, Axis
from pages.ui.report import Number

from . import Analysis

TITLE = "Truncation"


def show(analysis: Analysis) -> None:
    problem, parts, fit, kept = analysis.data.problem, analysis.parts, analysis.fit, analysis.kept
    numbers, values, page = analysis.numbers[: parts.rank], parts.singular_values[: parts.rank], state.now().page
    spectrum = Panel(
        [
            layers.points(numbers, values, "", DATA, size=16 if parts.rank > 30 else 50),
            layers.marker(numbers[kept - 1 : kept], values[kept - 1 : kept], "Last value kept", ESTIMATE),
        ],
        Axis("Number of the singular value", whole=True),
        Axis("Singular value", log=True),
    )
    members = {"x": numbers, "y": values, "value": numbers, "label": [f"Click to keep {k:.0f}" for k in numbers]}

    def pick(count: float) -> None:
        page.set(truncation=int(count))

    if problem.grid or len(fit.model) > layers.MOST_DRAWN:
        figures.beside_curve(problem, fit.model, spectrum, "Spectrum", members, pick)
        hint = " Click the spectrum to cut elsewhere."
    else:
        z, x, y = figures.model_axes(problem)
        solution = Panel([*figures.truth(problem), figures.profile(problem, fit.model, "Estimate", ESTIMATE)], x, y)
        alt = "The truncated solution, and the spectrum of singular values"
        explorer.show(solution, spectrum, z, parts.models(problem.d), members, kept, pick, alt)
        hint = " Point at the spectrum to preview another cut, and click to take it."
    reading = f"**{kept} of {parts.rank}** singular values are kept"
    if not kept:
        reading += ", so the model is zero."
    elif (growth := f"{values[0] / values[kept - 1]:.4g}") == "1":
        reading += ", all of one size, so relative noise cannot grow."
    else:
        reading += f", so relative noise can grow {growth} times."
    shown = [
        Number("Rank", parts.rank, "parts.rank"),
        report.misfit(fit),
    ]
    shown += report.quality(problem, fit)
    notes = report.cautions(fit)
    report.show(analysis.data, reading + notes + hint, analysis.code, shown, fit)
