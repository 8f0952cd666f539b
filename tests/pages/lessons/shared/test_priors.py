"""A prior's family against the stacked least-squares problem, on the page and in the script."""

import numpy as np
import pytest

import inversion
from pages.frame import script
from pages.frame.address import Page
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.lessons.shared import large, measures, priors
from pages.lessons.shared.priors import Prior
from pages.server.turns import Turn
from pages.sources import presets


@pytest.mark.parametrize("build", [priors.dense_family, large.swept_family])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("noise", [0.1, 0.3])  # the second finds the factorisation of the first in the cache
def test_the_family_and_its_script(build, weighted, noise):
    with Turn() as turn:
        controls = Controls(Page("test"), None, None, turn)
        controls.shown |= {"noise": str(noise), "seed": "3"}
        data = presets.noisy(controls, presets.fixed(inversion.cases.four_by_four, "T1")(controls), noise, 3)
        family = build(controls, data, Prior(reference=0.5, weighted=weighted))
    fit = controls.steps.run("fit", Call(family.solve, 2.0))

    G, scale = data.problem.G @ np.eye(16), noise if weighted else 1
    stacked = np.vstack([G / scale, 2 * np.eye(16)]), np.r_[data.problem.d / scale, np.ones(16)]
    np.testing.assert_allclose(fit.model, np.linalg.lstsq(*stacked)[0], rtol=1e-6)

    names = {}
    exec(script.write(controls.steps.taken, data.problem, measures.misfit).partition("if hasattr(sys")[0], names)
    np.testing.assert_allclose(names["fit"].model, fit.model, rtol=1e-10)
