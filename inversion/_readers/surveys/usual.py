"""The orders in which people, and their programs, write the columns of a survey."""

import numpy as np

from .evidence import Sample, spread_of_logs
from .geometry import best_plane
from .roles import ENDS, Reading, coordinates, end_columns, in_order

PLANE_ORDERS = ((0, 1, 2, 3), (0, 2, 1, 3))
"""Where source x, source z, receiver x and receiver z stand among themselves: x z x z, or x x z z."""
SPACE_ORDERS = ((0, 1, 2, 3, 4, 5), (0, 2, 4, 1, 3, 5))


class Custom:
    """`names` are the columns that may have a role, in the file's order. A named time or sigma is in `known`."""

    def __init__(self, sample: Sample, names: list[str], known: Reading) -> None:
        self.sample, self.names, self.known = sample, names, known

    def _places(self, reading: Reading) -> tuple[list[int], int]:
        """Where the coordinates stand, and where the time does."""
        return [self.names.index(name) for name in coordinates(reading)], self.names.index(reading["time"])

    def passed_over(self, reading: Reading) -> list[str]:
        """The columns without a role that stand before or among the coordinates and the time."""
        places, time = self._places(reading)
        used = {*reading.values(), *self.sigma_columns(reading)}
        return [name for name in self.names[: max(*places, time)] if name not in used]

    def is_usual(self, reading: Reading) -> bool:
        """The coordinates in a usual order, with the time before or after. Only whole numbers may stand among those."""
        places, time = self._places(reading)
        order = tuple(sorted(places).index(place) for place in places)
        if order not in (*PLANE_ORDERS, *SPACE_ORDERS) or min(places) < time < max(places):
            return False
        return all(map(self.sample.is_whole, self.passed_over(reading))) and self._is_in_one_plane(reading)

    def _is_in_one_plane(self, reading: Reading) -> bool:
        if "source_y" not in reading:
            return True
        x, y = (np.concatenate([self.sample.columns[reading[f"{end}_{axis}"]] for end in ENDS]) for axis in "xy")
        return best_plane(x, y).holds

    def is_numbering(self, name: str, reading: Reading) -> bool:
        """Whether a column numbers the rays, the sources or the receivers."""
        if not self.sample.is_whole(name) or self.sample.is_constant(name):
            return False
        if np.median(np.diff(np.unique(self.sample.columns[name]))) >= 2:
            return False
        own = self.sample.sensors((name,))[1]
        of_an_end = (np.array_equal(own, self.sample.sensors(end_columns(reading, end))[1]) for end in ENDS)
        return self.sample.is_counter(name) or any(of_an_end)

    def sigma_columns(self, reading: Reading) -> list[str]:
        """The columns of the size of an error that come after the time, and not among the coordinates."""
        if "sigma" in self.known:
            return [self.known["sigma"]]
        places, time = self._places(reading)
        typical = np.median(np.abs(self.sample.columns[reading["time"]]))
        found = []
        for place, name in enumerate(self.names):
            if place <= time or min(places) <= place <= max(places) or self.is_numbering(name, reading):
                continue
            values = self.sample.columns[name]
            if 0 < np.median(values) < 0.5 * typical and (values > 0).mean() > 0.9:
                found.append(name)
        return found

    def with_sigma(self, reading: Reading) -> list[Reading]:
        """The reading with its sigma. There are several where that column could as well be a code or an amplitude."""
        columns = [] if self.is_reflexw(reading) else self.sigma_columns(reading)
        if "sigma" in self.known or (columns and self._is_bh_tomo(reading, columns[0])):
            return [in_order({**reading, "sigma": columns[0]})]
        likely = [name for name in columns if self._behaves_like_sigma(name, reading)]
        measured = [name for name in columns if not self.sample.is_code(name)]
        if len(likely) == 1 and likely == measured[:1] and likely[0] == self._next_measured(reading, columns):
            return [in_order({**reading, "sigma": likely[0]})]
        return [*(in_order({**reading, "sigma": name}) for name in dict.fromkeys(likely + columns)), reading]

    def _next_measured(self, reading: Reading, sigmas: list[str]) -> str | None:
        """The first column after the time that is neither a coordinate nor a mere label."""
        for name in self.names[self.names.index(reading["time"]) + 1 :]:
            is_label = self.sample.is_code(name) or (self.sample.is_whole(name) and name not in sigmas)
            if name not in reading.values() and not is_label:
                return name
        return None

    def _behaves_like_sigma(self, name: str, reading: Reading) -> bool:
        """It grows with the time, or else has decimals and varies little."""
        values, times = self.sample.columns[name], self.sample.columns[reading["time"]]
        if np.median(values) < 1e-4 * np.median(times) or self.sample.is_code(name):
            return False
        with np.errstate(all="ignore"):
            if spread_of_logs(values / times) < 0.5 * spread_of_logs(values):
                return True
        return not self.sample.is_whole(name) and spread_of_logs(values) < 1

    def is_reflexw(self, reading: Reading) -> bool:
        """Time, the code of the wave (1 for P, 2 for S), and the coordinates."""
        if [reading["time"], self.names[1], *coordinates(reading)] != self.names or "sigma" in self.known:
            return False
        return set(self.sample.columns[self.names[1]].tolist()) <= {1, 2}

    def _is_bh_tomo(self, reading: Reading, sigma: str) -> bool:
        """Six coordinates, time, sigma and the number of the trace."""
        is_in_order = [*coordinates(reading), reading["time"], sigma] == self.names[:-1] and len(self.names) == 9
        return is_in_order and self.sample.is_whole(self.names[-1]) and not self.sample.is_code(self.names[-1])

    def uses_every_measurement(self, reading: Reading) -> bool:
        """Whether nothing is left over but the numbers of the rays, and no level axis may be the number of a sensor."""
        readings = self.with_sigma(reading)
        left_over = [name for name in self.names if name not in readings[0].values()]
        level = [name for role, name in reading.items() if role.endswith(("_x", "_y"))]
        if len(readings) > 1 or any(self.is_numbering(name, reading) for name in level):
            return False
        return all(map(self.sample.is_counter, left_over))
