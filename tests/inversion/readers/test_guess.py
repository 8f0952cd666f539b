"""Which column is which: the right reading or a question, never a wrong one. INVERSION_FUZZ sets a longer run."""

import itertools
import os
from collections import Counter

import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose

from inversion import AmbiguityError, Caution, InversionError, read_survey

from . import made_surveys
from .test_surveys import table
from .test_systems import written

RUNS = max(int(os.environ.get("INVERSION_FUZZ", 500)), 100)
PLANE = ["source_x", "source_z", "receiver_x", "receiver_z", "time"]


def rays(survey):
    return np.column_stack([survey.sources, survey.receivers, survey.times])


def outcome(made):
    try:
        survey = read_survey(made.content)
    except InversionError as error:
        assert error.kind in ("ambiguous", "unclear_columns"), made.content
        return "question"
    assert_allclose(rays(survey), np.column_stack([made.columns[role] for role in PLANE]), err_msg=str(made))
    assert np.array_equal(survey.sigma, made.columns.get("sigma")), made
    if made.header not in made_surveys.HEADERS:
        assert any(isinstance(note, Caution) and note.kind == "guessed" for note in survey.notes)
    return "right"


@pytest.mark.parametrize(
    "seeds", [range(160), pytest.param(range(160, 4 * RUNS), marks=pytest.mark.exhaustive)], ids=["few", "many"]
)
def test_a_made_up_survey_is_read_rightly_or_asked_about(seeds):
    surveys = map(made_surveys.make, seeds)
    tally = Counter((made.header in made_surveys.HEADERS, outcome(made)) for made in surveys)
    assert tally[True, "question"] <= 0.01 * tally[True, "right"]
    assert tally[False, "question"] < 1.2 * tally[False, "right"]


@pytest.mark.parametrize("seed", [194, 436, 611, 621, 1361, 1388, 1401, 1584, 2130, 2456, 2581, 3197, 4011, 5192, 7156])
def test_surveys_that_tempt_a_wrong_reading(seed):
    assert outcome(made_surveys.make(seed)) in ("right", "question")


def crosshole(origin=5, width=30, shots=4, stations=5, speeds=(1500, 2500), scale=1):
    """Two layers that meet at a depth of 7 m."""
    sz, rz = np.repeat(2.0 + 3 * np.arange(shots), stations), np.tile(2.0 + 2 * np.arange(stations), shots)
    top, bottom = np.minimum(sz, rz), np.maximum(sz, rz) + 1e-9
    above = np.clip((7 - top) / (bottom - top), 0, 1)
    times = np.hypot(width, sz - rz) * (above / speeds[0] + (1 - above) / speeds[1]) * scale
    return origin + 0 * sz, sz, origin + width + 0 * sz, rz, times


@pytest.mark.parametrize("header", ["source_x,source_z,receiver_x,receiver_z,time", ""])
def test_plain_layered_surveys_need_no_question(header):
    choices = [0, 5, 1000], [4, 30], [(1500, 1600), (1500, 2500), (3000, 500)], [1, 1000]
    for origin, width, speeds, scale in itertools.product(*choices):
        columns = crosshole(origin, width, speeds=speeds, scale=scale)
        assert_allclose(rays(read_survey(table(header, *columns))), np.column_stack(columns))


