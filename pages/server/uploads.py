"""The memory that all visitors' uploads take together."""

import threading
import weakref
from typing import Protocol

from inversion import InversionError

from . import limits, visitors

TINY_BYTES = 2**16
RESERVE = 1.1
"""Tiny files may go this far past the limit, so that a few large ones cannot shut a class out."""


class Sized(Protocol):
    size: int


_held: weakref.WeakSet[Sized] = weakref.WeakSet()
_lock = threading.Lock()


def _fits(upload: Sized, replacing: Sized | None) -> bool:
    room = limits.ALL_UPLOADS_MB * limits.MEGABYTE * (RESERVE if upload.size <= TINY_BYTES else 1)
    with _lock:
        others = sum(held.size for held in list(_held) if held not in (upload, replacing))
        if others + upload.size > room:
            return False
        _held.add(upload)
        return True


def admit(upload: Sized, replacing: Sized | None) -> None:
    """Count it, or refuse it. Visitors who are here come before any who might still come back."""
    if _fits(upload, replacing):
        return
    visitors.sweep(grace=0)
    if not _fits(upload, replacing):
        raise InversionError(
            "The server holds as many uploads as it can. Try later, or run the app on your own computer.",
            kind="uploads_full",
        )


def release(upload: Sized | None) -> None:
    with _lock:
        if upload is not None:
            _held.discard(upload)
