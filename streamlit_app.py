"""Home: what an inverse problem is, and the way into each lesson."""

import streamlit as st

from pages.frame import keep, language, page
from pages.frame.controls import Controls
from pages.frame.screen import Screen
from pages.lessons.home import forward_and_back
from pages.lessons.home.picture import picture
from pages.text.translation import N_, _

LESSONS = {
    "line_fit": N_("More data than unknowns: norms, constraints and error bars."),
    "weighted_least_squares": N_("Data of unequal quality, and how to test a fit."),
    "tomography": N_("Too few rays for the cells: what can a survey see?"),
    "svd_analysis": N_("Take G apart to find what is fixed, free or fragile."),
    "regularisation": N_("Add what you believe, choose how much, and pay for it."),
    "iterative_methods": N_("From two lines in a plane to a million unknowns."),
}
EXAMPLE = keep.Lesson({"home": forward_and_back.CASE}, {"home": forward_and_back})


def body(controls: Controls, screen: Screen) -> None:
    left, right = st.columns(2, vertical_alignment="center")
    left.image(picture(), width="stretch", alt=_("A model leads forward to data, and the inverse problem leads back"))
    right.markdown(
        _(
            "A **model** describes the ground by a few numbers, its **parameters** m. Physics, here a matrix G, "
            "predicts the **data** d that we would measure. That is the **forward problem**, and it has one answer.\n\n"
            "The **inverse problem** goes back from noisy data to the model. It may have no exact answer, or endless "
            "answers, or one that the noise ruins."
        )
    )

    st.subheader(_(forward_and_back.TITLE), anchor=False)
    keep.show(EXAMPLE, "home", controls, forward_and_back.CASE, screen)

    st.subheader(_("The lessons"), anchor=False)
    st.caption(_("Each lesson has an experiment above its picture. Set it up, and *Next* leads through the views."))
    for names in (list(LESSONS)[:3], list(LESSONS)[3:]):
        for column, name in zip(st.columns(3, border=True), names, strict=True):
            number, title = list(page.PAGES).index(name), _(page.PAGES[name])
            column.page_link(page.path(name), label=f"**{number}\\. {title}** →", query_params=language.in_link())
            column.caption(_(LESSONS[name]))


page.show("home", N_("Learn linear inverse theory by moving sliders, then try it on your own data."), body)
