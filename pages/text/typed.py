"""Typed numbers with either decimal mark. Links and `inversion.parse_matrix` get them as English writes them."""

import re

from .translation import catalogue, decimals

_ONE_COMMA = re.compile(r"(?<![\d.])(?<!\d,)(\d*),(\d+)(?![\d.]|,\d)")
"""A comma before digits, in a number that has no other mark."""
_BETWEEN_DIGITS = re.compile(r"(?<=\d),(?=[-+.\d])")


def _is_code(text: str) -> bool:
    """In a list as Python or MATLAB writes it, commas part the entries."""
    return "[" in text or "(" in text


def _commas_part_entries(text: str) -> bool:
    """As `parse_matrix` reads English: they do, unless spaces do."""
    return not any(re.search(r"[^,\s]\s+[^,\s]", row) for row in re.split(r"[;\n]", text))


def to_english(text: str) -> str:
    """What a visitor typed. Where the decimal mark is a comma, 1,5 is one number, and 1, 5 and 1,5,7 are lists."""
    if not catalogue.get().decimal_comma or _is_code(text):
        return text
    return _ONE_COMMA.sub(r"\1.\2", text)


def from_english(text: str) -> str:
    """What a box shows, so that the visitor sees how it was read."""
    if not catalogue.get().decimal_comma or _is_code(text):
        return text
    if _commas_part_entries(text):
        text = _BETWEEN_DIGITS.sub(", ", text)
    return decimals(text)


def is_doubtful(text: str) -> bool:
    """Whether English text such as 1,5 is read as a list, and yet may have been meant as one number."""
    if catalogue.get().decimal_comma or _is_code(text):
        return False
    return _commas_part_entries(text) and bool(_ONE_COMMA.search(text))


def number(text: str) -> float:
    """One number with either mark, and perhaps spaces between its thousands. Anything else is a ValueError."""
    joined = re.sub(r"(?<=\d)\s(?=\d{3}(?!\d))", "", text.strip())
    return float(joined.replace("−", "-").replace(",", "."))
