"""A job, and what a worker process does with it."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import psutil

from pages.text.languages import Language
from pages.text.translation import catalogue

from . import limits, log, memory, parcels

Value = TypeVar("Value", covariant=True)

REPORT_SECONDS = 0.1
"""Progress is sent no more often than this."""


@dataclass(frozen=True)
class Job(Generic[Value]):
    function: Callable[..., Value]
    args: tuple[object, ...] = ()
    kwargs: dict[str, object] = field(default_factory=dict)
    watched: bool = False
    """Whether the function takes a `progress`."""
    language: Language = field(default_factory=catalogue.get)

    @property
    def name(self) -> str:
        module = getattr(self.function, "__module__", "")
        return f"{module}.{getattr(self.function, '__qualname__', type(self.function).__name__)}"


@dataclass(frozen=True)
class Report:
    """One call of a `Progress`."""

    fraction: float
    note: str
    values: dict[str, object]
    so_far: object = None


@dataclass(frozen=True)
class Outcome:
    value: Any = None
    error: Exception | None = None
    seconds: float = 0.0
    """Of processor time."""
    gains: list[tuple[object, dict[str, object]]] = field(default_factory=list)
    unsendable: bool = False


_pipe: parcels.Pipe


def in_worker() -> bool:
    """Python starts a worker by running the main script again, and Streamlit makes that a page."""
    return multiprocessing.current_process().name.startswith("pebble")


def be_nice() -> None:
    """Give way to light work, whenever both want the processor."""
    with suppress(psutil.Error, OSError):
        if sys.platform == "win32":
            psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
        else:
            os.setpriority(os.PRIO_PROCESS, 0, limits.JOB_NICENESS)


def _end_with_the_server() -> None:
    server = multiprocessing.parent_process()
    assert server is not None
    server.join()
    os._exit(1)


def prepare(pipe: parcels.Pipe) -> None:
    global _pipe
    _pipe = pipe
    be_nice()
    limits.limit_threads()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a handler in Python would wait for LAPACK to return
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    gc.freeze()
    pipe.send(os.getpid())


def _work(job: Job[object], known: parcels.Known) -> Outcome:
    learning, start, last = parcels.Learning(known), time.process_time(), 0.0

    def progress(fraction: float, note: str, /, *, so_far: object = None, **values: object) -> None:
        nonlocal last
        if time.monotonic() - last > REPORT_SECONDS:
            parcels.send(_pipe, parcels.pack(Report(fraction, note, values, so_far), known))
            last = time.monotonic()

    catalogue.set(job.language)
    extra = {"progress": progress} if job.watched else {}
    try:
        value = job.function(*job.args, **job.kwargs, **extra)
    except Exception as error:
        setattr(error, log.IN_WORKER, log.frames(error))
        return Outcome(error=error)
    return Outcome(value, seconds=time.process_time() - start, gains=learning.gains())


def _answer() -> None:
    job, known = parcels.receive(_pipe, {})
    outcome = _work(job, known)
    without_gains = Outcome(outcome.value, outcome.error, outcome.seconds)
    for attempt in (outcome, without_gains, Outcome(unsendable=True)):
        try:
            parcel = parcels.pack(attempt, known)
        except parcels.UNPICKLABLE:
            continue
        parcels.send(_pipe, parcel)
        return


def serve() -> None:
    """Do the job that comes down the pipe, and then hand its memory back."""
    _answer()
    gc.collect()
    memory.hand_back()
