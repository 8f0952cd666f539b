"""From a path between nodes to a ray, by Fermat's principle: a change is kept only where it shortens the time.

A graph has few directions, so its times stay too long however fine the grid is. Here the path leaves the nodes.
"""

import numpy as np

from .._types import Array, Indices, Mask
from .mesh import Mesh, Pieces, Points, changes, count_up, lasts_of
from .sliding import GAIN, slide

ENOUGH = 1e-4
"""A ray is finished when a round saves less than this share of its time."""
ROUNDS = 12
LONG = 80
"""A ray of fewer pieces is never far from its place, and needs no bowing."""


def bend(mesh: Mesh, path: Pieces, slowness: Array) -> Pieces:
    """The rays that these paths lead to. Shortcuts change which cells a ray crosses, and sliding where it does so."""
    path = _shortcut(mesh, path, slowness, path.firsts())
    finished = []
    for turn in range(ROUNDS):
        if not len(path.ray):
            break
        ray = np.cumsum(path.firsts()) - 1
        before = np.bincount(ray, path.times(slowness))
        path = _round(mesh, path, slowness, turn)
        ray = np.cumsum(path.firsts()) - 1
        is_gaining = (np.bincount(ray, path.times(slowness)) < (1 - ENOUGH) * before)[ray]
        finished.append(path.take(~is_gaining))
        path = path.take(is_gaining)
    path = joined([*finished, path])
    return path.take(np.argsort(path.ray, kind="stable"))


def joined(parts: list[Pieces]) -> Pieces:
    start, end, cell, ray = (np.concatenate(part) for part in zip(*parts, strict=True))
    return Pieces(start, end, cell, ray)


def _round(mesh: Mesh, path: Pieces, slowness: Array, turn: int) -> Pieces:
    longest = np.bincount(path.ray).max()
    shift = (0.382 * (turn + 1)) % 1  # each round puts the ends of its stretches somewhere new
    if longest >= LONG:
        for parts in (1, 2 + turn % 2, 5 + turn % 3):
            place, count = _places(path)
            part = np.floor(parts * place / count + (shift if parts > 3 else 0)).astype(np.intp)
            path = _bow(mesh, path, slowness, path.firsts() | changes(part))
    for span in (81, 27, 9, 3):
        if span < longest:
            place, count = _places(path)
            begins = (place % span == int(shift * span)) | (count <= span)
            path = _shortcut(mesh, path, slowness, path.firsts() | begins)
    return slide(mesh, _off_corners(mesh, _merged(path), slowness, turn), slowness)


def _places(path: Pieces) -> tuple[Indices, Indices]:
    """The place of each piece in its ray, and the number of pieces in that ray."""
    counts = np.bincount(np.cumsum(path.firsts()) - 1)
    ray, place = count_up(counts)
    return place, counts[ray]


def _shortcut(mesh: Mesh, path: Pieces, slowness: Array, begins: Mask) -> Pieces:
    """Try the straight line between the ends of each stretch."""
    stretch = np.cumsum(begins) - 1
    start, end = path.start[begins], path.end[lasts_of(begins)]
    is_crooked = np.abs(end - start) < (1 - GAIN) * np.bincount(stretch, np.abs(path.end - path.start))
    tried = np.flatnonzero(is_crooked)
    return _quicker(path, stretch, slowness, *_traced(mesh, start[tried], end[tried], tried, slowness, len(start)))


def _bow(mesh: Mesh, path: Pieces, slowness: Array, begins: Mask) -> Pieces:
    """Bow each stretch of a long ray to either side, and try the least of the parabola through the three times."""
    stretch = np.cumsum(begins) - 1
    place, count = _places(path)
    origin = path.start[begins]
    chord = path.end[lasts_of(begins)] - origin
    kept = (begins | (place % 3 == 0)) & (count >= LONG) & (np.abs(chord) > mesh.tolerance)[stretch]
    owner, start = stretch[kept], path.start[kept]
    is_last = lasts_of(changes(owner))
    along = ((start - origin[owner]) / chord[owner]).real
    sideways = 1j * chord[owner] * along * (1 - along)

    def bowed(amount: Array) -> tuple[Pieces, Array]:
        moved = mesh.nearest(start + amount[owner] * sideways)
        following = np.where(is_last, (origin + chord)[owner], np.roll(moved, -1))
        return _traced(mesh, moved, following, owner, slowness, len(origin))

    probe = np.full(len(origin), 0.1)
    left, right = bowed(-probe)[1], bowed(probe)[1]
    middle = np.bincount(stretch, path.times(slowness))
    with np.errstate(all="ignore"):
        amount = np.nan_to_num(probe * (left - right) / (2 * (left + right - 2 * middle)))
    return _quicker(path, stretch, slowness, *bowed(np.clip(amount, -3 * probe, 3 * probe)))


