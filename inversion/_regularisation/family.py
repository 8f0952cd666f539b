"""The estimates that one factorisation and one set of data give. `Tikhonov` checks the arguments and asks here."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np
from propcache import cached_property

from .._errors import InversionError, Note
from .._estimate import Estimate, from_model
from .._fitting import convex, pivoting
from .._fitting.constraints import Rows
from .._fitting.face import Objective
from .._svd.factors import complement
from .._svd.rank import group_note
from .._svd.scaling import largest
from .._types import Array
from .._weighting import Weighting
from . import rules, trial
from .factorised import Factorised, Filtered
from .results import Posterior
from .spectrum import Curves, Spectrum

TRIALS_KEPT = 4


@dataclass(frozen=True, eq=False)
class Family:
    factorised: Factorised
    d: Array
    noise: Weighting
    gain: float = 1.0
    """How much larger the whitened G is than the one factorised."""

    @cached_property
    def spectrum(self) -> Spectrum:
        return self.factorised.spectrum(self.d, self.noise, self.gain)

    @cached_property
    def _whole_damped(self) -> Curves:
        return rules.family(self.spectrum, False)

    def whole(self, truncation: bool) -> Curves:
        """The curves over the whole useful range."""
        return rules.family(self.spectrum, True) if truncation else self._whole_damped

    @cached_property
    def _choices(self) -> dict[tuple[str, bool], rules.Choice]:
        return {}

    def choose(self, rule: str, truncation: bool) -> rules.Choice:
        if (rule, truncation) not in self._choices:
            choice = rules.choose(self.spectrum, rule, self.noise.noise, truncation, self.whole)
            self._choices[rule, truncation] = choice
        return self._choices[rule, truncation]

    def with_data(self, d: Array, noise: Weighting | None = None) -> "Family":
        if noise is None:
            return Family(self.factorised, d, self.noise, self.gain)
        gain = self.factorised.gain_for(noise)
        if gain is None:
            return Family(Factorised(self.factorised.parts, noise), d, noise)
        return Family(self.factorised, d, noise, gain)

    def _filters(self, curves: Curves) -> Array:
        return np.hstack([np.ones((len(curves.parameter), self.factorised.form.free)), curves.filters])

    def models(self, curves: Curves) -> Array:
        amounts = self._filters(curves) * self.spectrum.beta / self.gain
        return self.factorised.origin + amounts @ self.factorised.form.X.T

    def _wanted(self, model: Array) -> Array:
        residuals = self.factorised.parts.right_side(self.noise, self.d, model)
        return residuals @ self.factorised.form.U / self.gain

    def _estimate(self, curves: Curves, damping: float | None, notes: tuple[Note, ...] = ()) -> Estimate:
        """`damping` is None for a truncation that leaves some singular values out."""
        factorised, spectrum = self.factorised, self.spectrum
        form, filters = factorised.form, self._filters(curves)[0]
        model, amounts = form.combine(factorised.origin, filters * spectrum.beta / self.gain, filters, self._wanted)
        inverse = Filtered(factorised, filters, self.gain).inverse(float(filters @ spectrum.share))
        damping_as_factorised = None if damping is None else damping / self.gain
        notes += form.doubts.notes(self.gain * amounts, spectrum.b, damping_as_factorised)
        multipliers = None
        if factorised.parts.exact is not None and damping is not None:
            residuals = curves._residuals(slice(None))[0]
            multipliers = factorised.multipliers(self.noise, residuals, form.X @ amounts, damping)
        return from_model(factorised.parts.G, self.d, model, self.noise, inverse, notes, multipliers)

    def damped(self, damping: float) -> Estimate:
        return self._estimate(self.spectrum.damped(damping), damping)

    def truncated(self, count: int) -> Estimate:
        values = self.spectrum.values
        damping = 0.0 if count == len(values) else None
        return self._estimate(self.spectrum.truncated(count), damping, group_note(values, count))

    def non_linear(self, damping: float, limits: Rows, T: Array) -> Estimate:
        """The estimate within the limits, with ‖Tm‖₁ added to the objective."""
        parts, (low, high) = self.factorised.parts, limits
        columns = len(low)
        if not len(T):
            linear = self.damped(damping)
            if ((low <= linear.model) & (linear.model <= high)).all():
                return self._from_model(linear.model, linear._notes, linear.multipliers)
        A, b = parts.matrix(self.noise), parts.right_side(self.noise, self.d, np.zeros(columns))
        H, h = parts.exact or (np.empty((0, columns)), np.empty(0))
        objective = Objective(A, b, damping, parts.D, parts.reference, T, H, h, low, high, parts.precision)
        if not len(T) and not linear._notes and (model := pivoting.within_bounds(objective)) is not None:
            return self._from_model(model, (), None)
        found = convex.minimise(objective, max(damping, self._faint_damping(A)))
        return self._from_model(found.model, found.notes, found.multipliers)

    def _faint_damping(self, A: Array) -> float:
        """A damping that hardly changes the estimate, and yet is not lost in rounding. It only guides a search."""
        values, D = self.spectrum.values, self.factorised.parts.D
        if len(values):
            return float(max(1e-4 * values[-1], 1e-9 * values[0]))
        penalty_size = 1.0 if D is None else largest(D, 0).max()
        return float(1e-4 * largest(A, 0).max() / (penalty_size or 1.0))

    def _from_model(self, model: Array, notes: tuple[str, ...], multipliers: Array | None) -> Estimate:
        return from_model(self.factorised.parts.G, self.d, model, self.noise, convex.NOT_LINEAR, notes, multipliers)

    def _scans(self, truth: Array, clean: Array, noise: Array) -> trial.Scans:
        """The factorisation keeps the last few, which saves time at another noise level and changes no result.

        Each is an attribute of its own, like a cached property, so that a copy in another process can hand it back.
        """
        factorised, kept = self.factorised, vars(self.factorised)
        name = "_trial_" + hashlib.sha256(truth.tobytes() + noise.tobytes()).hexdigest()
        scans: trial.Scans | None = kept.get(name)
        if scans is None:
            earlier = [other for other in list(kept) if other.startswith("_trial_")]
            for oldest in earlier[: 1 - TRIALS_KEPT]:
                kept.pop(oldest, None)
            exact = factorised.spectrum(clean, factorised.noise, 1.0)
            scans = kept[name] = trial.Scans(exact, replace(exact, b=noise), factorised.origin - truth)
        return scans

    def trial(self, truth: Array, draws: int, random: np.random.Generator, truncation: bool) -> dict[str, Array]:
        level = self.noise.noise
        if not level:
            raise InversionError("A trial needs a noise level above zero. Give sigma or noise.", kind="no_noise")
        clean = np.asarray(self.factorised.parts.G @ truth)
        if not truncation and self.factorised.parts.soft is None:
            noise = random.standard_normal((draws, len(clean))) * (self.noise.root > 0)
            return trial.ratios(self._scans(truth, clean, noise), level / self.gain)
        ratios = {rule: np.full(draws, np.nan) for rule in rules.RULES}
        for draw in range(draws):
            family = self.with_data(clean + level * self.noise.colour(random.standard_normal(len(clean))))
            spectrum = family.spectrum
            choices = {rule: family.choose(rule, truncation) for rule in rules.RULES}
            picks = {rule: choice.value for rule, choice in choices.items() if choice.value is not None}
            values = np.r_[list(picks.values()), family.whole(truncation).parameter]
            curves = spectrum.truncated(values) if truncation else spectrum.damped(values)
            errors = np.linalg.norm(family.models(curves) - truth, axis=1)
            for rule, error in zip(picks, errors, strict=False):
                ratios[rule][draw] = error / errors.min()
        return ratios

    def posterior(self, damping: float) -> Posterior:
        form, level = self.factorised.form, self.noise.noise
        if not level:
            raise InversionError("A posterior needs a noise level above zero. Give sigma or noise.", kind="no_noise")
        unseen = form.to_models(complement(form.V))
        if form.free:
            unseen = form.without_free(unseen, self.factorised.parts.matrix(self.factorised.noise))
        free = form.X[:, : form.free] / self.gain
        seen = form.X[:, form.free :] * (form.values / np.hypot(self.spectrum.values, damping))
        estimate = self.damped(damping)
        return Posterior(estimate.model, level * np.hstack([free, seen, unseen / damping]), estimate.notes)
