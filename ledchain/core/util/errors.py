"""ledchain's exceptions."""

KeyPath = tuple[str | int, ...]
"""The keys and indexes that lead to a value in the panel file."""


class Error(Exception):
    """The base of every error that ledchain raises."""


class PanelError(Error):
    """A panel file that can't be used. The message has a line for each fault in the file."""


class VariableError(Error, ValueError):
    """A variable doesn't exist, or can't hold the value."""


class HardwareError(Error):
    """A device or a pin can't be used."""


class BrokenRule(HardwareError):
    """The simulator saw the chips driven in a way that their datasheet forbids."""

    def __init__(self, where: str, rule: str) -> None:
        super().__init__(f"the simulator saw a datasheet rule broken at {where}: {rule}")


class UsageError(Error, ValueError):
    """A call or a command's argument makes no sense."""


class InvalidValue(Error, ValueError):
    """One value is wrong. Whoever catches this knows where the value came from."""

    def __init__(self, message: str, inside: KeyPath = ()) -> None:
        super().__init__(message)
        self.inside = inside


class IncompatibleOptions(InvalidValue):
    """An effect can't work with what these options hold, whatever its others do."""

    def __init__(self, message: str, *keys: str) -> None:
        super().__init__(message, keys[-1:])
        self.keys = keys
