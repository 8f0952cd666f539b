"""Regularised least squares for problems too large to factorise."""

from typing import Any

import numpy as np
from scipy import optimize

from .. import _checks as check
from .._checks import Matrix
from .._errors import Caution
from .._estimate import Estimate, from_model
from .._iterative.krylov import cgls
from .._iterative.products import norm, products
from .._weighting import weighting
from .rules import Choice

NO_FACTORS = "This estimate came from CGLS, without a factorisation, so it has no covariance or resolution matrix."


class SparseTikhonov:
    """`Tikhonov`'s objective, minimised by CGLS for each damping. The arguments mean the same.

    Each solve starts from the reference model and stops when the gradient has fallen to `tolerance` times its
    first value, or after `iterations`; in that case the estimate's notes say so.
    """

    def __init__(
        self,
        G: Matrix,
        d: Any,
        sigma: Any = None,
        operator: Matrix = None,
        reference: Any = None,
        *,
        noise: float | None = None,
        tolerance: float = 1e-6,
        iterations: int = 1000,
    ) -> None:
        self._G, self._operator, self._sigma = check.matrix(G), operator, sigma
        self._d = check.data(d, self._G.shape[0])
        self._weighting = weighting(len(self._d), sigma, noise=noise)
        self._reference = check.model(reference, self._G.shape[1], "reference")
        self._tolerance, self._iterations = tolerance, iterations

    def solve(self, damping: float) -> Estimate:
        run = cgls(
            self._G,
            self._d,
            self._iterations,
            damping=damping,
            operator=self._operator,
            reference=self._reference,
            start=self._reference,
            sigma=self._sigma,
            tolerance=self._tolerance,
        )
        notes = (
            () if run.stop_reason.startswith("Converged") else (Caution(f"CGLS has not converged. {run.stop_reason}"),)
        )
        return from_model(self._G, self._d, run.model, self._weighting, NO_FACTORS, notes)

    def choose(self, rule: str) -> Choice:
        """Pick the damping by "discrepancy", the one rule that needs no factorisation."""
        check.one_of(rule, "rule", ["discrepancy"])
        if not self._weighting.noise:
            return Choice(None, "The discrepancy principle needs a noise level above zero. Give sigma.")
        probe = np.sin(np.arange(1.0, self._G.shape[1] + 1) ** 2)
        stiffness = norm(probe if self._operator is None else products(self._operator).forward(probe))
        balance = norm(self._weighting.whiten(self._G @ probe)) / (stiffness or 1)
        known: dict[float, float] = {}

        def excess(decades: float) -> float:
            if decades not in known:
                known[decades] = np.log(self.solve(balance * 10**decades).chi2 / len(self._d) + 1e-300)
            return known[decades]

        way = -1 if excess(0) > 0 else 1
        for decades in range(way, 5 * way, way):
            if way * excess(decades) > 0:
                value = balance * 10 ** optimize.brentq(excess, decades - way, decades, xtol=1e-5)
                return Choice(float(value), f"χ² equals N = {len(self._d)} at ε = {value:.5g}.")
        if way > 0:
            return Choice(None, "The noise level is so high that the prior alone fits: χ² stays under N.")
        return Choice(None, "The noise level is below the best fit that CGLS finds: χ² stays above N.")
