"""What one cell of text can be: a number in some country's spelling, a date, a missing value, or a word."""

import re
import unicodedata

GAPS = " \u00a0\u202f\u2009\u2007'’"
"""Thousands separators that cannot be a decimal mark."""
MINUSES = "−–‐‑"
SPREADSHEET_ERRORS = r"#(?:n/[ad]|div/0!|val[a-z]+!|ref!|n[uú]m!|nombre!|n[aou][a-z]+[?!])"
MISSING = (
    rf"(?:|[-+]?nan|[-+]?inf(?:inity)?|n/?[ad]|n\.[ad]\.?|null|none|missing|[-–—]+|\?|\.|\*+|{SPREADSHEET_ERRORS})"
)

SIGMA_WORDS = set(
    "sigma σ sig std stdev stddev sd err error errors erreur erro uncertainty incertitude "
    "unc incerteza desvio ecart".split()
)

_GROUP = f"[{GAPS}]"
_POWER = rf"(?:[eEdD][-+{MINUSES}]?[0-9]{{1,4}})?"


def _unsigned(decimal: str) -> str:
    mark, other = (r"\.", ",") if decimal == "." else (",", r"\.")
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:{_GROUP}[0-9]{{3}})+|[1-9][0-9]{{0,2}}(?:{other}[0-9]{{3}})+"
    fraction = "[0-9]*" if decimal == "." else "[0-9]+"
    return rf"(?:(?:{whole})(?:{mark}{fraction})?|{mark}[0-9]+){_POWER}"


def number_pattern(decimal: str) -> str:
    """A number with this decimal mark; the other mark may group thousands. Valid for both `re` and Arrow."""
    return f"[-+{MINUSES}]?{_unsigned(decimal)}"


_AMOUNT = f"(?:{_unsigned('.')}|{_unsigned(',')})"
ACCOUNTING = rf"\({_AMOUNT}\)|{_AMOUNT}-"
"""A negative number as accountants write it: (1.5) or 1.5-."""

TIME = (
    r"(?:[ T]+(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2}(?:\.[0-9]+)?))?(?: "
    r"?(?P<half>[AaPp])[Mm])?(?P<zone>Z|[-+][0-9]{2}:?[0-9]{2})?)?"
)
YEAR_FIRST = r"(?P<year>[0-9]{4})[-/.](?P<month>[0-9]{1,2})[-/.](?P<day>[0-9]{1,2})" + TIME
YEAR_MONTH = r"(?P<year>[0-9]{4})-(?P<month>0[1-9]|1[0-2])"
YEAR_LAST = r"(?P<a>[0-9]{1,2})[-/.](?P<b>[0-9]{1,2})[-/.](?P<year>[0-9]{4}|[0-9]{2})" + TIME
NAMED_MONTH = (
    r"(?P<day>[0-9]{1,2})(?:er)?[- /](?:de )?(?P<name>[A-Za-zéûç]{3,9})\.?[- /](?:de "
    r")?(?P<year>[0-9]{4}|[0-9]{2})" + TIME
)
MONTH_FIRST = r"(?P<name>[A-Za-z]{3,9})\.? (?P<day>[0-9]{1,2}),? (?P<year>[0-9]{4})" + TIME
DATES = (YEAR_FIRST, YEAR_MONTH, YEAR_LAST, NAMED_MONTH, MONTH_FIRST)

ANY_DATE = re.sub(r"\?P<\w+>", "?:", "|".join(DATES))

_VALUE = re.compile("|".join([number_pattern("."), number_pattern(","), ACCOUNTING, ANY_DATE]))
_MISSING = re.compile(MISSING, re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-%°‰1]|(?:[nuµμmcdhkMG]?(?:m|s|g|Hz|Pa|V|A|T|W|N|J|Gal|L|l|pc|ohm|Ω)|°? ?[CKF]|deg "
    r"?[CF]?|min|h|d|yr|a|ppm"
    r"|rad|counts?|n/?a|none|unitless|dimensionless|[-–—]+"
    r"|ft|[mM]?sec|met(?:er|re|ro)s?|mètres?|(?:milli|nano)?se[cg][ou]nd[eo]?s?|years?|ans|anos|days?)(?:\^?-?[1-3²³])?"
)


def classify(cell: str) -> str:
    """ "v" for a number or a date, "-" for a missing value, "t" for other text."""
    cell = cell.strip()
    if len(cell) > 400:
        return "t"
    if _VALUE.fullmatch(cell):
        return "v"
    return "-" if _MISSING.fullmatch(cell) else "t"


def kinds(cells: list[str]) -> str:
    """One letter of `classify` for each cell. A row that numbers its columns "(1) (2) (3)" is text."""
    if len(cells) > 1 and all(cell.strip() == f"({place})" for place, cell in enumerate(cells, 1)):
        return "t" * len(cells)
    return "".join(map(classify, cells))


def is_unit(cell: str) -> bool:
    cell = cell.strip()
    return bool(_UNIT.fullmatch(cell)) or all(_UNIT.fullmatch(part) for part in re.split(r"[/·.* ]", cell))


def words(name: str, *, brackets: bool = False) -> list[str]:
    """The words of a name, in lower case and without accents; what is in brackets only on request."""
    name = unicodedata.normalize("NFKD", name if brackets else re.split(r"[(\[]", name)[0])
    return re.findall(r"[a-zσ]+|[0-9]+", "".join(c for c in name if not unicodedata.combining(c)).lower())
