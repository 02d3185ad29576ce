"""Collects what cannot be applied without a guess, with what to ask MSATS for."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ingest.msats.history import SiteSpans, TableHistory
from netbill.ingest.standing.timeline import joined, taken
from netbill.model.arrays import Ints, Values, bools, ints, max_by, ranks, whole
from netbill.model.sites import nmis_of
from netbill.model.tables.base import with_columns

ASK_FOR_C4 = "ask MSATS for a C4 report of the NMI over these days, as at today"
_CONTENT = ("problem", "remedy", "holds")


class Queries:
    def __init__(self, records: pa.Table, spans: SiteSpans) -> None:
        self._records, self._spans = records, spans
        self._found: list[pa.Table] = []
        self._append(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64), [], "", False)

    def add(self, span: Ints, record: Ints, *problem: str, holds: bool, remedy: str = ASK_FOR_C4) -> None:
        """Add a query for each span whose record is not -1. A word such as `{serial}` is that field of the record."""
        at = np.flatnonzero(record >= 0)
        if len(at):
            words = [self._records[word[1:-1]].take(record[at]) if word[0] == "{" else word for word in problem]
            self._append(span[at], record[at], words, remedy, holds)

    def _append(self, span: Ints, record: Ints, words: Sequence[str | Values], remedy: str, holds: bool) -> None:
        size = len(span)
        problem = pc.binary_join_element_wise(pa.repeat("", size), *words, "", null_handling="replace")
        given = {"span": span, "problem": problem, "remedy": pa.repeat(remedy, size), "holds": pa.repeat(holds, size)}
        self._found.append(with_columns(self._records.select(["source", "source_line"]).take(record), given))

    def add_unapplied(self, history: TableHistory) -> None:
        """Add a table's records that were not understood, that contradict each other, or that may clear a value."""
        self.add(history.span, history.doubts(), "{doubt}", holds=True)
        backdated = ("request ", "{request}", " has no end, and was taken to override a later-dated change")
        self.add(history.span, history.overriding(), *backdated, holds=False)
        for name in history.layout.values:
            element = history.layout.fields[name][0]
            tie = f"two records disagree on `{element}`, and nothing shows which is the later"
            self.add(history.span, history.rivals(name), tie, holds=True)
            nil = ("request ", "{request}", f" gives `{element}` as nil, which may clear it; the value was kept")
            self.add(history.span, history.nils(name), *nil, holds=False)

    def unresolved(self) -> Values:
        """Return for each span why it is held, with the remedy, or null."""
        found = pa.concat_tables(self._found)
        found = found.filter(bools(found["holds"])).sort_by([("problem", "descending")])
        text = pc.binary_join_element_wise(found["problem"], found["remedy"], "; ")
        return taken(whole(text), max_by(ints(found["span"]), np.arange(found.num_rows), len(self._spans), -1))

    def timeline(self) -> pa.Table:
        """Return the queries, each with its run of days."""
        found = pa.concat_tables(self._found)
        problem, span = ranks(found["problem"]), ints(found["span"])
        once = np.unique(problem * len(self._spans) + span, return_index=True)[1]
        site, span = self._spans.site[span[once]], span[once]
        frame = {"site": site, "nmi": nmis_of(site), "key": problem[once]}
        frame |= {"from": self._spans.first[span], "to": self._spans.last[span]}
        return joined(with_columns(found.drop_columns("span").take(once), frame), _CONTENT)
