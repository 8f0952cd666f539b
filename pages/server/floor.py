"""Light runs have the interpreter one at a time. Threads that share Python's lock all finish later than in a row."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from . import outbox

HOLD = 0.04
"""After so many seconds, a run that waits alone begins beside the one that has the floor."""
BREATH = 0.003
"""The seconds between two runs, in which the network thread sends the first. Beside a run it hardly gets a turn."""
PAGE_YIELDS = 1.0
"""A whole page gives way to the sliders that move within so many seconds. A wait is felt most under the finger."""


class Ticket(NamedTuple):
    due: float
    thread: int


class Floor:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._waiting: list[Ticket] = []
        self._running: dict[int, tuple[float, Ticket]] = {}
        """When each thread took the floor, and with which ticket."""
        self._left_at = 0.0

    def _seconds_left(self) -> float:
        """The busier the server, the longer a run has it alone. Otherwise runs would pile up."""
        if not self._running:
            return self._left_at + BREATH - time.monotonic()
        hold = HOLD * len(self._running) * len(self._waiting)
        latest, _ticket = max(self._running.values())
        return latest + hold - time.monotonic()

    def _wait(self, ticket: Ticket) -> None:
        self._waiting.append(ticket)
        try:
            while min(self._waiting) != ticket or self._seconds_left() > 0:
                is_next = min(self._waiting) == ticket
                self._changed.wait(self._seconds_left() if is_next else None)
            self._running[ticket.thread] = time.monotonic(), ticket
        finally:
            self._waiting.remove(ticket)
            self._changed.notify_all()

    def take(self, yielding: float = 0.0) -> None:
        """Wait for the runs that came earlier, or no more than `yielding` seconds later."""
        ticket = Ticket(time.monotonic() + yielding, threading.get_ident())
        with self._changed:
            if ticket.thread not in self._running:
                self._wait(ticket)

    def give_way(self) -> None:
        """Pause this thread's run for those that have come meanwhile, and are due before it."""
        thread = threading.get_ident()
        with self._changed:
            if self._waiting and thread in self._running and min(self._waiting) < self._running[thread][1]:
                _since, ticket = self._running.pop(thread)
                self._changed.notify_all()
                self._wait(ticket)

    def leave(self) -> None:
        """Let the next run begin, if this thread has the floor."""
        with self._changed:
            if self._running.pop(threading.get_ident(), None) is not None:
                self._left_at = time.monotonic()
                self._changed.notify_all()


_floor = Floor()


@contextmanager
def held(*, whole_page: bool = False) -> Iterator[None]:
    _floor.take(PAGE_YIELDS if whole_page else 0.0)
    try:
        outbox.hold(between_elements=_floor.give_way)
        yield
    finally:
        leave()


def leave() -> None:
    """Show what is drawn so far, and let others run. Call this before a wait, or before long work."""
    try:
        outbox.send()
    finally:
        _floor.leave()
