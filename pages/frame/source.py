"""The source of some of the app's functions and classes, with all that they refer to, to stand alone in a script."""

import ast
import inspect
import symtable
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib.util import resolve_name

from pages.text import translation

from .annotations import simplify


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
    """The global names that it uses, outside its annotations."""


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
            table = symtable.symtable(f"from __future__ import annotations\n{text}", module, "exec")
            found[name] = _Definition(text, tuple(_globals(table)))
    return found


def _is_public(entry: _Import | _Definition) -> bool:
    """Whether it comes from a library, and anybody may import it."""
    if isinstance(entry, _Definition) or is_ours(entry.module):
        return False
    return not entry.module.startswith(("inversion._", "streamlit"))


@lru_cache(maxsize=1000)
def _simplified(module: str, text: str, defined: frozenset[str]) -> tuple[str, frozenset[str]]:
    """A definition whose annotations name only public types and those `defined`, and the imports that they need."""
    entries = _top_level(module) | {"np": _Import("numpy", "", "import numpy as np")}
    unknown = {name for name, entry in entries.items() if name not in defined and not _is_public(entry)}
    text, used = simplify(text, unknown)
    named = [entries[name] for name in used if name in entries]
    return text, frozenset(entry.line for entry in named if isinstance(entry, _Import) and _is_public(entry))


STAND_INS = {
    "_": "_ = str.format  # the app translates its labels here",
    "term": "term = str.format  # the app marks a name for translation here",
    "told": "told = str  # the app translates a name here",
    "decimals": "decimals = str  # the app sets the decimal mark here",
    "N_": "N_ = str  # the app marks a label for translation here",
}


@dataclass
class Source:
    imports: set[str] = field(default_factory=set)
    definitions: dict[str, str] = field(default_factory=dict)
    """By name; each comes after those that it needs."""
    origins: dict[str, str] = field(default_factory=dict)
    """The module of each name that is defined."""
    libraries: tuple[str, ...] = ()
    """Parts of the app to import and not copy, for a notebook. That also brings a stand-in for Streamlit."""

    def include(self, module: str, name: str) -> None:
        """Add what `name` means in one of the app's modules."""
        entry = _top_level(module).get(name)
        if module == translation.__name__ and name in STAND_INS:
            self.definitions[name] = STAND_INS[name]
        elif isinstance(entry, _Definition):
            self._define(module, name, entry)
        elif isinstance(entry, _Import):
            self._import(module, name, entry)

    def texts(self) -> list[str]:
        """The definitions, each once. What their annotations need joins the imports."""
        texts = []
        for name, text in self.definitions.items():
            if name in self.origins:
                text, imports = _simplified(self.origins[name], text, frozenset(self.definitions))
                self.imports |= imports
            texts.append(text)
        return list(dict.fromkeys(texts))

    def import_lines(self) -> list[str]:
        """Sorted, with one line for each module that names come from."""
        lines = sorted(line for line in self.imports if line.startswith("import "))
        names: dict[str, list[str]] = {}
        for line in sorted(self.imports.difference(lines)):
            start, _, name = line.partition(" import ")
            names.setdefault(start, []).append(name)
        return lines + [f"{start} import {', '.join(listed)}" for start, listed in names.items()]

    def refuse_clashes(self, variables: Iterable[str]) -> None:
        """In one file, a name can have only one meaning."""
        imported = {line.split()[-1] for line in self.imports}
        defined = set(self.definitions)
        if clash := (defined & imported) | (set(variables) & (defined | imported)):
            raise TypeError(f"Two of a script's steps, definitions and imports are named {clash.pop()}. Rename one.")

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
            raise TypeError(f"Code of {module} that goes into the script uses {name}, which is private to inversion.")
        if entry.module == "streamlit":
            if self.libraries:
                return
            raise TypeError(f"Code of {module} that goes into the script must not use Streamlit.")
        if not is_ours(entry.module) or entry.module.startswith(self.libraries):
            self.imports.add(entry.line)
        elif name != entry.name or inspect.ismodule(getattr(sys.modules[module], name)):
            raise TypeError(
                f"Code of {module} that goes into the script uses {name}. Import each function by its name."
            )
        else:
            self.include(entry.module, name)
