"""The ways in which a build can end without a result."""


class CentrodeError(Exception):
    """Base of every error that Centrode raises on purpose. Its text is meant for the user."""


class DesignError(CentrodeError):
    """Bad input. `key` is the dotted name of the offending value, where there is one."""

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message, key)
        self.message = message
        self.key = key
        self.file = ""

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.key, self.message) if part)


class InfeasibleError(CentrodeError):
    """The design is understood, but cannot be made."""

    def __str__(self) -> str:
        # A subclass keeps its findings among the arguments too, so that it can be pickled.
        return str(self.args[0]) if self.args else ""


class OutputError(CentrodeError):
    """The files could not be written. Whatever the folder held is unchanged."""
