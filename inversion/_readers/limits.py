"""Guards for every reader: how large a file may be, and what a broken one is told."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields

from .. import _checks as check
from .._errors import InversionError, Note


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What a reader accepts. A file beyond a limit is refused before its numbers are built in memory.

    Parameters
    ----------
    bytes
        The size of the file.
    unpacked_bytes
        The size of what a compressed file holds.
    rows
        The rows of a table, or either side of an array.
    columns
        The columns of a table, or of a matrix in text.
    entries
        The cells of a table or a dense matrix, or the stored values of a sparse one.

    Examples
    --------
    >>> Limits(rows=1000).rows
    1000
    """

    bytes: int = 512 * 2**20
    unpacked_bytes: int = 1024 * 2**20
    rows: int = 10_000_000
    columns: int = 20_000
    entries: int = 100_000_000

    def __post_init__(self) -> None:
        for limit in fields(self):
            if getattr(self, limit.name) != math.inf:
                check.amount(getattr(self, limit.name), limit.name)

    def check(self, name: str, amount: int) -> None:
        """Raise an `InversionError` if `amount` is above the limit called `name`."""
        limit = getattr(self, check.one_of(name, "name", [limit.name for limit in fields(self)]))
        if amount <= limit:
            return
        allowed = {
            "bytes": Note("{limit:,} bytes", kind="bytes", limit=limit),
            "unpacked_bytes": Note("{limit:,} unpacked bytes", kind="unpacked_bytes", limit=limit),
            "rows": Note("{limit:,} rows", kind="rows", limit=limit),
            "columns": Note("{limit:,} columns", kind="columns", limit=limit),
            "entries": Note("{limit:,} entries", kind="entries", limit=limit),
        }
        raise InversionError(
            "The file is too large: it has or declares more than the limit of {limit}. "
            "Use a part of it, or raise the limit.",
            kind="too_large",
            limit=allowed[name],
        )

    def check_shape(self, shape: Sequence[int], stored: int | None = None) -> None:
        """Check an array's `shape`; `stored` is the number of values of a sparse one."""
        for length in shape:
            self.check("rows", int(length))
        self.check("entries", math.prod(map(int, shape)) if stored is None else stored)


DEFAULT_LIMITS = Limits()


@contextmanager
def damaged(name: str) -> Iterator[None]:
    """Turn whatever a parser raises on a broken file of the format `name` into a message."""
    try:
        yield
    except InversionError:
        raise
    except MemoryError as error:
        raise out_of_memory() from error
    except Exception as error:
        raise InversionError(
            "The file is damaged, or is not in the {format} format ({cause:.100}). Save it again.",
            kind="damaged",
            format=name,
            cause=error.args[0] if error.args and isinstance(error.args[0], Note) else str(error),
        ) from error


def out_of_memory() -> InversionError:
    return InversionError("There is not enough memory to read this file. Use a part of it.", kind="memory")
