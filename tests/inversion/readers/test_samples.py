"""Small made-up files in the layouts that users hold. The right values are those that were written into them."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from inversion import AmbiguityError, Caution, InversionError, read_matrix, read_survey, read_system, read_table

SAMPLES = Path(__file__).with_name("samples")
G = [[1.5, 0], [0, 2.5], [1, 1]]
XT = {"x": [1, 2, 3, 4], "t": [2.5, 4.5, 6.5, 8.5]}


def cautions(result):
    return {note.kind for note in result.notes if isinstance(note, Caution)}


@pytest.mark.parametrize(
    ("name", "count", "first", "warned"),
    [
        ("layered_named.csv", 9, [5, 2, 35, 2, 0.02], set()),
        ("layered_bare.csv", 9, [5, 2, 35, 2, 0.02], {"guessed"}),
        ("residual_times_named.csv", 7, [1, 0, 0, 1, 2e-6], {"residual_times"}),
        ("bh_tomo.dat", 12, [0, 2, 8, 1, 4.031], {"guessed"}),
        ("seisimager.vs", 6, [0, 0, 4, 0, 8], {"surface"}),
    ],
)
def test_surveys(name, count, first, warned):
    survey = read_survey(SAMPLES / name)
    assert len(survey.times) == count and cautions(survey) == warned
    assert [*survey.sources[0], *survey.receivers[0], survey.times[0]] == first
    assert (survey.sigma is not None) == (name == "bh_tomo.dat")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("log_names.las", {"DEPT": [100, 100.5, 101], "DT": [310.5, np.nan, 305.5], "RHOB": [2210, 2225, 2240]}),
        ("log_wrapped.las", {"DEPT": [100, 100.5, 101], "GR": [45.5, 47, 52.5], "CALI": [201, 202, 203]}),
        ("gauge.rdb", {"flow": [12.5, 14, 13.25], "datetime": 2021 + np.arange(59, 62) / 365}),
        ("geosoft_lines.xyz", {"Y": [5] * 3 + [15] * 3, "MAG": [48010.5, np.nan, 48017.5, 48011, 48025, 48019.5]}),
        ("nul_in_header.xyz", {"X": [10, 20, 30], "MAG": [48010.5, 48022, 48017.5]}),
        ("all_commented.txt", {"Depth": [100, 200, 300], "Time": [0.06, 0.112, 0.158]}),
        ("compact_dates.csv", {"date": [2019 + 363 / 365, 2019 + 364 / 365, 2020, 2020 + 1 / 366]}),
        ("octave_xy.mat", XT),
        ("struct.mat", XT),
    ],
)
def test_tables(name, expected):
    frame = read_table(SAMPLES / name, keep_missing=True).frame
    assert_allclose(frame[list(expected)].to_numpy().T, list(expected.values()), rtol=1e-15)


def test_a_log_keeps_its_units_and_a_gauge_its_codes():
    assert read_table(SAMPLES / "log_names.las").units == {"DEPT": "M", "DT": "US/M", "RHOB": "K/M3"}
    assert read_table(SAMPLES / "gauge.rdb").frame["site_no"].tolist() == ["00000001"] * 3


def test_vectors_of_one_length_are_one_choice(reference):
    with pytest.raises(AmbiguityError) as caught:
        read_table(SAMPLES / "two_lengths.mat")
    frame = read_table(SAMPLES / "two_lengths.mat", variable=caught.value.options[0]).frame
    assert frame.to_dict("list") == {"z": [10, 20, 30], "t": [5, 9.5, 13.5]}
    with pytest.raises(AmbiguityError) as caught:
        read_table(reference / "textbook/vsp.mat")
    (choice,) = (option for option in caught.value.options if "dobs" in option)
    assert {"dobs", "t"} <= set(read_table(reference / "textbook/vsp.mat", variable=choice).frame)


def test_matrices_and_systems():
    assert read_matrix(SAMPLES / "octave_sparse.mat").toarray().tolist() == G
    with pytest.raises(InversionError, match=r"Harwell-Boeing.*Matrix Market"):
        read_matrix(SAMPLES / "tiny.rra")
    problem = read_system(SAMPLES / "system_units.csv")
    assert np.column_stack([problem.G, problem.d, problem.sigma]).tolist() == [
        [1, 0, 1.5, 0.1],
        [0, 2, 4.5, 0.1],
        [1, 1, 3.5, 0.2],
    ]
