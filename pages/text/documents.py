"""Markdown and CSS files in the visitor's language. Each function gives `say` every piece that has words in it."""

import re
from collections.abc import Callable
from typing import TypeAlias

from .entries import has_words

Say: TypeAlias = Callable[[str], str]

_WRAPPED = re.compile(r"(?<!\$\$)(?<!  )\n(?![-|#] |\d+\. |\$\$|\||#) *")
"""A line break that only keeps a line short."""


def markdown(text: str, say: Say) -> str:
    """By paragraph. Wrapping one anew does not change its message."""
    paragraphs = re.split(r"\n\s*\n", text.strip())
    return "\n\n".join(say(_WRAPPED.sub(" ", each)) if has_words(each) else each for each in paragraphs)


def glossary(text: str, say: Say, first: str = "English") -> str:
    """The meanings are translated. The terms have a column for each language, of which `first` comes first."""
    header, rule, *rows = ([cell.strip() for cell in line[1:-1].split("|")] for line in text.strip().splitlines())
    for row in (header, *rows):
        row[1] = say(row[1])
    if first in header[2:]:
        at = header.index(first)
        for row in (header, *rows):
            row[0], row[at] = row[at], row[0]
        rows.sort(key=lambda row: row[0].casefold().replace("é", "e").replace("í", "i"))
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


def style(css: str, say: Say) -> str:
    """The words of each `content: "…"`."""

    def content(found: re.Match[str]) -> str:
        escaped = re.sub(r'["\\<\n]', lambda sign: f"\\{ord(sign[0]):06x}", say(found[1]))
        return f'content: "{escaped}"'

    return re.sub(r'content: "([^"]+)"', content, css)
