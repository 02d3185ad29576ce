"""The rows of MSATS's tables: in the Snapshot, and in the C1 reports that follow it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Array, Bools, Ints, bools, expand, texts
from netbill.model.periods import OPEN_END
from netbill.synthetic.msats import meters as metering
from netbill.synthetic.msats.loss_factors import code_years
from netbill.synthetic.msats.markup import DAY, HOUR, Markup, date_text, either, moment_text, rendered, tag, tags, typed
from netbill.synthetic.msats.meters import Fitted
from netbill.synthetic.msats.premises import master_data, other_parties, retailer_ids
from netbill.synthetic.msats.stories import FAILED_RETAILER, Storied, Story
from netbill.synthetic.plan import Plan
from netbill.synthetic.population import NEVER, Sites, draw

_SUPERSEDED, _COPY, _CURRENT = range(3)  # the rows that a change leaves


class _RowVersions(NamedTuple):
    """The rows of some facts that each changed at most once."""

    fact: Ints
    before: Bools  # it has the values from before the change
    active: Bools
    first: Ints
    last: Ints
    created: Ints  # moments
    maintained: Ints


class TableRows(NamedTuple):
    """One of MSATS's tables, and how to write it for some sites."""

    name: str
    block: str  # what a report calls it
    row_type: str
    rows: Callable[[Plan, Storied], Iterator[Array]]  # each without its sequence number and its enclosing element


def snapshot_moment(plan: Plan) -> int:
    return plan.era.first.first * DAY + 18 * HOUR


def numbered(table: TableRows, rows: Array, after: int) -> Array:
    """Return whole rows, a line each, with the sequence numbers that follow `after`."""
    sequence = tag("SequenceNumber", after + 1 + np.arange(len(rows), dtype=np.int64))
    return rendered((tag("Row", sequence, rows, attributes=typed(table.row_type)), "\n"), len(rows))


def _versions(sites: Sites, since: Ints, changed: Ints, today: int) -> _RowVersions:
    """Return one row for a fact that never changed. For the rest: the old row, a copy that ends, and the new row."""
    fact, place = expand(np.where(changed < NEVER, 3, 1))
    kind = np.where(changed[fact] < NEVER, place, _CURRENT)
    keep = (kind != _COPY) | (since < changed)[fact]
    fact, kind = fact[keep], kind[keep]
    since, changed = since[fact], changed[fact]
    second = (draw(sites.key, "overnight") * HOUR).astype(np.int64)[fact]
    latest = np.where(changed < NEVER, changed, since)
    written = np.minimum(latest + 1, today) * DAY + second
    superseded = kind == _SUPERSEDED
    return _RowVersions(
        fact=fact,
        before=kind != _CURRENT,
        active=~superseded,
        first=np.where(kind == _CURRENT, latest, since),
        last=np.where(kind == _COPY, changed - 1, OPEN_END),
        created=np.where(superseded, np.minimum(since + 1, changed) * DAY + second, written),
        maintained=np.where(superseded, written, OPEN_END * DAY),
    )


def _dating(versions: _RowVersions) -> Markup:
    midnight = "T00:00:00+10:00"
    return tags(
        CreationDate=moment_text(versions.created),
        MaintenanceDate=moment_text(versions.maintained),
        RowStatus=either(versions.active, "A", "I"),
        FromDate=(date_text(versions.first), midnight),
        ToDate=(date_text(versions.last), midnight),
    )


def _rows(versions: _RowVersions, sites: Sites, *fields: Markup) -> Array:
    return rendered((_dating(versions), tag("NMI", sites.nmi), fields), len(versions.fact))


def _nmi_rows(plan: Plan, block: Storied) -> Iterator[Array]:
    versions = _versions(block.sites, block.sites.connected, block.day_of(Story.OLD_NODE), plan.era.first.first)
    sites = block.sites.where(versions.fact)
    yield _rows(versions, sites, master_data(plan, sites, "A", former_node=versions.before))


def _role_rows(plan: Plan, block: Storied) -> Iterator[Array]:
    today = plan.era.first.first
    versions = _versions(block.sites, block.sites.connected, block.day_of(Story.OLD_TRANSFER), today)
    at = block.where(versions.fact)
    retailer = retailer_ids(at.sites.retailer + (versions.before | at.has(Story.WRONG_RETAILER)))
    party = either(at.has(Story.LAST_RESORT, Story.BULK_LAST_RESORT), FAILED_RETAILER.id, retailer)
    yield _rows(versions, at.sites, tags(Party=party, Role="FRMP"))
    unchanged = _rows(_versions(block.sites, block.sites.connected, block.day_of(), today), block.sites)
    for role, holder in other_parties(plan, block.sites).items():
        yield rendered((unchanged, tags(Party=holder, Role=role)), len(unchanged))


