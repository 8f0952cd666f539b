"""From a path, bytes or an open file to checked bytes or text."""

import codecs
import gzip
import io
import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from .._errors import InversionError

Source = str | os.PathLike[str] | bytes | IO[Any]


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What a reader accepts. Each limit is checked before the memory is taken."""

    bytes: int = 512 * 2**20
    unpacked_bytes: int = 1024 * 2**20
    rows: int = 10_000_000
    columns: int = 20_000
    """Of a table or a text matrix."""
    entries: int = 100_000_000
    """Cells of a table or a dense matrix; stored values of a sparse one."""

    def check(self, name: str, amount: int) -> None:
        limit = getattr(self, name)
        if amount > limit:
            unit = name.replace("_", " ")
            raise InversionError(
                f"The file is too large: it has or declares more than the limit of {limit:,} {unit}. "
                "Use a part of it, or raise the limit."
            )

    def check_shape(self, shape: tuple[int, ...], stored: int | None = None) -> None:
        entries = 1
        for length in shape:
            self.check("rows", int(length))
            entries *= int(length)
        self.check("entries", entries if stored is None else stored)


DEFAULT_LIMITS = Limits()


@dataclass(frozen=True)
class File:
    name: str
    content: bytes
    kind: str
    """"text", "xlsx", "npy", "npz", "mat" or "mtx", told from the content."""


@contextmanager
def damaged(what: str) -> Iterator[None]:
    """Other people's parsers raise all sorts of things on a broken file."""
    try:
        yield
    except InversionError:
        raise
    except Exception as error:
        raise InversionError(f"The file is damaged, or is not {what} ({error!s:.100}). Save it again.") from error


def load(source: Source, limits: Limits) -> File:
    name, content = _read(source, limits)
    limits.check("bytes", len(content))
    if content[:2] == b"\x1f\x8b":
        with damaged("a gzip file"), gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            content = _at_most(stream, limits.unpacked_bytes)
        limits.check("unpacked_bytes", len(content))
        name = name.removesuffix(".gz")
    if not content.strip():
        raise InversionError("The file is empty.")
    return File(name, content, _kind(name, content, limits))


def _at_most(stream: Any, limit: int) -> bytes:
    """Read just past the limit at most, in pieces, because read(n) allocates n bytes at once."""
    pieces, size = [], 0
    while size <= limit and (piece := stream.read(2**20)):
        pieces.append(piece.encode("utf-8", "replace") if isinstance(piece, str) else piece)
        size += len(pieces[-1])
    return b"".join(pieces)


def _read(source: Source, limits: Limits) -> tuple[str, bytes]:
    if isinstance(source, bytes | bytearray):
        return "", bytes(source)
    try:
        if isinstance(source, str | os.PathLike):
            path = Path(source)
            limits.check("bytes", path.stat().st_size)
            with path.open("rb") as stream:
                return path.name, _at_most(stream, limits.bytes)
        if not hasattr(source, "read"):
            raise InversionError(f"Give a path, bytes or an open file, not {type(source).__name__}.")
        return Path(str(getattr(source, "name", ""))).name, _at_most(source, limits.bytes)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InversionError(f"Cannot open {source!s:.200}: {cause}. To read text itself, pass it as bytes.") from error


def _kind(name: str, content: bytes, limits: Limits) -> str:
    if content[:4] in (b"PK\x03\x04", b"PK\x05\x06"):
        with damaged("a zip archive"), zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
        limits.check("unpacked_bytes", sum(member.file_size for member in members))
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise InversionError("This archive uses an unusual compression. Unpack it, or save it again.")
        if any(member.filename.startswith("xl/") for member in members):
            return "xlsx"
        if any(member.filename.endswith(".npy") for member in members):
            return "npz"
        raise InversionError("This archive is neither .xlsx nor .npz. Unpack it, or save the table as .xlsx or CSV.")
    if content[:6] == b"\x93NUMPY":
        return "npy"
    if content[:4] == b"\xd0\xcf\x11\xe0":
        raise InversionError("This is an old or password-protected Excel file. Save it as .xlsx or CSV.")
    if content[:10] == b"MATLAB 7.3" or content[:4] == b"\x89HDF":
        raise InversionError("This is an HDF5 (MATLAB 7.3) file. In MATLAB, save it again with the option -v7.")
    if content[124:128] in (b"\x00\x01IM", b"\x01\x00MI") or (
        name.lower().endswith(".mat") and b"\0\0" in content[:20]
    ):
        return "mat"
    return "mtx" if b"%%matrixmarket" in content[:40].replace(b"\0", b"").lower() else "text"


_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """Text with plain line feeds."""
    encoding = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:400]
    if encoding is None and head.count(0) > len(head) // 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        try:
            text = content.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            text = content.decode("cp1252", "replace")
            notes.append("The file is not UTF-8, so it was read as Windows-1252. Check any accented names.")
    except (UnicodeError, LookupError, TypeError) as error:
        raise InversionError(f"The file cannot be read as {encoding} text. Save it as UTF-8.") from error
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if "\0" in text:
        raise InversionError("This is a binary file of an unknown kind. Save it as CSV, .xlsx, .npz or .mat.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
