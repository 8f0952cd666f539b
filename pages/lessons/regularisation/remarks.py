"""Why a noise level is missing, in terms of this page's controls and not of Python's arguments."""

from inversion import Note, Problem
from pages.lessons.shared.exact_data import is_noise_free
from pages.text.findings import Finding


def needs_noise(note: str) -> bool:
    return isinstance(note, Note) and note.kind in ("no_noise", "no_freedom")


def missing_noise(problem: Problem) -> Finding:
    """For a family that has no noise level."""
    if is_noise_free(problem):
        return Finding("These data have no noise: raise the Noise slider.")
    if problem.sigma is None:
        return Finding("The σ of these data is not given.")
    return Finding("These data have unequal σ: switch on *Weight the data by 1/σ*, under *Reference and weights*.")
