"""The log, and keeping a lasting fault from flooding it."""

import logging
import math

log = logging.getLogger("ledchain")

_QUIET_SECONDS = 60.0


class Throttle:
    """Lets one message through each minute."""

    def __init__(self) -> None:
        self._passed_at = -math.inf

    def allows(self, t: float) -> bool:
        if abs(t - self._passed_at) < _QUIET_SECONDS:
            return False
        self._passed_at = t
        return True