SX, SZ, RX, RZ, T = crosshole()
ONE, COUNT = np.ones(20), np.arange(1, 21)
PROGRAMS = {
    "ReflexW": (T, ONE, SX, SZ, RX, RZ),
    "ReflexW, 3-D": (T, ONE, SX, 0 * ONE, SZ, RX, 0 * ONE, RZ),
    "GeoTomCG": (COUNT, SX, 0 * ONE, -SZ, RX, 0 * ONE, -RZ, T),
    "bh_tomo": (SX, 0 * ONE, -SZ, RX, 0 * ONE, -RZ, T, 1e-4 * ONE, 3 + COUNT + COUNT // 5),
    "numbered before": (COUNT, SX, SZ, RX, RZ, T),
    "numbered among": (SX, SZ, COUNT, RX, RZ, T),
    "numbered before the time": (SX, SZ, RX, RZ, 1000 + COUNT, T),
    "numbered after": (SX, SZ, RX, RZ, T, COUNT),
    "a quality before the time": (SX, SZ, RX, RZ, 1 + COUNT % 3, T),
}


@pytest.mark.parametrize("program", PROGRAMS)
def test_the_layouts_of_other_programs(program):
    survey = read_survey(table("", *PROGRAMS[program]))
    assert_allclose(rays(survey), np.column_stack([SX, SZ, RX, RZ, T]))
    assert (survey.sigma is not None) == (program == "bh_tomo")


@pytest.mark.parametrize(
    "content",
    [
        table("sx,sz,rx,rz,t1,t2", SX, SZ, RX, RZ, T, 1.7 * T),
        table("", SZ, SX, RZ, RX, T),
        table("", SX, SZ, RX, RZ, np.hypot(30, SZ - RZ), T),
        table("", SX, SZ, RX, RZ, T - T.mean()),
        table("", SX, SZ, RX, RZ, 1000 * T, ONE),
        table("sx,sz,rx,rz,t", SX, SZ, RX, RZ, ONE),
        table("sx,sz,rx,rz,t", SX, SZ, RX, RZ, SZ / 100),
        table("sx,sz,rx,rz,t,sigma", SX, SZ, RX, RZ, T / 50, T),
        table("sx,rx,sz,rz,t", SX, SZ, RX, RZ, T),
    ],
    ids=["two times", "z first", "a distance", "residuals", "σ or code", "constant", "one end", "σ for t", "swapped"],
)
def test_doubt_is_a_question_whose_options_can_be_passed_back(content):
    with pytest.raises(AmbiguityError) as caught:
        read_survey(content)
    assert caught.value.argument == "columns"
    for option in caught.value.options:
        assert read_survey(content, columns=option).columns == option


def test_a_header_is_believed_however_unlike_traveltimes_the_times_are(random):
    for times in (T - T.mean(), random.lognormal(0, 2, 20), -T):
        survey = read_survey(table("t,rx,rz,sx,sz,sigma", times, RX, RZ, SX, SZ, T / 100))
        assert_allclose(rays(survey), np.column_stack([SX, SZ, RX, RZ, times]))


def grid_of_times(shots, stations, **medium):
    sx, sz, rx, rz, times = crosshole(shots=shots, stations=stations, **medium)
    sources, receivers = np.column_stack([sx, sz])[::stations], np.column_stack([rx, rz])[:stations]
    return sources, receivers, times.reshape(shots, stations), np.column_stack([sx, sz, rx, rz, times])


@pytest.mark.parametrize(("shots", "stations"), [(4, 5), (3, 2), (2, 7)])
def test_sources_receivers_and_a_matrix_of_times(shots, stations):
    sources, receivers, times, expected = grid_of_times(shots, stations)
    for files in (
        [written(np.savez, sources=sources, receivers=receivers, times=times)],
        [written(np.savez, T=times.T, rec=receivers, src=sources)],
        [written(scipy.io.savemat, {"S": sources, "R": receivers, "picked": times, "title": "abc"})],
        [written(scipy.io.savemat, {"sx": 5, "sz": sources[:, 1], "rx": 35, "rz": receivers[:, 1], "t": times})],
        [written(np.savetxt, array) for array in (sources, receivers, times)],
        [table("z,x", *sources.T[::-1]), table("id,x,z", np.arange(stations), *receivers.T), written(np.save, times)],
    ):
        assert_allclose(rays(read_survey(*files)), expected)


def test_the_order_of_a_square_or_flat_matrix_is_proved_or_stated():
    sources, receivers, times, expected = grid_of_times(5, 5, width=4, speeds=(1500, 1500))
    for stored in (times, times.T, times.ravel(), times.T.ravel()):
        assert_allclose(rays(read_survey(written(np.savez, S=sources, R=receivers, t=stored))), expected)
    sources, receivers, times, expected = grid_of_times(5, 5)
    survey = read_survey(written(np.savez, S=sources, R=receivers, t=times))
    assert_allclose(rays(survey), expected)
    assert any(isinstance(note, Caution) and "a row for each source" in note for note in survey.notes)
    with pytest.raises(AmbiguityError, match="receiver by receiver"):
        read_survey(written(np.savez, S=sources, R=receivers, t=times.ravel()))
    with pytest.raises(InversionError, match="5 × 4 matrix"):
        read_survey(written(np.savez, S=sources, R=receivers[:4], t=times))
