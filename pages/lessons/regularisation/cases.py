"""The problems that this page regularises. Where a case has no damping here, the slider starts from a rule."""

from pages.sources import catalogue, surveys

WEIGHTED: dict[str, object] = {"weighted": True}
"""For unequal errors, without whose weights the rules know no noise level."""
LIGHTLY: dict[str, object] = {"damping": 0.1}
"""For exact data, on which no rule has an answer."""
SPIKES: dict[str, object] = {"spiky": False}
"""For a model that may be a few spikes: it is offered the sparse prior."""

CASES = catalogue.systems(
    r2={"damping": 0.4, "truncation": 26},
    r1={"damping": 1.0, "prior": "given", "dampings": "0.01 1 100"},
    gravity={"damping": 0.2},
    shaw={"damping": 0.02},
    foxgood={"damping": 0.01},
    borehole={"damping": 20.0, "prior": "steepness", "variation": 20.0},
    trace={"damping": 0.2, **SPIKES},
    typed=SPIKES,
    own=SPIKES,
    checkshot={"view": "velocities", "prior": "steepness", "weighted": True, "damping": 1500.0},
    t1={"dampings": "10 1 0.1 0.001 1e-15"},
    fault=dict(surveys.SMOOTHED_FAULT.defaults),
    **dict.fromkeys(("f4", "f4-five"), LIGHTLY),
    unequal=WEIGHTED,
    f7=WEIGHTED,
    f8=WEIGHTED,
    collinear=WEIGHTED,
)
