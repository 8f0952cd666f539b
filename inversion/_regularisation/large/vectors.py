"""A growing set of orthonormal vectors, within a limit on its memory."""

import numpy as np

from ..._iterative.products import norm
from ..._types import Array

BLOCK = 32


class Vectors:
    """Keeps the first `room` vectors that it is given, in blocks so that growing copies nothing."""

    def __init__(self, length: int, room: int) -> None:
        self.length, self.room, self.count = length, room, 0
        self._blocks: list[Array] = []

    def copy(self) -> "Vectors":
        """The vectors so far, as views, for sending to another process."""
        copy = Vectors(self.length, self.room)
        copy.count, copy._blocks = self.count, [block[:] for block in self._blocks]
        return copy

    def append(self, vector: Array) -> None:
        if self.count == self.room:
            return
        if not self.count % BLOCK:
            self._blocks.append(np.empty((min(BLOCK, self.room - self.count), self.length)))
        self._blocks[-1][self.count % BLOCK] = vector
        self.count += 1

    def _first(self, count: int) -> list[Array]:
        return [self._blocks[start // BLOCK][: count - start] for start in range(0, count, BLOCK)]

    def combine(self, coefficients: Array) -> Array:
        """The sum of the first vectors, each times its coefficient."""
        total = np.zeros(self.length)
        for place, block in enumerate(self._first(len(coefficients))):
            total += coefficients[place * BLOCK : (place + 1) * BLOCK] @ block
        return total

    def orthonormalise(self, vector: Array) -> tuple[Array, float]:
        """The part of a vector that is new, as its direction and its length."""
        length = norm(vector)
        for _ in range(3):
            for block in self._first(self.count):
                vector = vector - (block @ vector) @ block
            before, length = length, norm(vector)
            if length >= before / 2:
                break
        return vector / (length or 1.0), length
