"""A random ground keeps to the rule that is stated for it, and the best estimate is the most probable one."""

import numpy as np
import pytest

from inversion import cases, first_arrivals
from inversion._bent import mystery

STATED = {"head wave": ([600, 2000], [(3, 8)]), "hidden layer": ([900, 450, 2400], [(2, 5), (7, 10)])}


@pytest.mark.parametrize("kind", mystery.KINDS)
def test_the_rule_is_the_stated_one(kind):
    usual, random = cases.bent_rays(kind), np.random.default_rng(0)
    (x, z), edges = usual.grid.centres.T, usual.grid.z_edges
    for _ in range(10):
        recipe = mystery._recipe(usual, kind, random)
        velocity = (1000 * np.exp(-recipe.mean)).round(6)
        assert np.linalg.norm(recipe.across, axis=1) == pytest.approx(np.hypot(0.15, 0.1))
        if kind == "gradient":
            assert velocity == pytest.approx(500 + 40 * z)
        elif kind == "crosshole":
            is_block = velocity == 5000
            assert (np.ptp(x[is_block]), np.ptp(z[is_block])) == (15, 7) and set(velocity[~is_block]) == {2000}
        else:
            column, (velocities, ranges) = velocity[: len(edges) - 1], STATED[kind]
            firsts = np.flatnonzero(np.diff(column, prepend=0))
            assert column[firsts].tolist() == velocities
            assert all(least <= top <= most for top, (least, most) in zip(edges[firsts[1:]], ranges, strict=True))


@pytest.mark.exhaustive
@pytest.mark.parametrize("kind", mystery.KINDS)
def test_the_best_is_more_probable_than_the_truth(kind):
    found = mystery.draw(cases.bent_rays(kind).with_noise(0.3), kind, np.random.default_rng(1))
    problem, recipe = found.problem, found.recipe

    def improbability(slowness):
        rays = first_arrivals(problem.grid, slowness, problem.sources, problem.receivers, surface=problem.surface)
        weights = np.linalg.lstsq(recipe.across, np.log(slowness) - recipe.mean)[0]
        return np.sum(((rays.times - problem.d) / 0.3) ** 2) + weights @ weights

    assert improbability(mystery.best(found)) < improbability(problem.truth)
