"""The memory that the scan process shares with its parent. Neither ever waits for the other."""

import marshal
import mmap
import struct
import zlib
from typing import NamedTuple

from ledchain.core.hardware.schedule import Schedule

SIZE = 16 << 20  # pages that are never written cost nothing

_HEADER = struct.Struct("=III")  # the schedule's length and checksum, and the restarts asked for
_FIGURES = struct.Struct("=Qdd?")
_FIGURES_AT = 64
_SCHEDULE_AT = 128


class ScanStats(NamedTuple):
    scans: int
    rate: float
    worst_gap: float
    """The longest time from the end of one scan to the end of the next."""
    real_time: bool


class SharedSchedule:
    def __init__(self, descriptor: int) -> None:
        self._map = mmap.mmap(descriptor, SIZE)
        self._read = (0, 0)

    def write(self, schedule: Schedule) -> None:
        data = marshal.dumps(tuple(schedule))
        self._map[_SCHEDULE_AT : _SCHEDULE_AT + len(data)] = data
        struct.pack_into("=II", self._map, 0, len(data), zlib.crc32(data))

    def read(self) -> Schedule | None:
        """A schedule that is new and whole. One that is half written fails its checksum."""
        length, checksum, _ = _HEADER.unpack_from(self._map)
        if (length, checksum) == self._read:
            return None
        data = self._map[_SCHEDULE_AT : _SCHEDULE_AT + length]
        if not data or zlib.crc32(data) != checksum:
            return None
        self._read = length, checksum
        return Schedule(*marshal.loads(data))

    @property
    def restarts(self) -> int:
        """It goes up when the parent has touched the pins."""
        return int(_HEADER.unpack_from(self._map)[2])

    @restarts.setter
    def restarts(self, count: int) -> None:
        struct.pack_into("=I", self._map, 8, count)

    @property
    def figures(self) -> ScanStats:
        return ScanStats(*_FIGURES.unpack_from(self._map, _FIGURES_AT))

    @figures.setter
    def figures(self, figures: ScanStats) -> None:
        # pack_into would clear the bytes first, and a reader could see that.
        self._map[_FIGURES_AT : _FIGURES_AT + _FIGURES.size] = _FIGURES.pack(*figures)

    def close(self) -> None:
        self._map.close()
