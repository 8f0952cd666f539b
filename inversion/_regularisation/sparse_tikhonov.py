"""Regularised least squares for problems too large to factorise: one Krylov projection, then any damping."""

import copy
import warnings
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._errors import Caution, InversionError, InversionWarning
from .._fitting.convex import NOT_LINEAR
from .._iterative.products import Products, norm
from .._labels import paired
from .._types import Array, Bounds, Equality, MatrixLike, OperatorLike
from .._weighting import Weighting, weighting
from .large import inputs, nonlinear, primal_dual, search
from .large.curves import Slice, SparseCurves
from .large.discrepancy import discrepancy
from .large.estimate import NO_FACTORS, Response, SparseEstimate
from .large.freedom import Freedom
from .large.models import Solved, ambiguity, cautions, solve_model
from .large.penalties import root_of
from .large.projection import Projection
from .large.root import Identity, Root
from .large.sweep import Callback, Sweep
from .large.system import System
from .results import ErrorSplit
from .rules import RULES, Choice
from .spectrum import Curves


class SparseTikhonov:
    """The minimisers of eᵀWe + ε²‖D(m − m_ref)‖² + γ²‖Hm − h‖², for every damping ε, from products with G alone.

    It stands in for `Tikhonov` where that would take too long. One basis serves every damping and grows when a smaller
    one needs it. A result that may miss the tolerance carries a `Caution`. Threads can share a family.

    Parameters
    ----------
    G
        A matrix, which is copied, or a SciPy LinearOperator, which must not change afterwards.
    d
        The data.
    sigma, covariance, weights, noise
        As for `Tikhonov`.
    operator
        D: any matrix or LinearOperator; the identity by default. What `derivative` and `penalty` build is quickest.
    reference
        m_ref, a number or a vector; zero by default.
    equality, equality_weight
        (H, h) and γ. The constraints are soft, so give both.
    tolerance
        The relative error allowed in the model: by default 1e-6, or 1e-4 with bounds, total variation or an operator G
        in single precision.
    iterations
        The most steps to take: by default 1000, or 20,000 with bounds or total variation.
    seed
        Of the random vectors that sample the trace in GCV.

    Examples
    --------
    >>> SparseTikhonov([[1.0, 1.0]], [3.0]).solve(1.0).model.round(12)
    array([1., 1.])
    """

    @paired
    def __init__(
        self,
        G: OperatorLike,
        d: ArrayLike,
        sigma: ArrayLike | None = None,
        operator: "OperatorLike | None" = None,
        reference: ArrayLike | None = None,
        *,
        covariance: "MatrixLike | None" = None,
        weights: ArrayLike | None = None,
        noise: float | None = None,
        equality: "Equality | None" = None,
        equality_weight: float | None = None,
        tolerance: float | None = None,
        iterations: int | None = None,
        seed: int = 0,
    ) -> None:
        forward = inputs.own(G, "G")[0]
        rows, columns = forward.shape
        data = check.data(d, rows)
        noise_model = weighting(rows, sigma, covariance, weights, noise)
        self._reference = check.model(reference, columns, "reference")
        soft = inputs.soft_constraints(equality, equality_weight, columns)
        self._seed = check.integer(seed, "seed")
        self._tolerance = 1e-6 if forward.rounding == check.EPS else 1e-4
        self._nonlinear_tolerance = 1e-4
        if tolerance is not None:
            self._tolerance = self._nonlinear_tolerance = check.amount(tolerance, "tolerance")
        self._limit, self._nonlinear_limit = 1000, 20_000
        if iterations is not None:
            self._limit = self._nonlinear_limit = check.integer(iterations, "iterations")

        self._D: Products | None = None
        root: Root = Identity(columns)
        if operator is not None:
            self._D, matrix = inputs.own(operator, "operator", columns)
            root = root_of(self._D if matrix is None else matrix)
        self._adopt(System(forward, noise_model, soft, root))
        self._load(data, noise_model)

    def _adopt(self, system: System) -> None:
        self._system = system
        self._freedom = Freedom(system, self._limit, self._seed)

    def _load(self, d: Array, noise_model: Weighting) -> None:
        system = self._system
        self._d, self._weighting = d, noise_model
        targets = noise_model.whiten(d)
        if system.soft:
            targets = np.r_[targets, system.soft.weight * system.soft.h]
        b = targets - system.times(self._reference)
        self._projection = Projection(system, b, self._limit, norm(targets))

    @paired
    def with_data(
        self, d: ArrayLike, sigma: ArrayLike | None = None, *, noise: float | None = None
    ) -> "SparseTikhonov":
        """The family for other data, or another noise level. It shares G and the work done on D, but not the basis.

        Parameters
        ----------
        d
            The new data.
        sigma, noise
            Their uncertainty; unchanged by default.

        Returns
        -------
        SparseTikhonov
        """
        system, other = self._system, copy.copy(self)
        data, noise_model = check.data(d, system.data_rows), self._weighting
        if sigma is not None:
            noise_model = weighting(len(data), sigma, noise=noise)
            if system.weighting.cholesky is not None or (noise_model.root != system.weighting.root).any():
                other._adopt(System(system.G, noise_model, system.soft, system.root))
        elif noise is not None:
            noise_model = replace(noise_model, noise=check.amount(noise, "noise"))
        other._load(data, noise_model)
        return other

    def _solved(self, damping: float, tolerance: float) -> Solved:
        return solve_model(self._projection, damping, tolerance, norm(self._reference))

    def _estimate(self, model: Array, steps: int, notes: tuple[str, ...], response: Response | None) -> SparseEstimate:
        predicted = self._system.G.forward(model)
        reason = NO_FACTORS if response else NOT_LINEAR
        return SparseEstimate(
            model, predicted, self._d - predicted, self._weighting, reason, notes, steps=steps, _response=response
        )

    @paired
    def solve(
        self, damping: float, *, bounds: Bounds | None = None, total_variation: "OperatorLike | None" = None
    ) -> SparseEstimate:
        """The estimate for one damping. At 0 it is the limit: the best fit of least penalty.

        Parameters
        ----------
        damping
            ε.
        bounds
            (low, high); None leaves a side open.
        total_variation
            A matrix T that adds ‖Tm‖₁ to the objective. This, or bounds, makes the estimate non-linear. It is then
            found anew on each call, in hundreds or thousands of steps.

        Returns
        -------
        SparseEstimate
            Its `notes` hold a `Caution` unless the model meets the tolerance.
        """
        damping, system = check.amount(damping, "damping"), self._system
        low, high = check.bounds((None, None) if bounds is None else bounds, system.columns)
        T = None if total_variation is None else inputs.own(total_variation, "total_variation", system.columns)[0]
        if T and not T.forward(np.random.default_rng(0).standard_normal(system.columns)).any():
            T = None

        if T is None:
            solved = self._solved(damping, self._tolerance)
            model = self._reference + solved.change
            if (low <= model).all() and (model <= high).all():
                notes = ambiguity(system) + cautions(solved, damping, self._tolerance)
                response = Response(system, damping, self._tolerance, self._limit) if bounds is None else None
                return self._estimate(model, solved.steps, notes, response)

        # So few steps keep the start smooth, even without damping.
        start = self._reference + self._projection.change(self._projection.within(self._projection.reach(20), damping))
        terms = nonlinear.terms_of(system, self._d, self._D, self._reference, damping, T)
        outcome = primal_dual.minimise(terms, start, low, high, self._nonlinear_tolerance, self._nonlinear_limit)
        remarks = nonlinear.cautions(outcome, self._nonlinear_tolerance, damping)
        if T is None:
            remarks += ambiguity(system)
        return self._estimate(outcome.model, outcome.steps, remarks, None)

    def choose(self, rule: str) -> Choice:
        """Pick the damping by a rule. They mean what they do for `Tikhonov`.

        Parameters
        ----------
        rule
            "discrepancy", "lcurve", "gcv" or "whiteness".

        Returns
        -------
        Choice
            Its message says how far down the search went, and is a `Caution` if the solver has not converged.
        """
        check.one_of(rule, "rule", RULES)
        if obstacle := search.obstacle(self._projection):
            return Choice(None, obstacle)
        if rule == "discrepancy":
            return discrepancy(self._projection, self._weighting.noise, self._tolerance)
        searches = {"lcurve": search.lcurve, "gcv": search.gcv, "whiteness": search.whiteness}
        return searches[rule](self._projection, self._freedom)

    def curves(self, values: ArrayLike | None = None) -> SparseCurves:
        """Misfit, penalty, GCV and whiteness along a family of dampings.

        Parameters
        ----------
        values
            The dampings. By default they reach from far above the singular values to a decade or more below the
            corner of the L-curve, or as far as the solver converges.

        Returns
        -------
        SparseCurves
        """
        if values is None:
            if obstacle := search.obstacle(self._projection):
                raise InversionError(obstacle)
            return search.useful_range(self._projection, self._freedom)
        dampings = check.vector(values, "values")
        lowest = check.amount(float(dampings.min()), "values")
        steps = self._projection.solve(lowest, self._tolerance).steps
        return SparseCurves(dampings, Slice(self._projection, self._freedom, steps, lowest, self._tolerance))

    def models(self, curves: Curves) -> Array:
        """The model at each point of `curves`, as `solve` gives it.

        Parameters
        ----------
        curves
            From `curves`.

        Returns
        -------
        Array
            One model a row. An `InversionWarning` says if any has not converged.
        """
        dampings = check.instance(curves, "curves", Curves).parameter
        tolerance = curves._slice.tolerance if isinstance(curves, SparseCurves) else self._tolerance
        models = np.empty((len(dampings), self._system.columns))
        notes: tuple[Caution, ...] = ()
        for place, damping in enumerate(dampings):
            solved = self._solved(float(damping), tolerance)
            models[place] = self._reference + solved.change
            notes = notes or cautions(solved, float(damping), tolerance)
        for note in notes:
            warnings.warn(InversionWarning(note), stacklevel=2)
        return models

    @paired
    def errors(self, truth: ArrayLike, curves: Curves) -> ErrorSplit:
        """The distance from a known model along the family, split into bias and noise.

        Parameters
        ----------
        truth
            The model that made the data.
        curves
            From `curves`.

        Returns
        -------
        ErrorSplit
        """
        known, noisy = check.model(truth, self._system.columns, "truth"), self.models(curves)
        clean = self.with_data(self._system.G.forward(known)).models(curves)
        return ErrorSplit(*(np.linalg.norm(gap, axis=1) for gap in (noisy - known, clean - known, noisy - clean)))

    @paired
    def best(self, truth: ArrayLike) -> Choice:
        """The damping that comes closest to a known model: what no rule can beat.

        Parameters
        ----------
        truth
            The known model.

        Returns
        -------
        Choice
        """
        wanted = check.model(truth, self._system.columns, "truth") - self._reference
        if obstacle := search.obstacle(self._projection):
            return Choice(None, obstacle)
        return search.closest(self._projection, self._freedom, wanted)

    @paired
    def sweep(self, draw: ArrayLike, truth: ArrayLike | None = None, *, callback: Callback | None = None) -> Sweep:
        """Take all the steps now, for every damping and for the data d + level × draw at every level.

        Parameters
        ----------
        draw
            One draw of noise.
        truth
            A known model, to measure the errors against.
        callback
            Is called now and then with the share of the steps that are taken, from 0 to 1.

        Returns
        -------
        Sweep
            Its `at(level)` gives a family that needs no further step.
        """
        system, noise = self._system, check.data(draw, len(self._d), "draw")
        if system.soft:
            raise InversionError("A sweep takes no constraints. Use solve.", kind="sweep_constraints")
        known = None if truth is None else check.model(truth, system.columns, "truth")
        return Sweep(
            self._projection,
            self._d,
            self._weighting,
            self._reference,
            noise,
            known,
            self._tolerance,
            self._seed,
            callback,
        )
