"""Work split over the cores, for NumPy and SciPy calls that release the GIL."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

CORES = min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, 4)
"""Sparse products are bound by memory, so more than a few threads gain nothing."""

WORTH_THREADS = 1_000_000
"""Below this many non-zeros, handing work to a thread costs more than it saves."""


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One pool for each process id, because threads do not survive a fork."""
    return ThreadPoolExecutor(CORES, thread_name_prefix=f"inversion-{process}")


def each(work: Callable[[Item], Result], items: Sequence[Item], nonzeros: int) -> list[Result]:
    """`work` on each item, in order; on several threads when that many non-zeros make it worth while."""
    if nonzeros < WORTH_THREADS or CORES == 1:
        return [work(item) for item in items]
    return list(_pool(os.getpid()).map(work, items))
