"""What the names of a survey's columns say, in English, French and Portuguese."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from ..text.cells import SIGMA_WORDS, words
from .roles import ENDS, Reading, in_order

ELEVATION_WORDS = set("elevation elev altitude alt height cota cote elevacao altura hauteur".split())
DEPTH_WORDS = set("depth profondeur profundidade prof".split())
_AXES = {"x": {"x", "east", "easting"}, "y": {"y", "north", "northing"}, "z": {"z"} | DEPTH_WORDS | ELEVATION_WORDS}
_ENDS = {
    "source": set(
        "e s src sou source sources shot shots tx trn trans transmitter transmitters emitter emetteur emetteurs tir "
        "fonte fontes tiro emissor transmissor start from".split()
    ),
    "receiver": set(
        "r g rec rcv recv receiver receivers rx geo geophone geophones station stations recepteur recepteurs receptor "
        "receptores geofone capteur end to".split()
    ),
}
_TIME_WORDS = set(
    "t tt time times traveltime traveltimes temps tempo tempos pick picks arrival arrivals fb tobs obs dobs "
    "dt delay residual break ttime".split()
)
_VAGUE_WORDS = {"d", "data"}
_SECOND_BEST = set(
    "calc calcule calculado pred predicted model syn synthetic transposed origin dt delay residual".split()
)
_LABEL_WORDS = set("id no nr num number numero index code flag quality qualite trace fid".split())
_OTHER_WORDS = set(
    "amplitude amp distance dist distancia offset angle velocity vitesse velocidade weight poids peso date".split()
)


@dataclass(frozen=True)
class Claim:
    """What one name says of its column. A field is empty where the name is silent."""

    what: str = ""
    """One of x, y, z, time, sigma, relative (an error in per cent) and other (a number, a code, an amplitude)."""
    end: str = ""
    tag: str = ""
    """What tells x1 from x2, when nothing says which is the source."""
    doubt: tuple[bool, ...] = ()
    """Orders the columns that claim one role: observed before computed, "t" before "d", and "t" before "t0"."""


def _meaning(parts: list[str], meanings: Mapping[str, set[str]]) -> str:
    """The meaning of the longest known word, so that in "source_x_r" the source wins."""
    known = [(len(part), meaning) for part in parts for meaning, spellings in meanings.items() if part in spellings]
    return max(known, default=(0, ""))[1]


def _cut(word: str) -> list[str]:
    """sx, xs, srcx and recdepth as two words."""
    ends = _ENDS["source"] | _ENDS["receiver"] | {"t", "a", "b"}
    for at in range(1, min(len(word), 14)):
        for end, axis in ((word[:at], word[at:]), (word[at:], word[:at])):
            if end in ends and _meaning([axis], _AXES):
                return ["tx" if end == "t" else end, axis]
    return [word]


def split_name(name: str) -> list[str]:
    """The words of a name such as SourceDepth or sx. One that has a word for its axis needs no cutting."""
    parts = words(re.sub("(?<=[a-z])(?=[A-Z])", " ", name))
    if _meaning(parts, _AXES) or set(parts) & (_TIME_WORDS | SIGMA_WORDS):
        return parts
    return [piece for part in parts for piece in _cut(part)]


def claim(name: str) -> Claim:
    if re.fullmatch("column [0-9]+", name):
        return Claim()
    parts = split_name(name)
    found = set(parts)
    axis = _meaning(parts, _AXES)
    doubt = (bool(found & _SECOND_BEST), not found & (_TIME_WORDS | SIGMA_WORDS), any(map(str.isdigit, found)))
    if found & _LABEL_WORDS or (found & SIGMA_WORDS and axis):
        return Claim("other")
    if found & SIGMA_WORDS or parts == ["et"]:  # which is what bh_tomo calls it
        return Claim("relative" if re.search("(?i)rel|pct|%|p..?r.?cent", name) else "sigma", doubt=doubt)
    if axis:
        tag = " ".join(part for part in parts if not _meaning([part], _AXES))
        return Claim(
            axis, _meaning(parts, _ENDS), tag, (name.lower() in ("tx", "rx"),)
        )  # which may be a sensor's number
    if found & _OTHER_WORDS:
        return Claim("other")
    if found & (_TIME_WORDS | _VAGUE_WORDS):
        return Claim("time", doubt=doubt)
    return Claim(end=_meaning([part for part in parts if len(part) > 1 or len(parts) == 1], _ENDS))


def contenders(claims: Mapping[str, Claim]) -> dict[str, list[str]]:
    """For each role that is named, the columns that claim it, the least doubtful first."""
    found: dict[str, list[str]] = defaultdict(list)
    for name in sorted(claims, key=lambda name: claims[name].doubt):
        if claims[name].what in ("time", "sigma"):
            found[claims[name].what].append(name)
        elif claims[name].what in _AXES and claims[name].end:
            found[f"{claims[name].end}_{claims[name].what}"].append(name)
    # x1 and x2, or x and xr: what is not said of the ends follows from their order.
    tags = list(dict.fromkeys(one.tag for one in claims.values() if one.what in _AXES and not one.end))
    if all(len(tag) == 1 for tag in tags):
        tags.sort()
    for axis in _AXES:
        free = [f"{end}_{axis}" for end in ENDS if f"{end}_{axis}" not in found]
        endless = [name for name in claims if claims[name].what == axis and not claims[name].end]
        if len(endless) == len(free):
            for role, name in zip(free, sorted(endless, key=lambda name: tags.index(claims[name].tag)), strict=True):
                found[role].append(name)
    if not any(one.what == "z" for one in claims.values()):  # with only x and y, y is the vertical
        return {role.replace("_y", "_z"): columns for role, columns in found.items()}
    return dict(found)


def readings(claims: Mapping[str, Claim]) -> list[Reading]:
    """What the header says, which may be less than a whole reading. Equal claims to a role give several."""
    best = {
        role: [name for name in columns if claims[name].doubt == claims[columns[0]].doubt]
        for role, columns in contenders(claims).items()
    }
    count = max(map(len, best.values()), default=1)
    return [
        in_order({role: columns[min(at, len(columns) - 1)] for role, columns in best.items()}) for at in range(count)
    ]


def contradicts(claims: Mapping[str, Claim], reading: Reading) -> bool:
    """Whether any column's name says something other than its role in this reading."""
    for role, name in reading.items():
        end, _, what = role.rpartition("_")
        said = claims[name]
        is_y_for_z = (said.what, what) == ("y", "z") and "source_y" not in reading
        if said.what not in ("", what) and not is_y_for_z:
            return True
        if end and said.end not in ("", end):
            return True
    return False
