"""The profiles whose kernel the visitor can change. At their defaults they are the worked cases."""

from inversion import cases
from pages.frame.cases import Data
from pages.frame.controls import Controls, Nowhere
from pages.frame.steps import Call
from pages.text.translation import _

from .presets import made

COUNTS = ("counts", "data", "size")


def _counts(controls: Controls, data: int, size: int, most_data: int = 200, most: int = 200) -> tuple[int, int]:
    """The numbers of data and of parameters. They keep their values while they are put away."""
    place = controls.more.container() if controls.toggle("counts", _("Numbers of data and cells")) else Nowhere()
    return (
        controls.slider("data", _("Data N"), 4, most_data, data, where=place),
        controls.slider("size", _("Cells M"), 4, most, size, where=place),
    )


def seismometer(controls: Controls) -> Data:
    hint = _("The response is greatest after this time, and then dies away. A slower instrument blurs more.")
    decay = controls.slider("decay", _("Decay time (s)"), 1.0, 30.0, 10.0, 0.5, help=hint)
    data, size = _counts(controls, 210, 210, most_data=420, most=420)
    return made(controls, Call(cases.seismometer, size, decay=decay, data=data), cached=True)


def gaps(controls: Controls) -> Data:
    data, size = _counts(controls, 11, 101, most_data=101, most=201)
    return made(controls, Call(cases.gaps, size, data=data), cached=True)


def gravity(controls: Controls) -> Data:
    hint = _("The line of mass, and the profile above it, are 1 long. A deeper source blurs more.")
    depth = controls.slider("depth", _("Depth h of the source"), 0.02, 1.0, 0.25, 0.01, where=controls.top, help=hint)
    data, size = _counts(controls, 64, 64)
    return made(controls, Call(cases.gravity, size, depth=depth, data=data), cached=True)


def shaw(controls: Controls) -> Data:
    label, hint = _("Width of the slit (wavelengths)"), _("A narrower slit blurs more.")
    width = controls.slider("width", label, 0.2, 8.0, 1.0, 0.1, where=controls.top, help=hint)
    data, size = _counts(controls, 64, 64)
    return made(controls, Call(cases.shaw, size, width=width, data=data), cached=True)


def foxgood(controls: Controls) -> Data:
    data, size = _counts(controls, 64, 64)
    return made(controls, Call(cases.foxgood, size, data=data), cached=True)


def checkshot(controls: Controls) -> Data:
    data, size = _counts(controls, 50, 50)
    return made(controls, Call(cases.checkshot, size, data=data), cached=True)
