"""Freed memory, which allocators would otherwise hold on to."""

import ctypes
from contextlib import suppress

import pyarrow as pa


def hand_back() -> None:
    """They keep some for each thread, and every run of a page has a new thread."""
    pa.default_memory_pool().release_unused()
    with suppress(OSError, AttributeError, TypeError):  # only glibc has this call, and only glibc needs it
        ctypes.CDLL(None).malloc_trim(0)
