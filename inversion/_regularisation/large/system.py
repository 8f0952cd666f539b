"""The whitened system A = [W^½G; γH], and its standard form Ā = PAB.

With m = Bx + Nw (see `Root`), the unpenalised w is fitted outright. P removes from the data what w can fit, and what
remains is plain damping: the least ‖Āx − Pb‖² + ε²‖x‖².
"""

from dataclasses import dataclass

import numpy as np
from propcache import cached_property
from scipy import linalg

from ..._errors import InversionError
from ..._iterative.products import Products, norm
from ..._types import Array
from ..._weighting import Weighting
from .root import Root

NOT_FINITE = "A product with {name} gave NaN or infinity. Check the operator, or use units with smaller numbers."
FEW = 4
"""For so many unpenalised directions it pays to keep a model-sized vector each."""


@dataclass(frozen=True, eq=False)
class Soft:
    """Soft constraints γ²‖Hm − h‖²."""

    H: Products
    h: Array
    weight: float


def _finite(values: Array) -> Array:
    if not np.isfinite(values).all():
        raise InversionError(NOT_FINITE, kind="product_not_finite", name="G")
    return values


def _spread(sizes: Array) -> float:
    sizes = sizes[sizes > 0]
    return float(sizes.max() / sizes.min()) if len(sizes) else 1.0


class System:
    """All that does not depend on the data. It never changes, so families and threads can share it."""

    def __init__(self, G: Products, weighting: Weighting, soft: Soft | None, root: Root, gain: float = 1.0) -> None:
        self.G, self.weighting, self.soft, self.root, self.gain = G, weighting, soft, root, gain
        self.free_condition = 1.0
        self.data_rows, self.columns = G.shape
        self.rows = self.data_rows + (len(soft.h) if soft else 0)
        self._fit_free_part()

    def times(self, model: Array) -> Array:
        """Am."""
        model = self.gain * model
        image = self.weighting.whiten(_finite(self.G.forward(model)))
        if self.soft is None:
            return image
        return np.concatenate([image, self.soft.weight * self.soft.H.forward(model)])

    def transposed(self, values: Array) -> Array:
        """Aᵀy."""
        values = self.gain * values
        model = _finite(self.G.adjoint(self.weighting.whiten(values[: self.data_rows], transpose=True)))
        if self.soft is None:
            return model
        return model + self.soft.weight * self.soft.H.adjoint(values[self.data_rows :])

    def padded(self, whitened: Array) -> Array:
        """Whitened data, with zeros for the soft constraints."""
        return np.concatenate([whitened, np.zeros(self.rows - self.data_rows)])

    def _fit_free_part(self) -> None:
        """Find the orthonormal Q that spans AN, and the matrix that takes Qᵀb to w."""
        null, random = self.root.null.tocsc(), np.random.default_rng(0)
        free = null.shape[1]
        self.fitted, self._to_free, self._unseen = np.empty((self.rows, 0)), np.empty((free, 0)), np.empty((free, 0))
        if not free:
            return
        images, sizes = np.empty((self.rows, free)), np.empty(free)
        for place in range(free):
            model = null[:, [place]].toarray().ravel()
            images[:, place] = self.times(model)
            # With its signs scrambled nothing cancels, so this says how large rounding can be.
            scrambled = self.times(model * random.choice([-1.0, 1.0], self.columns))
            sizes[place] = max(norm(images[:, place]), norm(scrambled)) or 1.0
        _, values, mixes = linalg.svd(images / sizes, full_matrices=self.rows < free)
        rank = int(np.sum(values > 1000 * (self.G.rounding + self.root.defect)))
        # As a product of the images, Q is accurate in its small rows too, which the SVD's own U is not.
        mix = mixes[:rank].T / values[:rank] / sizes[:, None]
        nearly = images @ mix
        correction = np.linalg.inv(np.linalg.cholesky(nearly.T @ nearly)).T
        self.fitted, self._to_free = nearly @ correction, mix @ correction
        self.free_condition = float(values[0] / values[rank - 1]) if rank else 1.0
        if rank < free:
            unseen = mixes[rank:].T / sizes[:, None]
            lengths, turns = linalg.eigh(unseen.T @ np.asarray(null.T @ null @ unseen))
            kept = lengths > 0
            self._unseen = unseen @ turns[:, kept] / np.sqrt(lengths[kept])

    @cached_property
    def twin(self) -> "System":
        """The same system times a constant, in which every product rounds differently."""
        return System(self.G, self.weighting, self.soft, self.root, 0.7)

    @property
    def shared(self) -> int:
        """The dimension of the null space that A and D share."""
        return int(self.root.null.shape[1] - self.fitted.shape[1])

    @property
    def is_wide(self) -> bool:
        """Whether Ā has fewer rows than columns."""
        return self.rows < self.root.size

    def project(self, values: Array) -> Array:
        """Pb. Once is not enough where one datum far outweighs the others."""
        if self.fitted.shape[1]:
            for _ in range(2):
                values = values - self.fitted @ (values @ self.fitted)
        return values

    def forward(self, x: Array) -> tuple[Array, float]:
        """Āx, and the length of ABx, which sets the size of its rounding errors."""
        image = self.times(self.root.forward(x))
        return self.project(image), norm(image)

    def adjoint(self, values: Array) -> Array:
        """Āᵀy."""
        return self.root.adjoint(self.transposed(self.project(values)))

    def free_model(self, b: Array) -> Array:
        """The model without penalty that fits b best."""
        return np.asarray(self.root.null @ (self._to_free @ (b @ self.fitted)))

    def lift(self, x: Array) -> Array:
        """Tx: what x adds to the model, once w has made up for it."""
        model = self.root.forward(x)
        if self.fitted.shape[1] > FEW:
            return model - self.free_model(self.times(model))
        free = self._to_free @ (self._fitted_rows @ model)
        return np.asarray(model - self.root.null @ free)

    @cached_property
    def _fitted_rows(self) -> Array:
        """QᵀA, which saves a product with G in every model."""
        return np.array([self.transposed(column) for column in self.fitted.T]).reshape(-1, self.columns)

    def shortest(self, model: Array) -> Array:
        """The model less whatever neither the data nor the penalty can see."""
        if not self.shared:
            return model
        null = self.root.null
        return np.asarray(model - null @ (self._unseen @ (null.T @ model @ self._unseen)))

    @cached_property
    def lift_norm(self) -> float:
        """‖T‖, by the power method and with a margin: the most that an error in x can grow in the model."""
        x, length = np.random.default_rng(0).standard_normal(self.root.size), 0.0
        for _ in range(3):
            model = self.lift(x / (norm(x) or 1.0))
            length = norm(model)
            if self.fitted.shape[1]:
                free = np.asarray(self.root.null.T @ model)
                model = model - self.transposed(self.fitted @ (free @ self._to_free))
            x = self.root.adjoint(model)
        return 2 * norm(x) / (length or 1.0)

    @cached_property
    def least_size(self) -> float:
        """A lower bound on ‖AB‖."""
        probe = np.random.default_rng(0).standard_normal(self.root.size)
        return self.forward(probe)[1] / norm(probe)

    @cached_property
    def spread(self) -> float:
        """The largest row of A over the smallest, or the same for its columns, whichever is more. An estimate."""
        random, units = np.random.default_rng(0), self.root.units
        rows, columns = np.zeros(self.rows), np.zeros(self.columns)
        for _ in range(4):
            rows += np.abs(self.times(random.standard_normal(self.columns) / units))
            columns += np.abs(self.transposed(random.standard_normal(self.rows)) / units)
        return max(_spread(rows), _spread(columns))
