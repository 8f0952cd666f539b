"""Visitors take turns: at heavy work to bound the memory, and at light work to keep the server efficient."""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import pyarrow as pa

from inversion import InversionError

from . import limits

LONGEST_WAIT, LONGEST_LIGHT_WAIT = 60, 0.5
HEAVY_ENTRIES = 400_000
_turns, _floor = threading.BoundedSemaphore(limits.HEAVY_JOBS), threading.Lock()
_holder = threading.local()


@contextmanager
def light() -> Iterator[None]:
    """Run alone if that needs only a short wait. Threads that share Python's lock all finish later than in a row."""
    _holder.floor = _floor.acquire(timeout=LONGEST_LIGHT_WAIT)
    try:
        yield
    finally:
        _leave_floor()


def _leave_floor() -> None:
    if getattr(_holder, "floor", False):
        _holder.floor = False
        _floor.release()


@contextmanager
def heavy() -> Iterator[None]:
    """Take a turn at heavy work, so that the memory peaks of several visitors do not add up."""
    if getattr(_holder, "inside", False):
        yield
        return
    _leave_floor()
    if not _turns.acquire(timeout=LONGEST_WAIT):
        raise InversionError(
            "The server is busy with other visitors' large problems. Try again in a minute.", kind="busy"
        )
    _holder.inside = True
    try:
        yield
    finally:
        _holder.inside = False
        _return_memory()
        _turns.release()


class Turn(ExitStack):
    """One run's place in the queue for heavy work. Once taken, it is held until the run ends."""

    def take(self, entries: float) -> None:
        """Queue the rest of the run behind other large jobs, if work on so many numbers is one."""
        if entries > HEAVY_ENTRIES:
            self.enter_context(heavy())


def _return_memory() -> None:
    """Allocators hold on to freed memory for each thread, and every run of a page has a new thread."""
    pa.default_memory_pool().release_unused()
    with suppress(OSError, AttributeError, TypeError):  # only glibc has this call, and only glibc needs it
        ctypes.CDLL(None).malloc_trim(0)
