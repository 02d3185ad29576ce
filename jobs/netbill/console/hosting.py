"""What the console needs from whatever serves it: who is asking, and where long work runs."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from starlette.requests import Request
from starlette.responses import Response

from netbill.model.errors import NetbillError

LOOPBACK = ("127.0.0.1", "localhost", "::1")


@dataclass(frozen=True)
class Visitor:
    name: str  # what the store records
    may_act: bool = True
    may_approve: bool = True


class DagRunLink(NamedTuple):
    dag: str
    state: str  # Airflow's word, or `waiting for approval`
    started: datetime | None
    user: str
    url: str


class RefusedError(NetbillError):
    """A request that gets no page, with its HTTP status, and what the visitor can do about it."""

    def __init__(self, status: int, title: str, advice: str) -> None:
        super().__init__(advice)
        self.status = status
        self.title = title


def not_found(advice: str) -> RefusedError:
    return RefusedError(404, "Not found", advice)


def not_permitted(visitor: Visitor) -> RefusedError:
    advice = f"{visitor.name} may look, but not do this. An Airflow administrator can change that."
    return RefusedError(403, "Not permitted", advice)


class Hosting(ABC):
    """The console's own server, or Airflow's."""

    secret: str  # signs forms and messages
    hosts: Collection[str]  # the names that the `Host` header may give
    other_host = "Open the address that the console printed when it started."

    @abstractmethod
    def store_url(self) -> str: ...

    @abstractmethod
    async def admit(self, request: Request) -> Visitor | Response:
        """Return who is asking, or a response that signs them in. Raises RefusedError."""

    def dag_url(self, dag: str) -> str | None:
        """Return the address at which a DAG is started, or None if no scheduler is here."""
        return None

    def runs(self) -> Sequence[DagRunLink]:
        """Return the DAGs' unfinished runs and the latest of each, newest first."""
        return ()

    def approval_run(self, draft: str) -> str | None:
        """Return the address of the run that is waiting for this draft's approval, or None."""
        return None

    def resume(self, request: Request, draft: str) -> bool:
        """Tell the run that waits for this draft that it is approved. Return whether there was one."""
        return False
