"""Errors that a user can act on. The command line prints them without a traceback."""

from collections.abc import Iterable
from dataclasses import dataclass


class NetbillError(Exception):
    """An input was refused, a check failed or a request breaks policy."""


class UsageError(NetbillError):
    """The request itself is malformed."""


class GateFailedError(NetbillError):
    """A draft has not passed its checks, so nothing was issued."""


class TransientError(NetbillError):
    """Not a refusal: the same request may succeed later, so a scheduler tries it again."""


class ConflictError(TransientError):
    """Another writer committed something that this step had to see first."""


@dataclass(frozen=True)
class Fault:
    """A place in a user's file, and what is wrong there."""

    file: str
    line: int | None
    cause: str

    def __str__(self) -> str:
        return f"{self.file}: {self.cause}" if self.line is None else f"{self.file}:{self.line}: {self.cause}"


class InputError(NetbillError):
    """One or more faults in the user's files."""

    def __init__(self, faults: Fault | Iterable[Fault]) -> None:
        self.faults = (faults,) if isinstance(faults, Fault) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
