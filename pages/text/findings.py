"""What a view says. A sentence is a claim: it is whole, and yielded under the test that makes it true."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Self

from inversion import Caution

from . import markup
from .translation import Filler, catalogue, decimals, told, translate, with_formulas


class Markdown(str):
    """A value of our own making, such as a formula, that a finding must not escape."""

    note: str

    def __new__(cls, text: "str | Finding") -> Self:
        markdown = super().__new__(cls, text)
        markdown.note = text if isinstance(text, str) else str(text)  # a note stays one, to be translated
        return markdown


class _Filler(Filler):
    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, Markdown):
            return decimals(told(value.note))
        if isinstance(value, str):
            return markup.plain(told(value))
        if isinstance(value, markup.NUMBER_TYPES) and not format_spec:
            return markup.number(value)
        if isinstance(value, markup.NUMBER_TYPES) and format_spec.endswith("n"):
            return markup.number(value, digits=int(format_spec.strip(".n")))
        return super().format_field(value, format_spec)


class Finding:
    """One sentence or a few, as Markdown with named placeholders. `str` gives it in the visitor's language.

    A value that is text is shown as it is, whatever it holds. `{x}` writes a number as `markup.number` does, `{x:.3n}`
    does so with three digits, and any other format is Python's.

    >>> print(Finding("The slope of {name} is **{slope:.3n}**.", name="*d*", slope=-1.23456))
    The slope of \\*d\\* is **−1.23**.
    >>> print(Finding.plural("{count} cell has no ray.", "{count} cells have no ray.", 1200))
    1,200 cells have no ray.
    """

    separator = " "
    """What stands between the finding before and this one."""

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values
        self._plural: tuple[str, int] | None = None

    @classmethod
    def plural(cls, one: str, many: str, count: int, /, **values: object) -> Self:
        """The form that suits `count`, which also fills `{count}`."""
        finding = cls(one, count=count, **values)
        finding._plural = many, count
        return finding

    @classmethod
    def quote(cls, note: str, *, bold: bool = False) -> Self:
        """A sentence that comes from `inversion`."""
        return cls("**{note}**" if bold else "{note}", note=note)

    def __str__(self) -> str:
        return with_formulas(_Filler().format(self._translated(), **self.values))

    def _translated(self) -> str:
        if self._plural:
            return catalogue.get().ngettext(self.template, *self._plural)
        return translate(self.template)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"


class Paragraph(Finding):
    """A finding that begins a new paragraph."""

    separator = "\n\n"


class Bullet(Finding):
    """A finding that is an item of a list."""

    separator = "\n- "


def notes(*remarks: Iterable[str]) -> Iterator[Finding]:
    """All that `inversion` remarked on these results, each once."""
    for note in dict.fromkeys(chain(*remarks)):
        yield Finding.quote(note)


def cautions(*remarks: Iterable[str]) -> Iterator[Finding]:
    """Only the remarks that deserve a second look, each once and in bold."""
    for note in dict.fromkeys(chain(*remarks)):
        if isinstance(note, Caution):
            yield Finding.quote(note, bold=True)


def reading(findings: Iterable[Finding]) -> str:
    """The findings as one piece of Markdown."""
    return "".join(finding.separator + str(finding) for finding in findings).strip()
