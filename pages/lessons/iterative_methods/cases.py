"""The systems that this page iterates on."""

from pages.sources import catalogue, surveys

_OWN_START = ("fault", "survey", "own", "measured")
"""These start from the best uniform model. In the other cases that would hide much of the way, or mean nothing."""

_SYSTEMS = catalogue.systems(
    t1={"noise": 0.0},
    r2={"iterations": 200},
    section={"iterations": 30},
    # These three are past their best within ten iterations, and soon after that nothing but noise is left to see.
    gravity={"iterations": 20},
    shaw={"iterations": 20},
    foxgood={"iterations": 12, "iteration": 3},
)
_RAYS_FIRST = {name: _SYSTEMS[name] for name in ("fault", *surveys.FOUR_BY_FOUR, *surveys.BLOCKS)} | _SYSTEMS

CASES = {name: case if name in _OWN_START else case.starting(start="zero") for name, case in _RAYS_FIRST.items()}
