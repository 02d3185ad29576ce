"""Bills a year of a synthetic network, then plays a retailer who short-pays, disputes a line and settles."""

import shlex
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.billing.options import DEFAULTS, Options
from netbill.engine import LOOP, Engine
from netbill.finance.pack.report import report
from netbill.invoicing.invoice_files import distributor_of
from netbill.ledger.reading import Invoice, invoice_lines, invoices
from netbill.loading.load import load
from netbill.model.arrays import Row, ints
from netbill.model.codes import LineKind
from netbill.model.errors import NetbillError, UsageError
from netbill.model.money import dollars
from netbill.model.periods import Month, day_date, today
from netbill.model.sites import Scope
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.model.text import Document, count
from netbill.network.stores import book_of, open_store
from netbill.pipeline.demo_days import part_of_next_month
from netbill.pipeline.demo_news import export_totals, month_in_brief, tariff_changes
from netbill.pipeline.run import Billed, backfill, run
from netbill.pipeline.summary import summary
from netbill.quality.judging import judge
from netbill.rating.versions import winning_days
from netbill.receivables.balances import aged_receivables
from netbill.receivables.disputes import disputes
from netbill.storage.store import Snapshot, Store
from netbill.synthetic import Generated, era_for, generate
from netbill.synthetic.replies import Layout, corrected_meter_data, dispute, remittance
from netbill.upkeep.settings import change_settings

DEMO_YEAR = tuple(Month(2025, 12).through(Month(2026, 11)))
_UNOFFICIAL = (
    "The prices are unofficial: they include third parties' copies of the distributor's price lists.",
    "The demo allows them, as --allow-unofficial-prices does. Check or replace them before you bill a real site.",
)
_MARK = "README.txt"
_ABOUT = "Invented by `netbill demo`, which replaces this folder's inbox, replies and store each time.\n"
_SETTINGS = {"distributor_name": "Example Networks Pty Ltd", "distributor_abn": "84000000100"}
_FEW_SITES = 200  # among fewer, the generator's faults can pass the gate's limit on holds
_CANDIDATES = 200  # lines


def demo(
    folder: Path,
    network: str,
    sites: int,
    months: Sequence[Month] = DEMO_YEAR,
    engine: Engine = LOOP,
    store_url: str | None = None,
    command: str = "netbill",
) -> Iterator[str]:
    """Run the demo in a folder, and yield the lines to print as it goes. `command` is how the user runs netbill."""
    era = era_for(network, months)
    if months[-1] >= Month.of(today()):
        raise UsageError(f"{months[-1]} is not over, so it cannot be invoiced; end --month by {Month.of(today()) - 1}")
    if store_url and Store(store_url).snapshot().commits:
        raise NetbillError(f"{store_url}: this store is in use; the demo needs a new one, for its invented invoices")
    _clear(folder)
    engine.warm_up()
    judge.start()
    generated = generate(folder / "inbox", network, sites, months)
    store = open_store(store_url or folder / "store", network=network)
    # Earlier reads reach back to the era's start, and their days were for another system to bill.
    going_live = {"billing_starts": str(day_date(months[0].first))} if months[0] > era.first else {}
    change_settings(store, _SETTINGS | going_live)
    book = book_of(store.snapshot())
    whose = f"{book.name}'" if book.name.endswith("s") else f"{book.name}'s"
    yield f"Billing {count(sites, 'invented site')} on {whose} tariffs, from {months[0]} to {months[-1]}"
    if generated.unofficial_prices:
        yield from _UNOFFICIAL
    options = Options(allow_unofficial_prices=generated.unofficial_prices)
    options = options if sites >= _FEW_SITES else replace(options, max_held=100)
    for month in months:
        if month > months[0]:
            yield from tariff_changes(book, era, month)
        dated = replace(options, issue_date=min(book.calendar.add_workdays(day_date(month.last), 5), today()))
        *_, billed = run(store, [month], _arrived(generated, month, first=month == months[0]), engine, dated)
        if isinstance(billed, Billed) and month == months[-1]:
            yield from ["", *summary(store.snapshot(), billed)]
        elif isinstance(billed, Billed):
            yield month_in_brief(billed)
            pay_in_full(store, billed.invoices, folder / "replies" / str(month))
    yield from export_totals(store.snapshot())
    yield "\nA retailer replies"
    yield from (f"  {line}" for line in play_loop(store, folder / "replies", engine, options))
    still_disputed = _leave_a_dispute(store, folder / "replies" / "5-dispute")
    report(store, months[-1], engine)
    where = f"The store is {store.folder.url}. Give it as --store to `explain`, `export` or any other command"
    look = f"Open the console with:\n  {command} console --store {shlex.quote(store.folder.url)}"
    yield "\n".join(["", *part_of_next_month(store, folder, sites, months, engine), still_disputed, "", where, look])


def _clear(folder: Path) -> None:
    if folder.exists() and any(folder.iterdir()):
        if not (folder / _MARK).is_file() or (folder / _MARK).read_bytes() != _ABOUT.encode():
            raise NetbillError(f"{folder}: holds files that the demo did not make; choose another with --folder")
        for name in ("inbox", "replies", "store"):
            shutil.rmtree(folder / name, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / _MARK).write_text(_ABOUT)


def _arrived(generated: Generated, month: Month, *, first: bool) -> list[Path]:
    """Return a month's files. The first month's come with the standing data and the earlier reads."""
    if first:
        return [*generated.standing_files, *(path for path in generated.meter_files if path.parent.name <= str(month))]
    return [path for path in generated.meter_files if path.parent.name == str(month)]


