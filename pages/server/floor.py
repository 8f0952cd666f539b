"""Light runs have the interpreter one at a time. Threads that share Python's lock all finish later than in a row."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from . import outbox

LONGEST_HOLD = 0.25
"""After so many seconds, the next run begins beside the one that has the floor."""
PAGE_YIELDS = 0.3
"""A whole page lets the sliders that move within so many seconds go first. A wait is felt most under the finger."""


class Floor:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._waiting: list[tuple[float, int]] = []
        """When each run is due, and its thread."""
        self._holder: int | None = None
        self._held_until = 0.0

    def take(self, yielding: float = 0.0) -> None:
        """Wait for the runs that came earlier, or no more than `yielding` seconds later."""
        thread = threading.get_ident()
        ticket = time.monotonic() + yielding, thread
        with self._changed:
            if self._holder == thread:
                return
            self._waiting.append(ticket)
            try:
                while min(self._waiting) != ticket or time.monotonic() < self._held_until:
                    remaining = self._held_until - time.monotonic()
                    self._changed.wait(remaining if remaining > 0 else LONGEST_HOLD)
            finally:
                self._waiting.remove(ticket)
            self._holder, self._held_until = thread, time.monotonic() + LONGEST_HOLD

    def leave(self) -> None:
        """Let the next run begin, if this thread has the floor."""
        with self._changed:
            if self._holder == threading.get_ident():
                self._holder, self._held_until = None, 0.0
                self._changed.notify_all()


_floor = Floor()


@contextmanager
def held(*, whole_page: bool = False) -> Iterator[None]:
    _floor.take(PAGE_YIELDS if whole_page else 0.0)
    try:
        outbox.hold()
        yield
    finally:
        leave()


def leave() -> None:
    """Show what is drawn so far, and let others run. Call this before a wait, or before long work."""
    try:
        outbox.send()
    finally:
        _floor.leave()
