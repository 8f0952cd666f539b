"""Names for the arrays that pass through the package. A name that ends in Like is what a caller may give."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = "sparse.csr_array[np.float64, tuple[int, int]]"
Matrix: TypeAlias = "Array | Sparse"
"""A matrix once it has been checked."""

MatrixLike: TypeAlias = "ArrayLike | sparse.sparray | sparse.spmatrix"
OperatorLike: TypeAlias = "MatrixLike | LinearOperator"
Bounds: TypeAlias = tuple[ArrayLike | None, ArrayLike | None]
"""(low, high); None leaves a side open."""
Equality: TypeAlias = "tuple[MatrixLike, ArrayLike]"
"""(H, h), for Hm = h."""
