"""Matrix Market files."""

import io
import re

import numpy as np
from scipy import sparse

from ..._errors import InversionError, Note
from ..._types import Matrix
from ..limits import Limits, damaged

_NUMBER = r"[ \t]*[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
_PLACE = r"[ \t]*[0-9]+[ \t]+[0-9]+\b"


def read(text: str, limits: Limits) -> Matrix:
    from scipy.io import mmread

    banner, _, rest = text.lstrip().partition("\n")
    words = banner.lower().split()[1:]
    if len(words) != 4 or words[0] != "matrix" or words[2] not in ("real", "double", "integer", "pattern"):
        raise InversionError(
            "Only Matrix Market files that hold a real, integer or pattern matrix can be read.", kind="not_real"
        )
    _, layout, field, symmetry = words
    with damaged("Matrix Market"):
        first = re.search(r"(?m)^[ \t]*[^%\s].*", rest)
        sizes = first[0] if first else ""
        rows, columns, *stored = (int(size) for size in sizes.split())
        limits.check_shape((rows, columns), stored[0] if stored else None)
        body = re.sub(r"(?m)^[ \t]*(?:%.*)?\n", "", rest + "\n").partition("\n")[2]
        if symmetry != "general" and rows != columns:
            raise ValueError(Note("a symmetric matrix must be square"))
        if not rows or not columns or (stored[0] if stored else rows * columns // 4) > len(body):
            raise ValueError(Note("it is shorter than its header says"))
        # SciPy's parser stops quietly at a character that it does not expect, so each line is vetted first.
        entry = (_PLACE if stored else "") + ("" if field == "pattern" else _NUMBER)
        if odd := re.search(rf"(?m)^(?!{entry}[ \t]*$).+", body):
            raise ValueError(Note("it has the entry {entry!r:.40}", entry=odd[0]))
        field = "pattern" if field == "pattern" else "real"
        body = body.translate(str.maketrans("dD", "ee", "+"))
        matrix = mmread(io.BytesIO(f"%%MatrixMarket matrix {layout} {field} {symmetry}\n{sizes}\n{body}".encode()))
        if isinstance(matrix, np.ndarray):
            return matrix.astype(float)
        return sparse.csr_array(matrix).astype(np.float64)