def pay_in_full(store: Store, paid: Sequence[Invoice], folder: Path) -> None:
    """Write and load a full remittance for each invoice, dated a week after it."""
    _receive(store, folder, *(_payment(store.snapshot(), invoice, _days_after(invoice, 7)) for invoice in paid))


def play_loop(store: Store, folder: Path, engine: Engine = LOOP, options: Options = DEFAULTS) -> list[str]:
    """Play the dispute, and return the story to print.

    The files that come back are written under `folder`. The retailer is taken to have paid for the earlier months.
    """
    snapshot = store.snapshot()
    invoice, line = _disputable(snapshot)
    disputed = line.to_pylist()[0]
    sender = _sender(snapshot)
    paid_on, settled_on = _days_after(invoice, 7), _days_after(invoice, 12)

    def receive(step: str, *documents: Document) -> None:
        _receive(store, folder / step, *documents)

    def balance() -> str:
        aged = aged_receivables(store.snapshot(), date.max)
        return dollars(next(one.total - one.unapplied for one in aged if one.retailer == invoice.retailer))

    story = [f"Invoice {invoice.invoice} bills {invoice.retailer} {dollars(invoice.amount + invoice.gst)}"]
    receive("1-remittances", _payment(snapshot, invoice, paid_on, {disputed["line"]: disputed["amount"]}))
    story.append(f"Short payment: it pays for all but line {disputed['line']}, and owes {balance()}")
    receive("2-dispute", dispute(*sender, line, paid_on, "QDFG", "Higher than the meter provider's latest data"))
    number = disputes(store.snapshot())["dispute"][-1].as_py()
    story.append(f"Dispute {number}: the quantity of `{disputed['charge']}` at NMI {disputed['nmi']}")
    days = _days_behind(snapshot, disputed)
    receive("3-meter-data", corrected_meter_data(days, sender[1]))
    story.append(f"Corrected data: {days.num_rows} channel-days arrive, a fifth lower")
    notes = backfill(store, engine, replace(options, nmis=(disputed["nmi"],), issue_date=settled_on)).invoices
    notes = [note for note in notes if note.retailer == invoice.retailer]
    story += [f"{note.type} {note.invoice} credits {dollars(-note.amount - note.gst)}" for note in notes]
    rows = disputes(store.snapshot(), closed=True).filter(pc.field("dispute") == number)
    story.append(f"Dispute {number} is {rows['status'][0]}, and the balance is {balance()}")
    credits_taken = (_payment(store.snapshot(), note, settled_on) for note in notes)
    receive("4-remittances", remittance(*sender, line, settled_on), *credits_taken)
    return [*story, f"It remits that line and takes the credit: the balance is {balance()}"]


def _leave_a_dispute(store: Store, folder: Path) -> str:
    """Load a dispute that nobody has answered, and return the line to print."""
    snapshot = store.snapshot()
    invoice = max((one for one in invoices(snapshot) if one.amount > 0), key=lambda one: (one.month, one.lines))
    line = next(invoice_lines(snapshot, invoice)).sort_by([("amount", "descending")])[:1]
    _receive(store, folder, dispute(*_sender(snapshot), line, _days_after(invoice, 9), "QDFG", "Far above last year"))
    return f"  {invoice.retailer} disputes line {line['line'][0]} of invoice {invoice.invoice}, and awaits an answer"


def _receive(store: Store, folder: Path, *documents: Document) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for document in documents:
        (folder / document.name).write_bytes(document.data)
    load(store, [folder])


def _sender(snapshot: Snapshot) -> tuple[Layout, str]:
    return book_of(snapshot).statement_layout, distributor_of(snapshot).participant


def _payment(snapshot: Snapshot, paid: Invoice, day: date, withheld: dict[int, int] | None = None) -> Document:
    return remittance(*_sender(snapshot), pa.concat_tables(invoice_lines(snapshot, paid)), day, withheld)


def _days_after(invoice: Invoice, days: int) -> date:
    return max(invoice.issue_date, min(invoice.issue_date + timedelta(days), today()))


def _disputable(snapshot: Snapshot) -> tuple[Invoice, pa.Table]:
    """Return an interval meter's energy line, on the smallest invoice of the latest month that has one."""
    issued = invoices(snapshot)
    latest = max((invoice.month for invoice in issued), default="")
    for invoice in sorted((one for one in issued if one.first_month == latest), key=lambda one: one.lines):
        energy = (pc.field("charge_kind") == "energy") & (pc.field("kind") == LineKind.NEW)
        lines = next(invoice_lines(snapshot, invoice)).filter(energy & (pc.field("amount") >= 100))[:_CANDIDATES]
        metered = snapshot.read(INTERVAL_DAYS, Scope.of_sites(ints(lines["site"])), latest, ["site"])
        lines = lines.filter(np.isin(ints(lines["site"]), ints(metered["site"])))
        if lines.num_rows:
            return invoice, lines.sort_by([("amount", "descending")])[:1]
    raise NetbillError("no invoice of the latest month has an interval meter's energy to dispute; use more sites")


def _days_behind(snapshot: Snapshot, line: Row) -> pa.Table:
    days = snapshot.read(INTERVAL_DAYS, Scope.of_nmis([line["nmi"]]), line["month"])
    days = days.take(winning_days(days).rows)
    within = (pc.field("date") >= line["from"]) & (pc.field("date") <= line["to"])
    return days.filter(within & pc.starts_with(pc.field("suffix"), "E"))
