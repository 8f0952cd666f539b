"""Methods that use all rows at once: m ← m + ω C GᵀR (d − Gm), where a name only picks the diagonal R and C."""

from collections.abc import Iterator
from typing import Any, Unpack

import numpy as np

from .. import _checks as check
from .._checks import Array, Matrix
from .classic import crude_system, reciprocal
from .driver import Options, Run, Setup, Step, drive, prepare
from .products import Products, entries, norm, products


def _run(
    G: Products,
    setup: Setup,
    rows: Array,
    columns: Array | float,
    relaxation: float,
    bounds: Any,
    crude: tuple[Products, Array] | None = None,
) -> Run:
    columns = columns * check.amount(relaxation, "relaxation", zero=False)
    limits = None if bounds is None else check.bounds(bounds, G.shape[1])

    def steps() -> Iterator[Step]:
        model = setup.start
        while True:
            model = np.clip(model, *limits) if limits else model
            residuals = setup.d - G.forward(model)
            yield Step(model, norm(setup.weights * residuals))
            system, residuals = (crude[0], crude[1] - crude[0].forward(model)) if crude else (G, residuals)
            model = model + columns * system.adjoint(rows * residuals)

    return drive(steps(), setup)


def _sums(G: Matrix, weights: Array) -> tuple[Array, Array]:
    """SIRT's R and C: the inverse row and column sums of |G|, with its rows weighted."""
    sizes = products(G if G.data.min(initial=0) >= 0 else abs(G))
    return weights * reciprocal(sizes.forward(np.ones(G.shape[1]))), reciprocal(sizes.adjoint(weights))


def _safe_step(G: Products, rows: Array) -> float:
    """One over the largest eigenvalue of GᵀRG, by the power method; convergence needs less than twice that."""
    vector, value = 1 + 0.5 * np.sin(np.arange(G.shape[1]) ** 2.0), 0.0
    for _ in range(100):
        vector = G.adjoint(rows * G.forward(vector / norm(vector)))
        previous, value = value, norm(vector)
        if value - previous <= 1e-6 * value:
            break
    return 1 / value if value else 1.0


def sirt(
    G: Matrix,
    d: Any,
    iterations: int = 10,
    *,
    relaxation: float = 1.0,
    bounds: tuple[Any, Any] | None = None,
    **options: Unpack[Options],
) -> Run:
    """Modern SIRT: R and C are the inverse row and column sums of |G|. It converges for 0 < ω < 2.

    Bounds are applied after every iteration. For the shared options see `kaczmarz`.
    """
    G = entries(G, "sirt")
    setup = prepare(G.shape, d, iterations, options)
    return _run(products(G), setup, *_sums(G, setup.weights), relaxation, bounds)


def classic_sirt(
    G: Matrix,
    d: Any,
    iterations: int = 10,
    *,
    form: str = "length-corrected",
    cell_size: float | None = None,
    relaxation: float = 1.0,
    bounds: tuple[Any, Any] | None = None,
    **options: Unpack[Options],
) -> Run:
    """Classic SIRT of geophysics courses: each cell gains the mean of the `art` corrections of its rays."""
    G = entries(G, "classic_sirt")
    setup = prepare(G.shape, d, iterations, options)
    pattern, sums = crude_system(G, setup.d, form, cell_size)
    return _run(products(G), setup, *_sums(pattern, setup.weights), relaxation, bounds, (products(pattern), sums))


def landweber(
    G: Matrix,
    d: Any,
    iterations: int = 10,
    *,
    relaxation: float | None = None,
    bounds: tuple[Any, Any] | None = None,
    **options: Unpack[Options],
) -> Run:
    """m ← m + ω GᵀW(d − Gm). It converges for ω < 2/s₁², and the default is 1/s₁². G may be an operator."""
    system = products(G)
    setup = prepare(system.shape, d, iterations, options)
    rows = setup.weights**2
    return _run(system, setup, rows, 1.0, _safe_step(system, rows) if relaxation is None else relaxation, bounds)


def cimmino(
    G: Matrix,
    d: Any,
    iterations: int = 10,
    *,
    relaxation: float | None = None,
    bounds: tuple[Any, Any] | None = None,
    **options: Unpack[Options],
) -> Run:
    """ω times the mean of the steps that Kaczmarz would take toward each row.

    ω = 1 is the textbook method, and very slow for sparse G. The default is half the largest ω that converges.
    """
    G = entries(G, "cimmino")
    setup, system = prepare(G.shape, d, iterations, options), products(G)
    rows = reciprocal(G.power(2) @ np.ones(G.shape[1])) / G.shape[0]
    return _run(system, setup, rows, 1.0, _safe_step(system, rows) if relaxation is None else relaxation, bounds)
