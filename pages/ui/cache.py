"""One cache for all visitors, bounded in bytes, and the queue for heavy work.

Anything made from an upload has the hash of that upload in its key, so only a visitor who holds the same file
can reach it. Cached values are shared between threads and must not be changed.
"""

import ctypes
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
from cachetools import LRUCache

from inversion import InversionError

from . import settings

Value = TypeVar("Value")
LONGEST_WAIT = 60


def _bytes(value: Any, seen: set[int]) -> int:
    if id(value) in seen:
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        return _bytes(value.base, seen) if isinstance(value.base, np.ndarray) else value.nbytes
    if isinstance(value, pd.DataFrame):
        return int(value.memory_usage(deep=True).sum())
    if isinstance(value, str | bytes):
        return len(value)
    parts = (
        value
        if isinstance(value, tuple | list)
        else (value if isinstance(value, dict) else getattr(value, "__dict__", {})).values()
    )
    return 64 + sum(_bytes(part, seen) for part in parts)


def _size(value: Any) -> int:
    """With a margin, because results compute some of their fields only when asked, after they were stored."""
    return 10_000 + _bytes(value, set()) * 3 // 2


_store: Any = LRUCache(settings.CACHE_MB * settings.MEGABYTE, getsizeof=_size)
_lock = threading.Lock()
_turns = threading.BoundedSemaphore(settings.HEAVY_JOBS)
_holder = threading.local()


def shared(key: Hashable, build: Callable[[], Value]) -> Value:
    with _lock, suppress(KeyError):
        return _store[key]
    return keep(key, build())


def keep(key: Hashable, value: Value) -> Value:
    with _lock, suppress(ValueError):  # a value larger than the whole cache is simply not kept
        _store[key] = value
    return value


def find(key: Hashable) -> Any:
    with _lock:
        return _store.get(key)


@contextmanager
def heavy() -> Iterator[None]:
    """Take a turn at heavy work, so that the memory peaks of several visitors do not add up."""
    if getattr(_holder, "inside", False):
        yield
        return
    if not _turns.acquire(timeout=LONGEST_WAIT):
        raise InversionError("The server is busy with other visitors' large problems. Try again in a minute.")
    _holder.inside = True
    try:
        yield
    finally:
        _holder.inside = False
        _return_memory()
        _turns.release()


def _return_memory() -> None:
    """Allocators hold on to freed memory for each thread, and every run of a page has a new thread."""
    pa.default_memory_pool().release_unused()
    with suppress(OSError, AttributeError, TypeError):  # only glibc has this call, and only glibc needs it
        ctypes.CDLL(None).malloc_trim(0)
