"""Timing and reporting shared by the benchmarks."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np


def race(*runners: Callable[[], Any], repeats: int = 3) -> tuple[list[float], list[Any]]:
    """The best time of each runner, taken in turns so that all meet the same machine, and its result."""
    times, results = [np.inf] * len(runners), [None] * len(runners)
    for _ in range(repeats):
        for place, runner in enumerate(runners):
            time.sleep(0.15)  # lets the BLAS threads of the previous runner go idle
            start = time.perf_counter()
            results[place] = runner()
            times[place] = min(times[place], time.perf_counter() - start)
    return times, results


def gap(ours: Any, theirs: Any) -> str:
    return f"differs by {np.abs(ours - theirs).max() / np.abs(theirs).max():.0e}"


def report(what: str, ratio: float, *, least: float = 0, most: float = np.inf, detail: str = "") -> None:
    target = f"at least {least:g}" if least else f"at most {most:g}"
    print(
        f"{what}: {ratio:.2f} (target {target}: {'met' if least <= ratio <= most else 'MISSED'}) {detail}", flush=True
    )
