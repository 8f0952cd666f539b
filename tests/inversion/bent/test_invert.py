"""Sections from times that closed forms give, and from field lines."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import inversion
from inversion import Caution, Grid, InversionError, cases, invert_traveltimes, read_survey

SHOTS, STATIONS = np.repeat([0.0, 20, 40, 60], 15), np.tile(np.arange(2.0, 60, 4), 4)
OFFSETS = np.abs(STATIONS - SHOTS)
DIVING = 2 / 0.05 * np.arcsinh(0.05 * OFFSETS / (2 * 0.5))
HEAD = np.minimum(OFFSETS / 0.5, OFFSETS / 1.5 + 2 * 4 * np.sqrt(1 / 0.5**2 - 1 / 1.5**2))
NOISE = np.random.default_rng(1).normal(size=60)


def survey_of(*columns, names="sx,sz,rx,rz,t"):
    rows = np.column_stack(np.broadcast_arrays(*columns)).astype(float).tolist()
    return read_survey("\n".join([names, *(",".join(map(repr, row)) for row in rows)]).encode())


def line(times):
    return survey_of(SHOTS, 0, STATIONS, 0, times)


def note(section, kind):
    return next(note for note in section.notes if note.kind == kind)


@pytest.fixture(scope="module")
def section():
    return invert_traveltimes(line(HEAD + 0.3 * NOISE), 0.3)


def test_a_gradient_is_recovered():
    found = invert_traveltimes(line(DIVING + 0.2 * NOISE), 0.2)
    assert found.stop_reason.kind == "discrepancy"
    assert_allclose(1 / found.slowness, 0.5 + 0.05 * found.centres[:, 1], rtol=0.05)


def test_it_stops_at_the_noise_level(section):
    assert section.stop_reason.kind == "discrepancy" and 0.8 < np.mean((section.residuals / 0.3) ** 2) <= 1.37
    assert all(step.misfit > 1 for step in section.steps[:-1])
    velocity, depth = 1 / section.slowness[section.coverage > 0], section.centres[section.coverage > 0, 1]
    assert np.median(velocity[depth < 2]) == pytest.approx(0.5, rel=0.1)
    assert np.median(velocity[depth > 6]) == pytest.approx(1.5, rel=0.15)


def test_each_step_is_a_linear_problem(section):
    copy = pickle.loads(pickle.dumps(section))
    assert_array_equal(copy.steps[-1].slowness, section.slowness)
    for step in copy.steps[:2]:
        problem = step.problem()
        ends = problem.sources, problem.receivers
        rays = inversion.first_arrivals(problem.grid, step.slowness, *ends, surface=problem.surface)
        assert_allclose(step.predicted, rays.times)
        assert_allclose(problem.d - problem.G @ step.slowness, step.residuals)
        assert_allclose(problem.coverage, step.coverage)


def test_resolution_is_that_of_tikhonov_in_log_slowness(section):
    grid = section.grid
    side = np.sqrt(np.ptp(grid.x_edges) * np.ptp(grid.z_edges) / grid.size)
    D = inversion.penalty(grid, steepness=side, weights=(1, 0.4))
    family = inversion.Tikhonov(section.G.toarray() * section.slowness, section.residuals, 0.3, D)
    R = family.solve(section.damping).model_resolution
    pattern, recovered = section.checkerboard(10)
    assert_allclose(section.resolution_diagonal, np.diag(R), atol=1e-8)
    assert_allclose(section.point_spread(40), R[:, 40], atol=1e-5)
    assert_allclose(recovered, R @ pattern, atol=1e-4)
    assert set(pattern) == {-1, 1}


def test_units_do_not_matter(section):
    other = invert_traveltimes(survey_of(SHOTS / 1000, 0, STATIONS / 1000, 0, (HEAD + 0.3 * NOISE) * 1e6), 3e5)
    assert_allclose(other.slowness, 1e9 * section.slowness, rtol=0.02)


def test_a_layered_start_that_fits_is_kept():
    found = invert_traveltimes(line(HEAD), 0.1, layers=[(0, 0.5), (4, 1.5)])
    assert found.number == 0 and found.rms < 0.02
    assert_allclose(1 / found.slowness, np.where(found.centres[:, 1] < 4, 0.5, 1.5))


def test_a_given_grid_start_and_damping_are_used():
    grid = Grid([0, 30, 60], [0, 4, 8])
    found = invert_traveltimes(line(HEAD), 0.1, grid=grid, start=[1.7, 0.8, 1.7, 0.8], damping=0.01)
    assert found.stop_reason.kind == "converged" and {step.damping for step in found.steps} == {0.01}
    assert_allclose(1 / found.slowness, [0.5, 1.5, 0.5, 1.5], rtol=0.002)


def test_reasons_to_stop():
    survey, seen = line(DIVING + NOISE), []
    stopped = invert_traveltimes(survey, 0.1, callback=lambda step: seen.append(step) or step.number == 1)
    assert stopped.stop_reason.kind == "callback" and tuple(seen) == stopped.steps and len(seen) == 2
    assert invert_traveltimes(survey, 0.1, iterations=0).stop_reason.kind == "limit"
    reason = invert_traveltimes(survey, 0.1, grid=Grid([0, 30, 60], [0, 2, 5, 9, 20])).stop_reason
    assert isinstance(reason, Caution) and "σ = 0.1 cannot be met" in reason
    unknown = invert_traveltimes(survey)
    assert unknown.stop_reason.kind == "cross_validation" and unknown.misfit is None and 0.6 < unknown.rms < 1.1


def test_errors_add_and_a_flat_start_is_pointed_out():
    found = invert_traveltimes(line(HEAD), 0.2, relative_error=0.03, start=1, iterations=0)
    assert_allclose(found.sigma, 0.2 + 0.03 * HEAD)
    assert note(found, "no_depth") and note(invert_traveltimes(line(HEAD / 1000), 0.3), "large_sigma")
    assert_allclose(invert_traveltimes(line(HEAD), 0, relative_error=0.03, iterations=0).sigma, 0.03 * HEAD)


def test_doubtful_picks_are_reported_by_line():
    more = [(20, 20, 0.1), (0, 7, -3), (0, 2, DIVING[0]), (6, 0, DIVING[1] + 5), (10, 0, DIVING[2])]
    shots, stations, times = np.vstack([np.column_stack([SHOTS, STATIONS, DIVING]), more]).T
    found = invert_traveltimes(survey_of(shots, 0, stations, 0, times), 0.5, iterations=1)
    lines = {"zero_offset": (62,), "not_positive": (63,), "duplicate_picks": (2, 64), "reciprocal_times": (3, 65)}
    assert {kind: note(found, kind).values["every"] for kind in lines} == lines
    assert len(found.residuals) == 65 and len(found.problem().d) == found.used.sum() == 63


@pytest.mark.parametrize("rays", ["bent", "straight"])
def test_a_robust_misfit_sets_bad_picks_aside(rays):
    sources, receivers = np.repeat(np.arange(1.0, 9), 8), np.tile(np.arange(1.0, 9), 8)
    times = np.hypot(6, sources - receivers) * (1 + 0.02 * (sources + receivers) / 2) + 0.02 * np.resize(NOISE, 64)
    times[[5, 30, 51]] += [2, -1.5, 3]
    survey = survey_of(0, sources, 6, receivers, times)
    robust, plain = (invert_traveltimes(survey, 0.02, rays=rays, robust=one, iterations=4) for one in (True, False))
    assert note(robust, "outliers").values["every"] == (7, 32, 53) and robust.stop_reason.kind == "discrepancy"
    errors = [np.abs(one.slowness - 1 - 0.02 * one.centres[:, 1])[one.coverage > 0].max() for one in (robust, plain)]
    assert errors[0] < min(0.05, errors[1] / 3) and plain.slowness.min() > 0


@pytest.mark.parametrize(
    ("east", "north", "height"), [(0.6, 0.8, lambda x: 300 + x / 9), (0, -1, lambda x: 12), (0.8, 0.6, lambda x: 0)]
)
def test_a_line_in_map_coordinates(east, north, height):
    x = np.arange(0.0, 24, 2)
    sensors = "".join(f"{512e3 + east * one} {5.4e6 + north * one} {height(one)}\n" for one in x)
    picks = "".join(f"1 {place + 1} {x[place] / 500}\n" for place in range(1, 12))
    found = invert_traveltimes(read_survey(f"12\n#x y z\n{sensors}11\n#s g t\n{picks}".encode()), 1e-3, iterations=0)
    assert_allclose(np.abs(found.surface[:, 0] - found.problem().sources[0, 0]), x, atol=1e-6)
    assert_allclose(np.sort(-found.surface[:, 1]), [height(one) for one in x])


def test_a_crooked_line_is_measured_along_itself():
    angles = np.linspace(0, 0.5, 11)
    x, y = 100 * np.sin(angles), 100 * np.cos(angles)
    survey = survey_of(x[0], y[0], 0, x[1:], y[1:], 0, angles[1:], names="sx,sy,sz,rx,ry,rz,t")
    assert_allclose(survey.receivers[:, 0], 100 * angles[1:], rtol=1e-3)
    assert isinstance(note(survey, "crooked_line"), Caution)


@pytest.mark.parametrize(
    ("options", "kind"),
    [
        ({"rays": "straight"}, "surface"),
        ({"relative_error": 3}, "not_share"),
        ({"layers": [(0, 1)], "start": 1}, "conflict"),
        ({"layers": [(3, 1), (0, 2)]}, "not_layers"),
        ({"grid": Grid([0, 30], [0, 9])}, "sensor_outside"),
        ({"survey": line(-HEAD)}, "not_positive"),
    ],
)
def test_refusals(options, kind):
    with pytest.raises(InversionError) as caught:
        invert_traveltimes(**{"survey": line(HEAD)} | options)
    assert caught.value.kind == kind


def test_the_lines_among_the_cases_follow_their_closed_forms():
    for name, exact in {
        "head wave": lambda x: np.minimum(x / 0.6, x / 2 + 12 * np.sqrt(1 / 0.36 - 1 / 4)),
        "hidden layer": lambda x: np.minimum(x / 0.9, x / 2.4 + 8 * np.sqrt(np.r_[0.9, 0.45] ** -2 - 2.4**-2).sum()),
        "gradient": lambda x: 50 * np.arcsinh(0.04 * x),
    }.items():
        problem = cases.bent_rays(name)
        assert_allclose(problem.d, exact(np.abs(problem.sources - problem.receivers)[:, 0]), atol=0.35)


@pytest.mark.exhaustive
def test_straight_rays_smear_a_fast_block_that_bent_ones_find():
    problem, contrasts = cases.bent_rays("crosshole").with_noise(0.1), []
    for rays in ("bent", "straight"):
        found = invert_traveltimes(problem, rays=rays)
        across, down = np.abs(found.centres - [15, 20]).T
        contrasts.append(found.slowness[(across > 11) & (down < 3)].mean() / found.slowness[across + down < 4].mean())
    assert contrasts[0] > 1.4 and contrasts[1] < 1.2


@pytest.mark.exhaustive
def test_shots_a_millimetre_from_geophones_and_below_them(reference):
    survey = read_survey(reference / "sgt/koenigsee.sgt")
    x, z = survey.sources.T
    moved = survey_of(np.round(x + 0.01) + 0.001, z + 0.15, *survey.receivers.T, survey.times)
    assert invert_traveltimes(moved, 0.0012).stop_reason.kind == "discrepancy"


@pytest.mark.exhaustive
def test_b3_field_lines(reference):
    koenigsee = invert_traveltimes(read_survey(reference / "sgt/koenigsee.sgt"), 0.0006)
    assert koenigsee.stop_reason.kind == "discrepancy" and inversion.rms(koenigsee.residuals) <= 0.00062
    velocity = 1 / koenigsee.slowness[koenigsee.coverage > 0]
    assert_allclose([velocity.min(), velocity.max()], [146, 4164], rtol=0.3)
    topo = invert_traveltimes(read_survey(reference / "sgt/example_topo.sgt"), 0.001)
    assert "σ = 0.001 cannot be met" in topo.stop_reason and topo.rms == pytest.approx(0.00196, rel=0.1)


@pytest.mark.parametrize("damping", [1e-200, 1e200])
def test_any_damping_gives_a_section(damping):
    survey = read_survey(b"sx,sz,rx,rz,t\n0,0,4,0,4\n0,0,8,0,7\n0,0,12,0,9\n12,0,4,0,7", vertical="depth")
    assert (invert_traveltimes(survey, 0.1, damping=damping, iterations=1).slowness > 0).all()
