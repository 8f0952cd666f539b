"""The systems that this page decomposes. An ill-conditioned one starts from a cut that suits its usual noise."""

from pages.sources import catalogue

CASES = catalogue.systems(
    r2={"truncation": 26},
    gravity={"truncation": 6},
    shaw={"truncation": 7},
    foxgood={"truncation": 2},
    borehole={"truncation": 25},
    trace={"truncation": 44},
    section={"truncation": 9},
    checkshot={"truncation": 15},
    fault={"truncation": 340},
)
