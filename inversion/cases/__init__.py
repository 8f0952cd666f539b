"""The worked cases, as `Problem`s. Those without a `noise` argument are exact: see `Problem.with_noise`."""

from ._bent import bent_rays
from ._fitting import collinear, five_data, forward_and_back, layers, line, seasons, three_equations, unequal_errors
from ._profiles import borehole, checkshot, foxgood, gaps, gravity, seismometer, shaw, two_lines, valley
from ._section import section
from ._tomography import blocks, four_by_four, survey
from ._traces import trace

__all__ = [
    "bent_rays",
    "blocks",
    "borehole",
    "checkshot",
    "collinear",
    "five_data",
    "forward_and_back",
    "four_by_four",
    "foxgood",
    "gaps",
    "gravity",
    "layers",
    "line",
    "seasons",
    "section",
    "seismometer",
    "shaw",
    "survey",
    "three_equations",
    "trace",
    "two_lines",
    "unequal_errors",
    "valley",
]
