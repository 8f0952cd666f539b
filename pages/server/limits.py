"""Limits that keep one visitor from exhausting the server.

Each is set by an environment variable: INVERSION_LAB_ and its name.
"""

import os
import sys
import threading

from starlette.formparsers import MultiPartParser
from streamlit import runtime
from threadpoolctl import threadpool_limits

import inversion
from pages.text.translation import _, numeral

from .log import logger


def _setting(name: str, default: int) -> int:
    text = os.environ.get(f"INVERSION_LAB_{name}", str(default))
    if not text.strip().isdecimal() or not int(text):
        reason = f"The setting INVERSION_LAB_{name} must be a positive whole number, not {text!r}."
        if runtime.exists() and type(runtime.get_instance()) is runtime.Runtime:
            # Under `streamlit run` the server is up before it reads the app, and would go on calling itself healthy.
            logger.critical(reason)
            sys.stderr.flush()
            os._exit(1)
        raise ValueError(reason)
    return int(text)


MEGABYTE = 2**20
UPLOAD_MB = _setting("UPLOAD_MB", 64)
ALL_UPLOADS_MB = _setting("ALL_UPLOADS_MB", 192)
CACHE_MB = _setting("CACHE_MB", 192)
TABLE_ROWS = _setting("TABLE_ROWS", 1_200_000)
FIT_ENTRIES = _setting("FIT_ENTRIES", 6_000_000)
DENSE_ENTRIES = _setting("DENSE_ENTRIES", 2_200_000)
DENSE_SIDE = _setting("DENSE_SIDE", 1600)
# The views hold hundreds of residual vectors and models at once, so a long or wide G needs limits of its own.
DENSE_ROWS = _setting("DENSE_ROWS", 16_000)
DENSE_COLUMNS = _setting("DENSE_COLUMNS", 70_000)
NONZEROS = _setting("NONZEROS", 5_000_000)
SPARSE_SIDE = _setting("SPARSE_SIDE", 200_000)
LARGE_RUN_NONZEROS = _setting("LARGE_RUN_NONZEROS", 24_000_000)
HEAVY_JOBS = _setting("HEAVY_JOBS", 1)
JOB_SECONDS = _setting("JOB_SECONDS", 120)
JOB_MB = _setting("JOB_MB", 900)
JOB_NICENESS = _setting("JOB_NICENESS", 10)
BLAS_THREADS = _setting("BLAS_THREADS", 1)

for _name in os.environ:
    if _name.startswith("INVERSION_LAB_") and _name.removeprefix("INVERSION_LAB_") not in (*globals(), "CACHE"):
        logger.warning("%s is not a setting, and is ignored", _name)


def limit_threads() -> None:
    """BLAS threads spin after each call, taking the cores from other visitors and, on a laptop, from the browser."""
    threadpool_limits(BLAS_THREADS, "blas")


# threadpoolctl keeps the thread that asks, and the thread of a page would keep its visitor's session.
_asking = threading.Thread(target=limit_threads)
_asking.start()
_asking.join()

# Starlette would write an upload of over 1 MB to a temporary file. Streamlit caps the size, and reads it all anyway.
MultiPartParser.spool_max_size = sys.maxsize

READING = inversion.Limits(
    bytes=UPLOAD_MB * MEGABYTE,
    unpacked_bytes=2 * UPLOAD_MB * MEGABYTE,
    rows=TABLE_ROWS,
    columns=3 * DENSE_SIDE,
    entries=FIT_ENTRIES,
)


def require(amount: float, limit: int, need: str, way_out: str) -> None:
    """Refuse an amount over its limit. Both sentences are marked with `N_`; `need` has {amount} and {limit}."""
    if amount > limit:
        raise inversion.InversionError(
            "{need} {way_out} The Python package itself has no such limit.",
            kind="server_limit",
            need=_(need, amount=numeral(f"{amount:,.0f}"), limit=numeral(f"{limit:,}")),
            way_out=_(way_out),
        )
