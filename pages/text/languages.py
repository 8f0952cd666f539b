"""The languages on offer: English, and one for each catalogue in pages/locales. They are read once, at first use."""

import io
import logging
import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from gettext import NullTranslations, c2py
from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.messages import Catalog, Message
from babel.messages.pofile import PoFileError, read_po
from babel.numbers import get_decimal_symbol

from . import entries

FOLDER = Path(__file__).parent.parent / "locales"
_LINE = re.compile(r'\s*(#.*|(msgctxt|msgid|msgid_plural|msgstr|msgstr\[\d+\])?\s*"([^"\\]|\\.)*")?\s*')

logger = logging.getLogger("inversion_lab")


class Language(NullTranslations):
    """`code` is its value in a link. `messages` holds the forms of each translation, under the English singular."""

    def __init__(
        self,
        code: str = "en",
        name: str = "English",
        messages: Mapping[str, tuple[str, ...]] | None = None,
        *,
        tag: str = "en",
        decimal_comma: bool = False,
        plural: str = "n != 1",
    ) -> None:
        super().__init__()
        self.code, self.name, self.tag, self.decimal_comma = code, name, tag, decimal_comma
        self.messages = messages or {}
        self._form = c2py(plural)

    def gettext(self, message: str) -> str:
        return self.messages[message][0] if message in self.messages else message

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        forms, form = self.messages.get(msgid1, ()), self._form(int(n))
        if form < len(forms):
            return forms[form]
        return msgid1 if n == 1 else msgid2

    def __reduce__(self) -> tuple[Callable[[str], "Language"], tuple[str]]:
        """A worker process is sent the code alone, and reads the catalogue itself."""
        return _again, (self.code,)


ENGLISH = Language()


def forms(text: str | Iterable[str] | None) -> tuple[str, ...]:
    """Babel gives a message or a translation as one string, or as several if it has a plural."""
    return (text,) if isinstance(text, str) else tuple(text or ("",))


def faults(message: Message) -> list[str]:
    """Why this entry cannot be shown."""
    if message.fuzzy:
        return ["it is marked fuzzy"]
    if not all(forms(message.string)):
        return ["it is not translated"]
    return [fault for form in forms(message.string) for fault in entries.faults(forms(message.id), form)]


def parse(path: Path) -> tuple[Catalog, list[str]]:
    """The catalogue, and the lines whose entries had to be left out. Babel would guess at a missing quotation mark."""
    sound, broken = [], []
    for entry in re.split(r"\n\s*\n", path.read_text(encoding="utf-8-sig")):
        wrong = [line for line in entry.split("\n") if not _LINE.fullmatch(line)]
        if wrong:
            broken += wrong
        else:
            sound.append(entry)
    return read_po(io.StringIO("\n\n".join(sound))), broken


def read(path: Path) -> Language:
    """An entry with a fault is logged, and stays in English."""
    catalogue, broken = parse(path)
    for line in broken:
        logger.warning("%s: an entry stays in English, because this line cannot be read: %s", path.name, line)
    messages = {}
    for message in catalogue:
        if not message.id or not any(forms(message.string)):
            continue
        english = forms(message.id)[0]
        if wrong := faults(message):
            logger.warning("%s: %r stays in English, because %s", path.name, english, wrong[0])
        else:
            messages[english] = forms(message.string)
    locale = catalogue.locale or Locale.parse(path.stem)
    name = Locale(locale.language).get_display_name() or path.stem
    return Language(
        path.stem,
        name.capitalize(),
        messages,
        tag=str(locale).replace("_", "-"),
        decimal_comma=get_decimal_symbol(locale) == ",",
        plural=catalogue.plural_expr,
    )


_read_once = cache(read)


def _again(code: str) -> Language:
    path = FOLDER / f"{code}.po"
    return _read_once(path) if path.exists() else ENGLISH


@cache
def offered() -> dict[str, Language]:
    """By code. A catalogue without a single translation is not offered."""
    found = {"en": ENGLISH}
    for path in sorted(FOLDER.glob("*.po")):
        try:
            language = _read_once(path)
        except (OSError, ValueError, LookupError, PoFileError, UnknownLocaleError) as error:
            logger.warning("%s is left out, because it cannot be read: %s", path.name, error)
            continue
        if language.messages:
            found[language.code] = language
    return found


def named(code: str) -> Language:
    return ENGLISH if code == "en" else offered().get(code, ENGLISH)


def matching(tag: str) -> Language | None:
    """The language for a tag such as "pt-BR", or else for its first part."""
    by_code = {code.lower(): language for code, language in offered().items()}
    code = tag.strip().lower().replace("-", "_")
    return by_code.get(code) or by_code.get(code.partition("_")[0])


def preferred(accepted: str) -> Language:
    """The first that is on offer in a browser's list, such as "de-CH,fr;q=0.9,en;q=0.8"."""
    for entry in accepted.split(","):
        if language := matching(entry.partition(";")[0]):
            return language
    return ENGLISH
