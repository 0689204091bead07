"""The stations of a structure: the first ones, and those that searches have added between them."""

from collections.abc import Callable

import numpy as np

from shearscreen.acceleration.evaluation import PinnedArrays
from shearscreen.arrays import Floats, Ints
from shearscreen.screening.situation import Stations

DIVISIONS = 4
LEVELS = 4  # how often an interval may be divided

_UNDIVIDED = -1


class Grid:
    """Checks mostly divide the same intervals, so traffic is placed only once for each station."""

    def __init__(self, first: Stations) -> None:
        self.count, self.stations = len(first.x), first  # the arrays have room for more
        # By level and left end: the first of the stations inside that interval.
        self._inside = np.full((LEVELS, self.count), _UNDIVIDED, np.int32)
        self.first = self.pinned = PinnedArrays(first)

    def divide(
        self, level: int, left: Ints, right: Ints, stations_at: Callable[[Ints, Floats], Stations]
    ) -> Ints:
        """The numbers of the stations inside each interval, as (station, interval)."""
        new = np.flatnonzero(self._inside[level][left] == _UNDIVIDED)
        if new.size:
            start, end = self.stations.x[left[new]], self.stations.x[right[new]]
            x = (start + np.outer(np.arange(1, DIVISIONS), (end - start) / DIVISIONS)).T
            self._inside[level][left[new]] = self.count + (DIVISIONS - 1) * np.arange(len(new))
            self._append(stations_at(np.repeat(self.stations.span[left[new]], DIVISIONS - 1), x.ravel()))
        return np.asarray(np.add.outer(np.arange(DIVISIONS - 1), self._inside[level][left]))

    def _append(self, added: Stations) -> None:
        start, self.count = self.count, self.count + len(added.x)
        if self.count > self.pinned.size:
            room = 4 * self.count
            self._inside = np.pad(
                self._inside, [(0, 0), (0, room - self.pinned.size)], constant_values=_UNDIVIDED
            )
            before, self.pinned = self.pinned, self.pinned.blank(room)
            self.pinned.put(0, before.values)
            self.stations = self.pinned.values
        self.pinned.put(start, added)
