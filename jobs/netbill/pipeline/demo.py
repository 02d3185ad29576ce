"""Bills a year of a synthetic network, month by month, and then settles a dispute."""

import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from netbill.billing.check import warm_up
from netbill.billing.options import Options
from netbill.engine import LOOP, Engine
from netbill.finance.pack.report import report
from netbill.model.codes import SiteOutcome
from netbill.model.errors import NetbillError
from netbill.model.money import dollars
from netbill.model.periods import Month, day_date, today
from netbill.model.text import count
from netbill.network.stores import book_of, open_store
from netbill.pipeline.demo_loop import pay_in_full, play_loop
from netbill.pipeline.run import Billed, run
from netbill.pipeline.summary import summary
from netbill.storage.store import Store
from netbill.synthetic import Generated, generate, priced_months
from netbill.upkeep.settings import change_settings

_MARK = "README.txt"
_ABOUT = "Invented by `netbill demo`, which replaces this folder's inbox, replies and store each time.\n"
_SETTINGS = {"distributor_name": "Example Networks Pty Ltd", "distributor_abn": "84000000100"}
_FEW_SITES = 200  # among fewer, the generator's faults can pass the gate's limit on holds


def demo(folder: Path, network: str, sites: int, engine: Engine = LOOP, store_url: str | None = None) -> Iterator[str]:
    """Run the demo in a folder, and yield the lines to print as it goes."""
    months = demo_year(network)
    if store_url and Store(store_url).snapshot().commits:
        raise NetbillError(f"{store_url}: this store is in use; the demo needs a new one, for its invented invoices")
    _clear(folder)
    engine.warm_up()
    warm_up()
    generated = generate(folder / "inbox", network, sites, months)
    store = open_store(store_url or folder / "store", network=network)
    change_settings(store, _SETTINGS)
    book = book_of(store.snapshot())
    yield f"Billing {count(sites, 'invented site')} on {book.name}'s tariffs, from {months[0]} to {months[-1]}"
    options = Options(allow_unofficial_prices=generated.unofficial_prices)
    options = options if sites >= _FEW_SITES else replace(options, max_held=100)
    for month in months:
        dated = replace(options, issue_date=book.calendar.add_workdays(day_date(month.last), 5))
        *_, billed = run(store, [month], _arrived(generated, month, first=month == months[0]), engine, dated)
        if isinstance(billed, Billed) and month == months[-1]:
            yield from ["", *summary(store.snapshot(), billed)]
        elif isinstance(billed, Billed):
            yield _in_brief(billed)
            pay_in_full(store, billed.invoices, folder / "replies" / str(month))
    yield "\nA retailer replies"
    yield from (f"  {line}" for line in play_loop(store, folder / "replies", engine, options))
    report(store, months[-1], engine)
    yield f"\nThe store is {store.folder.url}. Give it as --store to `explain`, `export` or any other command"


def demo_year(network: str) -> list[Month]:
    """Return the months of the finished price year that has the most tariffs."""
    over = [era for era in priced_months(network.lower()) if era.last < Month.of(today())]
    era = max(over, key=lambda era: (len(era.codes), era.first))
    return era.first.through(era.last)


def _clear(folder: Path) -> None:
    if folder.exists() and any(folder.iterdir()):
        if not (folder / _MARK).is_file() or (folder / _MARK).read_bytes() != _ABOUT.encode():
            raise NetbillError(f"{folder}: holds files that the demo did not make; choose another with --folder")
        for name in ("inbox", "replies", "store"):
            shutil.rmtree(folder / name, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / _MARK).write_text(_ABOUT)


def _arrived(generated: Generated, month: Month, *, first: bool) -> list[Path]:
    meter_data = [path for path in generated.meter_files if path.parent.name == str(month)]
    return [*(generated.standing_files if first else ()), *meter_data]


def _in_brief(billed: Billed) -> str:
    outcomes = billed.draft.facts["outcomes"][str(billed.month)] if billed.draft else {}
    total = dollars(sum(invoice.amount + invoice.gst for invoice in billed.invoices))
    sites = f"{outcomes.get(SiteOutcome.BILLED, 0):,} sites billed, {outcomes.get(SiteOutcome.HELD, 0):,} held"
    return f"{billed.month}: {sites}; {count(len(billed.invoices), 'invoice')} for {total}"
