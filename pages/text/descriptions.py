"""What lessons/shared/problems.toml says of each case. It is read once, when first needed."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from . import markup
from .translation import _

FILE = Path(__file__).parent.parent / "lessons" / "shared" / "problems.toml"


@dataclass(frozen=True)
class Description:
    sketch: str
    story: str
    m: str
    d: str
    G: str

    def as_markdown(self, labels: Mapping[str, str]) -> str:
        """`labels` are those of the problem, and may be a visitor's own words."""
        unnamed = {"x": "x", "d": "d", "m": "m", "length": _("unit not stated")}
        names = {axis: markup.plain(labels.get(axis, name)) for axis, name in unnamed.items()}
        story, m, d, G = (markup.unbroken(_(text, **names)) for text in (self.story, self.m, self.d, self.G))
        return _("{story}\n\n- **m, the model.** {m}\n- **d, the data.** {d}\n- **G.** {G}", story=story, m=m, d=d, G=G)


@cache
def entries() -> dict[str, Description]:
    tables = tomllib.loads(FILE.read_text(encoding="utf-8"))

    def whole(name: str) -> dict[str, str]:
        own = dict(tables[name])
        if "like" in own:
            return whole(own.pop("like")) | own
        return own

    return {name: Description(**whole(name)) for name in tables}
