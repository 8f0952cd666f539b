"""Writes docs/reference.md from the docstrings: python docs/make_reference.py. A test checks that it is current."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

import inversion

INTRODUCTION = """# Reference

Every public function and class, made from its docstring by `python docs/make_reference.py`. The examples run as tests.
[Python](python.md) is the guided tour.
"""


def public() -> Iterator[tuple[str, object]]:
    for prefix, module in (("", inversion), ("cases.", inversion.cases)):
        for name in sorted(module.__all__, key=lambda name: (name.lower(), name)):
            if not inspect.ismodule(thing := getattr(module, name)):
                yield prefix + name, thing


def members(thing: object) -> Iterator[tuple[str, object]]:
    """The methods and properties that the package itself gives a class."""
    if inspect.isclass(thing):
        own = {name for base in thing.__mro__ if base.__module__.startswith("inversion") for name in vars(base)}
        for name in sorted(name for name in own if not name.startswith("_")):
            if inspect.isroutine(member := getattr(thing, name)) or inspect.isdatadescriptor(member):
                yield name, member


def arguments(thing: object) -> list[inspect.Parameter]:
    """Without their types, which the text describes."""
    try:
        listed = inspect.signature(thing).parameters.values() if callable(thing) else ()
    except ValueError:  # a plain subclass of a built-in
        return []
    return [one.replace(annotation=one.empty) for one in listed if one.name != "self" and one.name[0] != "_"]


def _call(name: str, thing: object) -> str:
    return re.sub(r"=<[^>]*>|=Limits\(.*?\)", "=…", f"{name}{inspect.Signature(arguments(thing))}")


def _markdown(docstring: str) -> str:
    summary, *sections = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", docstring)
    parts = [summary.strip()]
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if title == "Examples":
            parts.append(f"```python\n{body.strip()}\n```")
        elif title == "Notes":
            parts.append(body.strip())
        else:
            entries = re.findall(r"(?m)^(\S.*)\n?((?:[ \t]+.*\n?)*)", body)
            items = [f"- `{names}` {' '.join(text.split())}".rstrip() for names, text in entries]
            parts.append(f"**{title}**\n\n" + "\n".join(items))
    return "\n\n".join(parts)


def page() -> str:
    parts = [INTRODUCTION.strip()]
    for name, thing in public():
        parts += [f"## {name}", f"`{_call(name, thing)}`", _markdown(inspect.getdoc(thing) or "")]
        for member_name, member in members(thing):
            label = f"{name}.{member_name}"
            text = _markdown(inspect.getdoc(member) or "")
            heading = f"**`{_call(label, member) if callable(member) else label}`**"
            parts.append(textwrap.indent(f"{heading} {text}".strip(), "> ", lambda line: True).replace("> \n", ">\n"))
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("reference.md").write_text(page(), encoding="utf-8", newline="\n")
