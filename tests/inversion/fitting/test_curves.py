"""Trends, periodic terms and steps."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import inversion
from inversion import InversionError, basis, fit_curve

MONTHS = 1990 + np.arange(240) / 12


def test_the_order_of_the_columns():
    x = np.array([-1.3, 0.2, 2.0, 7.7])
    waves = [wave(2 * np.pi * x / period) for period in (3, 0.7) for wave in (np.cos, np.sin)]
    assert_allclose(basis(x, 2, [3, 0.7], [2]), np.column_stack([x**0, x, x**2, *waves, [0, 0, 1, 1]]), atol=1e-13)


def test_a_distant_x_keeps_its_phase():
    assert basis([1e15 + 0.25], 0, [1]).tolist() == [[1, 0, 1]]


def test_c5_mauna_loa(reference):
    table = inversion.read_table(reference / "tables/co2_mm_mlo_2023.txt").frame
    x, d = table["decimal date"], table["monthly average"]
    fit = fit_curve(x, d, 2, [1, 0.5])
    for estimate in fit.estimate, inversion.least_squares(basis(x - 2000, 2, [1, 0.5]), d):
        assert_allclose(estimate.model[:3], [369.52908, 1.8643930, 0.01315067], rtol=4e-8)
        assert inversion.rms(estimate.residuals) == pytest.approx(0.786637, abs=5e-7)
    assert [wave.amplitude for wave in fit.waves()] == pytest.approx([2.833729, 0.796991], abs=5e-7)
    errors = inversion.serial_errors(fit.estimate, x)
    assert errors.correlation == pytest.approx(0.900, abs=5e-4)
    assert (errors.std[:3] > np.sqrt(1.9 / 0.1) * fit.estimate.std[:3]).all()  # what the first lag alone would give
    assert "aliased" in [note.kind for note in fit_curve(x, d, 2, [1 / 12]).estimate.notes]


@pytest.mark.parametrize("start", [0, 1958, 2_451_545, -1.7e9])
def test_a_high_degree_far_from_zero_loses_nothing(start):
    t = np.arange(320) / 16
    d = ((t - 10) / 10) ** 9 + 3 * np.cos(2 * np.pi * t - 1) + 2 * (t >= 7)
    fit = fit_curve(start + t, d, 9, [1], [start + 7])
    wave = fit.waves()[0]
    assert (wave.amplitude, wave.phase, fit.estimate.model[-1]) == pytest.approx((3, np.degrees(1), 2), rel=1e-9)
    assert_allclose(fit.estimate.predict(start + t).value, d, atol=1e-9)


def test_the_errors_of_amplitude_and_phase_match_their_scatter(random):
    x = random.uniform(0, 0.6, 40)  # part of a cycle, so that cosine and sine are unequally known
    clean = 5 * np.cos(2 * np.pi * x - 2)
    stated = fit_curve(x, clean, 0, [1], sigma=0.2, origin=0).waves()[0]
    models = np.linalg.lstsq(basis(x, 0, [1]), clean[:, None] + 0.2 * random.normal(size=(40, 5000)))[0]
    amplitudes, phases = np.hypot(*models[1:]), np.degrees(np.arctan2(models[2], models[1]))
    assert np.mean(np.abs(amplitudes - 5) < 1.96 * stated.amplitude_std) == pytest.approx(0.95, abs=0.01)
    assert np.mean(np.abs(phases - np.degrees(2)) < 1.96 * stated.phase_std) == pytest.approx(0.95, abs=0.01)


@pytest.mark.parametrize(
    ("periods", "steps", "kind", "named"),
    [
        ([1 / 12], [], "aliased", "0.0833333"),
        ([1 / 6], [], "aliased", "0.166667"),
        ([1, 1 / 11], [], "aliased", "0.0909091"),
        ([1, 1], [], "period_twice", "1 is"),
        ([1e7], [], "period_hidden", "1e+07"),
        ([0], [], "not_positive", "periods"),
        ([], [1990], "step_outside", "1990"),
        ([], [2030], "step_outside", "2030"),
        ([], [2000.01, 2000.02], "steps_together", "2000.01 and 2000.02"),
    ],
)
def test_terms_that_the_data_cannot_see_are_named(periods, steps, kind, named):
    with pytest.raises(InversionError) as caught:
        fit_curve(MONTHS, np.sin(MONTHS), 1, periods, steps)
    assert caught.value.kind == kind and named in str(caught.value)


@pytest.mark.parametrize(
    ("periods", "steps", "words"),
    [
        ([1 / 11], [], "looks like one of 1."),
        ([50], [], "longer than the record"),
        ([1, 1.001], [], "1.001 can hardly be told"),
        ([], [1990.01], "only one datum"),
    ],
)
def test_doubtful_terms_get_a_caution(periods, steps, words):
    x = np.delete(MONTHS, np.s_[50:90])
    (note,) = fit_curve(x, np.sin(x), 1, periods, steps).estimate.notes
    assert words in note


def test_uneven_sampling_sees_a_short_period(random):
    x = random.uniform(0, 100, 100)
    fit = fit_curve(x, np.cos(2 * np.pi * x / 0.3), 1, [0.3])
    assert not fit.estimate.notes and fit.waves()[0].amplitude == pytest.approx(1)
