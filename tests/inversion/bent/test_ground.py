"""What positions alone cannot tell about the ground is said, and a given surface settles it."""

import numpy as np
from numpy.testing import assert_allclose

from inversion import invert_traveltimes, read_survey


def survey(sources, receivers, times):
    rows = [",".join(map(str, row)) for row in np.c_[sources, receivers, times].tolist()]
    return read_survey("\n".join(["sx,sz,rx,rz,t", *rows]).encode(), vertical="depth")


def kinds(section):
    return {note.kind for note in section.notes}


def test_a_steep_line():
    shot, station = np.array([(a, b) for a in (0, 24, 48) for b in range(0, 49, 4) if a != b]).T
    offsets, downhill = np.abs(shot - station), np.array([0.6, 0.8])
    picks = survey(np.outer(shot, downhill), np.outer(station, downhill), np.minimum(2 * offsets, offsets / 2 + 15))
    assert "steep_line" in kinds(invert_traveltimes(picks, 0.5, iterations=0))
    section = invert_traveltimes(picks, 0.5, surface=[[0, 0], [30, 40]])
    assert section.stop_reason.kind == "discrepancy" and "steep_line" not in kinds(section)


def test_a_buried_sensor():
    x = np.arange(0, 49, 4)
    picks = survey(np.c_[x, 0 * x], np.tile([22, 30], (13, 1)), np.hypot(x - 22, 30))
    section = invert_traveltimes(picks, 0.5, iterations=0)
    assert [note.values["places"] for note in section.notes if note.kind == "pit"] == ["22"]
    section = invert_traveltimes(picks, 0.5, surface=[[0, 0], [48, 0]], start=1)
    assert "pit" not in kinds(section)
    assert_allclose(section.predicted, picks.times)
