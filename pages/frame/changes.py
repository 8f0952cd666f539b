"""What differs between the kept result and the present one, in settings and in numbers."""

import html
import math
from collections.abc import Collection, Iterator, Mapping, Sequence

from pages.text import markup, rounding, typed
from pages.text.markup import Number
from pages.text.quantity import Quantity
from pages.text.translation import _, told

from .controls import Label
from .replay import Snapshot

NOT_SETTINGS = ("view", "more", "experiment", "kept", "digits")
"""Parameters of the address that change no result."""
LONGEST_SHOWN = 40


def settings_of(shown: Mapping[str, str]) -> dict[str, str]:
    return {name: value for name, value in shown.items() if name not in NOT_SETTINGS}


def _worded(value: str | None, label: Label, digits: int) -> str:
    if value is None:
        return _("not used")
    if not value.strip():
        return _("empty")
    if label.options:
        return ", ".join(_(label.options.get(word, word)) for word in value.split(","))
    try:
        return markup.number(int(value) if value.isdigit() else float(value), digits)
    except ValueError:
        return "; ".join(typed.from_english(value).splitlines())


def settings(kept: Snapshot, now: Snapshot) -> Iterator[str]:
    """A line of plain text for each control that differs."""
    before, after = settings_of(kept.shown), settings_of(now.shown)
    for name in after | before:
        values = before.get(name), after.get(name)
        if values[0] == values[1]:
            continue
        labels = [side.labels.get(name) for side in (kept, now)]
        label = labels[1] or labels[0] or Label(name)
        for digits in (6, 17):
            old, new = (_worded(value, own or label, digits) for value, own in zip(values, labels, strict=True))
            if old != new:
                break
        if old == new or (not label.options and max(len(old), len(new)) > LONGEST_SHOWN):
            yield _("{setting}: edited", setting=label.text)
        else:
            yield _("{setting}: {kept} → {now}", setting=label.text, kept=old, now=new)


def _gap(kept: float | None, now: float | None) -> float | None:
    """Now minus kept, unless either is unknown or infinite. Rounding error is no change."""
    if kept is None or now is None or not (math.isfinite(kept) and math.isfinite(now)):
        return None
    return 0.0 if math.isclose(kept, now, rel_tol=1e-12) else now - kept


def _signed(gap: float, unit: str, all_digits: bool) -> str:
    digits = rounding.shown(gap, all_digits=True) if all_digits else rounding.alone(gap, figures=3)
    sign = "+" if gap > 0 else ""
    return f"{sign}{digits} {unit}".rstrip()


def _quantity(value: Number) -> Quantity:
    if isinstance(value, Quantity):
        return value
    return Quantity(math.nan if value is None else float(value))


def change(kept: Number, now: Number, all_digits: bool = False) -> str:
    """Of the value and of its σ, from the unrounded numbers. It is empty where they cannot be subtracted."""
    before, after = _quantity(kept), _quantity(now)
    gap = _gap(before, after)
    if gap is None or before.unit != after.unit:
        return ""
    words = _signed(gap, after.unit, all_digits) if gap else _("none")
    if sigma_gap := _gap(before.sigma, after.sigma):
        return _("{change}; σ {of_sigma}", change=words, of_sigma=_signed(sigma_gap, after.unit, all_digits))
    return words


def _renamed(before: Collection[str], after: Collection[str]) -> dict[str, str]:
    """The kept label for each present one that differs from it only in a number, as χ² (N = 16) and χ² (N = 32) do."""
    gone = [label for label in before if label not in after]
    come = [label for label in after if label not in before]
    renamed = {}
    for label in come:
        stem = markup.without_numbers(label)
        old, new = ([each for each in side if markup.without_numbers(each) == stem] for side in (gone, come))
        if len(old) == len(new) == 1:
            renamed[label] = old[0]
    return renamed


def numbers(kept: Snapshot, now: Snapshot, all_digits: bool) -> Iterator[tuple[str, str, str, str]]:
    """The label, the kept value, the present one and the change. A number that one side lacks has a dash there."""
    before, after = dict(kept.numbers), dict(now.numbers)
    renamed = _renamed(before, after)
    for label, earlier in renamed.items():
        before[label] = before.pop(earlier)
    for label in after | before:
        old, new = (rounding.shown(side[label], all_digits) if label in side else "–" for side in (before, after))
        title = f"{told(renamed[label])} → {told(label)}" if label in renamed else told(label)
        yield title, old, new, change(before.get(label), after.get(label), all_digits)


def _row(cells: Sequence[str], tag: str) -> str:
    return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"


def as_html(kept: Snapshot, now: Snapshot, all_digits: bool) -> str:
    """One element, as the browser goes over each on every move."""
    lines = "".join(f"<li>{html.escape(line)}</li>" for line in settings(kept, now))
    rows = list(numbers(kept, now, all_digits))
    if not lines and kept.is_like(now):
        return f"<p>{html.escape(_('These are the kept settings and numbers. Move a control to compare.'))}</p>"
    heading = _("What differs, kept → now") if lines else _("No setting of the link differs.")
    listed = f"<div><b>{html.escape(heading)}</b><ul>{lines}</ul></div>"
    header = _row(["", _("Kept"), _("Now"), _("Change")], "th")
    table = f'<div class="table"><table>{header}{"".join(_row(row, "td") for row in rows)}</table></div>'
    return f'<div class="changes">{listed}{table if rows else ""}</div>'
