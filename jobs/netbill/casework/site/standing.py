"""A site's standing data, and the services and sundries recorded for it."""

from dataclasses import replace
from datetime import date, timedelta

from netbill.casework.site.record import AssignedSpell, PayerSpell, SiteService, SiteSundry
from netbill.model.arrays import Row
from netbill.model.sites import Scope
from netbill.model.tables.base import Table
from netbill.model.tables.standing import ASSIGNMENTS, RETAILERS, SERVICES, SITES, SUNDRIES, UNATTACHED_VALUES
from netbill.storage.store import Snapshot

ACTIVE = "active"
_STATUSES = {"A": ACTIVE, "D": "de-energised", "X": "extinct"}


def place_of(row: Row) -> str | None:
    """Return the `FILE:LINE` that a stored row came from."""
    return f"{row['source']}:{row['source_line']}" if row["source_line"] else row["source"] or None


def payers_of(snapshot: Snapshot, scope: Scope) -> tuple[PayerSpell, ...]:
    """Return who pays for the site over time. Neighbouring rows that differ only in their source are joined."""
    rows = [row for table in (SITES, UNATTACHED_VALUES) for row in _dated(snapshot, table, scope, "from")]
    names = {row["retailer"]: row["name"] for row in snapshot.read(RETAILERS).to_pylist()}
    spells: list[PayerSpell] = []
    for row in sorted(rows, key=lambda row: row["from"]):
        values = {name: value for name, value in row.items() if value and name not in SITES.schema.names}
        spell = PayerSpell(
            first=row["from"],
            last=_end(row),
            retailer=row.get("retailer"),
            retailer_name=names.get(row.get("retailer")) or None,
            status=_STATUSES.get(row.get("status", "")),
            customer_class=row.get("customer_class"),
            provider=values.pop("provider", "").upper() or None,
            values=values,
            source=place_of(row),
        )
        if spells and _continues(spells[-1], spell):
            spells[-1] = replace(spells[-1], last=spell.last)
        else:
            spells.append(spell)
    return tuple(reversed(spells))


def _continues(before: PayerSpell, after: PayerSpell) -> bool:
    adjacent = before.last == after.first - timedelta(1)
    return adjacent and before == replace(after, first=before.first, last=before.last, source=before.source)


def tariffs_of(snapshot: Snapshot, scope: Scope) -> tuple[AssignedSpell, ...]:
    """Return the tariff of each of the site's channels over time."""
    rows = sorted(_dated(snapshot, ASSIGNMENTS, scope, "from"), key=lambda row: row["suffix"])
    return tuple(
        AssignedSpell(row["from"], _end(row), row["suffix"], row["tariff"], row["time_of_day"], place_of(row))
        for row in sorted(rows, key=lambda row: row["to"], reverse=True)
    )


def services_of(snapshot: Snapshot, scope: Scope) -> tuple[SiteService, ...]:
    """Return the site's fee-based services, billed or not."""
    return tuple(
        SiteService(row["date"], row["service"], row["quantity"], row["retailer"], row["service_order"], place_of(row))
        for row in _dated(snapshot, SERVICES, scope, "date")
    )


def sundries_of(snapshot: Snapshot, scope: Scope) -> tuple[SiteSundry, ...]:
    """Return the site's sundries that stand, billed or not."""
    return tuple(
        SiteSundry(
            row["reference"].split()[0], row["date"], row["sundry"], row["retailer"], row["amount"], row["reason"]
        )
        for row in _dated(snapshot, SUNDRIES, scope, "date")
    )


def _dated(snapshot: Snapshot, table: Table, scope: Scope, column: str) -> list[Row]:
    """Return the site's rows, latest first, without those that only mark a removal."""
    rows = (row for row in snapshot.read(table, scope).to_pylist() if row[column] not in (None, date.max))
    return sorted(rows, key=lambda row: row[column], reverse=True)


def _end(row: Row) -> date | None:
    return None if row["to"] == date.max else row["to"]
