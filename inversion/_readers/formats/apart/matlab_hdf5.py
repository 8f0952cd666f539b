"""The real numbers of a MATLAB 7.3 file, as an .npz archive.

The parts of a sparse matrix G are "G/_data" and so on. What is not read is an empty array.
"""

import io
import math
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO

import h5py
import numpy as np
from numpy.typing import NDArray

NUMBER_CLASSES = {
    "double",
    "single",
    "logical",
    *(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)),
}
NOTHING = np.empty(0)
"""As in variables.py, which this process does not import."""


def _class_of(node: h5py.Group | h5py.Dataset) -> str:
    name = node.attrs.get("MATLAB_class", b"")
    return name.decode("latin-1") if isinstance(name, bytes) else str(name)


def _inside(group: h5py.Group, name: str) -> h5py.Group | h5py.Dataset:
    """HDF5 can point into other files, which an upload must never reach."""
    if not isinstance(group.get(name, getlink=True), h5py.HardLink):
        raise ValueError("it links to data elsewhere")
    return group[name]


@dataclass
class _Walk:
    check: Callable[[str, int], None]
    deepest: int
    unpacked: int = 0

    def values(self, dataset: h5py.Dataset, *, is_sparse_part: bool = False) -> NDArray[np.generic]:
        if dataset.external or dataset.is_virtual:
            raise ValueError("it links to data elsewhere")
        if not is_sparse_part:
            self.check("rows", max(dataset.shape, default=1))
        self.check("entries", math.prod(dataset.shape))
        self.unpacked += math.prod(dataset.shape) * max(dataset.dtype.itemsize, 8)
        self.check("unpacked_bytes", self.unpacked)
        return np.asarray(dataset[()]).T  # MATLAB stores its columns as HDF5's rows

    def numbers(self, node: h5py.Group | h5py.Dataset) -> NDArray[np.generic]:
        is_real = isinstance(node, h5py.Dataset) and _class_of(node) in NUMBER_CLASSES and node.dtype.kind in "biuf"
        return self.values(node) if is_real and not node.attrs.get("MATLAB_empty") else NOTHING

    def sparse(self, name: str, node: h5py.Group) -> Iterator[tuple[str, NDArray[np.generic]]]:
        parts = {
            key: self.values(_inside(node, key), is_sparse_part=True) for key in ("data", "ir", "jc") if key in node
        }
        if parts.get("data", NOTHING).dtype.kind not in "biuf":
            yield name, NOTHING
            return
        yield f"{name}/_data", parts.get("data", NOTHING)
        yield f"{name}/_indices", parts.get("ir", NOTHING).astype(np.int64)
        yield f"{name}/_indptr", parts["jc"].astype(np.int64)
        yield f"{name}/_shape", np.array([int(node.attrs["MATLAB_sparse"]), len(parts["jc"]) - 1])

    def group(self, group: h5py.Group, path: tuple[str, ...]) -> Iterator[tuple[str, NDArray[np.generic]]]:
        # HDF5 lists its members by the alphabet. A structure keeps the order of its fields apart.
        fields = [b"".join(letters).decode("latin-1") for letters in group.attrs.get("MATLAB_fields", ())]
        for key in fields if sorted(fields) == sorted(group) else group:
            if key.startswith("#"):
                continue
            node, name = _inside(group, key), ".".join([*path, key])
            self.unpacked += 2**12  # so that groups which contain each other come to an end
            self.check("unpacked_bytes", self.unpacked)
            if isinstance(node, h5py.Group) and "MATLAB_sparse" in node.attrs:
                yield from self.sparse(name, node)
            elif isinstance(node, h5py.Group) and _class_of(node) == "struct" and len(path) < self.deepest:
                yield from self.group(node, (*path, key))
            elif path and isinstance(node, h5py.Dataset) and not _class_of(node) and node.dtype == h5py.ref_dtype:
                # A field of an array of structures: one reference for each element.
                elements = [self.numbers(node.file[place]) for place in self.values(node).ravel(order="F")]
                is_vector = all(element.size <= 1 for element in elements) and any(e.size for e in elements)
                yield name, np.array([e.item() if e.size else np.nan for e in elements]) if is_vector else NOTHING
            else:
                yield name, self.numbers(node)


def parse(content: bytes, out: IO[bytes], check: Callable[[str, int], None], deepest: int) -> None:
    with h5py.File(io.BytesIO(content), "r") as file, zipfile.ZipFile(out, "w") as archive:
        for name, array in _Walk(check, deepest).group(file, ()):
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)
