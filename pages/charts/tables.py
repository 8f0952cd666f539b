"""A chart's numbers as the browser gets them: each table is an Arrow stream.

A view sends a dozen small tables for each move of a slider. Arrow takes longer to begin and end one than to fill it,
so it writes a blank table of each form once, and the values are put into that.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

END = 8
"""The bytes that close a stream."""


@lru_cache(maxsize=500)
def _envelope(columns: tuple[tuple[str, int | None], ...], rows: int, size: int) -> tuple[bytes, bytes]:
    """What stands before and after the `size` bytes of the columns. Each has its name and, if text, its room."""
    pool = pa.system_memory_pool()  # Arrow's own sets up a heap for each thread, and every run has a new thread
    blanks = [
        pa.array(np.zeros(rows), memory_pool=pool)
        if room is None
        else pa.array([" " * room, *[""] * rows][:rows], pa.string(), memory_pool=pool)
        for _name, room in columns
    ]
    batch = pa.record_batch(blanks, [name for name, _room in columns])
    sink = pa.BufferOutputStream(pool)
    with pa.ipc.new_stream(sink, batch.schema) as writer:
        writer.write_batch(batch)
    stream = bytes(sink.getvalue())
    return stream[: -END - size], stream[-END:]


def _text(words: Sequence[str]) -> tuple[bytes, bytes]:
    """Where each word ends, and their letters. Both are padded, the letters so that few sizes of room occur."""
    spelt = [word.encode() for word in words]
    ends = np.fromiter(accumulate(map(len, spelt), initial=0), np.int32).tobytes()
    letters = b"".join(spelt)
    step = max(2 ** len(letters).bit_length() // 32, 64)
    return ends + bytes(-len(ends) % 8), letters + bytes(-len(letters) % step)


def pack(columns: Mapping[str, ArrayLike]) -> bytes:
    """Columns of one length, of text or of numbers. All numbers become doubles. Arrow lays the columns end to end."""
    rooms: list[tuple[str, int | None]] = []
    parts, lengths = [], set()
    for name, values in columns.items():
        array = np.asarray(values)
        lengths.add(len(array))
        if array.dtype.kind in "iubf":
            parts.append(array.astype(float, copy=False).tobytes())
            rooms.append((name, None))
        else:
            ends, letters = _text(array.tolist())
            parts += [ends, letters]
            rooms.append((name, len(letters)))
    (rows,) = lengths
    parts = parts if rows else []
    before, after = _envelope(tuple(rooms), rows, sum(map(len, parts)))
    return b"".join([before, *parts, after])


def unpack(packed: bytes) -> pa.Table:
    return pa.ipc.open_stream(packed).read_all()
