"""The settings that the views of this page share: the noise, the rank tolerance and the truncation."""

import numpy as np

from inversion import SVD, InversionError
from pages.frame.cases import Data
from pages.frame.controls import Controls
from pages.lessons.shared import priors
from pages.lessons.shared.equal_errors import with_equal_errors
from pages.server import sizes
from pages.sources import presets
from pages.text.translation import _


def _choose_tolerance(controls: Controls, data: Data) -> float | None:
    """None until the visitor moves it: only with its own tolerance does `svd` say that a zero is in doubt."""
    usual = max(data.problem.G.shape) * float(np.finfo(float).eps)
    hint = _("Singular values up to this share of the largest count as zero.")
    tolerance = controls.log_slider(
        "tolerance", _("Rank tolerance"), (-15, -1), usual, steps=(1,), also=(0.2, 0.5), help=hint
    )
    return None if tolerance == usual else tolerance


def analyse(controls: Controls, data: Data) -> tuple[Data, SVD]:
    """A case's data with noise added and their errors made equal, and the SVD of their G."""
    data = with_equal_errors(controls, presets.add_noise(controls, data))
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
