"""Who provides each site's meter data."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Bools, Ints, bools, dated_key, encode, ints, position, run_starts, whole
from netbill.model.periods import Month
from netbill.model.sites import Scope
from netbill.model.tables.meter import INTERVAL_DAYS, MANUAL_READ_MONTHS, READS
from netbill.model.tables.standing import SITES
from netbill.storage.parts import read_parts
from netbill.storage.store import Snapshot

_WITH_PROVIDER = SITES.with_values("provider")
_SENT = ("site", "date", "sender")


def providers_of(snapshot: Snapshot, scope: Scope, month: Month, keys: Ints) -> Array:
    """Return the provider of each of these sites in a month, in capitals, or null if nothing names one.

    It is the site's `provider`, or else whoever sent its latest day or read in that month.
    """
    columns = ("site", "from", "provider")
    sites = read_parts(snapshot.folder, _WITH_PROVIDER, snapshot.parts(SITES), scope, columns)
    providers = _latest(sites.filter(ints(sites["from"]) <= month.last), keys)
    if providers.null_count:
        providers = pc.coalesce(providers, _latest(_senders(snapshot, scope, month), keys))
    return whole(pc.utf8_upper(providers))


def last_providers(snapshot: Snapshot, scope: Scope, month: Month, keys: Ints) -> Array:
    """Return `providers_of` these sites, or else the last sender before that month, or null if there was none.

    Reads of any age count, and interval data of the year before.
    """
    providers = providers_of(snapshot, scope.only(keys), month, keys)
    unknown = keys[bools(providers.is_null())]
    if not len(unknown):
        return providers
    sent = _read_senders(snapshot, scope.only(unknown), 0, month.last)
    for earlier in reversed((month - MANUAL_READ_MONTHS).through(month - 1)):
        unknown = np.setdiff1d(unknown, ints(sent["site"])[ints(sent["date"]) > earlier.last])
        sent = pa.concat_tables([sent, _day_senders(snapshot, scope.only(unknown), earlier)])
    return whole(pc.coalesce(providers, pc.utf8_upper(_latest(sent, keys))))


def _senders(snapshot: Snapshot, scope: Scope, month: Month) -> pa.Table:
    """Return a site, a date and a sender for the month's reads, and for the end of each run of its days."""
    reads = _read_senders(snapshot, scope, month.first, month.last)
    return pa.concat_tables([_day_senders(snapshot, scope, month), reads])


def _day_senders(snapshot: Snapshot, scope: Scope, month: Month) -> pa.Table:
    days = snapshot.read(INTERVAL_DAYS, scope, month, _SENT)
    starts = run_starts(ints(days["site"]), encode(days["sender"])[0])
    starts[1:] |= np.diff(ints(days["date"])) <= 0
    return days.filter(np.roll(starts, -1) & bools(days["sender"].is_valid()))


def _read_senders(snapshot: Snapshot, scope: Scope, first: int, last: int) -> pa.Table:
    parts = [part for part in snapshot.parts(READS) if part.days and part.days[1] >= first]
    reads = read_parts(snapshot.folder, READS, parts, scope, ("site", "read_date", "sender"))
    read_date = ints(reads["read_date"])
    dated: Bools = (read_date >= first) & (read_date <= last)
    return reads.filter(dated & bools(reads["sender"].is_valid())).rename_columns(list(_SENT))


def _latest(rows: pa.Table, keys: Ints) -> Array:
    """Return for each key the text of its latest row, among rows of a site, a date and a text."""
    sites, site = np.unique(ints(rows.column(0)), return_inverse=True)
    order = np.argsort(dated_key(site, ints(rows.column(1))), kind="stable")
    latest = order[np.roll(run_starts(site[order]), -1)]
    at = position(sites, keys)
    return whole(rows.column(2).take(latest).take(pa.array(at, mask=at < 0)))
