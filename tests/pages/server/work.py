"""Jobs for the tests. A worker imports them from here."""

import os
import time

import numpy as np
import psutil


def spin(seconds, progress=None):
    """Computes for so long, and tells where."""
    start = time.thread_time()
    while (spent := time.thread_time() - start) < seconds:
        if progress:
            progress(spent / seconds, "Spinning for {seconds} s", seconds=seconds, so_far=spent)
    return os.getpid()


def niceness():
    return psutil.Process().nice()


def die():
    os._exit(3)


def hoard():
    held = np.ones(40_000_000)
    time.sleep(60)
    return held


def wrap(*values):
    return {"given": values}


def divide(secret):
    raise ZeroDivisionError(secret)


def open_file():
    return (line for line in "a generator cannot be pickled")
