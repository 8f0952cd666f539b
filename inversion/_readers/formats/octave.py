"""The text that Octave's `save` writes by default: each variable is a few "# key: value" lines, then its numbers."""

import io
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..._errors import Note
from ..._types import Array, Matrix
from ..limits import Limits, damaged
from .variables import DEEPEST, NOTHING

_START = re.compile(r"(?m)^[#%] name: (.*)\n[#%] type: (?:global )?(.*)$")
_FACT = re.compile(r"(?m)^[#%] (\w+): *([0-9]+) *$")
_NUMBER_TYPE = r"(?:(?:float|bool|u?int[0-9]+) )?"


@dataclass(frozen=True)
class _Variable:
    name: str
    type: str
    text: str

    def fact(self, key: str) -> int | None:
        facts = dict(_FACT.findall(self.text[:400]))
        return int(facts[key]) if key in facts else None

    def lines(self) -> str:
        return re.sub(r"(?m)^[#%].*", "", self.text).strip()

    def shape(self) -> tuple[int, ...]:
        if self.fact("ndims"):
            return tuple(map(int, self.lines().partition("\n")[0].split()))
        rows, columns = self.fact("rows"), self.fact("columns")
        if rows is None or columns is None:
            raise ValueError(Note("{name} does not state its size", name=self.name))
        return rows, columns

    def numbers(self, count: int) -> Array:
        """Exactly `count` numbers; Octave's NA is a missing one."""
        text = self.lines().partition("\n")[2] if self.fact("ndims") else self.lines()
        one_a_line = re.sub(r"\s+", "\n", text.replace("NA", "nan"))
        values = np.loadtxt(io.StringIO(one_a_line), ndmin=1, comments=None) if text else NOTHING
        if len(values) != count:
            raise ValueError(
                Note("{name} declares {count} numbers, and has {found}", name=self.name, count=count, found=len(values))
            )
        return values


def read(text: str, limits: Limits) -> dict[str, Matrix]:
    """The variables by name. A field of a structure is named "data.x", and what is not real numbers is empty."""
    found: dict[str, Matrix] = {}
    variables = _variables(text)
    with damaged("Octave text"):
        for variable in variables:
            found.update(_values(variable, variables, limits, 0))
    return found


def _variables(text: str) -> Iterator[_Variable]:
    start = _START.search(text)
    while start:
        following = _START.search(text, start.end())
        yield _Variable(
            start[1].strip(), start[2].strip(), text[start.end() : following.start() if following else None]
        )
        start = following


def _members(count: int, rest: Iterator[_Variable], limits: Limits, depth: int) -> list[tuple[str, Matrix]]:
    """The fields of a structure, or the elements of a cell array, which follow it as variables of their own."""
    if depth > DEEPEST:
        raise ValueError(Note("its structures are nested too deeply"))
    members: list[tuple[str, Matrix]] = []
    for _ in range(count):
        if (member := next(rest, None)) is None:
            raise ValueError(Note("it ends in the middle of a structure"))
        members += _values(member, rest, limits, depth + 1)
    return members


def _values(variable: _Variable, rest: Iterator[_Variable], limits: Limits, depth: int) -> list[tuple[str, Matrix]]:
    if variable.type in ("scalar struct", "struct"):
        fields = _members(variable.fact("length") or 0, rest, limits, depth)
        return [(f"{variable.name}.{name}", value) for name, value in fields]
    if variable.type == "cell":
        # An array of structures keeps each of its fields as a cell array.
        elements = [value for _, value in _members(math.prod(variable.shape()), rest, limits, depth)]
        numbers = [value.item() for value in elements if isinstance(value, np.ndarray) and value.size == 1]
        return [(variable.name, np.array(numbers) if depth and len(numbers) == len(elements) else NOTHING)]
    return [(variable.name, _array(variable, limits))]


def _array(variable: _Variable, limits: Limits) -> Matrix:
    if re.fullmatch(f"{_NUMBER_TYPE}scalar|bool", variable.type):
        return variable.numbers(1)
    if variable.type in ("range", "double_range"):
        first, limit, step = variable.numbers(3).tolist()
        count = math.floor((limit - first) / step * (1 + 1e-15)) + 1 if step else int(limit)
        limits.check_shape((count,))
        return np.asarray(first + step * np.arange(max(count, 0)), dtype=float)[None]
    if re.fullmatch(f"{_NUMBER_TYPE}matrix", variable.type):
        shape = variable.shape()
        limits.check_shape(shape)
        return variable.numbers(math.prod(shape)).reshape(shape, order="F" if variable.fact("ndims") else "C")
    if variable.type in ("diagonal matrix", "float diagonal matrix"):
        rows, columns = variable.shape()
        limits.check_shape((rows, columns), min(rows, columns))
        return sparse.csr_array(sparse.diags_array(variable.numbers(min(rows, columns)), shape=(rows, columns)))
    if variable.type in ("sparse matrix", "sparse bool matrix"):
        (rows, columns), stored = variable.shape(), variable.fact("nnz") or 0
        limits.check_shape((rows, columns), stored)
        triplets = variable.numbers(3 * stored).reshape(-1, 3)
        places = triplets[:, :2] - 1
        if not ((places >= 0) & (places < (rows, columns)) & (places == np.floor(places))).all():
            raise ValueError(Note("an entry of {name} lies outside it", name=variable.name))
        row, column = places.astype(np.intp).T
        return sparse.csr_array((triplets[:, 2], (row, column)), shape=(rows, columns))
    return NOTHING
