"""Which column of a survey is which: from the names where the geometry bears them out, else from the geometry."""

import re
from collections.abc import Mapping

import numpy as np

from .._checks import listing
from .._errors import Caution, InversionError
from .cells import words
from .table import Table

ROLES = ("source_x", "source_y", "source_z", "receiver_x", "receiver_y", "receiver_z", "time", "sigma")
SIGMA_WORDS = set(
    "sigma σ sig std stdev sd err error errors erreur erro uncertainty incertitude incerteza desvio ecart".split()
)
ELEVATION_WORDS = set("elevation elev altitude alt height cota cote elevacao altura hauteur".split())
_TIME_WORDS = set("t tt time times traveltime traveltimes temps tempo tempos pick picks tobs obs dobs".split())
_VAGUE_WORDS = {"d", "data"}
_ENDS = {
    "source": set("1 e s src source sources shot tx transmitter emetteur fonte tiro emissor transmissor sou".split()),
    "receiver": set("2 r g rec rcv recv receiver receivers rx geophone recepteur receptor geofone capteur".split()),
}
_AXES = {
    "x": {"x", "east", "easting"},
    "y": {"y", "north", "northing"},
    "z": {"z", "depth", "profondeur", "profundidade", "prof"} | ELEVATION_WORDS,
}
_PLANE = ("source_x", "source_z", "receiver_x", "receiver_z")
_ORDERS = (
    (*_PLANE, "time", "sigma"),
    ROLES,
    ("source_x", "receiver_x", "source_z", "receiver_z", "time", "sigma"),
    ("time", *_PLANE, "sigma"),
)
Roles = dict[str, str]


def _words(name: str) -> set[str]:
    parts = words(name)
    if len(parts) == 1:  # sx, xs, srcx, recz
        for end, axis in ((parts[0][:-1], parts[0][-1]), (parts[0][1:], parts[0][0])):
            if axis in _AXES and end in _ENDS["source"] | _ENDS["receiver"]:
                return {end, axis}
    return set(parts)


def _among(name: str, meanings: dict[str, set[str]]) -> str | None:
    return next((meaning for meaning, known in meanings.items() if _words(name) & known), None)


def _role(name: str) -> str | None:
    if _words(name) & SIGMA_WORDS:
        return "sigma"
    end, axis = _among(name, _ENDS), _among(name, _AXES)
    if end and axis:
        return f"{end}_{axis}"
    return "time" if _words(name) & (_TIME_WORDS | _VAGUE_WORDS) else None


def _doubt(name: str) -> tuple[bool, ...]:
    """Orders the columns that claim one role: observed before computed, "t" before "d", and "t" before "t0"."""
    found = _words(name)
    computed = bool(found & {"calc", "calcule", "calculado", "pred", "predicted", "model", "syn"})
    return computed, not found & (_TIME_WORDS | SIGMA_WORDS), any(map(str.isdigit, found))


def _flatten(roles: Roles) -> Roles:
    """With only x and y, y is the vertical."""
    if "source_z" in roles or "receiver_z" in roles:
        return roles
    return {role.replace("_y", "_z"): name for role, name in roles.items()}


def _complete(roles: Roles) -> bool:
    return {*_PLANE, "time"} <= set(roles) and ("source_y" in roles) == ("receiver_y" in roles)


