"""Getting hold of devices, and saying what to do when that fails."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from typing import Any

from ledchain.core.util.errors import HardwareError
from ledchain.core.util.messages import extra_advice, printable

if sys.platform != "win32":  # where only the simulator works
    import fcntl
    import grp

_INSTALL = extra_advice("hardware")


def library(name: str, must_have: str, version: str) -> Any:
    """Import spidev or gpiod. `must_have` is a dotted name that older versions lack."""
    try:
        module = import_module(name)
    except ImportError as error:
        raise HardwareError(f"real pins need the {name} package ({error}). {_INSTALL}") from None
    try:
        attrgetter(must_have)(module)
    except AttributeError:
        raise HardwareError(f"the {name} package is older than {version}. {_INSTALL}") from None
    return module


def failure(doing: str, error: OSError, path: Path | str, fix: str = "") -> HardwareError:
    if error.errno in (errno.EACCES, errno.EPERM):
        return HardwareError(printable(f"can't {doing}: permission denied. {_access_fix(path)}"))
    return HardwareError(printable(f"can't {doing}: {error.strerror or error}. {fix}".strip(". ")))


@contextmanager
def attempt(doing: str, path: Path | str, fix: str = "") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise failure(doing, error, path, fix) from None


def _access_fix(path: Path | str) -> str:
    with suppress(OSError, KeyError):
        if (group := grp.getgrgid(Path(path).stat().st_gid).gr_name) != "root":
            return f"Join its group (sudo usermod -aG {group} $USER) and log in again"
    return f"Give a group of yours access to {path} with a udev rule, or run as root"


def lock(path: Path, what: str, held: ExitStack) -> int:
    """Lock a device against other instances, for as long as the returned file is open."""
    descriptor = os.open(path, os.O_RDONLY)
    held.callback(os.close, descriptor)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        message = f"{what} is in use by another ledchain{_holder(descriptor)}. Stop that one first"
        raise HardwareError(printable(message)) from None
    return descriptor


def _holder(descriptor: int) -> str:
    stat = os.fstat(descriptor)
    inode = f"{os.major(stat.st_dev):02x}:{os.minor(stat.st_dev):02x}:{stat.st_ino}"
    with suppress(OSError):
        for fields in map(str.split, Path("/proc/locks").read_text().splitlines()):
            if inode in fields:
                return f" (process {fields[fields.index(inode) - 1]})"
    return ""
