"""Collects all that a student reads, and brings the catalogues up to date.

python -m pages.text.extract          updates every catalogue
python -m pages.text.extract es       also starts one for Spanish
"""

import ast
import re
import sys
import tomllib
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import TypeAlias

from babel.messages import Catalog
from babel.messages.pofile import write_po

from . import documents, languages
from .entries import has_words

ROOT = Path(__file__).parent.parent.parent
Id: TypeAlias = str | tuple[str, str]
"""A message, or its singular and its plural."""

TAKE_A_TEMPLATE = {"_", "N_", "term", "Finding", "Paragraph", "Bullet", "Note", "Caution"}
TAKE_A_TEMPLATE |= {"InversionError", "Advice"}
TAKE_A_PLURAL = {"plural", "ngettext"}
NOT_FOR_STUDENTS = {"RuntimeError", "TypeError", "ValueError", "AttributeError", "warning", "compile", "print"}
SENTENCE = re.compile(r"[\w{*“].*[A-Za-z]{2}.* .*[\w})\]*”%'²₀-₉][.?]", re.DOTALL)
"""Many templates reach their `Note` through a variable or a table, so every literal that is a sentence is taken."""
WRITE_CODE = {"script.py", "notebook.py", "source.py", "extract.py"}
"""Their unmarked sentences are comments in Python, which stay English."""
WORDS_IN_TOML = ("question", "answer", "story", "m", "d", "G")


def _literals(node: ast.expr) -> Iterator[str]:
    if isinstance(node, ast.IfExp):
        yield from _literals(node.body)
        yield from _literals(node.orelse)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value


def in_python(node: ast.AST, sentences: bool = True) -> Iterator[Id]:
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if is_docstring or isinstance(node, ast.JoinedStr):
        sentences = False
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.Call) and node.args:
        name = ast.unparse(node.func).rpartition(".")[2]
        pair = [text for argument in node.args[:2] for text in _literals(argument)]
        if name in TAKE_A_PLURAL and len(pair) == 2:
            yield pair[0], pair[1]
            children = [child for child in children if child not in node.args[:2]]
        elif name in TAKE_A_TEMPLATE:
            yield from _literals(node.args[0])
        elif name in NOT_FOR_STUDENTS:
            sentences = False
    if sentences and isinstance(node, ast.Constant) and isinstance(node.value, str) and SENTENCE.fullmatch(node.value):
        yield node.value
    for child in children:
        yield from in_python(child, sentences)


def _in_toml(text: str) -> Iterator[str]:
    tables = tomllib.loads(text)
    for table in tables.get("experiment", tables.values()):
        yield from (table[key] for key in WORDS_IN_TOML if key in table)


def _said(document: Callable[[str, documents.Say], str], text: str) -> list[str]:
    pieces = []

    def note(piece: str) -> str:
        pieces.append(piece)
        return piece

    document(text, note)
    return pieces


def in_file(path: Path) -> list[Id]:
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".py":
        return list(in_python(ast.parse(text), sentences=path.name not in WRITE_CODE))
    if path.suffix == ".toml":
        return list(_in_toml(text))
    if path.suffix == ".css":
        return list(_said(documents.style, text))
    return list(_said(documents.glossary if path.name == "glossary.md" else documents.markdown, text))


def messages() -> dict[Id, list[str]]:
    """Each message with the files that hold it, in the order of the source."""
    paths = [ROOT / "streamlit_app.py"]
    for folder in ("pages", "inversion"):
        paths += sorted(path for path in (ROOT / folder).rglob("*") if path.suffix in (".py", ".md", ".toml", ".css"))
    found: dict[Id, list[str]] = {}
    for path in paths:
        for message in dict.fromkeys(in_file(path)):
            if has_words(languages.forms(message)[0]):
                found.setdefault(message, []).append(path.relative_to(ROOT).as_posix())
    for message in list(found):  # gettext files a plural under its singular
        if isinstance(message, tuple) and message[0] in found:
            found[message] += found.pop(message[0])
    return found


def updated(old: Catalog, found: dict[Id, list[str]]) -> Catalog:
    """A reworded message inherits the translation of the one that it replaces, marked fuzzy until it is checked."""
    new = Catalog(
        old.locale, header_comment=old.header_comment, project="Inversion Lab", creation_date=old.creation_date
    )
    new.mime_headers, new.fuzzy = old.mime_headers, False
    if old.last_translator == Catalog().last_translator:  # Babel's stand-ins for names and addresses
        new.last_translator = new.language_team = new.msgid_bugs_address = "none"
    known = {languages.forms(each.id): each for each in old if each.id and any(languages.forms(each.string))}
    present = {languages.forms(message) for message in found}
    gone = {english[0]: each for english, each in known.items() if english not in present}
    for message, files in found.items():
        english = languages.forms(message)
        entry = new.add(message, locations=[(file, None) for file in files])  # type: ignore[misc]
        entry.flags.clear()  # Babel takes "95 % of" for a format, and LaTeX for placeholders
        before = known.get(english)
        if before is None and (alike := get_close_matches(english[0], gone, 1, 0.75)):
            before = gone[alike[0]]
        if before is not None and before.pluralizable == entry.pluralizable:
            entry.string, entry.user_comments = before.string, before.user_comments
            if before.fuzzy or english not in known:
                entry.flags.add("fuzzy")
    return new


def write(catalogue: Catalog, path: Path) -> None:
    with path.open("wb") as file:
        write_po(file, catalogue, width=0, include_lineno=False)


def main(new_locales: list[str]) -> None:
    for locale in new_locales:
        path = languages.FOLDER / f"{locale}.po"
        if not path.exists():
            write(Catalog(locale, header_comment="# Inversion Lab", project="Inversion Lab", fuzzy=False), path)
    found = messages()
    for path in sorted(languages.FOLDER.glob("*.po")):
        old, broken = languages.parse(path)
        if broken:
            sys.exit(f"Mend this line of {path.name} first: {broken[0]}")
        catalogue = updated(old, found)
        write(catalogue, path)
        wanting = sum(bool(languages.faults(message)) for message in catalogue if message.id)
        print(f"{path.name}: {len(found)} messages, of which {wanting} need a translator")


if __name__ == "__main__":
    main(sys.argv[1:])
