"""MATLAB files. SciPy's compiled reader trusts what a file declares, so it only sees variables vetted here.

A field of a structure is named as in MATLAB: "data.x". A field that holds one number in each element of an array of
structures becomes a vector.
"""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, cast

import numpy as np
from scipy import sparse

from ..._errors import InversionError, Note
from ..limits import Limits, damaged
from . import numpy_files
from .apart import process
from .variables import DEEPEST, NOTHING, Variable

MATRIX, COMPRESSED, INT8, INT32 = 14, 15, 1, 5
NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}
STRUCTURE_CLASS, SPARSE_CLASS, NUMBER_CLASSES, COMPLEX_FLAG = 2, 5, range(5, 16), 0x800
TITLE_BYTES = 116


def read(content: bytes, limits: Limits) -> dict[str, Variable]:
    """Versions 4 to 7."""
    from scipy.io import loadmat, whosmat

    found: dict[str, Variable] = {}
    with damaged("MATLAB"), warnings.catch_warnings(action="ignore"):
        if content[126:128] in (b"IM", b"MI"):
            vetting = _Vetting("<" if content[126:128] == b"IM" else ">", limits)
            content = vetting.file(content)
            found = dict.fromkeys(vetting.skipped, NOTHING)
        elif 0 not in content[:4]:
            raise ValueError(Note("its header is not one that MATLAB writes"))
        else:  # version 4, which SciPy reads in plain Python
            for _, shape, kind in whosmat(_as_stream(content)):
                limits.check_shape(shape, 0 if kind == "sparse" else None)
        for name, value in loadmat(_as_stream(content)).items():
            if not name.startswith("__"):
                found.update(_flattened(name, value, limits))
    return found


def written(arrays: Mapping[str, Any], title: bytes = b"") -> bytes:
    """A file of version 7, in which vectors are columns. `title` replaces the words with which it begins."""
    from scipy.io import savemat

    stream = io.BytesIO()
    savemat(cast(str, stream), dict(arrays), do_compression=True, oned_as="column")
    content = stream.getvalue()
    return title.ljust(TITLE_BYTES) + content[TITLE_BYTES:] if title else content


def _as_stream(content: bytes) -> str:
    return cast(str, io.BytesIO(content))  # SciPy reads streams, but its stubs know only paths


def read_hdf5(content: bytes, limits: Limits) -> dict[str, Variable]:
    """Version 7.3, which is HDF5."""
    if b"\x89HDF" not in content[:2048]:
        raise InversionError(
            "This MATLAB 7.3 file is cut short. Save it again, best with the option -v7.", kind="damaged"
        )
    memory = 3 * min(limits.unpacked_bytes, 2000 * len(content))
    archive = process.run("matlab_hdf5", "MATLAB 7.3", content, limits, memory, deepest=DEEPEST)
    stored = numpy_files.members(archive, limits)
    found: dict[str, Variable] = {}
    for key, array in stored.items():
        name, is_sparse, part = key.partition("/_")
        if not is_sparse:
            found[name] = array
        elif part == "shape":
            parts = {part: stored[f"{name}/_{part}"] for part in numpy_files.SPARSE_PARTS}
            found[name] = numpy_files.from_parts(parts, "csc", limits)
    return found


def _flattened(name: str, value: object, limits: Limits) -> Iterator[tuple[str, Variable]]:
    if isinstance(value, sparse.coo_matrix | sparse.coo_array):
        limits.check_shape(value.shape, value.nnz)
        yield name, NOTHING if value.dtype.kind == "c" else sparse.csr_array(value).astype(np.float64)
    elif sparse.issparse(value):
        parts = {part: np.asarray(getattr(value, part)) for part in numpy_files.SPARSE_PARTS}
        yield name, numpy_files.from_parts(parts, "csc", limits)
    elif not isinstance(value, np.ndarray):
        yield name, NOTHING
    elif not value.dtype.names:
        yield name, value
    else:
        for member in value.dtype.names:
            elements = value[member].ravel(order="F")
            if len(elements) == 1:
                yield from _flattened(f"{name}.{member}", elements[0], limits)
            elif all(isinstance(one, np.ndarray) and one.size <= 1 and not one.dtype.names for one in elements):
                yield f"{name}.{member}", np.array([one.item() if one.size else np.nan for one in elements])
            else:
                yield f"{name}.{member}", NOTHING


