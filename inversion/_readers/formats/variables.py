"""What a file of named arrays holds, before it is turned into matrices."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._types import Array, Sparse

Stored: TypeAlias = NDArray[np.generic]
"""An array of whatever type its file gave it."""
Variable: TypeAlias = "Stored | Sparse"

NOTHING: Array = np.empty(0)
"""Stands for a variable that is not real numbers, so that it can be reported as skipped."""
DEEPEST = 8
"""How far structures within structures are followed."""
