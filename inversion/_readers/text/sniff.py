"""What kind of text a table is written in: its separator, and what stands before its rows."""

import re
import statistics
from collections.abc import Iterator
from itertools import dropwhile, islice

from ..._errors import AmbiguityError, Caution, InversionError, Note
from ..limits import Limits
from .cells import classify, is_unit, kinds
from .records import COMMENT, MIXED, REMARK, SPACES, Line, Sheet, numbered_lines, sheet_of, split, trim

DELIMITERS = ("\t", ";", "|", ",", SPACES)
HEAD_LINES = 2000
LINE_START = 2000
"""How much of each line is looked at."""


def to_sheet(text: str, delimiter: str | None, limits: Limits, notes: list[str]) -> Sheet:
    if _only_comments_hold_rows(text):
        text = re.sub(r"(?m)^[ \t]*[#%!]+[ \t]?", "", text)
        notes.append(Caution("Every row of numbers is marked as a comment. They were read as data.", kind="commented"))
    head = [(number, line[:LINE_START]) for number, line in islice(numbered_lines(text), HEAD_LINES)]
    first = 1
    if head and (declared := re.fullmatch(r'"?sep=(.)"?[,;\t]*', head[0][1].strip(" "), re.IGNORECASE)):
        delimiter, first, head = delimiter or declared[1], head[0][0] + 1, head[1:]
    if delimiter is not None and delimiter != MIXED and (len(delimiter) != 1 or delimiter in '"\n'):
        raise InversionError(
            "delimiter must be one character, such as ',' or ' ', not {value!r:.40}.", kind="delimiter", value=delimiter
        )
    names = None
    if gslib := _gslib_header(text, head):
        names, first = gslib
        notes.append(Note("Read as GSLIB/EAS, with {count} column names.", kind="format", count=len(names)))
    if delimiter is None:
        top = [line for number, line in head if number >= first]
        bottom = top[300:] if len(head) < HEAD_LINES - 1 else text[-100 * LINE_START :].split("\n")[1:]
        delimiter = _delimiter(top[:300], [line[:LINE_START] for line in bottom[-100:]])
    return sheet_of(dropwhile(lambda line: line[0] < first, numbered_lines(text)), delimiter, names, limits, notes)


def _loose_kinds(line: str) -> str:
    return kinds(re.findall(r'[^\s;,|"]+', line[:LINE_START]))


def _only_comments_hold_rows(text: str) -> bool:
    """Whether several comments are rows of numbers, and nothing else is, but for a title such as "Survey 12"."""
    commented_rows, titles = 0, 0
    for _, line in numbered_lines(text):
        if COMMENT.match(line):
            if commented_rows < 3:
                found = _loose_kinds(line.lstrip("#%! \t"))
                commented_rows += found.count("v") > found.count("t")
        elif "v" in (found := _loose_kinds(line)):
            titles += 1
            if titles > 1 or found.count("v") > found.count("t"):
                return False
    return commented_rows >= 2 + titles


def _gslib_header(text: str, head: list[Line]) -> tuple[list[str], int] | None:
    """A title, a count, and one name a line; returns the names and the line where the rows begin."""
    for place, (_, line) in enumerate(head[:20]):
        if count := re.fullmatch(r"([0-9]{1,4})(?:\s+[-+0-9.eE]+)*", line.strip()):
            below = (entry for entry in islice(numbered_lines(text), place + 1, None) if not COMMENT.match(entry[1]))
            if block := _names_and_row(below, int(count[1])):
                return block
    return None


def _names_and_row(lines: Iterator[Line], count: int) -> tuple[list[str], int] | None:
    names: list[str] = []
    for number, line in lines:
        if len(names) == count:
            return (names, number) if len(split(line, SPACES)) == count > 1 else None
        if classify(line.split(maxsplit=1)[0]) == "v":
            return None
        names.append(line.strip())
    return None


def _delimiter(top: list[str], bottom: list[str]) -> str:
    """The delimiter that leaves the digits inside cells that read as values, and gives as many names as columns."""
    sample = [REMARK.sub("", line).strip() for line in top + bottom if not COMMENT.match(line)]
    sample = [line for line in sample if 4 * sum(map(str.isdigit, line)) > sum(map(str.isalpha, line))][-100:] or sample
    titles = [line.strip().lstrip("#%").strip() for line in top[:100]]
    share, agrees = {}, set()
    for delimiter in DELIMITERS:
        rows = [split(line, delimiter) for line in sample]
        divided = [row for row in rows if len(row) > 1]
        if 2 * len(divided) >= len(rows) > 0:
            share[delimiter] = _share_in_values(divided)
            if share[delimiter] and _names_among(titles, delimiter, statistics.mode(map(len, divided))):
                agrees.add(delimiter)
    if _is_mixed(sample, titles):
        return MIXED
    clean = {delimiter for delimiter in share if share[delimiter] >= 0.98}
    if clean == {",", SPACES} and len(clean & agrees) != 1:
        question = Note("In {row!r:.40}, do commas or spaces separate the columns?", kind="delimiter", row=sample[-1])
        raise AmbiguityError(question, "delimiter", ", ")
    unmistakable = {delimiter for delimiter in share if delimiter in "\t;|"}
    likely = {delimiter for delimiter in unmistakable if share[delimiter] > 0.3}
    for candidates in (clean & agrees, clean & unmistakable, agrees - {SPACES}, clean, likely):
        if candidates:
            return min(candidates, key=DELIMITERS.index)
    best = max(share, key=lambda delimiter: share[delimiter], default=None)
    return best if best and share[best] else ";"


def _share_in_values(rows: list[list[str]]) -> float:
    """Of all the digits in these rows, the share that stands in cells which read as values."""
    digits = [(sum(map(str.isdigit, cell)), classify(cell)) for row in rows for cell in row]
    return sum(count for count, kind in digits if kind == "v") / max(sum(count for count, _ in digits), 1)


def _names_among(titles: list[str], delimiter: str, width: int) -> list[str]:
    """The first of these lines that gives `width` names."""
    rows = (split(line, delimiter) for line in titles)
    return next((row for row in rows if len(row) == width and "v" not in kinds(row)), [])


def _is_mixed(sample: list[str], titles: list[str]) -> bool:
    """Whether commas and tabs both separate columns. Between tabs, a comma is more often a decimal mark."""
    everything = "\n".join(sample + titles)
    if "\t" not in everything or "," not in everything or '"' in everything:
        return False
    data = [line for line in sample if "v" in kinds(split(line, MIXED))]
    rows = [trim(split(line, MIXED)) for line in data]
    if len({len(row) for row in rows}) != 1 or len(rows[0]) < 2 or _share_in_values(rows) < 0.98:
        return False
    names = _names_among(titles, MIXED, len(rows[0]))
    for single in "\t,":
        alone = [trim(split(line, single)) for line in data]
        if len({len(row) for row in alone}) > 1 or len(alone[0]) < 2 or _share_in_values(alone) < 0.98:
            continue
        own_names = _names_among(titles, single, len(alone[0]))
        if not own_names:
            return bool(names)
        # "x,y" over 1,5 may be two columns; "Depth, m" over 1,5 is one.
        if len(names) > len(own_names) and not any(is_unit(name.partition(",")[2]) for name in own_names):
            question = Note(
                "In {row!r:.40}, do only tabs separate the columns, or commas too?", kind="delimiter", row=data[-1]
            )
            raise AmbiguityError(question, "delimiter", ["\t", MIXED])
        return False
    return True
