"""Interrupts a computation that has had the server's interpreter for too long.

No estimate from sizes foresees every slow setting, so the time itself is watched. Python raises `Overrun` in the
computing thread between two of its instructions, as it does KeyboardInterrupt. Computations change nothing that
they are given, so they can be dropped there. The exceptions are listed below, and are left to finish.
"""

import ctypes
import gc
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

Value = TypeVar("Value")

TICK = 0.05
"""The longest time between two looks, each of which takes Python's lock from a run. One comes sooner if it is due."""
SOONEST = 0.005
DELICATE_MODULES = ("streamlit", "threading", "concurrent", "subprocess", "logging", "warnings", "pages.server")
DELICATE_FUNCTION = "_commit"
"""The name for a method that changes a shared object in several steps."""


class Overrun(BaseException):
    """No `except Exception` on the way may swallow it."""


@dataclass
class _Watch:
    clock: Callable[[], float]
    seconds: float
    start: float
    modules: int = field(default_factory=lambda: len(sys.modules))
    collecting_since: float | None = None


_watches: dict[int, _Watch] = {}
_lock, _wanted = threading.Lock(), threading.Event()


def _thread_clock(thread: int) -> Callable[[], float]:
    """The thread's processor time, for another thread to read. Only Linux has that; the process's is never less."""
    if sys.platform == "linux":
        return partial(time.clock_gettime, time.pthread_getcpuclockid(thread))
    return time.process_time


def within(seconds: float, work: Callable[[], Value]) -> Value:
    """What `work` gives, or `Overrun` once it has computed for so long. Of nested limits, the innermost holds."""
    thread = threading.get_ident()
    clock, outer = _thread_clock(thread), _watches.get(thread)
    _watches[thread] = _Watch(clock, seconds, clock())
    if not _wanted.is_set():
        _wanted.set()
    try:
        return work()
    finally:
        with _lock:
            if outer:
                _watches[thread] = outer
            else:
                del _watches[thread]


@contextmanager
def _without_collections() -> Iterator[None]:
    """Before Python 3.11.9, collecting garbage during a look at other threads' frames can freeze the whole process."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collections()
def _calls(thread: int) -> list[tuple[str, str]]:
    """The module and the name of each function that the thread is running inside `within`."""
    calls: list[tuple[str, str]] = []
    frame = sys._current_frames().get(thread)
    while frame is not None:
        if frame.f_code is within.__code__:
            return calls
        calls.append((frame.f_globals.get("__name__", ""), frame.f_code.co_name))
        frame = frame.f_back
    return []


def _check(thread: int, watch: _Watch) -> None:
    now = watch.clock()
    if now - watch.start < watch.seconds or watch.collecting_since is not None:
        return
    calls = _calls(thread)
    has_imported = len(sys.modules) > watch.modules or any("importlib" in module for module, _name in calls)
    if has_imported:  # which happens once, and is no fault of this work
        watch.start, watch.modules = now, len(sys.modules)
        return
    delicate = any(module.startswith(DELICATE_MODULES) or name == DELICATE_FUNCTION for module, name in calls)
    if calls and not delicate:
        watch.start = now  # time to unwind
        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(Overrun))


def _note_collection(phase: str, _details: dict[str, int]) -> None:
    """Python collects everybody's garbage in whichever thread is running. That time is not the work's."""
    watch = _watches.get(threading.get_ident())
    if watch and phase == "start":
        watch.collecting_since = watch.clock()
    elif watch and watch.collecting_since is not None:
        watch.start += watch.clock() - watch.collecting_since
        watch.collecting_since = None


def _patrol() -> None:
    while _wanted.wait():
        _wanted.clear()  # any work that begins during the sleep sets it again, without waking this thread
        pause = TICK
        with _lock:
            for thread, watch in list(_watches.items()):
                _check(thread, watch)
                pause = min(pause, max(watch.start + watch.seconds - watch.clock(), SOONEST))
                _wanted.set()
        time.sleep(pause)


gc.callbacks.append(_note_collection)
threading.Thread(target=_patrol, name="watchdog", daemon=True).start()
