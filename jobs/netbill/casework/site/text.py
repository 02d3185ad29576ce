"""A site's record as text for a terminal: the summary, then a table for each subject that has rows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from netbill.casework.site.metering import ACTUAL
from netbill.casework.site.record import MeterChannel, SiteBalance, SiteDispute, SitePayment, SiteRecord
from netbill.casework.site.wording import bill_remarks, decision_text, hold_origin, note_text, span, summary
from netbill.model.money import dollars, quantity
from netbill.model.periods import Month
from netbill.model.text import cell_text, one_line
from netbill.receivables.disputes import OPEN
from netbill.receivables.write_offs.listing import SiteWriteOff

_MOST_ROWS = 6
_NUMBERS = ("amount", "GST", "billed", "paid", "written off", "unpaid", "unapplied", "quantity", "days")
_UNBILLED = {"awaiting": "awaiting a read"}


class _Subject(NamedTuple):
    title: str
    columns: Sequence[str]  # none for rows that explain themselves
    rows: Sequence[Sequence[object]]
    keep: int = 0  # rows that are shown, however many they are


def site_text(site: SiteRecord, *, whole: bool = False) -> str:
    """Return the record as text. Unless `whole`, each table stops after its latest rows."""
    points = summary(site)
    blocks = [[f"NMI {site.nmi}, {site.network}", *_aligned((), points)]]
    sections = (_cases, _standing, _metering, _bills, _debts, _extras)
    for title, columns, rows, keep in (subject for section in sections for subject in section(site)):
        shown = rows if whole else rows[: max(keep, _MOST_ROWS)]
        more = [f"  and {len(rows) - len(shown):,} more; --all shows them"] if len(rows) > len(shown) else []
        if rows:
            blocks.append([title, *_aligned(columns, shown), *more])
    if site.known and (month := site.metering.searched_from):
        blocks.append([f"Interval data before {month} was not searched; --all searches it."])
    return "\n\n".join("\n".join(map(one_line, block)) for block in blocks)


def _cases(site: SiteRecord) -> Iterator[_Subject]:
    holds = [(hold.month, hold.reason, f"{hold.detail} ({hold_origin(hold)})") for hold in site.holds]
    yield _Subject("Holds", (), holds, keep=len(holds))
    yield _Subject("Decisions", (), [(one.month, decision_text(one)) for one in site.decisions])
    notes = [
        (f"{note.time:%Y-%m-%d %H:%M}", note.user, f"{note.month} {note.item or 'hold'}", note_text(note))
        for note in site.notes
    ]
    yield _Subject("Notes", ("when", "by", "about", "note"), notes)


def _standing(site: SiteRecord) -> Iterator[_Subject]:
    payers = [
        (span(one.first, one.last), one.retailer, one.status, one.customer_class, one.provider, values, one.source)
        for one in site.payers
        for values in [", ".join(f"{name}={value}" for name, value in one.values.items())]
    ]
    yield _Subject("Who pays", ("dates", "retailer", "status", "class", "provider", "values", "source"), payers)
    tariffs = [(span(one.first, one.last), one.suffix, one.tariff, one.time_of_day, one.source) for one in site.tariffs]
    current = sum(one.last is None for one in site.tariffs)
    yield _Subject("Tariffs", ("dates", "channel", "tariff", "time of day", "source"), tariffs, current)


def _metering(site: SiteRecord) -> Iterator[_Subject]:
    data = site.metering
    meters = [
        (one.suffix, one.serial, f"{one.minutes}-minute" if one.minutes else "register", one.unit, first, one.last)
        for one in data.channels
        for first in [_first_day(one, data.searched_from)]
    ]
    yield _Subject("Meters", ("channel", "serial", "kind", "unit", "first day", "last day"), meters)
    days = [
        (
            one.suffix,
            one.day,
            f"{quantity(one.quantity)} {one.unit}",
            one.quality,
            one.next_read,
            one.sender,
            one.source,
        )
        for one in data.latest_days
    ]
    columns: Sequence[str] = ("channel", "day", "quantity", "quality", "next read", "sender", "source")
    yield _Subject("Latest interval data", columns, days, keep=len(days))
    runs = [
        (run.suffix, span(run.first, run.last), run.days, run.quality) for run in data.runs if run.quality != ACTUAL
    ]
    yield _Subject("Days that are missing or not actual", ("channel", "dates", "days", "quality"), runs)
    reads = [
        (one.suffix, one.day, one.first, one.dial, energy, one.quality, one.next_read, one.sender, one.source)
        for one in data.reads
        for energy in [f"{quantity(one.quantity)} {one.unit}{' export' if one.export else ''}"]
    ]
    columns = ("channel", "read on", "since", "dial", "quantity", "quality", "next read", "sender", "source")
    yield _Subject("Reads", columns, reads)


def _first_day(channel: MeterChannel, searched_from: Month | None) -> str:
    at_edge = channel.minutes and searched_from and Month.of(channel.first) == searched_from
    return f"{channel.first}{' or earlier' if at_edge else ''}"


def _bills(site: SiteRecord) -> Iterator[_Subject]:
    bills: list[Sequence[object]] = [
        (one.month, one.kind, one.retailer, one.invoice or "draft", one.issue_date, *money, bill_remarks(one))
        for one in site.bills
        for money in [map(dollars, (one.amount, one.gst))]
    ]
    bills += [(one.month, _UNBILLED.get(one.outcome, one.outcome), *[None] * 6) for one in site.unbilled]
    bills.sort(key=lambda row: str(row[0]), reverse=True)
    months = sorted({str(row[0]) for row in bills})[-_MOST_ROWS:]
    columns = ("month", "what", "retailer", "invoice", "issued", "amount", "GST", "about")
    yield _Subject("Bills", columns, bills, keep=sum(str(row[0]) in months for row in bills))


def _debts(site: SiteRecord) -> Iterator[_Subject]:
    disputes = list(map(_dispute, sorted(site.disputes, key=lambda one: one.status != OPEN)))
    columns: Sequence[str] = ("dispute", "date", "retailer", "invoice", "line", "charge", "amount", "status", "about")
    yield _Subject("Disputes", columns, disputes, keep=sum(one.status == OPEN for one in site.disputes))
    balances = [_balance(one) for one in site.balances if one.billed != one.paid]
    columns = ("invoice", "retailer", "due", "billed", "paid", "written off", "unpaid")
    yield _Subject("Not paid in full, with GST", columns, balances)
    columns = ("id", "date", "invoice", "line", "amount", "status", "by", "reason")
    yield _Subject("Write-offs, with GST", columns, list(map(_write_off, site.write_offs)))
    columns = ("date", "retailer", "invoice", "line", "amount", "unapplied", "outcome", "reference", "source")
    yield _Subject("Payments, with GST", columns, list(map(_payment, site.payments)))


def _extras(site: SiteRecord) -> Iterator[_Subject]:
    sundries = [(one.day, one.id, one.sundry, one.retailer, dollars(one.amount), one.reason) for one in site.sundries]
    yield _Subject("Sundries", ("date", "id", "kind", "retailer", "amount", "reason"), sundries)
    services = [
        (one.day, one.service, quantity(one.quantity), one.retailer, one.service_order, one.source)
        for one in site.services
    ]
    yield _Subject("Services", ("date", "service", "quantity", "retailer", "order", "source"), services)


def _dispute(one: SiteDispute) -> Sequence[object]:
    charge = one.month and f"{one.month} {one.charge}"
    status = f"{one.status} {one.closed_on}" if one.closed_on else one.status
    words = (one.code, one.comment, one.resolution, one.answer and f"answered in {one.answer}")
    about = "; ".join(filter(None, words))
    return one.dispute, one.day, one.retailer, one.invoice, one.line, charge, _money(one.amount), status, about


def _balance(one: SiteBalance) -> Sequence[object]:
    invoice = f"{one.invoice} (opening)" if one.opening else one.invoice
    written_off = None if one.written_off == 0 else _money(one.written_off)
    return invoice, one.retailer, one.due_date, dollars(one.billed), dollars(one.paid), written_off, dollars(one.unpaid)


def _write_off(one: SiteWriteOff) -> Sequence[object]:
    status = one.status.replace("_", " ")
    return one.id, one.date, one.invoice, one.line, _money(one.amount), status, one.user, one.reason


def _payment(one: SitePayment) -> Sequence[object]:
    money = (dollars(one.amount), dollars(one.unapplied) if one.unapplied else None)
    return one.day, one.retailer, one.invoice, one.line, *money, one.outcome, one.reference, one.source


def _money(cents: int | None) -> str:
    return "not known" if cents is None else dollars(cents)


def _aligned(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> Iterator[str]:
    """Yield an indented table, without the columns that are empty in every row."""
    cells = [[cell_text(value) for value in row] for row in rows]
    used = [n for n in range(len(cells[0])) if any(row[n] for row in cells)]
    right = {n for n, name in enumerate(columns) if name in _NUMBERS}
    cells = [list(columns), *cells] if columns else cells
    widths = {n: max(len(row[n]) for row in cells) for n in used}
    for row in cells:
        yield "  " + "  ".join(row[n].rjust(w) if n in right else row[n].ljust(w) for n, w in widths.items()).rstrip()
