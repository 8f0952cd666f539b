"""Home: what an inverse problem is, and the way into each lesson."""

import streamlit as st

import inversion
from pages.ui import charts, controls, data, figures, frame, report, text
from pages.ui.layers import DATA, ESTIMATE, TRUTH
from pages.ui.report import Number

PICTURE = f"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 520 190"
 font-family="sans-serif" text-anchor="middle">
<rect x="2" y="20" width="150" height="150" rx="8" fill="{TRUTH}" opacity=".2"/>
<path d="M22 62h36v36H22zM58 98h36v36H58zM94 62h36v36H94z" fill="{TRUTH}"/>
<path d="M22 98h36v36H22zM58 62h36v36H58zM94 98h36v36H94z" fill="{TRUTH}" opacity=".5"/>
<rect x="368" y="20" width="150" height="150" rx="8" fill="{DATA}" opacity=".2"/>
<path d="M392 122h0M412 100h0M432 106h0M452 84h0M472 90h0M492 68h0" stroke="{DATA}"
 stroke-width="11" stroke-linecap="round"/>
<g font-size="18" font-weight="bold"><text x="77" y="48" fill="{TRUTH}">Model m</text>
<text x="443" y="48" fill="#7d8590">Data d</text><text x="260" y="50" fill="#7d8590">Forward: d = Gm</text>
<text x="260" y="156" fill="{ESTIMATE}">Inverse: m from d</text></g>
<g font-size="15" fill="#7d8590"><text x="77" y="157">M parameters</text><text x="443" y="157">N measurements</text></g>
<path d="M166 70H352l-14-9m14 9l-14 9" fill="none" stroke="{DATA}" stroke-width="3"/>
<path d="M354 122H168l14-9m-14 9l14 9" fill="none" stroke="{ESTIMATE}" stroke-width="3"/></svg>"""
LESSONS = {
    "line_fit": "More data than unknowns: norms, constraints and error bars.",
    "weighted_least_squares": "Data of unequal quality, and how to test a fit.",
    "tomography": "Too few rays for the cells: what can a survey see?",
    "svd_analysis": "Take G apart to find what is fixed, free or fragile.",
    "regularisation": "Add what you believe, choose how much, and pay for it.",
    "iterative_methods": "From two lines in a plane to a million unknowns.",
}
EQUATIONS = r"""
The forward problem is $d = Gm$, with $N$ data and $M$ parameters. With $N < M$ many models fit exactly, and the
shortest is $\hat m = G^T (G G^T)^{-1} d$. It equals the truth only when the truth is a combination of the rows of $G$.
"""


def body() -> None:
    left, right = st.columns(2, vertical_alignment="center")
    left.image(PICTURE, width="stretch", alt="A model leads forward to data, and the inverse problem leads back")
    right.markdown(
        "A **model** describes the ground by a few numbers, its **parameters** m. Physics, the matrix G, predicts "
        "the **data** d that we would measure. That is the **forward problem**, and it has one answer.\n\n"
        "The **inverse problem** goes back from noisy data to the model. It may have no exact answer, or endless "
        "answers, or one that the noise ruins."
    )
    st.subheader("Try it: forward and back", anchor=False)
    noise = controls.noise(0.0, 5.0)
    model = [controls.slider(f"m{at}", f"True m{'₁₂₃'[at - 1]}", -5.0, 5.0, float(at), 0.1) for at in (1, 2, 3)]
    case = data.preset("forward_and_back", model, cached=False).noisy(*noise)
    problem = case.problem
    fit = inversion.minimum_length(problem.G, problem.d)
    error, hidden = inversion.distance(fit.model, model), inversion.distance(inversion.svd(problem.G).invisible(model))
    left, right = st.columns([2, 1], vertical_alignment="center")
    with left:
        parts = (("G", problem.G), ("m", model), ("d", problem.d), (r"\hat m", fit.model))
        G, m, d, estimate = (rf"\underbrace{{{text.matrix(value, clean=True)}}}_{{{name}}}" for name, value in parts)
        added = r" + \text{noise}" * bool(noise[0])
        text.equations(rf"\text{{Forward:}}\; {G} {m}", f"{added} = {d}", rf"\text{{Back:}}\; {estimate}")
    with right:
        drawn = [*figures.truth(problem), figures.profile(problem, fit.model, "Estimate", ESTIMATE)]
        charts.plot(drawn, *figures.model_axes(problem)[1:], "True and estimated parameters", height=120)
    reading = "Two data cannot fix three parameters, so the estimate m̂ is the shortest model that fits. " + (
        f"It misses a part of the truth, of length {hidden:.3g}, that these data cannot see."
        if hidden > 1e-9
        else "By luck, this truth is that shortest model. Move **True m₁** in the sidebar, and see the luck end."
    )
    numbers = [Number("Error ‖m̂ − m‖", round(error, 12), "round(inversion.distance(fit.model, problem.truth), 12)")]
    report.show(case, reading, "fit = inversion.minimum_length(problem.G, problem.d)", numbers, fit)

    st.subheader("The lessons", anchor=False)
    st.caption("Under each picture, *Things to try* has three short experiments.")
    for names in (list(LESSONS)[:3], list(LESSONS)[3:]):
        for column, name in zip(st.columns(3, border=True), names, strict=True):
            column.page_link(frame.path(name), label=f"**{list(frame.PAGES).index(name)}\\. {frame.PAGES[name]}** →")
            column.caption(LESSONS[name])


frame.page("home", "Learn linear inverse theory by moving sliders, then try it on your own data.", EQUATIONS, body)
