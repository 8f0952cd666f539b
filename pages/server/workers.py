"""Worker processes, as the server sees them.

Each is a Pebble pool of one, with a pipe of its own for arrays and progress. A worker that is stopped in mid-sentence
is thrown away with its pipe, so it cannot spoil the next job.
"""

import multiprocessing
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from multiprocessing import forkserver
from typing import Any

import psutil
from pebble import ProcessPool

from inversion import InversionError

from . import job, limits, parcels
from .job import Outcome, Report

POLL = 0.05
PATIENCE = 10
"""A worker gives way to all other work, so by the clock it may take this many times its processor time."""
LIBRARIES = ["numpy", "scipy.linalg", "scipy.optimize", "scipy.sparse.linalg", "scipy.stats", "pandas", "streamlit"]


class TooSlow(InversionError):
    def __init__(self) -> None:
        super().__init__(
            "This takes longer than the {seconds} seconds that this server allows. Use fewer cells, data or "
            "iterations. The Python package itself has no such limit.",
            kind="job_time",
            seconds=limits.JOB_SECONDS,
        )


class TooLarge(InversionError):
    def __init__(self) -> None:
        super().__init__(
            "This needs more than the {megabytes} MB of memory that this server allows. Use fewer cells or data. "
            "The Python package itself has no such limit.",
            kind="job_memory",
            megabytes=limits.JOB_MB,
        )


class Died(InversionError):
    def __init__(self) -> None:
        super().__init__(
            "The process that was computing this ended unexpectedly, perhaps for lack of memory. "
            "Try again, or use a smaller problem.",
            kind="worker_died",
        )


def _start_nursery() -> None:
    job.be_nice()  # on Linux this holds for one thread, and for the processes that it starts
    forkserver.set_forkserver_preload(LIBRARIES)
    forkserver.ensure_running()


def _context() -> Any:
    """On Linux, workers are forked from a process that has the libraries loaded, so that they start at once."""
    if sys.platform != "linux":
        return multiprocessing.get_context("spawn")
    starter = threading.Thread(target=_start_nursery)
    starter.start()
    starter.join()
    return multiprocessing.get_context("forkserver")


class Worker:
    """For one thread at a time. The process starts with the first job, and again after one that went wrong."""

    def __init__(self) -> None:
        self._pool: ProcessPool | None = None
        self._pipe: parcels.Pipe
        self.process: psutil.Process | None = None

    def run(
        self, parcel: parcels.Parcel, seconds: float, megabytes: int, tell: Callable[[Report | None], None]
    ) -> Outcome:
        """`tell` is called many times a second. Whatever it raises ends the job."""
        try:
            return self._run(parcel, seconds, megabytes, tell)
        except BaseException:
            self.end()
            raise

    def _run(
        self, parcel: parcels.Parcel, seconds: float, megabytes: int, tell: Callable[[Report | None], None]
    ) -> Outcome:
        if not self._is_alive():
            self.end()
            self._start(tell)
        assert self._pool is not None and self.process is not None
        task = self._pool.schedule(job.serve, timeout=PATIENCE * seconds)
        try:
            start = sum(self.process.cpu_times()[:2])
            parcels.send(self._pipe, parcel)
            while True:
                message = parcels.receive(self._pipe, parcel.known)[0] if self._pipe.poll(POLL) else None
                if isinstance(message, Outcome):
                    return message
                if sum(self.process.cpu_times()[:2]) - start > seconds:
                    raise TooSlow
                if self.process.memory_info().rss > megabytes * limits.MEGABYTE:
                    raise TooLarge
                if task.done() and not self._pipe.poll(0):
                    raise self._cause(task)
                tell(message)
        except (EOFError, OSError, psutil.Error) as error:
            raise self._cause(task) from error

    @staticmethod
    def _cause(task: Future[Any]) -> InversionError:
        with suppress(TimeoutError):
            if isinstance(task.exception(timeout=1), TimeoutError):
                return TooSlow()
        return Died()

    def _is_alive(self) -> bool:
        """An idle worker says nothing, so there is something to read only if its end of the pipe has closed."""
        try:
            return self._pool is not None and self._pool.active and not self._pipe.poll(0)
        except OSError:
            return False

    def _start(self, tell: Callable[[Report | None], None]) -> None:
        context = _context()
        self._pipe, theirs = context.Pipe()
        self._pool = pool = ProcessPool(1, initializer=job.prepare, initargs=(theirs,), context=context)
        try:
            with theirs:  # once the worker holds the only copy, its death closes the pipe
                started = pool.active
            while started and not self._pipe.poll(POLL):
                tell(None)
            self.process = psutil.Process(self._pipe.recv())
        except (EOFError, OSError, RuntimeError, psutil.Error) as error:
            raise Died from error

    def end(self) -> None:
        pool, self._pool, self.process = self._pool, None, None
        if pool is not None:
            pool.stop()  # type: ignore[no-untyped-call]
            pool.join()
            self._pipe.close()
