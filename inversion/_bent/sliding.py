"""Snell's law on every edge that a ray crosses, for a fixed sequence of cells."""

import numpy as np
from scipy.linalg import solveh_banded

from .._types import Array
from .mesh import Mesh, Pieces, Points

GAIN = 1e-10
"""The least share of its time that a change must save. Anything less could be rounding."""


def _rails(mesh: Mesh, path: Pieces) -> tuple[Points, Array, Array]:
    """For the start of each piece: the direction of the edge that it is on, and how far it may go back and forth.

    The direction is 0 at a sensor, and where the ray passes through a corner.
    """
    column, row = np.divmod(path.cell, mesh.rows)
    across, down = column - np.roll(column, 1), row - np.roll(row, 1)
    is_free = (np.abs(across) + np.abs(down) == 1) & ~path.firsts()
    column, row = column + (is_free & (across < 0)), row + (is_free & (down < 0))
    one = mesh.corner(column, row)
    is_upright = is_free & (across != 0)
    edge = mesh.corner(column + ~is_upright, row + is_upright) - one
    length = np.abs(edge)
    direction = edge / length
    place = np.clip(((path.start - one) * direction.conj()).real, 0, length)
    return direction * is_free, -place, length - place


def slide(mesh: Mesh, path: Pieces, slowness: Array, steps: int = 3) -> Pieces:
    """Move the crossings along their edges toward Snell's law, by Newton's method on all rays at once."""
    if len(path.ray) < 2:
        return path
    rail, low, high = _rails(mesh, path)
    ray = np.cumsum(path.firsts()) - 1
    slow, first = slowness[path.cell], path.end - path.start
    moved = np.zeros(len(ray))

    def pieces(moves: Array) -> Points:
        shift = moves * rail
        return first + np.roll(shift, -1) - shift

    times = np.bincount(ray, slow * np.abs(first))
    for _ in range(steps):
        step = _newton(pieces(moved), slow, rail, moved - low, high - moved)
        is_open = np.ones(len(times), dtype=bool)
        for share in (1, 0.4, 0.1):
            trial = np.clip(moved + share * step, low, high)
            new = np.bincount(ray, slow * np.abs(pieces(trial)))
            is_better = is_open & (new < (1 - GAIN) * times)
            moved, times = np.where(is_better[ray], trial, moved), np.where(is_better, new, times)
            is_open &= ~is_better
        if is_open.all():
            break
    shift = moved * rail
    return mesh.pieces(path.start + shift, path.end + np.roll(shift, -1), path.ray, slowness)


def _newton(piece: Points, slow: Array, rail: Points, behind: Array, ahead: Array) -> Array:
    """The move of each crossing. Each is tied to its two neighbours only, so the system is tridiagonal."""
    room = behind + ahead
    length = np.maximum(np.abs(piece), 1e-6 * room)
    heading = piece.conj() / length
    leaving, arriving = rail * heading, np.roll(rail, -1) * heading  # the cosine and the sine between edge and piece
    slope = np.roll(slow * arriving.real, 1) - slow * leaving.real
    level = 1e-9 * slow
    is_held = ((behind < 1e-5 * room) & (slope > -level)) | ((ahead < 1e-5 * room) & (slope < level))
    stiffness = slow / length
    diagonal = stiffness * (leaving.imag**2 + 1e-3) + np.roll(stiffness * (arriving.imag**2 + 1e-3), 1)
    coupling = -stiffness * leaving.imag * arriving.imag
    coupling[is_held | np.roll(is_held, -1)] = 0
    slope[is_held] = 0
    return np.asarray(solveh_banded(np.stack([diagonal, coupling]), -slope, lower=True, check_finite=False))
