"""What problems.toml says of a case. It is read once, when first needed."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from inversion import Problem
from pages.charts.kernels import has_rays
from pages.text import markup
from pages.text.translation import _

from .fits import is_curve


@dataclass(frozen=True)
class Description:
    sketch: str
    story: str
    m: str
    d: str
    G: str


@cache
def entries() -> dict[str, Description]:
    tables = tomllib.loads(Path(__file__).with_name("problems.toml").read_text(encoding="utf-8"))

    def whole(name: str) -> dict[str, str]:
        own = dict(tables[name])
        if "like" in own:
            return whole(own.pop("like")) | own
        return own

    return {name: Description(**whole(name)) for name in tables}


def of(case: str, problem: Problem) -> Description:
    """That of the case with this link value, or else one that claims only what the problem itself shows."""
    if case in entries():
        return entries()[case]
    if has_rays(problem):
        return entries()["any-survey"]
    if is_curve(problem):
        return entries()["any-line" if problem.G.shape[1] == 2 else "any-proportion"]
    return entries()["any-system"]


def as_markdown(description: Description, problem: Problem) -> str:
    names = {"x": "x", "d": "d", "m": "m", "length": _("unit not stated")}
    if has_rays(problem):
        names |= {"d": _("Traveltime"), "m": _("Slowness")}
    names = {axis: markup.plain(problem.labels.get(axis, name)) for axis, name in names.items()}
    story, m, d, G = (_(text, **names) for text in (description.story, description.m, description.d, description.G))
    return _("{story}\n\n- **m, the model.** {m}\n- **d, the data.** {d}\n- **G.** {G}", story=story, m=m, d=d, G=G)
