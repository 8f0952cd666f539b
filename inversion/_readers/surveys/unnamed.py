"""Reading a survey whose names do not tell which column is which.

Every way of taking the columns is weighed. One is accepted when it is in an order that people use, no other reading
beats it, and nothing is left in doubt. Otherwise the best ones become a question.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from .evidence import Evidence, Sample, spread_of_logs
from .roles import ENDS, PLANE, ROLES, Reading, coordinates, in_order
from .usual import PLANE_ORDERS, SPACE_ORDERS, Custom

MOST_COLUMNS = 12
_ODD_ORDERS = ((0, 1, 3, 2), (0, 3, 2, 1), (0, 3, 1, 2), (0, 2, 3, 1))
"""The other ways to take four columns, with source x first. They are never accepted, but may beat a usual one."""


def _geometries(names: list[str]) -> Iterator[Reading]:
    for roles, orders in ((PLANE, PLANE_ORDERS + _ODD_ORDERS), (ROLES[:6], SPACE_ORDERS)):
        for chosen in combinations(names, len(roles)):
            for order in orders:
                yield {role: chosen[place] for role, place in zip(roles, order, strict=True)}


def _unbeaten(found: list[Evidence]) -> list[Evidence]:
    # Whatever beats a reading, so does the best fit among those with as many rays and loops.
    strongest: dict[tuple[int, int, bool], Evidence] = {}
    for one in sorted(found, key=lambda one: one.spread):
        strongest.setdefault((one.rays, one.loops, one.is_convincing), one)
    return [one for one in found if not any(other.beats(one) for other in strongest.values())]


def _merit(evidence: Evidence) -> tuple[bool, int, float]:
    return not evidence.is_convincing, -evidence.loops, evidence.spread


class Search:
    """`names` are the columns that may have a role, in the file's order. A named time or sigma is in `known`."""

    def __init__(self, sample: Sample, names: list[str], known: Reading) -> None:
        self.sample, self.known = sample, known
        self.free = [name for name in names if name not in known.values()]
        self.custom = Custom(sample, names, known)

    def candidates(self) -> list[Evidence]:
        """Every possible reading."""
        sample = self.sample
        times = [name for name in self.free if not sample.is_constant(name)]
        labels = {name for name in times if sample.is_counter(name) or sample.is_code(name)}
        found = []
        for geometry in filter(self._has_aperture, _geometries(self.free)):
            for time in [self.known["time"]] if "time" in self.known else times:
                if time not in geometry.values():
                    evidence = sample.weigh({**geometry, "time": time})
                    if evidence.is_possible and (time not in labels or evidence.is_convincing):
                        found.append(evidence)
        return found

    def _has_aperture(self, geometry: Reading) -> bool:
        """Sensors a few metres apart are not heard from hundreds of kilometres: that is an easting less a depth."""
        widest = max(max(self.sample.extent(geometry, end)) for end in ENDS)
        return widest > 0.002 * float(self.sample.rays(geometry)[0].min())

    def settle(self, found: list[Evidence]) -> tuple[list[Reading], bool]:
        """The readings to offer, the likeliest first, and whether that one is sure enough to take unasked."""
        standing = _unbeaten(found)
        usual = self._distinct([one for one in standing if self.custom.is_usual(one.reading)])
        if len(usual) == 1:
            (best,) = usual
            readings = [*self.custom.with_sigma(best.reading), *self._doubts(best, standing, found)]
            return readings, len(readings) == 1 and self._has_support(best)
        if not usual:
            beaten = [one for one in found if self.custom.is_usual(one.reading)]
            usual = sorted(standing, key=_merit)[:2] + sorted(beaten, key=_merit)[:2]
        return [self.custom.with_sigma(one.reading)[0] for one in sorted(usual, key=_merit)[:20]], False

    def _has_support(self, best: Evidence) -> bool:
        """Without loops, a good fit could be had by picking columns at will, so none may be passed over."""
        passed_over = self.custom.passed_over(best.reading)
        is_plain = all(map(self.sample.is_counter, passed_over)) or self.custom.is_reflexw(best.reading)
        return best.has_support and (best.loops > 0 or is_plain)

    def _distinct(self, usual: list[Evidence]) -> list[Evidence]:
        """Without the readings that are only another one's shadow."""
        if known_format := [one for one in usual if self.custom.is_reflexw(one.reading)]:
            return known_format
        usual = sorted(usual, key=_merit)[:100]
        thorough = [one.reading for one in usual if one.has_support and self.custom.uses_every_measurement(one.reading)]
        kept: dict[bytes, Evidence] = {}
        for one in usual:
            rivals = [other.reading for other in usual if not self._makes_coordinates_up(other.reading, one.reading)]
            drops_a_constant = any(map(self.sample.is_constant, self.custom.passed_over(one.reading)))
            is_neat = self._are_boreholes(one.reading)
            is_outdone = any(other in thorough and (self._are_boreholes(other) or not is_neat) for other in rivals)
            if (drops_a_constant and is_outdone) or any(self._overshadows(other, one.reading) for other in rivals):
                continue
            numbers = [self.sample.columns[name] for name in one.reading.values()]
            kept.setdefault(np.array(numbers).tobytes(), one)
        return list(kept.values())

    def _makes_coordinates_up(self, other: Reading, reading: Reading) -> bool:
        """Whether `other` uses more columns only by taking a sigma, or codes, for a short third axis."""
        extra = [name for name in coordinates(other) if name not in reading.values()]
        sigma = self.custom.with_sigma(reading)[0].get("sigma")
        if sigma in extra and not self.sample.is_whole(sigma):
            return True
        if len(extra) != 2 or not any(map(self.sample.is_code, extra)):
            return False
        apart = np.abs(self.sample.columns[extra[0]] - self.sample.columns[extra[1]]).max()
        return bool(0 < apart <= 3 and apart < np.median(self.sample.rays(reading)[0]) / 2)

    def _overshadows(self, whole: Reading, part: Reading) -> bool:
        """Whether `part` takes the sigma of `whole` for the time, scrambles its boreholes, or drops a level axis."""
        if coordinates(whole) == coordinates(part):
            return part["time"] in self.custom.sigma_columns(whole) and not self.sample.is_code(whole["time"])
        if set(part.values()) == set(whole.values()) and part["time"] == whole["time"]:
            return self._are_boreholes(whole) and not self._are_boreholes(part)
        if not set(part.values()) < set(whole.values()):
            return False
        left_out = set(whole.values()) - set(part.values())
        has_same_rest = all(part[role] == whole[role] for role in ("source_z", "receiver_z", "time"))
        return has_same_rest and not any(self.custom.is_numbering(name, whole) for name in left_out)

    def _doubts(self, best: Evidence, standing: list[Evidence], found: list[Evidence]) -> Iterator[Reading]:
        """Readings in an unusual order that cannot be ruled out."""
        reading = self.custom.with_sigma(best.reading)[0]
        for other in found:
            if coordinates(other.reading) == coordinates(reading) and self._is_rival_time(other, best, reading):
                yield self.custom.with_sigma(other.reading)[0]
            elif self._finds_lengths(other.reading, reading) and not best.shares_more_than(other):
                yield other.reading
        for other in standing:
            is_rearranged = set(coordinates(other.reading)) == set(coordinates(reading))
            is_neater = is_rearranged and self._are_parallel(other.reading) and not self._are_parallel(reading)
            if other.shares_more_than(best) or (is_neater and other.reading["time"] == reading["time"]):
                yield self.custom.with_sigma(other.reading)[0]
        if self._lies_flat(reading):  # distances cannot tell x from z
            swap = str.maketrans("xz", "zx")
            yield in_order({role.translate(swap): name for role, name in reading.items()})

    def _finds_lengths(self, other: Reading, reading: Reading) -> bool:
        """Whether a column that has a role in `reading` is merely the length of the rays of the `other`."""
        distances = self.sample.rays(other)[0]
        for name in set(reading.values()) - set(other.values()):
            values = self.sample.columns[name]
            if np.abs(values - distances).max() < 0.01 * distances.max() and not self.sample.is_constant(name):
                return True
        return False

    def _is_rival_time(self, other: Evidence, best: Evidence, reading: Reading) -> bool:
        name = other.reading["time"]
        if name == reading["time"] or self.custom.is_numbering(name, reading):
            return False
        if name != reading.get("sigma"):
            return other.spread < max(2.5, best.spread)
        # What was taken for the time may be the velocity, and what was taken for sigma the time.
        distances = self.sample.rays(reading)[0]
        times = self.sample.columns[reading["time"]]
        with np.errstate(all="ignore"):
            is_velocity = spread_of_logs(times * self.sample.columns[name] / distances) < 0.02
        return is_velocity or other.spread < 0.8 * best.spread - 0.02

    def _are_parallel(self, reading: Reading) -> bool:
        """Whether sources and receivers lie along the same axis."""
        extents = [self.sample.extent(reading, end) for end in ENDS]
        return self._are_boreholes(reading) or all(width > 3 * height for width, height in extents)

    def _are_boreholes(self, reading: Reading) -> bool:
        return all(height > 3 * width for width, height in (self.sample.extent(reading, end) for end in ENDS))

    def _lies_flat(self, reading: Reading) -> bool:
        """Whether the sensors lie along level lines at different depths, like boreholes laid on their side."""
        extents = [self.sample.extent(reading, end) for end in ENDS]
        source_z, receiver_z = (self.sample.columns[reading[f"{end}_z"]] for end in ENDS)
        are_apart = source_z.min() > receiver_z.max() or receiver_z.min() > source_z.max()
        return bool(are_apart) and all(width >= height for width, height in extents)
