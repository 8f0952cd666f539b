"""Visitors take turns at the workers."""

import threading
from collections.abc import Callable
from contextvars import ContextVar
from typing import Protocol, Self

from . import floor, limits, memory
from .job import Job, Report
from .workers import POLL, Worker

HEAVY_ENTRIES = 400_000


class Line:
    """Some workers, and those who wait for one, in the order in which they came."""

    def __init__(self, size: int) -> None:
        self.workers = [Worker() for _ in range(size)]
        self._idle = list(self.workers)
        self._waiting: list[object] = []
        self._changed = threading.Condition()

    def take_if_idle(self) -> Worker | None:
        with self._changed:
            return self._idle.pop() if self._idle and not self._waiting else None

    def take(self, tell: Callable[[int], None]) -> Worker:
        """Wait for as long as it takes. `tell` is given the place in the line, from 1, and may raise to leave it."""
        ticket = object()
        with self._changed:
            self._waiting.append(ticket)
        try:
            while True:
                with self._changed:
                    if self._changed.wait_for(lambda: self._idle and self._waiting[0] is ticket, 4 * POLL):
                        return self._idle.pop()
                    place = self._waiting.index(ticket) + 1
                tell(place)
        finally:
            with self._changed:
                self._waiting.remove(ticket)
                self._changed.notify_all()

    def give_back(self, worker: Worker) -> None:
        with self._changed:
            self._idle.append(worker)
            self._changed.notify_all()


HEAVY = Line(limits.HEAVY_JOBS)
BRIEF = Line(1)
"""For small problems that need a moment while the heavy workers are taken."""


class Onlooker(Protocol):
    """Shows a visitor how their job is doing. Each method raises when they no longer want it."""

    def starting(self, job: Job[object]) -> None: ...

    def queued(self, place: int) -> None: ...

    def working(self, report: Report | None) -> None: ...


class Nobody:
    def starting(self, job: Job[object]) -> None:
        pass

    def queued(self, place: int) -> None:
        pass

    def working(self, report: Report | None) -> None:
        pass


class Turn:
    """One run's dealings with the workers. Once it has a heavy one, it holds that until the run ends."""

    def __init__(self) -> None:
        self.onlooker: Onlooker = Nobody()
        self.entries = 0.0
        self.worker: Worker | None = None
        self.seconds_here = 0.0
        """The processor time that its jobs have had in the server."""
        self.seconds_away = 0.0

    def take(self, entries: float) -> None:
        """Say that the rest of the run works on so many numbers."""
        self.entries = max(self.entries, entries)
        if self.is_heavy:  # even its drawing takes long, so light runs do not wait for it
            floor.leave()

    def relax(self) -> None:
        """Say that the heavy work is done, or was found in the cache, and that the rest of the run is light."""
        self.entries = 0.0

    @property
    def is_heavy(self) -> bool:
        return self.entries > HEAVY_ENTRIES

    def __enter__(self) -> Self:
        self._token = current.set(self)
        return self

    def __exit__(self, *_error: object) -> None:
        current.reset(self._token)
        if self.worker:
            HEAVY.give_back(self.worker)
        if self.worker or self.is_heavy:
            memory.hand_back()
        self.worker, self.onlooker = None, Nobody()


current: ContextVar[Turn | None] = ContextVar("turn", default=None)
