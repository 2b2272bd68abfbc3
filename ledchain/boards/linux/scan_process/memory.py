"""The memory that the scan process shares with its parent. Neither ever waits for the other."""

import marshal
import mmap
import struct
import zlib
from typing import NamedTuple

from ledchain.core.hardware.schedule import Schedule

SIZE = 16 << 20  # pages that are never written cost nothing

_HEADER = struct.Struct("=III")  # the schedule's length and checksum, and the restarts asked for
_STATS = struct.Struct("=Qdd?")
_RESTARTS_AT = 8
_STATS_AT = 64
_SCHEDULE_AT = 128


class ScanStats(NamedTuple):
    """How the scan process is doing."""

    scans: int = 0
    rate: float = 0.0
    """Scans a second, of late."""
    worst_gap: float = 0.0
    """The longest time from the end of one scan to the end of the next."""
    real_time: bool = False


class SharedSchedule:
    """A mapping that carries schedules to the scan process, and its stats back."""

    def __init__(self, descriptor: int) -> None:
        self._map = mmap.mmap(descriptor, SIZE)
        self._last_read = (0, 0)  # its length and checksum

    def write(self, schedule: Schedule) -> None:
        data = marshal.dumps(tuple(schedule))
        self._map[_SCHEDULE_AT : _SCHEDULE_AT + len(data)] = data
        struct.pack_into("=II", self._map, 0, len(data), zlib.crc32(data))

    def read(self) -> Schedule | None:
        """A schedule that is new and whole. One that is half written fails its checksum."""
        length, checksum, _ = _HEADER.unpack_from(self._map)
        if (length, checksum) == self._last_read:
            return None
        data = self._map[_SCHEDULE_AT : _SCHEDULE_AT + length]
        if not data or zlib.crc32(data) != checksum:
            return None
        self._last_read = (length, checksum)
        return Schedule(*marshal.loads(data))

    @property
    def restarts(self) -> int:
        """A count that goes up whenever the parent has touched the pins."""
        return int(_HEADER.unpack_from(self._map)[2])

    @restarts.setter
    def restarts(self, count: int) -> None:
        struct.pack_into("=I", self._map, _RESTARTS_AT, count)

    @property
    def stats(self) -> ScanStats:
        return ScanStats(*_STATS.unpack_from(self._map, _STATS_AT))

    @stats.setter
    def stats(self, stats: ScanStats) -> None:
        # pack_into would clear the bytes first, and a reader could see that.
        self._map[_STATS_AT : _STATS_AT + _STATS.size] = _STATS.pack(*stats)

    def close(self) -> None:
        self._map.close()
