"""A chart's numbers as the browser gets them: each table is an Arrow stream.

A view sends a dozen small tables for each move of a slider. Arrow takes longer to begin and end one than to fill it.
"""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

END = 8
"""The bytes that close a stream."""
FEW_ROWS = 2


def _written(columns: Mapping[str, ArrayLike]) -> bytes:
    table, sink = pa.table(columns), pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return bytes(sink.getvalue())


@lru_cache(maxsize=500)
def _envelope(names: tuple[str, ...], rows: int) -> tuple[bytes, bytes]:
    """What stands before and after the numbers. Arrow lays columns of doubles end to end, just as NumPy holds them."""
    blank = _written(dict.fromkeys(names, np.zeros(rows)))
    return blank[: -END - 8 * rows * len(names)], blank[-END:]


@lru_cache(maxsize=200)
def _few(columns: tuple[tuple[str, tuple[object, ...]], ...]) -> bytes:
    """Cached, since the axes, the legend and many pictures stay as they are when a slider moves."""
    return _written({name: list(values) for name, values in columns})


def pack(columns: Mapping[str, ArrayLike]) -> bytes:
    """Columns of one length, of text or of numbers. All numbers become doubles."""
    arrays = {name: np.asarray(values) for name, values in columns.items()}
    arrays = {name: array.astype(float) if array.dtype.kind in "iubf" else array for name, array in arrays.items()}
    (rows,) = {len(array) for array in arrays.values()}
    if all(array.dtype.kind == "f" for array in arrays.values()):
        before, after = _envelope(tuple(arrays), rows)
        return b"".join([before, *(array.tobytes() for array in arrays.values()), after])
    if 0 < rows <= FEW_ROWS:
        return _few(tuple((name, tuple(array.tolist())) for name, array in arrays.items()))
    return _written(arrays)


def unpack(packed: bytes) -> pa.Table:
    return pa.ipc.open_stream(packed).read_all()
