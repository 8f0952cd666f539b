"""A G too large to factorise."""

import io

import numpy as np
import pytest
from scipy import io as matrix_io
from scipy import sparse
from scipy.sparse.linalg import spsolve

from inversion import cases
from pages.server import cache
from tests.apps import control, numbers, script_agrees, sound, upload, visit, words

LARGE = "regularisation?case=survey&nx=100&nz=90"


def blurred(size):
    """The files of a banded blur of a smooth profile, its G, and its data."""
    offsets = np.arange(-12, 13)
    G = sparse.csr_array(sparse.diags_array(np.exp(-(offsets**2) / 18) / 7.5, offsets=offsets, shape=(size, size)))
    d = G @ np.sin(np.arange(size) / 40) + 0.05 * np.random.default_rng(0).standard_normal(size)
    matrix, data = io.BytesIO(), io.BytesIO()
    matrix_io.mmwrite(matrix, G)
    np.savetxt(data, d)
    return [("G.mtx", matrix.getvalue()), ("d.txt", data.getvalue())], G, d


def test_no_result_depends_on_the_moves_before_it():
    cache.make_room()
    app = visit(f"{LARGE}&prior=length&noise=1.5&damping=3")
    control(app, "Noise").set_value(0.3)
    control(app, "Damping").set_value(60.0)
    moved = numbers(sound(app.run()))
    cache.make_room()
    assert moved == numbers(visit(f"{LARGE}&prior=length&noise=0.3&damping=60"))

    problem = cases.survey(shape=(100, 90), sensors=16).with_noise(0.3, seed=1)
    residuals = np.linalg.solve((problem.G @ problem.G.T).toarray() / 60**2 + np.eye(256), problem.d)
    assert moved["Misfit ‖e‖"] == pytest.approx(np.linalg.norm(residuals), rel=1e-5)


@pytest.mark.exhaustive
@pytest.mark.parametrize("view", ["solution", "table", "rules", "price"])
def test_the_views_that_serve_it_and_their_scripts(view):
    app = visit(f"{LARGE}&view={view}&weighted=1")
    assert not app.error and script_agrees(app)


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("view=filters", "every singular value"),
        ("view=rules&choose=truncation", "A truncation needs"),
        ("view=rules&trial=1", "too large for a trial"),
        ("view=price&bands=posterior", "The posterior needs"),
        ("bounded=1", "Bounds, total variation"),
        ("constrained=1", "Known cells"),
    ],
)
def test_the_others_say_why_not(query, reason):
    assert reason in words(visit(f"{LARGE}&{query}"))


@pytest.mark.exhaustive
def test_an_uploaded_sparse_system_says_what_is_estimated():
    files, G, d = blurred(2000)
    app = upload(visit("regularisation"), *files)
    assert "trace is sampled" in words(app)
    damping = numbers(app)["Damping ε"]
    model = spsolve(sparse.csc_array(G.T @ G + damping**2 * sparse.eye_array(2000)), G.T @ d)
    assert numbers(app)["Misfit ‖e‖"] == pytest.approx(np.linalg.norm(d - G @ model), rel=1e-4)
    control(app, "Damping").set_value(1e-4)
    assert "has not converged" in words(sound(app.run()))
