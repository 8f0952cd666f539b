"""Files just past each limit are refused quickly and in little memory, and a wide table reads as fast as a long one."""

import gzip
import multiprocessing
import resource
import tempfile
import time
from pathlib import Path

import numpy as np

import inversion

from .measure import report

LIMITS = inversion.Limits()


def refuse(path: Path) -> tuple[float, int, str]:
    start = time.process_time()
    try:
        inversion.read_table(path)
    except inversion.InversionError as error:
        kind = error.kind
    else:
        kind = "accepted"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024  # Linux counts kilobytes
    return time.process_time() - start, peak, kind


def seconds_to_read(rows: int, columns: int) -> float:
    content = (",".join(["1.5", "-2"] * (columns // 2)) + "\n").encode() * rows
    start = time.process_time()
    assert inversion.read_table(content).frame.shape == (rows, columns)
    return time.process_time() - start


def write_files(folder: Path) -> dict[str, Path]:
    rows, packed, array = folder / "rows.csv", folder / "packed.csv.gz", folder / "array.npy"
    with rows.open("wb") as file:
        file.write(b"x,d\n1.25,-2.5\n")
        for _ in range(100):
            file.write(b"1.25,-2.5\n" * (LIMITS.rows // 100))
    with gzip.open(packed, "wb", compresslevel=1) as file:
        for _ in range(LIMITS.unpacked_bytes // 2**20):
            file.write((b"1.25," * 51 + b"\n") * 2**12)
        file.write(b"1")
    np.lib.format.open_memmap(array, "w+", float, (LIMITS.rows + 1,))
    return {"One row too many": rows, "A gzip one byte too large": packed, "A .npy one row too long": array}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name, path in write_files(Path(folder)).items():
            with multiprocessing.get_context("spawn").Pool(1) as pool:  # a fresh process, because a peak can only rise
                seconds, peak, kind = pool.apply(refuse, [path])
            assert kind == "too_large", kind
            report(f"{name}: peak memory over 500 MB", peak / 500e6, most=1, detail=f"{seconds:.2f} s")
    seconds_to_read(3, 10)
    narrow, wide = seconds_to_read(3, 2000), seconds_to_read(3, 20_000)
    report("Time for each column, at 10 times as many", wide / narrow / 10, most=1.5, detail=f"{wide:.2f} s")
