"""A made-up language, in which all English that escapes the catalogue stands out."""

import re
from functools import cache
from string import ascii_letters

from pages.text import entries, extract, languages

WIDE = str.maketrans(ascii_letters, "".join(chr(ord(letter) + 0xFEE0) for letter in ascii_letters))
NAMES = {"Inversion Lab", "Lp"}
KEPT = re.compile(r"(\$\$.+?\$\$|\$[^$]+\$|\{[^{}]*\}|`[^`]+`)", re.DOTALL)


@cache
def extracted():
    return {form for message in extract.messages() for form in languages.forms(message)}


def disguised(text):
    """In wide letters and between brackets, with decimal commas."""
    parts = KEPT.split(text)
    parts[::2] = [re.sub(r"(?<=\d)\.(?=\d)", ",", words).translate(WIDE) for words in parts[::2]]
    return f"⟦{''.join(parts)}⟧"


class Pseudo(languages.Language):
    """It translates what the extractor finds, and notes any other template that it is asked for."""

    def __init__(self):
        super().__init__("xx", "Ｐｓｅｕｄｏ", tag="xx", decimal_comma=True)
        self.escaped = set()

    def gettext(self, message):
        if message in extracted():
            return disguised(message)
        if entries.has_words(message) and message not in NAMES:
            self.escaped.add(message)
        return message

    def ngettext(self, one, many, count):
        return self.gettext(one if count == 1 else many)


def offer(monkeypatch):
    language = Pseudo()
    monkeypatch.setattr(languages, "offered", lambda: {"en": languages.ENGLISH, "xx": language})
    return language


def unknown(templates):
    return {template for template in templates if entries.has_words(template)} - extracted()
