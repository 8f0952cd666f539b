"""The picks of a survey with their errors, and what is wrong with some of them."""

from dataclasses import dataclass, replace

import numpy as np

from .. import _checks as check
from .._errors import Caution, InversionError, Note
from .._problem import Problem
from .._readers.surveys.survey import Survey
from .._types import Array, Indices, Mask
from .._weighting import standard_deviations

FAULTS = {
    "zero_offset": "Left out line {lines}: the source and the receiver are in one place.",
    "not_positive": "Left out line {lines}: the time is zero or negative.",
    "duplicate_picks": "The same source and receiver are picked more than once, on line {lines}. All were kept.",
    "reciprocal_times": "A time should not change when source and receiver change places, but it does so by more than "
    "three times the error on line {lines}. All were kept.",
    "outliers": "The robust misfit gave little weight to line {lines}, which the section does not explain.",
}


@dataclass(frozen=True, eq=False)
class Picks:
    """Traveltimes as the inversion needs them. A problem has no file, so its `lines` count its rays from 1."""

    sources: Array
    receivers: Array
    times: Array
    sigma: Array | None
    lines: Indices
    labels: dict[str, str]

    @property
    def distances(self) -> Array:
        return np.asarray(np.hypot(*(self.receivers - self.sources).T))

    @property
    def used(self) -> Mask:
        return (self.distances > 0) & (self.times > 0)

    @property
    def weights(self) -> Array:
        """1/σ, and 0 for a pick that is left out. Without σ, the typical time stands in, so that units cancel."""
        used = self.used
        weights = np.zeros(len(used))
        weights[used] = 1 / (np.median(self.times[used]) if self.sigma is None else self.sigma[used])
        return weights

    def caution(self, kind: str, rays: Mask) -> list[Caution]:
        """A caution that lists the first lines of these rays, and has them all in `values["every"]`."""
        lines = tuple(self.lines[rays].tolist())
        return [Caution(FAULTS[kind], kind=kind, lines=check.listing(lines, 20), every=lines)] if lines else []


def picks_of(survey: object, sigma: object, relative_error: object) -> Picks:
    picks = _as_given(survey)
    relative = check.amount(relative_error, "relative_error")
    if relative >= 1:
        raise InversionError(
            "{name} is a share of the time, so 3 % is 0.03. It must be below 1.",
            kind="not_share",
            name="relative_error",
        )
    if picks.used.sum() < len(picks.times) / 2:
        raise InversionError(
            "Most picks of the {name} have no offset, or a time that is zero or negative. First arrivals need whole "
            "traveltimes, not residuals.",
            kind="not_positive",
            name="survey",
        )
    absolute = picks.sigma
    if sigma is not None:
        is_only_relative = relative > 0 and not check.per_datum(sigma, len(picks.times), "sigma").any()
        absolute = None if is_only_relative else standard_deviations(sigma, len(picks.times))
    if relative == 0:
        return replace(picks, sigma=absolute)
    share = relative * np.abs(picks.times)
    return replace(picks, sigma=share if absolute is None else absolute + share)


def _as_given(survey: object) -> Picks:
    if isinstance(survey, Survey):
        lines, labels = survey.table.lines, survey._labels_in("m", "")
        return Picks(survey.sources.copy(), survey.receivers.copy(), survey.times.copy(), survey.sigma, lines, labels)
    if not isinstance(survey, Problem) or survey.sources is None or survey.receivers is None:
        raise InversionError(
            "{name} must be an inversion.Survey, or a Problem with sources and receivers.",
            kind="wrong_type",
            name="survey",
        )
    if survey.covariance is not None:
        raise InversionError(
            "The {name} has a covariance, but picks are taken to be independent. Give it sigma instead.",
            kind="correlated",
            name="survey",
        )
    lines = np.arange(len(survey.d)) + 1
    return Picks(survey.sources, survey.receivers, survey.d, survey.sigma, lines, dict(survey.labels))


def remarks(picks: Picks) -> list[Note]:
    """The picks that are left out, repeated, or at odds with their reciprocals."""
    used = picks.used
    notes: list[Note] = [
        *picks.caution("zero_offset", picks.distances == 0),
        *picks.caution("not_positive", ~used & (picks.distances > 0)),
    ]
    if picks.sigma is not None and np.median(picks.sigma[used]) > np.median(picks.times[used]) / 2:
        notes.append(
            Caution(
                "σ is about {sigma:.3g}, and a typical time is only {time:.3g}. Check that both are in the same unit.",
                kind="large_sigma",
                sigma=float(np.median(picks.sigma[used])),
                time=float(np.median(picks.times[used])),
            )
        )
    sensors, number = np.unique(np.r_[picks.sources, picks.receivers], axis=0, return_inverse=True)
    source, receiver = np.split(number.ravel(), 2)
    rays = np.flatnonzero(used)
    forth, back = (source * len(sensors) + receiver)[rays], (receiver * len(sensors) + source)[rays]
    pairs, first, pair, repeats = np.unique(forth, return_index=True, return_inverse=True, return_counts=True)
    notes += picks.caution("duplicate_picks", np.isin(np.arange(len(used)), rays[repeats[pair] > 1]))

    has_partner = np.isin(back, pairs)
    one, other = rays[has_partner], rays[first[np.searchsorted(pairs, back[has_partner])]]
    if not len(one):
        return notes
    gaps = picks.times[one] - picks.times[other]
    if picks.sigma is None:
        error = np.maximum(1.4826 * np.median(np.abs(gaps)), 0.01 * picks.times[one])
    else:
        error = np.hypot(picks.sigma[one], picks.sigma[other])
    is_odd = np.abs(gaps) > 3 * error
    notes += picks.caution("reciprocal_times", np.isin(np.arange(len(used)), np.r_[one[is_odd], other[is_odd]]))
    scatter = Note(
        "The {count} picks that have a reciprocal suggest an error of {sigma:.2g} in each.",
        kind="reciprocal_scatter",
        count=len(one),
        sigma=float(np.sqrt(np.mean(gaps**2) / 2)),
    )
    return [*notes, scatter] if len(one) >= 10 else notes
