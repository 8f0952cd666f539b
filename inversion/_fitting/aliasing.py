"""Whether the sampling lets a fit see each period, and if not, why."""

from collections.abc import Iterator

import numpy as np

from .._errors import Caution, InversionError
from .._types import Array

HIDDEN, FAINT = 1e-6, 0.1
"""The share of a wave that the other terms cannot mimic, below which it is refused, and doubted."""


def _even_spacing(x: Array) -> float:
    """The spacing of the lattice on or near which the x lie, gaps or not; 0 if there is none."""
    distinct = np.unique(x)
    gaps = np.diff(distinct)
    if not len(gaps):
        return 0.0
    spacing = gaps.sum() / np.round(gaps / np.median(gaps)).sum()
    coherence = abs(np.mean(np.exp(2j * np.pi * (distinct - distinct[0]) / spacing)))
    return float(spacing) if coherence > 0.9 else 0.0


def _own_share(wave: Array, others: Array) -> float:
    """How much of a unit wave, at its worst phase, lies outside the orthonormal columns `others`."""
    left = wave - others @ (others.T @ wave)
    return float(np.linalg.svd(left, compute_uv=False)[-1] / np.sqrt(len(wave) / 2))


def _hidden(period: float, earlier: Array, spacing: float) -> InversionError:
    if period in earlier:
        template, kind = "{period:.6g} is listed twice among the {name}. Take one out.", "period_twice"
    elif min([period, *earlier]) <= 2.001 * spacing:
        kind = "aliased"
        template = (
            "The period {period:.6g} is lost to aliasing: sampled every {spacing:.4g}, it cannot be told from the "
            "other terms. Use {name} of more than twice that spacing."
        )
    else:
        kind = "period_hidden"
        template = (
            "At these x the period {period:.6g} cannot be told from the other terms. Take it out of the {name}, or "
            "drop another term."
        )
    return InversionError(template, kind=kind, name="periods", period=period, spacing=spacing)


def _doubt(period: float, share: float, spacing: float, span: float) -> Iterator[Caution]:
    if period <= 2.001 * spacing:
        beat = abs(1 / period - round(spacing / period) / spacing)
        if share < FAINT or beat * span < 0.5:
            template = (
                "The period {period:.6g} is aliased: sampled every {spacing:.4g}, it can hardly be told from the "
                "other terms."
            )
        else:
            template = (
                "The period {period:.6g} is aliased: sampled every {spacing:.4g}, it looks like one of {alias:.4g}."
            )
        yield Caution(template, kind="aliased", period=period, spacing=spacing, alias=1 / beat if beat else np.inf)
    elif period > span:
        yield Caution(
            "The period {period:.6g} is longer than the record, {span:.4g}, so the data do not show that it repeats.",
            kind="period_long",
            period=period,
            span=span,
        )
    elif share < FAINT:
        yield Caution(
            "At these x the period {period:.6g} can hardly be told from the other terms, so their errors are large "
            "and linked.",
            kind="period_faint",
            period=period,
        )


def examine(x: Array, G: Array, degree: int, periods: Array) -> Iterator[Caution]:
    """Judge each period against the trend, the steps and the periods before it. G is the `basis` of all these."""
    if not len(periods):
        return
    spacing, span = _even_spacing(x), float(np.ptp(x))
    trend = np.polynomial.legendre.legvander(2 * (x - x.min()) / (span or 1) - 1, degree)
    waves, steps = np.split(G[:, degree + 1 :], [2 * len(periods)], axis=1)
    orthonormal = np.linalg.qr(np.column_stack([trend, steps, waves]))[0]
    for number, period in enumerate(periods):
        before = degree + 1 + steps.shape[1] + 2 * number
        share = _own_share(waves[:, 2 * number : 2 * number + 2], orthonormal[:, :before])
        if share < HIDDEN:
            raise _hidden(period, periods[:number], spacing)
        yield from _doubt(period, share, spacing, span)
