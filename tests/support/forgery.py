"""Commits a corrupted copy of a draft, as a fault in rating would have written it: with good hashes and totals."""

import pyarrow as pa

from netbill.ledger.drafts import Draft
from netbill.ledger.numbering import retailer_totals
from netbill.model.sites import site_keys
from netbill.model.tables.billing import DRAFT_ACCOUNTS, DRAFT_HOLDS, DRAFT_LINES, DRAFT_OUTCOMES
from netbill.storage.parts import write_part

_TABLES = {"lines": DRAFT_LINES, "accounts": DRAFT_ACCOUNTS, "outcomes": DRAFT_OUTCOMES, "holds": DRAFT_HOLDS}


class Forgery:
    """The draft's rows as lists of dicts, to be changed in place."""

    def __init__(self, store, draft):
        self._store, self._draft = store, draft
        self.rows = {name: draft.read(table).to_pylist() for name, table in _TABLES.items()}
        self.claimed = {}  # added to retailer RETA's invoice totals

    def find(self, table, nmi, **equal):
        equal["site"] = int(site_keys([nmi])[0])
        found = [row for row in self.rows[table] if all(row[name] == value for name, value in equal.items())]
        assert found, f"the draft has no such {table}"
        return found

    def change(self, table, nmi, where, /, **values):
        """A value may be a function of the old one."""
        for row in self.find(table, nmi, **where):
            row.update({name: value(row[name]) if callable(value) else value for name, value in values.items()})

    def drop(self, table, nmi, **where):
        for row in self.find(table, nmi, **where):
            self.rows[table].remove(row)

    def copy(self, table, nmi, where, /, **values):
        self.rows[table] += [row | values for row in self.find(table, nmi, **where)]

    def commit(self):
        store, draft, parts = self._store, self._draft, []
        for name, table in _TABLES.items():
            for month in draft.months:
                rows = [row for row in self.rows[name] if row["month"] == str(month)]
                parts += write_part(store.folder, table, pa.Table.from_pylist(rows, table.schema), month)
        retailers = retailer_totals(pa.Table.from_pylist(self.rows["lines"], DRAFT_LINES.schema), draft.corrected)
        for name, more in self.claimed.items():
            retailers["RETA"][name] += more
        facts = {**draft.commit.facts, "tasks": [{"buckets": [0, 1023], "retailers": retailers}]}
        after = store.commit(store.snapshot(), "rate", parts, facts, conflicts=lambda _: False)
        return Draft(store.folder, after.commits[-1])
