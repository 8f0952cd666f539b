"""The script of a view: the source that ran, then the calls that were made, with the settings as literals."""

import dataclasses
import inspect
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

import inversion

from .source import Source, is_ours
from .steps import Call, Step

FILE = "problem.npz"
LONGEST_LINE = 100

PRINTING = """\
if hasattr(sys.stdout, "reconfigure"):  # an output that lacks Greek letters gets their codes
    sys.stdout.reconfigure(errors="backslashreplace")"""


class _NoLiteral(TypeError):
    """A value that no step made, and that cannot be written out."""


class _Writer:
    """Writes the steps that a value needs, each once and after those that it needs itself."""

    def __init__(self, steps: Sequence[Step], source: Source | None = None) -> None:
        self.steps = list(steps)
        self.source = source or Source()
        self.variables: dict[Step, str] = {}
        self.lines: list[str] = []

    def variable(self, step: Step) -> str:
        if step not in self.variables:
            earlier = self.steps[: self.steps.index(step)]
            function = self.function(step.call.function, earlier)
            arguments = self.arguments(step.call, earlier)
            self.variables[step] = name = self.free_name(step)
            line = f"{name} = {function}({', '.join(arguments)})"
            if len(line) > LONGEST_LINE:
                line = "\n".join([f"{name} = {function}(", *(f"    {each}," for each in arguments), ")"])
            self.lines.append(line)
        return self.variables[step]

    def free_name(self, step: Step) -> str:
        """The last step of a name has it as it is, and those before are numbered."""
        namesakes = [other for other in self.steps if other.name == step.name]
        if step is namesakes[-1]:
            return step.name
        return f"{step.name}_{namesakes.index(step) + 1}"

    def function(self, function: Callable[..., object], earlier: Sequence[Step]) -> str:
        name = function.__name__
        if inspect.ismethod(function):
            return f"{self.value(function.__self__, earlier)}.{name}"
        if is_ours(function.__module__):
            self.source.include(function.__module__, name)
            return name
        for package in (inversion, inversion.cases):
            if getattr(package, name, None) is function:
                return f"{package.__name__}.{name}"
        raise _NoLiteral(f"A script cannot call {name}: it is neither the app's nor public in inversion.")

    def arguments(self, call: Call[object], earlier: Sequence[Step]) -> list[str]:
        """The app's own functions get their settings by name, which says what each literal means."""
        args, kwargs = list(call.args), call.kwargs
        if is_ours(call.function.__module__):
            args, kwargs = [], inspect.signature(call.function).bind_partial(*args).arguments | kwargs
        written = [self.value(value, earlier) for value in args]
        return written + [f"{name}={self.value(value, earlier)}" for name, value in kwargs.items()]

    def value(self, value: object, earlier: Sequence[Step]) -> str:
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, float) and not math.isfinite(value):
            return f"float('{value}')"
        if isinstance(value, str):
            return str.__repr__(value)
        if value is None or isinstance(value, int | float):
            return repr(value)
        if isinstance(value, tuple) and not value:  # all empty tuples are one object, so it would match any
            return "()"
        for step in reversed(earlier):
            if step.value is value:
                return self.variable(step)
        for step in reversed(earlier):
            attributes = dict(getattr(step.value, "__dict__", {}))  # another visitor may add to a cached value
            for name, part in attributes.items():
                if part is value and not name.startswith("_"):
                    return f"{self.variable(step)}.{name}"
        return self.compound(value, earlier)

    def compound(self, value: object, earlier: Sequence[Step]) -> str:
        if isinstance(value, np.ndarray):
            self.source.imports.add("import numpy as np")
            return f"np.array({self.value(value.tolist(), [])})"
        if isinstance(value, dict):
            pairs = (f"{self.value(key, earlier)}: {self.value(item, earlier)}" for key, item in value.items())
            return f"{{{', '.join(pairs)}}}"
        if isinstance(value, list | tuple):
            items = ", ".join(self.value(item, earlier) for item in value)
            if isinstance(value, list):
                return f"[{items}]"
            return f"({items},)" if len(value) == 1 else f"({items})"
        if dataclasses.is_dataclass(value) and is_ours(type(value).__module__):
            written = []
            for field in dataclasses.fields(value):
                item = getattr(value, field.name)
                if type(item) is not type(field.default) or item != field.default:
                    written.append(f"{field.name}={self.value(item, earlier)}")
            return f"{self.function(type(value), earlier)}({', '.join(written)})"
        raise _NoLiteral(f"A script cannot write this {type(value).__name__}. Make it in a step of its own.")


def _from_literals(problem: inversion.Problem, steps: Sequence[Step]) -> bool:
    try:
        _Writer(steps).value(problem, steps)
    except _NoLiteral:
        return False
    return True


@dataclasses.dataclass(frozen=True)
class Program:
    """What follows the definitions, in a script or a notebook."""

    calls: list[str]
    printing: list[str]
    variables: list[str]
    result: str
    """The variable that holds what `compute` gave."""
    reads_file: bool


def program(
    source: Source,
    steps: Sequence[Step],
    problem: inversion.Problem,
    numbers: Callable[[Any], object],
    also_print: Callable[[Any], None] | None,
) -> Program:
    """The last of `steps` is the view's `compute`, whose result goes to `also_print` and `numbers`.

    A `problem` that came from a visitor's file is read from the download, as it is on the screen. The definitions that
    all this needs are added to `source`.
    """
    loading = Step("problem", Call(inversion.load_problem, FILE), problem)
    if not _from_literals(problem, steps):
        steps = [loading, *(step for step in steps if step.value is not problem and step.name != loading.name)]
    writer = _Writer(steps, source)
    result = writer.variable(steps[-1])

    printing = []
    if also_print:
        printing.append(f"{writer.function(also_print, [])}({result})")
    printing += [f"for label, value in {writer.function(numbers, [])}({result}):", '    print(f"{label}: {value}")']

    reads_file = loading in writer.variables
    if reads_file:
        writer.lines.insert(0, f"# Keep the download {FILE} in the folder where you run this.")
    return Program(writer.lines, printing, list(writer.variables.values()), result, reads_file)


def write(
    steps: Sequence[Step],
    problem: inversion.Problem,
    numbers: Callable[[Any], object],
    also_print: Callable[[Any], None] | None = None,
) -> str:
    source = Source({"import sys", "import inversion"})
    main = program(source, steps, problem, numbers, also_print)
    definitions = source.texts()
    source.refuse_clashes(main.variables)
    imports = ["from __future__ import annotations", "", *source.import_lines()]
    ending = [*main.calls, "", PRINTING, *main.printing, ""]
    return "\n\n\n".join(["\n".join(imports), *definitions, "\n".join(ending)])
