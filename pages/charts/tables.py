"""A chart's numbers as the browser gets them: each table is an Arrow stream.

A view sends a dozen small tables for each move of a slider. Arrow takes longer to begin and end one than to fill it.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from inversion._types import Array

Texts: TypeAlias = tuple[tuple[str, tuple[str, ...]], ...]
"""Named columns of text. Arrow reads Python's strings twenty times as fast as NumPy's."""

END = 8
"""The bytes that close a stream."""
FEW_ROWS = 2
"""The text of such a table, a legend or a picture, often stays as it is when a slider moves."""


def _written(texts: Texts, numbers: Mapping[str, Array]) -> bytes:
    pool = pa.system_memory_pool()  # Arrow's own sets up a heap for each thread, and every run has a new thread
    columns = {name: pa.array(words, pa.string(), memory_pool=pool) for name, words in texts}
    columns |= {name: pa.array(values, memory_pool=pool) for name, values in numbers.items()}
    batch = pa.record_batch(list(columns.values()), list(columns))
    sink = pa.BufferOutputStream(pool)
    with pa.ipc.new_stream(sink, batch.schema) as writer:
        writer.write_batch(batch)
    return bytes(sink.getvalue())


@lru_cache(maxsize=300)
def _envelope(texts: Texts, names: tuple[str, ...], rows: int) -> tuple[bytes, bytes]:
    """What stands before and after the numbers. Arrow lays columns of doubles end to end, just as NumPy holds them."""
    blank = _written(texts, dict.fromkeys(names, np.zeros(rows)))
    return blank[: -END - 8 * rows * len(names)], blank[-END:]


def pack(columns: Mapping[str, ArrayLike]) -> bytes:
    """Columns of one length, of text or of numbers. All numbers become doubles."""
    texts: Texts = ()
    numbers, lengths = {}, set()
    for name, values in columns.items():
        array = np.asarray(values)
        lengths.add(len(array))
        if array.dtype.kind in "iubf":
            numbers[name] = array.astype(float, copy=False)
        else:
            texts += ((name, tuple(array.tolist())),)
    (rows,) = lengths
    if texts and not 0 < rows <= FEW_ROWS:
        return _written(texts, numbers)
    before, after = _envelope(texts, tuple(numbers), rows)
    return b"".join([before, *map(np.ndarray.tobytes, numbers.values()), after])


def unpack(packed: bytes) -> pa.Table:
    return pa.ipc.open_stream(packed).read_all()