def _off_corners(mesh: Mesh, path: Pieces, slowness: Array, turn: int) -> Pieces:
    """Try a small move along an edge for each kink at a corner, where it cannot slide."""
    piece = path.end - path.start
    tension = slowness[path.cell] * piece / np.abs(piece)
    pull = tension - np.roll(tension, 1)
    left, right, upper, lower = mesh.around(path.start)
    is_caught = (left != right) & (upper != lower) & ~path.firsts() & (np.abs(pull) > 1e-3 * np.abs(tension))
    is_caught &= ~np.roll(is_caught, 1 if turn % 2 else -1)  # neighbours share a piece, so they take turns
    stretch = np.cumsum(~is_caught) - 1
    at = np.flatnonzero(is_caught)
    reach = 0.1 * np.minimum(np.abs(piece[at]), np.abs(piece[at - 1]))
    x = path.start[at].real + np.sign(pull[at].real) * reach
    level = x + 1j * (np.interp(x, mesh.x, mesh.top) + mesh.depths[lower[at]])
    upright = path.start[at] + 1j * np.sign(pull[at].imag) * reach
    # The edge to move along is the one on which the slowness jumps, which is where the kink belongs.
    above, below = (slowness[left[at] * mesh.rows + row[at]] for row in (upper, lower))
    beside = slowness[right[at] * mesh.rows + upper[at]]
    moved = mesh.nearest(np.where(np.abs(below - above) >= np.abs(beside - above), level, upright))
    start, end = np.column_stack([path.start[at - 1], moved]), np.column_stack([moved, path.end[at]])
    lines = _traced(mesh, start.ravel(), end.ravel(), np.repeat(stretch[at], 2), slowness, stretch[-1] + 1)
    return _quicker(path, stretch, slowness, *lines)


def _traced(
    mesh: Mesh, start: Points, end: Points, owner: Indices, slowness: Array, count: int
) -> tuple[Pieces, Array]:
    """Lines as the pieces of the stretches that own them, and the time of each of the `count` stretches.

    That time is infinite for a stretch that has no lines, or would leave the ground.
    """
    lines, leaves = mesh.cut(start, end, slowness)
    lines = lines._replace(ray=owner[lines.ray])
    sums = np.bincount(lines.ray, lines.times(slowness), count)
    times = np.asarray(np.where(sums > 0, sums, np.inf), dtype=np.float64)
    times[owner[leaves]] = np.inf
    return lines, times


def _quicker(path: Pieces, stretch: Indices, slowness: Array, lines: Pieces, times: Array) -> Pieces:
    """The path with each stretch replaced by its lines, where they are quicker."""
    is_better = times < (1 - GAIN) * np.bincount(stretch, path.times(slowness))
    owner = lines.ray
    lines = lines._replace(ray=path.ray[changes(stretch)][owner])
    chosen = np.flatnonzero(np.r_[~is_better[stretch], is_better[owner]])
    order = np.argsort(np.r_[stretch, owner][chosen], kind="stable")
    return _merged(joined([path, lines]).take(chosen[order]))


def _merged(path: Pieces) -> Pieces:
    """Pieces that follow each other in one cell become one."""
    begins = path.firsts() | changes(path.cell)
    merged = Pieces(path.start[begins], path.end[lasts_of(begins)], path.cell[begins], path.ray[begins])
    return merged.take(merged.start != merged.end)  # a path that turned back on itself leaves nothing
