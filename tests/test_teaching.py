"""The teachers' page. Its answers are worked here with NumPy alone, and each link must show them."""

import re
from urllib.parse import parse_qsl

import numpy as np
import pytest
from numpy.linalg import inv, norm, pinv, solve

from .apps import numbers, visit
from .serving import ROOT

TEXT = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
TOPICS = re.findall(r"\| `/(\S+)` \|", TEXT)
PROBLEMS = dict(re.findall(r"(?s)\*\*(\d[a-z])\.\*\*.*?`/(\S+)`", TEXT))
ANSWERS = dict(re.findall(r"\| (\d[a-z]) \| ([^|]+) (?=\|)", TEXT))


def line_fit():
    z, d = np.arange(4), np.array([1, 3, 4, 8])
    (slope, intercept), covariance = np.polyfit(z, d, 1, cov=True)
    yield "1a", {"Intercept": intercept, "Slope": slope, "± σ of Slope": covariance[0, 0] ** 0.5}
    yield "1b", {"Slope, exact": z @ d / (z @ z)}
    intercept, slope = pinv([[1, 2]]) @ [5]
    yield "1c", {"Intercept, minimum length": intercept, "Slope, minimum length": slope}


def weighted():
    d, sigma = np.array([10, 12, 17]), np.array([1.0, 1, 2])
    mean = np.average(d, weights=sigma**-2)
    yield "2a", {"m₁, weighted": mean, "± σ of m₁, weighted": 1 / norm(1 / sigma)}
    yield "2b", {"m₁, unweighted": d.mean(), "± σ of m₁, unweighted": norm(sigma) / 3}
    chi2 = norm((d - mean) / sigma) ** 2
    yield "2c", {"χ²": chi2, "p-value": np.exp(-chi2 / 2)}  # for two degrees of freedom


def tomography():
    G, truth = np.array([[0, 1, 1, 0], [1, 0, 0, 1]]), np.array([0.10, 0.14, 0.11, 0.13])
    yield "3a", {"Error ‖m − truth‖": norm(pinv(G) @ G @ truth - truth)}
    row, time = np.array([0.5, 0.5]), 0.5 * 1 + 0.5 * 1.5
    yield "3b", {"RMS residual": time - row @ solve(np.outer(row, row) + 0.25 * np.eye(2), row * time)}
    G = np.array([[1, 1, 0], [1, 1, 0]])
    R = pinv(G) @ G
    yield "3c", {"Resolution of this cell": R[0, 0], "Trace of the resolution": R.trace()}


def svd():
    G, d = np.array([[3, 0], [4, 5]]), np.array([3, 14])
    squares, V = np.linalg.eigh(G.T @ G)
    small, large = squares**0.5
    yield "4a", {"s₁": large, "sᵣ": small, "Condition number": large / small}
    m = V[:, 1] * (V[:, 1] @ G.T @ d) / large**2
    yield "4b", {"m₁": m[0], "m₂": m[1], "Misfit ‖e‖": norm(d - G @ m)}


def regularisation():
    G = np.diag([1, 0.1])
    m = inv(G.T @ G + 0.01 * np.eye(2)) @ G.T @ [1, 0.3]
    yield "5a", {"m₁": m[0], "m₂": m[1]}
    G, D = np.eye(3)[[0, 2]], np.diff(np.eye(3), axis=0)
    m = solve(G.T @ G + D.T @ D, G.T @ [0, 4])
    yield "5b", {"m₁": m[0], "m₂": m[1], "m₃": m[2]}


def iterative():
    G, d, m = np.array([[1, 0], [1, 1]]), np.array([1, 3]), np.zeros(2)
    for row, datum in zip(G, d, strict=True):
        m += row * (datum - row @ m) / (row @ row)
    yield "6a", {"Misfit, Kaczmarz": norm(d - G @ m)}
    change = G @ G.T @ d
    yield "6b", {"Misfit, CGLS": norm(d - change * (change @ d) / (change @ change))}


WORKED = dict(pair for sheet in (line_fit, weighted, tomography, svd, regularisation, iterative) for pair in sheet())


def opened(link):
    """With no message, and with every setting of the link in force."""
    app = visit(link)
    assert not app.error and not app.info
    for name, value in parse_qsl(link.partition("?")[2]):
        assert app.query_params[name] == value
    return app


def test_the_printed_answers():
    assert PROBLEMS.keys() == WORKED.keys()
    assert {name: ", ".join(f"{value:.4g}" for value in WORKED[name].values()) for name in WORKED} == ANSWERS
    assert len(TOPICS) + len(PROBLEMS) == TEXT.count("`/")


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_problem_s_link_shows_its_answer(name):
    shown = numbers(opened(PROBLEMS[name]))
    assert {label: shown[label] for label in WORKED[name]} == pytest.approx(WORKED[name], rel=1e-5)


@pytest.mark.exhaustive
@pytest.mark.parametrize("link", TOPICS)
def test_a_topic_s_link_opens(link):
    opened(link)
