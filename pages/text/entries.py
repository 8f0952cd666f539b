"""What a translation must keep of its English. The app and the tests check each entry by these rules."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from string import Formatter

MATHEMATICS = re.compile(r"\$\$.+?\$\$|\$[^$]+\$", re.DOTALL)
WORDS_IN_A_FORMULA = re.compile(r"\\text\{([^{}]*)\}")
_CODE = re.compile(r"`[^`]+`")


def has_words(text: str) -> bool:
    """Whether there is anything to translate, outside the placeholders and the formulas."""
    within = " ".join(WORDS_IN_A_FORMULA.findall(text))
    outside = re.sub(r"\{[^{}]*\}", " ", MATHEMATICS.sub(" ", text))
    return bool(re.search("[A-Za-z]{2}", outside) or re.search("[A-Za-z]{2}", within))


def _without_formula_words(text: str) -> str:
    return WORDS_IN_A_FORMULA.sub(r"\\text", text)


def placeholders(text: str) -> set[tuple[str, str | None, str | None]] | None:
    """Each name, with its format and its conversion. None if the braces do not match."""
    try:
        parts = list(Formatter().parse(_without_formula_words(text)))
    except ValueError:
        return None
    return {(name, form, conversion) for _words, name, form, conversion in parts if name is not None}


def _formulas(text: str) -> Counter[str]:
    return Counter("".join(_without_formula_words(formula).split()) for formula in MATHEMATICS.findall(text))


def _markdown(text: str) -> dict[str, object]:
    words = _CODE.sub("", MATHEMATICS.sub("", text))
    return {
        "**": words.count("**"),
        "*": words.replace("**", "").count("*") % 2,
        "$": words.count("$"),
        "`": (words.count("`"), sorted(_CODE.findall(text))),
        "[ ]": words.count("[") - words.count("]"),
        "links": re.findall(r"\]\(([^)]*)\)", words),
        "|": words.count("|"),
        "list items or headings": re.findall(r"^(?:-|#+|\d+\.) ", words, re.MULTILINE),
    }


def faults(english: Sequence[str], translation: str) -> Iterator[str]:
    """`english` is one message, or its singular and its plural. Each form of a translation may follow either."""
    if placeholders(translation) not in [placeholders(form) for form in english]:
        yield "its {placeholders} or their formats differ from the English"
    if _formulas(translation) not in [_formulas(form) for form in english]:
        yield "its $formulas$ differ from the English"
    for mark, found in _markdown(translation).items():
        if found not in [_markdown(form)[mark] for form in english]:
            yield f"its Markdown differs from the English: {mark}"
