"""MATLAB files. SciPy's compiled reader trusts what a file declares, so it only sees variables vetted here."""

import io
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._checks import listing
from .source import Limits, damaged

MATRIX, COMPRESSED = 14, 15
NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}
SPARSE_CLASS, NUMBER_CLASSES, COMPLEX_FLAG = 5, range(5, 16), 0x800


def read(content: bytes, limits: Limits, notes: list[str]) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    with damaged("a MATLAB file"), warnings.catch_warnings(action="ignore"):
        if content[126:128] in (b"IM", b"MI"):
            content = _vetted(content, limits, notes)
        elif 0 not in content[:4]:
            raise ValueError("its header is not one that MATLAB writes")
        else:  # version 4, which SciPy reads in plain Python
            for _, shape, kind in whosmat(io.BytesIO(content)):
                limits.check_shape(shape, 0 if kind == "sparse" else None)
        return {name: value for name, value in loadmat(io.BytesIO(content)).items() if not name.startswith("__")}


def _elements(content: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at + 8 <= len(content):
        kind, size = struct.unpack_from(f"{order}II", content, at)
        if kind >> 16:  # up to four bytes, packed into the tag
            yield kind & 0xFFFF, content[at + 4 : at + 4 + min(kind >> 16, 4)]
            at += 8
            continue
        if at + 8 + size > len(content):
            raise ValueError("it ends in the middle of a variable")
        yield kind, content[at + 8 : at + 8 + size]
        at += 8 + size + (0 if kind == COMPRESSED else -size % 8)


def _vetted(content: bytes, limits: Limits, notes: list[str]) -> bytes:
    """The same file, uncompressed and with only its real numeric variables."""
    order = "<" if content[126:128] == b"IM" else ">"
    kept, skipped, unpacked = [b"MATLAB".ljust(124) + content[124:128]], [], 0
    for kind, body in _elements(memoryview(content)[128:], order):
        if kind == COMPRESSED:
            inflater = zlib.decompressobj()
            tag = inflater.decompress(body, 8)
            kind, size = struct.unpack(f"{order}II", tag)
            limits.check("unpacked_bytes", unpacked := unpacked + size)
            body = memoryview(inflater.decompress(inflater.unconsumed_tail, size + 1))
            if len(body) != size or not inflater.eof:
                raise ValueError("a compressed variable has the wrong length")
        if kind != MATRIX or not len(body):
            continue
        parts = _elements(body, order)
        (_, flag_bytes), (_, sizes), (_, name) = next(parts), next(parts), next(parts)
        flags, stored = struct.unpack(f"{order}II", flag_bytes)
        if flags & 0xFF not in NUMBER_CLASSES or flags & COMPLEX_FLAG:
            skipped.append(bytes(name).decode("latin-1"))
            continue
        is_sparse = flags & 0xFF == SPARSE_CLASS
        limits.check_shape(tuple(np.frombuffer(sizes, f"{order}u4")), stored if is_sparse else None)
        kinds = [kind for kind, _ in parts]
        if len(kinds) != (3 if is_sparse else 1) or not set(kinds) <= NUMBER_TYPES:
            raise ValueError("a variable holds an unknown type of number")
        padding = bytes(-len(body) % 8)
        kept += [struct.pack(f"{order}II", MATRIX, len(body) + len(padding)), bytes(body), padding]
    if skipped:
        notes.append(f"Skipped structures, cells, text and complex numbers: {listing(skipped)}.")
    return b"".join(kept)
