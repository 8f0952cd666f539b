"""What it takes to bring a penalty ‖Dm‖ to the standard form ‖x‖."""

from abc import ABC, abstractmethod

import numpy as np
from scipy import sparse

from ..._iterative.products import Products, norm
from ..._types import Array, Sparse


class Root(ABC):
    """B and N such that every model is m = Bx + Nw, with ‖Dm‖ = ‖x‖. B is a root of a generalised inverse of DᵀD."""

    size: int
    """The length of x."""
    null: Sparse
    """N, whose columns span the null space of D."""
    units: Array | float = 1.0
    """The size of each column of D, where B takes that out."""
    defect: float = 0.0
    """The relative error of B, as measured."""

    @abstractmethod
    def forward(self, x: Array) -> Array:
        """Bx."""

    @abstractmethod
    def adjoint(self, model: Array) -> Array:
        """Bᵀm."""

    def measure_defect(self, D: Products) -> float:
        """How far BᵀDᵀDB is from the identity, and DN from zero, on random vectors."""
        random = np.random.default_rng(0)
        x = self.adjoint(D.adjoint(random.standard_normal(D.shape[0])))
        free = np.asarray(self.null @ random.standard_normal(self.null.shape[1]))
        if not x.any():
            return 0.0
        back = self.adjoint(D.adjoint(D.forward(self.forward(x))))
        leak = norm(D.forward(free))
        if leak:
            leak /= norm(D.forward(free * random.standard_normal(len(free))))
        return norm(back - x) / norm(x) + leak


class Identity(Root):
    """Plain damping, which is in standard form already."""

    def __init__(self, columns: int) -> None:
        self.size = columns
        self.null = sparse.csr_array((columns, 0), dtype=np.float64)

    def forward(self, x: Array) -> Array:
        return x

    def adjoint(self, model: Array) -> Array:
        return model