def scatter(table: Table, roles: Roles) -> float:
    """How unlike traveltimes the times are: the spread of log(time / distance), infinite when many are not positive."""
    frame = table.frame.iloc[:: len(table.frame) // 5000 + 1]
    with np.errstate(all="ignore"):
        gaps = [frame[roles[f"source_{a}"]] - frame[roles[f"receiver_{a}"]] for a in "xyz" if f"source_{a}" in roles]
        known = frame[list(set(roles.values()))].notna().to_numpy().all(axis=1)
        logs = np.log(frame[roles["time"]].to_numpy() / np.linalg.norm(gaps, axis=0))[known]
    usable = logs[np.isfinite(logs)]
    return float(np.ptp(np.percentile(usable, [5, 95]))) if len(usable) > 0.7 * len(logs) else np.inf


def given(table: Table, columns: Mapping[str, str | int]) -> Roles:
    """Check the caller's own assignment; a column is a name, or a position counting from 0."""
    roles, names = {}, list(table.frame.columns)
    for role, column in columns.items():
        if role not in ROLES:
            raise InversionError(f"{role!r} is not a role. Use {listing(ROLES)}.")
        roles[role] = names[column] if isinstance(column, int) and 0 <= column < len(names) else str(column)
    if not _complete(roles):
        raise InversionError(
            "columns must assign source_x, source_z, receiver_x, receiver_z and time, and both y or neither."
        )
    for name in roles.values():
        if len(shared := [role.replace("_", " ") for role in roles if roles[role] == name]) > 1:
            raise InversionError(f"{name!r} is both {' and '.join(shared)}. Give each role a column of its own.")
    table.complete(list(roles.values()))
    return roles


def guess(table: Table, notes: list[str]) -> Roles:
    names = [name for name in table.numeric if table.frame[name].notna().any()]
    if len(names) < 5:
        raise InversionError(
            "A survey needs five numeric columns (source x and z, receiver x and z, time), "
            f"but there are {len(names)}: {listing(names)}."
        )
    for name in [name for name in names if _role(name) == "sigma" and re.search("(?i)rel|pct|%|p..?r.?cent", name)]:
        notes.append(f"{name!r} seems to be a relative error, and was left out. Give sigma in the unit of the times.")
        names.remove(name)
    claims = [(role, name) for name in sorted(names, key=_doubt) if (role := _role(name))]
    named = _flatten(dict(reversed(claims)))
    if len(times := [name for role, name in claims if role == "time"]) > 1:
        notes.append(
            Caution(f"Several columns could be the time ({listing(map(repr, times))}); the first of these was taken.")
        )
    # A leading column that only counts the rows is no coordinate.
    counted = len(names) > 5 and len(table.frame) > 2 and (np.diff(table.frame[names[0]]) == 1).all()
    layouts = [
        dict(zip(order, columns, strict=False))
        for columns in ([names[1:], names] if counted else [names])
        for order in _ORDERS
        if len(order) - 1 <= len(columns) <= len(order)
    ]
    scores = [scatter(table, layout) for layout in layouts]
    least = min(scores, default=np.inf)
    # The usual order wins unless another fits clearly better.
    best = next((layout for layout, score in zip(layouts, scores, strict=True) if score <= 1.5 * least + 0.01), None)

    if _complete(named):
        own = scatter(table, named)
        if best is None or not (own > 0.3 and least < own / 2.5):
            return named
    if best is None or least > 1.5:
        raise InversionError(
            f"Neither the names nor the geometry tell which column is which ({listing(names)}). "
            "Assign them with the argument columns."
        )
    if _among(best["source_x"], _AXES) == _among(best["receiver_x"], _AXES) == "z":
        # Distances cannot tell x from z, but these names can.
        best = {
            role.replace("_x", "_z") if "_x" in role else role.replace("_z", "_x"): name for role, name in best.items()
        }
    if "sigma" in best and not 0 < table.frame[best["sigma"]].median() < 0.5 * table.frame[best["time"]].median():
        notes.append(f"{best.pop('sigma')!r} does not look like a standard deviation of the times, and was left out.")
    reading = ", ".join(f"{name!r} as {role.replace('_', ' ')}" for role, name in best.items())
    if any(best.get(role) != name for role, name in named.items()):
        notes.append(
            Caution(
                f"The header is wrong: the geometry contradicts it. Times grow with distance when reading {reading}."
            )
        )
    else:
        notes.append(f"The names do not say which column is which. Times grow with distance when reading {reading}.")
    return best