@dataclass
class _Vetting:
    """Rewrites a file uncompressed, with only its real numbers and the structures that hold them."""

    order: str
    limits: Limits
    skipped: list[str] = field(default_factory=list)
    unpacked: int = 0

    def file(self, content: bytes) -> bytes:
        kept = [b"MATLAB".ljust(124) + content[124:128]]
        for kind, body in self.elements(memoryview(content)[128:]):
            if kind == COMPRESSED:
                kind, body = self.inflate(body)
            if kind != MATRIX or not len(body):
                continue
            if variable := self.variable(body, 0):
                kept.append(self.element(MATRIX, variable))
            elif name := bytes(list(islice(self.elements(body), 3))[2][1]).decode("latin-1"):
                self.skipped.append(name)
        return b"".join(kept)

    def elements(self, content: memoryview) -> Iterator[tuple[int, memoryview]]:
        at = 0
        while at + 8 <= len(content):
            kind, size = struct.unpack_from(f"{self.order}II", content, at)
            if kind >> 16:  # up to four bytes, packed into the tag
                yield kind & 0xFFFF, content[at + 4 : at + 4 + min(kind >> 16, 4)]
                at += 8
                continue
            if at + 8 + size > len(content):
                raise ValueError(Note("it ends in the middle of a variable"))
            yield kind, content[at + 8 : at + 8 + size]
            at += 8 + size + (0 if kind == COMPRESSED else -size % 8)

    def element(self, kind: int, body: bytes | memoryview) -> bytes:
        return b"".join([struct.pack(f"{self.order}II", kind, len(body)), body, bytes(-len(body) % 8)])

    def inflate(self, packed: memoryview) -> tuple[int, memoryview]:
        start = zlib.decompressobj().decompress(packed[:4096], 512)
        kind, size = struct.unpack_from(f"{self.order}II", start)
        self.unpacked += size
        self.limits.check("unpacked_bytes", self.unpacked)
        if kind == MATRIX and size:
            self.describe(self.elements(memoryview(start)[8:]))
        inflater = zlib.decompressobj()
        whole = inflater.decompress(packed, size + 9)
        if len(whole) != size + 8 or not inflater.eof:
            raise ValueError(Note("a compressed variable has the wrong length"))
        return kind, memoryview(whole)[8:]

    def describe(self, parts: Iterator[tuple[int, memoryview]]) -> tuple[int | None, int]:
        """A variable's class (None for one that is not read) and its number of elements, checked against the limits."""
        flags, stored = struct.unpack(f"{self.order}II", next(parts)[1])
        matlab_class = flags & 0xFF
        if flags & COMPLEX_FLAG or matlab_class not in (STRUCTURE_CLASS, *NUMBER_CLASSES):
            return None, 0
        shape = np.frombuffer(next(parts)[1], f"{self.order}u4").tolist()
        self.limits.check_shape(shape, stored if matlab_class == SPARSE_CLASS else None)
        return matlab_class, math.prod(shape)

    def variable(self, body: memoryview, depth: int) -> bytes:
        """The body of a variable or a field; empty when it is not to be read."""
        if not len(body) or depth > DEEPEST:
            return b""
        parts = self.elements(body)
        matlab_class, count = self.describe(parts)
        if matlab_class is None:
            return b""
        next(parts)  # the name
        if matlab_class != STRUCTURE_CLASS:
            kinds = [kind for kind, _ in parts]
            if len(kinds) != (3 if matlab_class == SPARSE_CLASS else 1) or not set(kinds) <= NUMBER_TYPES:
                raise ValueError(Note("a variable holds an unknown type of number"))
            return bytes(body) + bytes(-len(body) % 8)

        (length_type, length), (names_type, names) = next(parts), next(parts)
        (name_length,) = struct.unpack(f"{self.order}i", length)
        if not len(names) or not count:
            return b""
        fields = [self.element(MATRIX, self.variable(member, depth + 1)) for _, member in parts]
        ends_of_names = names[name_length - 1 :: name_length] if name_length > 0 else b"?"
        is_sound = (length_type, names_type) == (INT32, INT8) and not any(ends_of_names)
        if not is_sound or len(fields) * name_length != count * len(names):
            raise ValueError(Note("a structure does not have the fields that it declares"))
        heading = [self.element(kind, part) for kind, part in islice(self.elements(body), 5)]
        return b"".join([*heading, *fields])
