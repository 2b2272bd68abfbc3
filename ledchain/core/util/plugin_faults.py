"""Telling a plugin's fault from the host program's wish to end."""

import traceback
from itertools import pairwise
from types import FrameType

from ledchain.core.util.errors import InvalidValue
from ledchain.core.util.messages import describe_exception, printable


def is_plugin_fault(error: BaseException) -> bool:
    """Whether an exception out of a plugin's code is to cost that plugin alone.

    A plugin can't end the panel with `sys.exit()`, and nor can a module that it imports. The host's
    signal handler can, though Python runs it on top of whatever code it has interrupted.
    """
    if isinstance(error, Exception):
        return True
    if isinstance(error, KeyboardInterrupt):
        return False
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    return not any(_is_signal_handler(frame, caller) for caller, frame in pairwise(frames))


def reason_for(error: BaseException) -> str:
    """A plugin's fault on one line."""
    return printable(str(error)) if isinstance(error, InvalidValue) else describe_exception(error)


def _is_signal_handler(frame: FrameType, caller: FrameType) -> bool:
    """A handler is known by its last argument, which is the frame that it has interrupted."""
    for value in frame.f_locals.values():
        if value is caller or (type(value) is tuple and value and value[-1] is caller):
            return True
    return False
