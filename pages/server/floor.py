"""Light runs have the interpreter one at a time. Threads that share Python's lock all finish later than in a row."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from . import outbox

HOLD = 0.025
"""After so many seconds, a run that waits alone begins beside the one that has the floor."""
PAGE_YIELDS = 0.3
"""A whole page lets the sliders that move within so many seconds go first. A wait is felt most under the finger."""


class Floor:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._waiting: list[tuple[float, int]] = []
        """When each run is due, and its thread."""
        self._running: dict[int, float] = {}
        """When each thread took the floor."""

    def _seconds_left(self) -> float:
        """The busier the server, the longer a run has it alone. Otherwise runs would pile up."""
        if not self._running:
            return 0.0
        hold = HOLD * len(self._running) * len(self._waiting)
        return max(self._running.values()) + hold - time.monotonic()

    def take(self, yielding: float = 0.0) -> None:
        """Wait for the runs that came earlier, or no more than `yielding` seconds later."""
        thread = threading.get_ident()
        ticket = time.monotonic() + yielding, thread
        with self._changed:
            if thread in self._running:
                return
            self._waiting.append(ticket)
            try:
                while min(self._waiting) != ticket or self._seconds_left() > 0:
                    is_next = min(self._waiting) == ticket
                    self._changed.wait(self._seconds_left() if is_next else None)
                self._running[thread] = time.monotonic()
            finally:
                self._waiting.remove(ticket)
                self._changed.notify_all()

    def leave(self) -> None:
        """Let the next run begin, if this thread has the floor."""
        with self._changed:
            if self._running.pop(threading.get_ident(), None) is not None:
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
