"""The settings that the views of this page share: the noise, the rank tolerance and the truncation."""

import numpy as np
import streamlit as st

from inversion import SVD, InversionError
from pages.frame.cases import Data
from pages.frame.controls import Controls
from pages.frame.steps import Call
from pages.lessons.shared import priors
from pages.server import sizes
from pages.server.cache import fingerprint
from pages.sources import presets
from pages.text.translation import _


def _with_equal_errors(controls: Controls, data: Data) -> Data:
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


def _choose_tolerance(controls: Controls, data: Data) -> float | None:
    """None until the visitor moves it: only with its own tolerance does `svd` say that a zero is in doubt."""
    usual = max(data.problem.G.shape) * float(np.finfo(float).eps)
    hint = _("Singular values below this share of the largest count as zero.")
    tolerance = controls.log_slider(
        "tolerance", _("Rank tolerance"), (-15, -1), usual, steps=(1,), also=(0.2, 0.5), help=hint
    )
    return None if tolerance == usual else tolerance


def analyse(controls: Controls, data: Data) -> tuple[Data, SVD]:
    """A case's data with noise added and their errors made equal, and the SVD of their G."""
    data = _with_equal_errors(controls, presets.add_noise(controls, data))
    parts = priors.decomposed(controls, data, _choose_tolerance(controls, data))
    if not parts.rank:
        raise InversionError(
            "G has rank 0: every singular value counts as zero. Change G, or lower the tolerance.", kind="rank_zero"
        )
    return data, parts


def choose_truncation(controls: Controls, parts: SVD) -> int:
    return controls.slider("truncation", _("Truncation (values kept)"), 0, parts.rank, parts.rank, where=controls.top)


def require_squares(controls: Controls, data: Data) -> None:
    """Refuse a problem too large for matrices of N × N and M × M, such as the null spaces and the resolution."""
    sizes.require_dense(controls.turn, data.problem, side=max(data.problem.G.shape))
