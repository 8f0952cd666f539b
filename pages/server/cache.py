"""One cache for all visitors, bounded in bytes.

Anything made from an upload has the hash of that upload in its key, so only a visitor who holds the same file
can reach it. Cached values are shared between threads and must not be changed.
"""

import hashlib
import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial
from types import MethodType
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd
import streamlit as st
from cachetools import TLRUCache

from . import limits, memory

Value = TypeVar("Value")
VISITOR_SECONDS = 60
"""How long a value that serves one visitor is kept. They may have left, and it is soon rebuilt."""


class _Slot(NamedTuple):
    visitor: object
    name: Hashable


def _bytes(value: object, seen: set[int]) -> int:
    if id(value) in seen:
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        return _bytes(value.base, seen) if isinstance(value.base, np.ndarray) else value.nbytes
    if isinstance(value, pd.DataFrame):
        return int(value.memory_usage(deep=True).sum())
    if isinstance(value, str | bytes):
        return len(value)
    if isinstance(value, tuple | list):
        parts = list(value)
    elif isinstance(value, partial):  # the products with a matrix hold it in one of these two ways
        parts = list(value.args)
    elif isinstance(value, MethodType):
        parts = [value.__self__]
    elif isinstance(value, dict):
        parts = list(value.values())
    else:
        parts = list(getattr(value, "__dict__", {}).values())
    return 64 + sum(_bytes(part, seen) for part in parts)


def _size(value: object) -> int:
    """With a margin, because results compute some of their fields only when asked, after they were stored."""
    return 10_000 + _bytes(value, set()) * 3 // 2


def _expiry(key: Hashable, _value: object, now: float) -> float:
    return now + (VISITOR_SECONDS if isinstance(key, _Slot) else np.inf)


# Only the key says what type a value has.
_store: TLRUCache[Hashable, Any] = TLRUCache(limits.CACHE_MB * limits.MEGABYTE, _expiry, getsizeof=_size)
_lock = threading.Lock()


def fingerprint(*parts: object) -> str:
    """A short key for these bytes and plain values."""
    digest = hashlib.sha256()
    for part in parts:
        digest.update(hashlib.sha256(part if isinstance(part, bytes) else repr(part).encode()).digest())
    return digest.hexdigest()


def shared(key: Hashable, build: Callable[[], Value]) -> Value:
    with _lock, suppress(KeyError):
        found: Value = _store[key]
        return found
    return keep(key, build())


def latest(name: Hashable, key: Hashable, build: Callable[[], Value]) -> Value:
    """For what changes with the noise: one visitor's newest value replaces their last, so the cache does not fill."""
    slot = _Slot(st.session_state.setdefault("visitor", object()), name)
    held: tuple[Hashable, Value] | None = find(slot)
    if held is None or held[0] != key:
        held = keep(slot, (key, build()))
    return held[1]


def keep(key: Hashable, value: Value) -> Value:
    with _lock, suppress(ValueError):  # a value larger than the whole cache is simply not kept
        _store[key] = value
    return value


def make_room() -> None:
    """Forget everything. Reading a very large file needs the memory more, and the rest is soon rebuilt."""
    with _lock:
        _store.clear()
    memory.hand_back()


def find(key: Hashable) -> Any:
    with _lock:
        return _store.get(key)
