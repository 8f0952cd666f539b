"""What the SVD says about a problem, in words and in numbers."""

from dataclasses import dataclass

from .._errors import Note
from .._types import Array


@dataclass(frozen=True)
class Verdict:
    """Four sentences about a problem, each a `Note`. `SVD.verdict` makes it.

    Attributes
    ----------
    regime
        How the rank r compares with N and M.
    uniqueness, stability, fit
        Whether the answer is unique, how much it magnifies noise, and whether it fits exactly.

    Examples
    --------
    >>> from inversion import svd
    >>> svd([[1, 1]]).verdict([2]).regime
    'Underdetermined: r = N = 1 < M = 2.'
    """

    regime: str
    uniqueness: str
    stability: str
    fit: str


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """The magnification (‖δm‖/‖m‖) / (‖δd‖/‖d‖). `SVD.sensitivity` makes it.

    Attributes
    ----------
    bound
        s₁/sₚ, which no data and no change exceed.
    worst
        For these data and a change along uₚ.
    random
        For these data and random changes.

    Examples
    --------
    >>> from inversion import svd
    >>> svd([[10, 0], [0, 1]]).sensitivity([1, 0]).worst
    10.0
    """

    bound: float
    worst: float
    random: Array


def regime(N: int, M: int, r: int) -> Note:
    if r == N == M:
        return Note("Even-determined: r = N = M = {r}.", kind="even_determined", r=r)
    if r == N:
        return Note("Underdetermined: r = N = {r} < M = {M}.", kind="underdetermined", r=r, M=M)
    if r == M:
        return Note("Overdetermined: r = M = {r} < N = {N}.", kind="overdetermined", r=r, N=N)
    return Note("Mixed-determined: r = {r} is below both N = {N} and M = {M}.", kind="mixed_determined", r=r, N=N, M=M)


def uniqueness(M: int, r: int) -> Note:
    if r == M:
        return Note("Unique: the data see every combination of parameters.", kind="unique")
    if r == M - 1:
        template = "Not unique: {count} of {M} combinations of parameters is invisible."
    else:
        template = "Not unique: {count} of {M} combinations of parameters are invisible."
    return Note(template, kind="not_unique", count=M - r, M=M)


_GROWTH = {
    "stable": "Stable: a relative change of the fitted data grows at most {ratio:.4g} times in the estimate.",
    "sensitive": "Sensitive: a relative change of the fitted data can grow {ratio:.4g} times in the estimate.",
    "unstable": "Unstable: a relative change of the fitted data can grow {ratio:.4g} times in the estimate.",
}
_NO_GROWTH = "Stable: a relative change of the fitted data does not grow in the estimate."
_ZEROS_LEFT_OUT = "{verdict} The condition number is infinite only because of the zero values, which are left out."


def stability(values: Array, r: int) -> Note:
    if not r:
        return Note("Nothing to magnify: the data see no combination at all.", kind="nothing_seen")
    ratio = float(values[0] / values[r - 1])
    if ratio < 30:
        kind = "stable"
    elif ratio < 1000:
        kind = "sensitive"
    else:
        kind = "unstable"
    template = _NO_GROWTH if round(ratio, 3) == 1 else _GROWTH[kind]
    verdict = Note(template, kind=kind, ratio=ratio)
    if r < len(values):
        return Note(_ZEROS_LEFT_OUT, kind=kind, verdict=verdict, ratio=ratio)
    return verdict


def fit(N: int, r: int, missed: float) -> Note:
    """`missed` is the share of the length of d that no model fits."""
    if r == N:
        return Note("Exact fit, for any data.", kind="exact_fit")
    if missed < 1e-12:
        return Note("Exact fit, for these data only: they have no part in U₀.", kind="exact_fit")
    return Note(
        "No exact fit: {percent:.3g} % of the length of d lies in U₀.", kind="no_exact_fit", percent=100 * missed
    )
