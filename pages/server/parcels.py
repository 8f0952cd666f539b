"""Values on their way to a worker and back.

Large arrays travel beside the pickle in pieces, so that copying them never holds the interpreter. An answer refers to
the arguments instead of copying them, which saves memory, and lets the script see which step made a value.
"""

import io
import pickle
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import cloudpickle
import numpy as np

PIECE = 2**20
UNPICKLABLE = (pickle.PicklingError, TypeError, AttributeError, ValueError)

Known = Mapping[int, object]
"""The arrays and objects of a parcel, under numbers that are the same at both ends."""


class Pipe(Protocol):
    def send(self, obj: Any) -> None: ...
    def recv(self) -> Any: ...
    def send_bytes(self, buf: Any) -> None: ...
    def recv_bytes_into(self, buf: Any) -> int: ...
    def poll(self, timeout: float) -> bool: ...
    def close(self) -> None: ...


@dataclass(frozen=True)
class Parcel:
    parts: list[memoryview]
    """The pickle, and then its arrays."""
    known: Known


def _is_ours(value: object) -> bool:
    return type(value).__module__.startswith(("inversion.", "pages.")) and hasattr(value, "__dict__")


def _worth_knowing(value: object) -> bool:
    return isinstance(value, np.ndarray) or type(value).__module__.startswith("scipy.sparse") or _is_ours(value)


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]
    numbers: dict[int, int]

    def persistent_id(self, value: object) -> int | None:
        return self.numbers.get(id(value))


class _Unpacker(pickle.Unpickler):
    known: Known

    def persistent_load(self, number: int) -> object:
        return self.known[number]


def pack(value: object, known: Known) -> Parcel:
    """What is `known` at the other end is not sent."""
    stream, arrays = io.BytesIO(), list[pickle.PickleBuffer]()
    packer = _Packer(stream, protocol=5, buffer_callback=arrays.append)
    packer.numbers = {id(part): number for number, part in known.items()}
    packer.dump(value)
    packed = {number: part for number, part in packer.memo.copy().values() if _worth_knowing(part)}
    return Parcel([stream.getbuffer(), *(array.raw() for array in arrays)], packed)


def _pieces(part: memoryview) -> Iterator[memoryview]:
    for start in range(0, len(part), PIECE):
        yield part[start : start + PIECE]


def send(pipe: Pipe, parcel: Parcel) -> None:
    pipe.send([len(part) for part in parcel.parts])
    for part in parcel.parts:
        for piece in _pieces(part):
            pipe.send_bytes(piece)


def receive(pipe: Pipe, known: Known) -> tuple[Any, Known]:
    """The value, and what it holds."""
    parts = [np.empty(size, np.uint8).data for size in pipe.recv()]
    for part in parts:
        for piece in _pieces(part):
            pipe.recv_bytes_into(piece)
    unpacker = _Unpacker(io.BytesIO(parts[0]), buffers=parts[1:])
    unpacker.known = known
    value = unpacker.load()
    memo = unpacker.memo.copy()
    return value, {number: part for number, part in memo.items() if _worth_knowing(part)}


class Learning:
    """What a job adds to its arguments, such as a cached property. The server's own get it too, for the next move."""

    def __init__(self, known: Known) -> None:
        self._before = [(value, dict(vars(value))) for value in known.values() if _is_ours(value)]

    def gains(self) -> list[tuple[object, dict[str, object]]]:
        gains = []
        for value, before in self._before:
            new = {name: part for name, part in vars(value).items() if before.get(name, self) is not part}
            if new:
                gains.append((value, new))
        return gains

    @staticmethod
    def apply(gains: list[tuple[object, dict[str, object]]]) -> None:
        for value, state in gains:
            for name, part in state.items():
                vars(value).setdefault(name, part)
