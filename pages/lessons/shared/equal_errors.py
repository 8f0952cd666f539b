"""A system rescaled so that its errors are independent and of one size."""

import streamlit as st

from pages.frame.cases import Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.server import sizes
from pages.server.cache import fingerprint
from pages.text.translation import _


def with_equal_errors(controls: Controls, data: Data) -> Data:
    problem = data.problem
    if problem.covariance is not None:
        sizes.require_dense(controls.turn, problem, side=len(problem.d))
        st.caption(_("The errors have a covariance LLᵀ, so G and d were multiplied by L⁻¹ first."))
        errors = problem.covariance
    elif problem.sigma is not None and not problem.noise:
        st.caption(_("The errors are unequal, so each row of G and d was divided by its σ first."))
        errors = problem.sigma
    else:
        return data
    whitened = controls.steps.run("problem", Call(problem.whitened))
    return Data(whitened, (data.key, fingerprint(errors.tobytes())))
