"""Takes MSATS's files into the store. They are parsed by many tasks, and then applied by ranges of sites."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

import pyarrow as pa

from netbill.engine import Engine
from netbill.ingest import limits
from netbill.ingest.containers import FileMember, is_msats_message
from netbill.ingest.limits import UnreadableError
from netbill.ingest.msats.batch import Origin, Outcome, RecordBatch
from netbill.ingest.msats.csv_tables import is_table, read_table
from netbill.ingest.msats.messages import milliseconds, read_message
from netbill.ingest.standing.site_values import site_forms
from netbill.loading.files import Receipt
from netbill.loading.msats_records import Applied, Arrivals, apply_records
from netbill.loading.pieces import FilePlan, Kept, Sizes, batches_of
from netbill.model.errors import Fault
from netbill.model.periods import MARKET_TIME
from netbill.model.tables.msats import MSATS_RECORDS
from netbill.network.stores import book_of
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Snapshot

MSATS_DATA = "MSATS data"
_SLOWNESS = 4  # a byte of XML takes as long as so many of meter data


@dataclass
class MsatsLoad:
    parts: list[Part] = field(default_factory=list)
    queries: int = 0  # new ones
    receipts: dict[str, list[Receipt]] = field(default_factory=dict)  # by received file


@dataclass(frozen=True)
class _Share:
    """Every `step`th member of a received file, from the `first`."""

    kept: Kept
    first: int
    step: int
    size: int  # of its text, roughly
    arrived: int  # orders the rows of CSV files that have no stamps of their own


@dataclass
class _Parsed:
    parts: list[Part] = field(default_factory=list)  # not to be committed
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    places: dict[str, tuple[str, int]] = field(default_factory=dict)  # each source's received file, and its place there


def take_msats(snapshot: Snapshot, engine: Engine, sizes: Sizes, plans: list[FilePlan], again: bool) -> MsatsLoad:
    """Return the parts that apply what these files hold of MSATS's, and a receipt for each member that does."""
    shares = _shares([plan for plan in plans if plan.msats_members], sizes)
    if not shares:
        return MsatsLoad()
    small = sum(share.size for share in shares) * _SLOWNESS <= sizes.small
    batches = batches_of(shares, lambda share: share.size, sizes.task)
    results = engine.map(partial(_parse, snapshot), batches, "reading MSATS", small=small)
    outcomes = {source: outcome for result in results for source, outcome in result.outcomes.items()}
    scratch = [part for result in results for part in result.parts]
    refused = [source for source, outcome in outcomes.items() if outcome.set_aside]
    try:
        applied = apply_records(snapshot, engine, Arrivals(scratch, refused, again))
    finally:
        for part in scratch:
            snapshot.folder.delete(part.path)
    _add_warnings(outcomes, applied)
    loaded = MsatsLoad(applied.parts, applied.queries)
    places = {source: place for result in results for source, place in result.places.items()}
    for source in sorted(places, key=places.__getitem__):
        loaded.receipts.setdefault(places[source][0], []).append(_receipt(source, outcomes[source]))
    return loaded


def _shares(plans: list[FilePlan], sizes: Sizes) -> list[_Share]:
    arrived, shares = milliseconds(datetime.now(MARKET_TIME).replace(tzinfo=None)), []
    for plan in plans:
        size = plan.msats_size
        step = min(plan.msats_members, -(-size // sizes.task))
        shares += [_Share(plan.kept, first, step, size // step, arrived) for first in range(step)]
        arrived += plan.msats_members
    return shares


def _parse(snapshot: Snapshot, shares: Sequence[_Share]) -> _Parsed:
    parsed, book = _Parsed(), book_of(snapshot)

    def write(records: pa.Table) -> None:
        parsed.parts += write_part(snapshot.folder, MSATS_RECORDS, records)

    batch, site_values = RecordBatch(book, write), list(site_forms(book))
    for share in shares:
        members = (one for one in share.kept.members(snapshot.folder) if isinstance(one, FileMember))
        for place, member in enumerate(members):
            if place % share.step == share.first and _read(member, batch, share.arrived + place, site_values):
                parsed.places[member.name] = (share.kept.name, place)
    batch.flush()
    parsed.outcomes = dict(batch.outcomes)
    return parsed


def _read(member: FileMember, batch: RecordBatch, arrived: int, site_values: list[str]) -> bool:
    """Add the member to the batch if it is one of MSATS's, and return whether it is."""
    try:
        if is_msats_message(member.head):
            read_message(member, batch)
        elif is_table(member.head, site_values):
            read_table(member, batch, Origin(member.name, arrived))
        else:
            return False
    except UnreadableError as error:
        outcome = batch.outcomes[member.name]
        outcome.faults.add(Fault(member.name, error.line, str(error)))
        outcome.all_or_nothing = True
    return True


def _add_warnings(outcomes: dict[str, Outcome], applied: Applied) -> None:
    """Give each warning to its file, or to the first if it is about one that was loaded earlier."""
    if not (first := next((source for source, outcome in outcomes.items() if not outcome.set_aside), None)):
        return
    for warning in applied.warnings[: limits.LISTED_FAULTS]:
        outcomes[warning.file if warning.file in outcomes else first].warnings.add(warning)


def _receipt(source: str, outcome: Outcome) -> Receipt:
    rows = 0 if outcome.set_aside else outcome.rows
    return Receipt(source, MSATS_DATA, rows, outcome.faults.listed(), outcome.warnings.listed())
