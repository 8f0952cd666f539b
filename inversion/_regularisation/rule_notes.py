"""What the rules for the damping say: finished notes, and templates for those that hold a number."""

from .._errors import Note

DAMPING_FOUND = {
    "discrepancy": "χ² equals N = {count} at ε = {value:.6g}.",
    "lcurve": "The L-curve bends most at ε = {value:.6g}.",
    "gcv": "GCV is least at ε = {value:.6g}.",
    "whiteness": "The distance from white noise is least at ε = {value:.6g}.",
    "error": "The error is least at ε = {value:.6g}.",
}
TRUNCATION_FOUND = {
    "discrepancy": "χ² first falls to N with {value} singular values.",
    "lcurve": "The L-curve is nearest its corner with {value} singular values.",
    "gcv": "GCV is least with {value} singular values.",
    "whiteness": "The distance from white noise is least with {value} singular values.",
    "error": "The error is least with {value} singular values.",
}
LEAST_UNREGULARISED = {
    "gcv": "GCV has its minimum at the end of the range, toward no regularisation, so it picks no value.",
    "whiteness": "The distance from white noise has its minimum at the end of the range, toward no regularisation, "
    "so it picks no value.",
    "error": "The error has its minimum at the end of the range, toward no regularisation, so it picks no value.",
}
LEAST_WITHOUT_DATA = {
    "gcv": "GCV has its minimum at the end of the range, toward a model that ignores the data, so it picks no value.",
    "whiteness": "The distance from white noise has its minimum at the end of the range, toward a model that ignores "
    "the data, so it picks no value.",
    "error": "The error has its minimum at the end of the range, toward a model that ignores the data, "
    "so it picks no value.",
}
NOISE_TOO_LOW = (
    "The noise level is below the best fit: χ² never falls under {least:.4g}, and the target is {count}. "
    "The stated errors may be too small, or the model too simple; a narrow miss can be chance."
)
NOISE_TOO_HIGH = (
    "The noise level is so high that the prior alone fits: χ² is at most {most:.4g}, under the target {count}."
)

NOTHING_PENALISED = Note(
    "Damping changes nothing here: the data see no part of the model that is penalised.", kind="nothing_penalised"
)
PRIOR_FITS_BEST = Note(
    "Damping changes nothing here: a model with no penalty already fits as well as any.", kind="prior_fits_best"
)
NO_NOISE = Note("The discrepancy principle needs a noise level above zero. Give sigma.", kind="no_noise")
ALL_VALUES_NEEDED = Note(
    "χ² reaches N only at the end of the range, with every singular value kept.", kind="end_of_range"
)
NO_CORNER = Note("The L-curve has no corner: nowhere does it turn from steep to flat.", kind="no_corner")
CORNER_AT_END = Note("The corner of the L-curve lies at the end of the range of truncations.", kind="end_of_range")
TOO_FEW_FOR_WHITENESS = Note("Whiteness needs at least 8 data, in a meaningful order.", kind="too_few_data")
NEVER_WHITE = Note(
    "The residual is never white: at best it still fails the Kolmogorov–Smirnov test at 0.1 %.", kind="never_white"
)
