"""When a posterior should not be taken at its word."""

import numpy as np
from scipy import special

from .._errors import Caution, Note
from .._types import Array
from .directions import Directions

RARE = 5e-4
"""The level of each of two tests. A prior and a σ that are right fail one about once in a thousand draws."""


def _is_rare(chi2: float, count: int) -> bool:
    return count > 0 and bool(special.chdtrc(count, chi2) < RARE)


def conflict(scores: Array, values: Array, rest: float, count: int) -> tuple[Note, ...]:
    """Test `count` combinations of the data, which are standard normal if the prior and the errors are right.

    `scores` are those with these singular `values`, and `rest` is the sum of the others' squares. The ones in which
    the prior outweighs the noise are tested apart, so that many noisy data cannot hide them.
    """
    telling = values > 1
    told, chi2 = int(telling.sum()), float(np.sum(scores[telling] ** 2))
    if _is_rare(chi2, told):
        caution = Caution(
            "The prior and the data conflict: the data lie {ratio:.3g} times as far from the prior's prediction as it "
            "expects, so the error bars cannot be trusted. Check the prior's mean, or make it wider or rougher.",
            kind="prior_conflict",
            ratio=float(np.sqrt(chi2 / told)),
        )
        return (caution,)
    chi2 = rest + float(np.sum(scores[~telling] ** 2))
    if _is_rare(chi2, count - told):
        caution = Caution(
            "The prior and the data conflict: no model that the prior allows fits them within their errors. The prior "
            "is too narrow or too smooth, or σ is too small, or G is wrong, so the error bars cannot be trusted.",
            kind="prior_misfit",
        )
        return (caution,)
    return ()


def lost_digits(parts: Directions, gain: float) -> tuple[Note, ...]:
    """Whether rounding could have changed how far the data narrow the component that they see least."""
    all_kept = len(parts.values) == min(len(parts.U) - parts.free.shape[1], len(parts.V))
    least = parts.values.min(initial=np.inf) if all_kept else 0.0
    if gain * parts.blur <= 0.01 * np.hypot(1, gain * least):
        return ()
    caution = Caution(
        "The errors of the data are so small beside the prior that the posterior hangs on the rounding of G. "
        "Check sigma, or narrow the prior.",
        kind="digits_lost",
    )
    return (caution,)


def rounding(parts: Directions, gain: float, left_over: Array, std: Array) -> tuple[Note, ...]:
    """Whether the last digits of a nearly singular prior could show in the data, or in the posterior's `std`."""
    along, beside = parts.rounding_seen
    in_data = gain**2 * (along @ left_over**2 + beside)
    in_model = np.max(np.linalg.norm(parts.rounding, axis=1) / std) ** 2
    if max(in_data, in_model) < 1e-2:
        return ()
    caution = Caution(
        "The data are so precise that the posterior hangs on the rounding of the prior's covariance, which is singular "
        "in floating point. Use a rougher prior, or a shorter correlation length.",
        kind="prior_rounding",
    )
    return (caution,)
