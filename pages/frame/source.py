"""The source of some of the app's functions and classes, with all that they refer to, to stand alone in a script."""

import ast
import inspect
import symtable
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from importlib.util import resolve_name

from pages.text import translation


@dataclass(frozen=True)
class _Import:
    module: str
    name: str
    """Empty for `import module`."""
    line: str


@dataclass(frozen=True)
class _Definition:
    text: str
    needs: tuple[str, ...]
    """The global names that it uses."""


def is_ours(module: str) -> bool:
    return module.partition(".")[0] == "pages"


def _globals(table: symtable.SymbolTable) -> Iterator[str]:
    for symbol in table.get_symbols():
        if symbol.is_global() and symbol.is_referenced():
            yield symbol.get_name()
    for inner in table.get_children():
        yield from _globals(inner)


def _defined_by(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return [statement.name]
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
        return [node.id for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)]
    return []


@cache
def _top_level(module: str) -> dict[str, _Import | _Definition]:
    """Where each global name of a module comes from."""
    source = inspect.getsource(sys.modules[module])
    lines = source.splitlines()
    found: dict[str, _Import | _Definition] = {}
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.Import):
            for alias in statement.names:
                found[alias.asname or alias.name] = _Import(alias.name, "", f"import {ast.unparse(alias)}")
        elif isinstance(statement, ast.ImportFrom):
            origin = resolve_name("." * statement.level + (statement.module or ""), sys.modules[module].__package__)
            for alias in statement.names:
                line = f"from {origin} import {ast.unparse(alias)}"
                found[alias.asname or alias.name] = _Import(origin, alias.name, line)
        for name in _defined_by(statement):
            first = min(node.lineno for node in [statement, *getattr(statement, "decorator_list", [])])
            text = "\n".join(lines[first - 1 : statement.end_lineno])
            found[name] = _Definition(text, tuple(_globals(symtable.symtable(text, module, "exec"))))
    return found


STAND_INS = {
    "_": "_ = str.format  # the app translates its labels here",
    "N_": "N_ = str  # the app marks a label for translation here",
}


@dataclass
class Source:
    imports: set[str] = field(default_factory=set)
    definitions: dict[str, str] = field(default_factory=dict)
    """By name; each comes after those that it needs."""
    origins: dict[str, str] = field(default_factory=dict)
    """The module of each name that is defined."""

    def include(self, module: str, name: str) -> None:
        """Add what `name` means in one of the app's modules."""
        entry = _top_level(module).get(name)
        if module == translation.__name__ and name in STAND_INS:
            self.definitions[name] = STAND_INS[name]
        elif isinstance(entry, _Definition):
            self._define(module, name, entry)
        elif isinstance(entry, _Import):
            self._import(module, name, entry)

    def _define(self, module: str, name: str, definition: _Definition) -> None:
        if self.origins.get(name) == module:
            return
        if name in self.origins:
            raise TypeError(f"A script cannot hold the {name} of both {module} and {self.origins[name]}. Rename one.")
        self.origins[name] = module
        for needed in definition.needs:
            self.include(module, needed)
        self.definitions[name] = definition.text

    def _import(self, module: str, name: str, entry: _Import) -> None:
        if entry.module.startswith("inversion._"):
            return  # these name types in annotations, which the script does not evaluate
        if entry.module == "streamlit":
            raise TypeError(f"Code of {module} that goes into the script must not use Streamlit.")
        if not is_ours(entry.module):
            self.imports.add(entry.line)
        elif name != entry.name or inspect.ismodule(getattr(sys.modules[module], name)):
            raise TypeError(
                f"Code of {module} that goes into the script uses {name}. Import each function by its name."
            )
        else:
            self.include(entry.module, name)
