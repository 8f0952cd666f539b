"""Where a computation runs: in the server while it is quick, and otherwise in a worker.

- On a small problem it starts in the server. The watchdog drops it there after a moment, and a worker starts it again.
- On a large problem it starts in a worker, since a single call of LAPACK cannot be interrupted. If it was quick there,
  as a solve with a cached factorisation is, it starts in the server the next time.
"""

import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from contextvars import ContextVar
from functools import partial
from typing import Any, ParamSpec, TypeVar

from cachetools import LRUCache

from . import cache, floor, limits, log, parcels, turns, watchdog, workers
from .job import Job, Outcome, Report
from .turns import Turn

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

MOMENT = 0.05
"""The seconds for which the jobs of one run may have the server's interpreter."""
LEAST_MOMENT = 0.02
"""What a job may have when those before it have used that up."""
BRIEF_SECONDS, BRIEF_MB = 2, 400
USE_WORKERS = True
"""Tests that patch the app switch this off, because a worker would not see their changes."""

_quick: LRUCache[Hashable, bool] = LRUCache(2000)
_lock = threading.Lock()
_sought: ContextVar[Hashable] = ContextVar("sought", default=None)


class _Found(Exception):
    """Another visitor has made the same value, while this one was waiting."""


def run(function: Callable[Arguments, Value], /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
    """Call the function, here or in a worker. It must leave its arguments, Streamlit and the cache alone."""
    return do(Job(function, args, kwargs))


def shared(key: Hashable, build: Callable[[], Value]) -> Value:
    """As `cache.shared`. When a class opens one link, the first visitor builds it and the others leave the queue."""
    token = _sought.set(key)
    try:
        return cache.shared(key, build)
    except _Found as found:
        value: Value = found.args[0]
        return value
    finally:
        _sought.reset(token)


def do(job: Job[Value], *, keep: Callable[[Any], object] | None = None) -> Value:
    """`keep` is given each result so far."""
    turn, here = turns.current.get(), _plain(job, keep)
    if turn is None or not USE_WORKERS:
        return here()
    if not turn.is_heavy or _was_quick(job, turn):
        start = time.thread_time()
        try:
            return watchdog.within(max(MOMENT - turn.seconds_here, LEAST_MOMENT), here)
        except watchdog.Overrun:
            pass
        finally:
            turn.seconds_here += time.thread_time() - start

    outcome = _away(job, turn, keep)
    if outcome.unsendable:
        log.logger.warning("%s runs in the server, because its values cannot be pickled", job.name)
        return here()
    if outcome.error:
        raise outcome.error
    parcels.Learning.apply(outcome.gains)
    if turn.is_heavy:
        with _lock:
            _quick[_likeness(job, turn)] = outcome.seconds < MOMENT
    value: Value = outcome.value
    return value


def _plain(job: Job[Value], keep: Callable[[Any], object] | None) -> Callable[[], Value]:
    def progress(fraction: float, note: str, /, *, so_far: object = None, **values: object) -> None:
        if keep and so_far is not None:
            keep(so_far)

    extra = {"progress": progress} if job.watched else {}
    return partial(job.function, *job.args, **job.kwargs, **extra)


def _likeness(job: Job[object], turn: Turn) -> Hashable:
    """Jobs are taken to be alike if they differ only in the values of their arguments."""
    owner = getattr(job.function, "__self__", None)
    kinds = tuple(type(value).__name__ for value in (owner, *job.args, *job.kwargs.values()))
    return job.name, turn.entries, kinds


def _was_quick(job: Job[object], turn: Turn) -> bool:
    with _lock:
        return _quick.get(_likeness(job, turn), False)


def _away(job: Job[object], turn: Turn, keep: Callable[[Any], object] | None) -> Outcome:
    def look() -> None:
        if (value := cache.find(_sought.get())) is not None:
            raise _Found(value)

    def queued(place: int) -> None:
        turn.onlooker.queued(place)
        look()

    def working(report: Report | None) -> None:
        turn.onlooker.working(report)  # first: what is kept after a Stop would change a result that is on the screen
        if keep and report and report.so_far is not None:
            keep(report.so_far)

    turn.onlooker.starting(job)
    floor.leave()
    try:
        parcel = parcels.pack(job, {})
    except parcels.UNPICKLABLE:
        return Outcome(unsendable=True)

    turn.worker = turn.worker or turns.HEAVY.take_if_idle()
    if not turn.worker and not turn.is_heavy and turn.seconds_away < BRIEF_SECONDS:
        worker = turns.BRIEF.take(queued)
        try:
            look()
            with suppress(workers.TooSlow, workers.TooLarge):
                outcome = worker.run(parcel, BRIEF_SECONDS, BRIEF_MB, working)
                turn.seconds_away += outcome.seconds
                return outcome
        finally:
            turns.BRIEF.give_back(worker)
    turn.worker = turn.worker or turns.HEAVY.take(queued)
    look()
    outcome = turn.worker.run(parcel, max(limits.JOB_SECONDS - turn.seconds_away, 1), limits.JOB_MB, working)
    turn.seconds_away += outcome.seconds
    return outcome
