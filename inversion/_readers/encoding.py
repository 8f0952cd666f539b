"""From bytes to text."""

import codecs
import re

from .._errors import InversionError, Note

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, told by the mark at the start or by a zero in every other byte."""
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    even, odd = content[0:400:2], content[1:400:2]
    for zeros, letters, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 3 * zeros.count(0) > 2 * len(zeros) and 4 * letters.count(0) < len(letters):
            return name
    return None


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """Text with plain line feeds."""
    encoding = encoding or wide_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError, ValueError) as error:
        if encoding:
            raise InversionError(
                "The file cannot be read in the encoding {encoding}. Save it as UTF-8.",
                kind="encoding",
                encoding=encoding,
            ) from error
        text = content.decode("cp1252", "replace")
        notes.append(
            Note("The file is not UTF-8, so it was read as Windows-1252. Check any accented names.", kind="encoding")
        )
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return _without_nuls(text) if "\0" in text else text


def _without_nuls(text: str) -> str:
    """Instruments pad their comments with NULs. Anywhere else, one may stand where a digit was lost."""
    if re.search("[\x01-\x08\x0e-\x19]", text[:4000]):
        raise InversionError(
            "This is a binary file of an unknown kind. Save it as CSV, .xlsx, .npz or .mat.", kind="binary"
        )
    at = text.find("\0")
    while at >= 0:
        before = text[text.rfind("\n", 0, at) + 1 : at]
        if not re.search(r"^\s*[#%!/]|\s#", before):
            raise InversionError(
                "Line {line} has a NUL character outside a comment, so the file is damaged or binary. "
                "Remove it, or save the file again as CSV.",
                kind="binary",
                line=text.count("\n", 0, at) + 1,
            )
        end = text.find("\n", at)
        at = text.find("\0", end) if end >= 0 else -1
    return text.replace("\0", "")
