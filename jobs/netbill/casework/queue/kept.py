"""A queue that is listed once, and then follows what analysts do to it."""

from abc import ABC, abstractmethod

import numpy as np
import pyarrow as pa

from netbill.billing.review.listing import largest_first
from netbill.casework.queue.holds import aged, in_hold_order, listed_holds
from netbill.casework.queue.review import review_queue
from netbill.casework.queue.rows import REVIEW_QUEUE
from netbill.casework.queue.worked import as_worked
from netbill.engine import LOOP
from netbill.engine.threads import ThreadEngine
from netbill.model.arrays import Ints, ints, listed
from netbill.model.facts import DirectionFacts, Step
from netbill.model.periods import Month, today
from netbill.model.sites import EVERY_SITE, Scope, nmis_of, site_keys
from netbill.storage.store import Snapshot

# Steps that change no row of either queue.
UNRELATED = (Step.CHECK, Step.APPROVE, Step.DELIVER, Step.DISPUTES, Step.WRITE_OFF, Step.CLOSE)
# After a step that is not among these, a queue must be listed again.
FOLLOWED = (*UNRELATED, Step.ANNOTATE, Step.HOLD, Step.RELEASE)


def decided_since(snapshot: Snapshot, number: int) -> Ints:
    """Return the sites that a snapshot has had held or released by hand since a commit."""
    commits = snapshot.since(number, Step.HOLD, Step.RELEASE)
    return np.unique(site_keys([nmi for commit in commits for nmi in commit.facts_as(DirectionFacts)["nmis"]]))


class KeptQueue(ABC):
    """Good for as long as every commit is one of `FOLLOWED`. Threads may share it."""

    unpriced: tuple[Month, ...] = ()  # as in `ListedHolds`

    def __init__(self, snapshot: Snapshot, rows: pa.Table) -> None:
        self._latest = (snapshot, rows)

    def at(self, snapshot: Snapshot) -> pa.Table:
        """Return the queue as of a snapshot. Only the sites held or released by hand meanwhile are listed again."""
        seen, rows = self._latest
        earlier, later = sorted((seen, snapshot), key=lambda one: one.number)
        if len(keys := decided_since(later, earlier.number)):
            rows = self._with(snapshot, rows.filter(~np.isin(ints(rows["site"]), keys)), keys)
            self._latest = (snapshot, rows)
        return as_worked(snapshot, rows)

    @abstractmethod
    def _with(self, snapshot: Snapshot, others: pa.Table, keys: Ints) -> pa.Table:
        """Return the other sites' rows together with those of these sites, in the queue's order."""


class KeptHolds(KeptQueue):
    """The holds of every month. No listing rates more than `most_priced` site-months."""

    def __init__(self, snapshot: Snapshot, most_priced: int) -> None:
        self._most_priced = most_priced
        rows, self.unpriced = listed_holds(snapshot, None, EVERY_SITE, LOOP, most_priced=most_priced)
        super().__init__(snapshot, aged(rows, today()))

    def _with(self, snapshot: Snapshot, others: pa.Table, keys: Ints) -> pa.Table:
        scope = Scope.of_sites(keys)
        own = listed_holds(snapshot, None, scope, LOOP, most_priced=self._most_priced, unpriced=self.unpriced)
        self.unpriced = tuple(sorted({*self.unpriced, *own.unpriced}))
        return in_hold_order([others, aged(own.rows, today())])


class KeptReview(KeptQueue):
    """The review items of a month or of every month, and of at least these NMIs if any are given."""

    def __init__(self, snapshot: Snapshot, month: Month | None, nmis: tuple[str, ...]) -> None:
        self._month = month
        super().__init__(snapshot, review_queue(snapshot, month, nmis, ThreadEngine()))

    def _with(self, snapshot: Snapshot, others: pa.Table, keys: Ints) -> pa.Table:
        own = review_queue(snapshot, self._month, tuple(listed(nmis_of(keys))))
        return largest_first([REVIEW_QUEUE.build(others), REVIEW_QUEUE.build(own)], REVIEW_QUEUE)