def _last_resort_rows(plan: Plan, block: Storied) -> Iterator[Array]:
    moved = block.where(block.has(Story.BULK_LAST_RESORT))
    versions = _versions(moved.sites, moved.sites.connected, moved.day, plan.era.first.first + 1)
    sites = moved.sites.where(versions.fact)
    party = either(versions.before, FAILED_RETAILER.id, retailer_ids(sites.retailer))
    yield _rows(versions, sites, tags(Party=party, Role="FRMP"))


def _meters(block: Storied) -> Iterator[tuple[Fitted, Ints, Ints]]:
    """Yield the sites' first meters and then their replacements, with the days of fitting and of removal."""
    yield Fitted.on(block, block.sites.connected), block.sites.connected, block.day_of(Story.OLD_UPGRADE)
    upgraded = block.where(block.has(Story.OLD_UPGRADE))
    yield Fitted.on(upgraded, upgraded.day), upgraded.day, upgraded.day_of()


def _meter_rows(plan: Plan, block: Storied) -> Iterator[Array]:
    for meters, since, removal in _meters(block):
        versions = _versions(meters.sites, since, removal, plan.era.first.first)
        each = meters.where(versions.fact)
        status = either(versions.first >= removal[versions.fact], "R", "C")
        yield _rows(versions, each.sites, metering.meter_fields(plan, each, status))


def _register_rows(plan: Plan, block: Storied) -> Iterator[Array]:
    today = plan.era.first.first
    for fitted, since, removal in _meters(block):
        for suffix in metering.SUFFIXES:
            has = fitted.has_register(suffix)
            meters = fitted.where(has)
            old, new = (metering.register_tariff(plan, meters, suffix, day) for day in (today - 1, today))
            reassigned = np.where(bools(pc.not_equal(old, new)) & (since[has] < today), today, NEVER)
            versions = _versions(meters.sites, since[has], np.minimum(removal[has], reassigned), today)
            each = meters.where(versions.fact)
            tariff = metering.register_tariff(plan, each, suffix, today - versions.before, mistaken=True)
            removed = versions.first >= removal[has][versions.fact]
            yield _rows(versions, each.sites, each.serial, metering.register_fields(each, suffix, tariff, removed))


def _stream_rows(plan: Plan, block: Storied) -> Iterator[Array]:
    for meters, since, removal in _meters(block):
        for suffix, has in metering.streams(meters):
            versions = _versions(meters.sites.where(has), since[has], removal[has], plan.era.first.first)
            each = meters.where(has).where(versions.fact)
            status = either(versions.first >= removal[has][versions.fact], "I", "A")
            yield _rows(versions, each.sites, metering.stream_fields(each, suffix, status))


def _loss_factor_rows(plan: Plan, block: Storied) -> Iterator[Array]:
    """Yield the whole table with the first block. An expired row stays active, and says when it was ended."""
    if 0 not in block.sites.number:
        return
    years = list(code_years(plan))
    first, last = np.array([(year.first, year.last) for year in years], dtype=np.int64).T
    published = plan.era.first.first - 30
    versions = _RowVersions(
        fact=np.arange(len(years)),
        before=np.zeros(len(years), dtype=np.bool_),
        active=np.ones(len(years), dtype=np.bool_),
        first=first,
        last=last,
        created=np.minimum(first - 30, published) * DAY,
        maintained=np.where(last < OPEN_END, published, OPEN_END) * DAY,
    )
    fields = tags(
        Code=texts([year.code for year in years], versions.fact),
        Description="Synthetic",
        Jurisdiction=plan.book.calendar.state,
        Value=pa.array([str(year.factor) for year in years]),
    )
    yield rendered((_dating(versions), fields), len(years))


_ROLES = TableRows("CATS_NMI_PARTICIPANT_RELATIONS", "ElectricityNMIRoles", "ElectricityNMIRoleRow", _role_rows)
SNAPSHOT = {
    "CND": TableRows("CATS_NMI_DATA", "ElectricityNMIMaster", "ElectricityNMIMasterRow", _nmi_rows),
    "CNPR": _ROLES,
    "CMR": TableRows("CATS_METER_REGISTER", "ElectricityNMIMeters", "ElectricityNMIMeterRow", _meter_rows),
    "CRI": TableRows(
        "CATS_REGISTER_IDENTIFIER",
        "ElectricityNMIRegisterConfiguration",
        "ElectricityNMIMeterRegisterRow",
        _register_rows,
    ),
    "CNDS": TableRows("CATS_NMI_DATA_STREAM", "ElectricityNMIDataStreams", "ElectricityNMIDataStreamRow", _stream_rows),
}
LOSS_FACTOR_CODES = TableRows(
    "CATS_DLF_CODES", "DistributionLossFactorCodes", "DistributionLossFactorCodeRow", _loss_factor_rows
)
LAST_RESORT_ROLES = _ROLES._replace(rows=_last_resort_rows)
