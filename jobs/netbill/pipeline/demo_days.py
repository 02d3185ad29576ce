"""Leaves the demo part-way through the next month, with a provider's outage to chase and holds to work."""

import shutil
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path

import pyarrow.compute as pc

from netbill.casework.queue.holds import hold_queue
from netbill.casework.queue.totals import worth_text
from netbill.engine import Engine
from netbill.loading.load import load
from netbill.model.codes import Hold
from netbill.model.periods import Month, day_date, today
from netbill.model.settings import Settings
from netbill.readiness.assessment import assess
from netbill.readiness.publishing import publish, summary_lines
from netbill.storage.store import Store
from netbill.synthetic import generate
from netbill.synthetic.deliveries import SENDER

_LATE = "replies/late-meter-data"
_AS_AT = 20  # of the month
_SILENT_PROVIDER = "SECONDMDP"
_SILENT_DAYS = 3
_BATCHES = 12  # the second provider has one of them


def part_of_next_month(
    store: Store, folder: Path, sites: int, billed: Sequence[Month], engine: Engine
) -> Iterator[str]:
    """Load the first days of the month after those billed, and yield what an analyst would find."""
    month = billed[-1] + 1
    as_at = min(day_date(month.first).replace(day=_AS_AT), today())
    due = as_at - timedelta(Settings().data_due_days)
    arrived = _deliver(store, folder, sites, billed, due)
    if arrived:
        load(store, arrived, engine)
    snapshot = store.snapshot()
    readiness = assess(snapshot, month, as_at, engine)
    publish(store.folder, readiness)
    yield "Between runs"
    yield from (f"  {line}" for line in summary_lines(readiness))
    holds = hold_queue(snapshot, None, (), engine)
    yield f"  Held in earlier months: {worth_text(holds)}. Try these, with --store as below:"
    yield f"    netbill ready {month} --as-at {as_at} --requests requests"
    yield "    netbill queue --by reason"
    for row in holds.filter(pc.field("reason") == Hold.MISSING_DATA).to_pylist()[-1:]:
        yield f"    netbill site {row['nmi']}"
        yield f"    netbill release {row['nmi']} {row['month']} --estimate --reason 'No data will come this week'"
    yield f"    netbill load {folder / _LATE}"


def _deliver(store: Store, folder: Path, sites: int, billed: Sequence[Month], due: date) -> list[Path]:
    """Write the days up to the one that is due, and return those that arrive. The rest wait in their own folder."""
    scratch, month = folder / ".generating", billed[-1] + 1
    batch = -(-sites // _BATCHES)
    network = store.snapshot().network
    generated = generate(
        scratch, network, sites, month, priced_in=billed, history=False, daily=True, sites_per_file=batch
    )
    arrived = []
    (folder / _LATE).mkdir(parents=True)
    for path in (path for path in generated.meter_files if path.name.startswith("NEM12")):
        day, name, data = date.fromisoformat(path.parent.name), path.name, path.read_bytes()
        if second := "N00001#" in name:
            name, data = (
                name.replace(SENDER, _SILENT_PROVIDER),
                data.replace(SENDER.encode(), _SILENT_PROVIDER.encode(), 1),
            )
        if second and due - timedelta(_SILENT_DAYS) < day <= due:
            (folder / _LATE / name).write_bytes(data)
        elif day <= due:
            arrived.append(folder / "inbox" / "nem12" / str(month) / name)
            arrived[-1].parent.mkdir(parents=True, exist_ok=True)
            arrived[-1].write_bytes(data)
    shutil.rmtree(scratch)
    return arrived
