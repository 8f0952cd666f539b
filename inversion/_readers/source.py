"""From a path, bytes or an open file to a file of a known format, within the limits.

A file is gone through twice: first in pieces, which are measured and forgotten, and only then into memory.
"""

import gzip
import io
import os
import re
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from .._errors import InversionError
from .formats import numpy_files
from .limits import Limits, damaged, out_of_memory
from .signatures import Format, identify

Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]
Stream = IO[bytes] | io.BufferedIOBase

PIECE = 2**18
LONG = 100_000
"""A text with more lines than this is measured by its lines, before its rows are found."""
_DIGITS_AND_ENDS = bytes.maketrans(b"123456789\r", b"000000000\n")
_ALL_ELSE = bytes(set(range(256)) - set(b"0123456789\r\n"))


@dataclass(frozen=True)
class File:
    name: str
    content: bytes
    kind: Format
    rows: int = 0
    """Of a long text, the lines that hold a digit, below its titles; otherwise 0."""

    @property
    def stem(self) -> str:
        """The name that a lone array takes from its file."""
        return self.name.split(".")[0] or "array"


def load(source: Source, limits: Limits) -> File:
    with _opened(source, limits) as (name, stream), ExitStack() as stack:
        limits.check("bytes", stream.seek(0, os.SEEK_END))
        stream.seek(0)
        is_packed = stream.read(2) == b"\x1f\x8b"
        stream.seek(0)
        if is_packed:
            stack.enter_context(damaged("gzip"))
            name, stream = name.removesuffix(".gz"), stack.enter_context(gzip.GzipFile(fileobj=stream, mode="rb"))
        head = stream.read(PIECE)
        kind = identify(name, head)
        if kind == "npy":
            numpy_files.check_header(head, limits)
        size, rows = _measure(stream, head, kind, limits, is_packed)
        stream.seek(0)
        content = stream.read(size)
    if not content or content.isspace():
        raise InversionError("The file is empty.", kind="empty_file")
    return File(name, content, _inside_zip(content, limits) if kind == "zip" else kind, rows)


@contextmanager
def _opened(source: Source, limits: Limits) -> Iterator[tuple[str, Stream]]:
    """The file's name, and a stream that can be read more than once."""
    try:
        if isinstance(source, bytes | bytearray):
            yield "", io.BytesIO(source)
        elif isinstance(source, str | os.PathLike):
            with open(source, "rb") as stream:
                yield Path(source).name, stream if Path(source).is_file() else _copy(stream, limits)
        elif not hasattr(source, "read"):
            raise InversionError(
                "source must be a path, bytes or an open file, not {type}.",
                kind="not_a_file",
                type=type(source).__name__,
            )
        elif isinstance(source, io.BytesIO | io.BufferedReader) and source.seekable() and source.tell() == 0:
            yield _name_of(source), source
        else:
            yield _name_of(source), _copy(source, limits)
    except InversionError:
        raise
    except MemoryError as error:
        raise out_of_memory() from error
    except (OSError, ValueError) as error:
        raise InversionError(
            "Cannot open {source:.200}: {cause}. To read text itself, pass it as bytes.",
            kind="cannot_open",
            source=str(source),
            cause=getattr(error, "strerror", None) or str(error),
        ) from error


def _name_of(stream: object) -> str:
    return Path(str(getattr(stream, "name", ""))).name


def _copy(stream: IO[bytes] | IO[str], limits: Limits) -> Stream:
    copy = io.BytesIO()
    while piece := stream.read(PIECE):
        copy.write(piece.encode("utf-8", "replace") if isinstance(piece, str) else piece)
        limits.check("bytes", copy.tell())
    return copy


def _measure(stream: Stream, head: bytes, kind: Format, limits: Limits, is_packed: bool) -> tuple[int, int]:
    """The number of bytes, and of the rows of a long table."""
    one_row_a_line = kind in ("text", "rdb", "geosoft") or (kind == "las" and not re.search(rb"(?i)WRAP\W+YES", head))
    size, rows, last = 0, -_title_lines(head) if one_row_a_line else 0, b""
    piece = head
    while piece:
        size += len(piece)
        if is_packed:
            limits.check("unpacked_bytes", size)
        following = stream.read(PIECE)
        if one_row_a_line:
            # Of each line only the digits and its end are left, so "0\n" ends a line that holds a number.
            outline = last + piece.translate(_DIGITS_AND_ENDS, _ALL_ELSE) + (b"" if following else b"\n")
            rows, last = rows + outline.count(b"0\n"), outline[-1:]
        if rows > LONG:
            limits.check("rows", rows)
        piece = following
    return size, rows if rows > LONG else 0


def _title_lines(head: bytes) -> int:
    """How many lines at the top hold a digit, but also more letters than any of the rows further down."""
    lines = [line for line in head[: 2**16].splitlines()[:2000] if re.search(rb"[0-9]", line)]
    letters = [len(re.sub(rb"[^A-DF-Za-df-z#%]", b"", line)) for line in lines]
    most_in_a_row = max(letters[len(letters) // 2 :], default=0)
    return sum(count > most_in_a_row for count in letters)


def _inside_zip(content: bytes, limits: Limits) -> Format:
    with damaged("zip"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
    limits.check("unpacked_bytes", sum(member.file_size for member in members))
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise InversionError("This archive uses an unusual compression. Unpack it, or save it again.", kind="archive")
    names = [member.filename for member in members]
    if "content.xml" in names or any(name.startswith("xl/") for name in names):
        return "workbook"
    if any(name.endswith(".npy") for name in names):
        return "npz"
    for folder, program in {"word/": "Word", "ppt/": "PowerPoint", "Index/": "Apple Numbers"}.items():
        if any(name.startswith(folder) for name in names):
            raise InversionError(
                "This is a document of {format}, which is not read here. Save the table as .xlsx or CSV.",
                kind="unread_format",
                format=program,
            )
    raise InversionError(
        "This zip archive is neither a workbook nor .npz. Unpack it, or save the table as .xlsx or CSV.", kind="archive"
    )
