"""Which column of a survey is which. A clear header wins unless it is impossible; where two readings remain, ask."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..._checks import listing
from ..._errors import AmbiguityError, Caution, InversionError, Note
from ..frame import Table
from ..unused import note_unused
from . import names, roles, unnamed
from .evidence import Evidence, Sample
from .names import Claim
from .roles import Reading

MOST_OPTIONS = 4
MOST_COLUMNS = 200


def guess(table: Table, notes: list[str]) -> Reading:
    filled = table.frame[table.numeric].notna().any()
    columns = [str(name) for name in filled.index[filled]]
    if not 5 <= len(columns) <= MOST_COLUMNS:
        raise InversionError(
            "A survey needs five numeric columns (source x and z, receiver x and z, time) and one row for each ray, "
            "but there are {count} columns: {names}.",
            kind="not_a_survey",
            count=len(columns),
            names=listing(columns),
        )
    claims = {name: names.claim(name) for name in columns}
    sample = Sample(table, columns)
    said = names.readings(claims)
    if roles.has_both_ends(said[0]):
        reading = _by_header(sample, claims, said, notes)
    else:
        reading = _by_numbers(sample, claims, said, notes)
    for name in columns:
        if claims[name].what == "relative" and "sigma" not in reading:
            notes.append(
                Caution(
                    "{name!r} seems to be a relative error, and was left out. Give sigma in the unit of the times.",
                    kind="relative_error",
                    name=name,
                )
            )
    note_unused(columns, reading.values(), notes)
    return reading


def _ask(question: Note, readings: Sequence[Reading]) -> AmbiguityError:
    distinct = {tuple(sorted(reading.items())): roles.in_order(reading) for reading in readings}
    return AmbiguityError(question, "columns", list(distinct.values())[:MOST_OPTIONS])


def _by_header(sample: Sample, claims: Mapping[str, Claim], said: list[Reading], notes: list[str]) -> Reading:
    """The header names both ends of the rays, and perhaps the time."""
    if "time" not in said[0]:
        unclaimed = [name for name in claims if not claims[name].what and not sample.is_counter(name)]
        said = [{**reading, "time": name} for reading in said for name in unclaimed]
    weighed = [sample.weigh(reading) for reading in said]
    possible = [one for one in weighed if one.is_possible]
    if len(possible) > 1:  # a number or a code does not rival a column of measurements
        labels = {name for name in claims if sample.is_counter(name) or sample.is_code(name)}
        possible = [one for one in possible if one.reading["time"] not in labels or one.is_convincing] or possible
    if len(possible) > 1:
        question = Note("The names leave more than one reading. Which column is which?", kind="columns")
        raise _ask(question, [one.reading for one in sorted(possible, key=lambda one: not one.is_convincing)])
    if not possible:
        return _against_header(sample, claims, said, notes)

    (header,) = possible
    reading = roles.in_order(header.reading)
    if better := _challenge(sample, header):
        notes.append(_header_is_wrong(better))
        return better
    if not claims[reading["time"]].what:
        if not header.has_support:
            raise _ask(Note("No name says which column is the time. Is this reading right?", kind="columns"), [reading])
        notes.append(
            Caution("No name says which column is the time. {name!r} was taken.", kind="guessed", name=reading["time"])
        )
    elif len(times := [name for name in claims if claims[name].what == "time"]) > 1:
        notes.append(
            Caution(
                "Several columns could be the time ({names}). {name!r} was taken.",
                kind="guessed",
                names=listing(map(repr, times)),
                name=reading["time"],
            )
        )
    return reading


def _challenge(sample: Sample, header: Evidence) -> Reading | None:
    """A possible header is doubted only when its times ignore distance, and its coordinates in another order fit."""
    reading = roles.in_order(header.reading)
    question = Note("The numbers fit another reading better than the header's. Which is right?", kind="columns")
    if "sigma" in reading:
        swapped = {**reading, "time": reading["sigma"], "sigma": reading["time"]}
        times, sigma = sample.columns[reading["time"]], sample.columns[reading["sigma"]]
        if (times > 0).all() and (sigma > 2 * times).all() and not sample.is_constant(reading["sigma"]):
            raise _ask(Note("Every σ is far larger than its time. Which is which?", kind="columns"), [swapped, reading])
    if header.is_convincing:
        return None
    own = [name for name in sample.columns if name in reading.values()]
    search = unnamed.Search(sample, own, {role: reading[role] for role in ("time", "sigma") if role in reading})
    usual = [one for one in search.candidates() if search.custom.is_usual(one.reading)]
    better = [one for one in usual if one.fits_far_better_than(header) and not header.shares_more_than(one)]
    neater = [one for one in usual if not header.loops and one.loops > 1 and one.beats(header)]
    if not better and not neater:
        return None
    readings, is_sure = search.settle(better or neater)
    ignores_distance, shares_less = header.spread > 1, sample.weigh(readings[0]).shares_more_than(header)
    if better and is_sure and ignores_distance and shares_less:
        return readings[0]
    if shares_less or (ignores_distance and not header.loops):
        raise _ask(question, [reading, *readings])
    return None


def _header_is_wrong(reading: Reading) -> Caution:
    return Caution(
        "The header is wrong: the numbers contradict it. Each ray was read as {reading}. Check that this is right.",
        kind="wrong_header",
        reading=roles.spell(reading),
    )


def _search(sample: Sample, columns: list[str], known: Reading) -> unnamed.Search:
    whole = [name for name in columns if name in known.values() or not np.isnan(sample.columns[name]).any()]
    if len(whole) > unnamed.MOST_COLUMNS:
        raise _unclear(columns)
    return unnamed.Search(sample, whole, known)


def _unclear(columns: list[str]) -> InversionError:
    return InversionError(
        "Neither the names nor the numbers tell which column is which ({names}). "
        "Name the columns, or assign them with the argument columns.",
        kind="unclear_columns",
        names=listing(columns),
    )


def _against_header(sample: Sample, claims: Mapping[str, Claim], said: list[Reading], notes: list[str]) -> Reading:
    """What the header says cannot be, so the numbers decide."""
    search = _search(sample, list(claims), {})
    readings, is_sure = search.settle(search.candidates())
    if not readings and not said:
        raise _unclear(list(claims))
    # A header that names everything is set aside only for a reading that speaks for itself.
    is_whole = bool(said) and claims[said[0]["time"]].what == "time"
    if is_sure and (not is_whole or sample.weigh(readings[0]).is_convincing):
        notes.append(_header_is_wrong(readings[0]))
        return readings[0]
    question = Note(
        "As the header has it, there is no time that depends on both ends of the ray. Which column is which?",
        kind="columns",
    )
    raise _ask(question, [*readings[: MOST_OPTIONS - 1], *said])


def _by_numbers(sample: Sample, claims: Mapping[str, Claim], said: list[Reading], notes: list[str]) -> Reading:
    """The header does not name both ends. Whatever it does say narrows the search."""
    known = {role: name for role, name in said[0].items() if role in ("time", "sigma")}
    columns = [name for name in claims if name in known.values() or claims[name].what in ("", "x", "y", "z")]
    search = _search(sample, columns, known)
    found = [one for one in search.candidates() if not names.contradicts(claims, one.reading)]
    readings, is_sure = search.settle(found)
    if not found:
        search = _search(sample, list(claims), {})
        readings, is_sure = search.settle(search.candidates())[0], False
    if not readings:
        raise _unclear(list(claims))
    other_times = [{**readings[0], "time": one["time"]} for one in said[1:] if found and "time" in one]
    if len(readings) == 2 and not other_times and readings[0] == {**readings[1], "sigma": readings[0].get("sigma")}:
        question = Note(
            "Is {name!r} the σ of the times, or something else, such as a code?",
            kind="columns",
            name=readings[0]["sigma"],
        )
        raise _ask(question, readings)
    if not is_sure or other_times:
        question = Note("Neither the names nor the numbers settle which column is which.", kind="columns")
        raise _ask(question, [readings[0], *other_times, *readings[1:]])
    notes.append(
        Caution(
            "The names do not say which column is which. Each ray was read as {reading}. Check that this is right.",
            kind="guessed",
            reading=roles.spell(readings[0]),
        )
    )
    return readings[0]
