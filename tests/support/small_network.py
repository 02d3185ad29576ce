"""Four sites and two retailers: January's files, and late changes to it. Enough to touch every kind of write."""

from netbill.model.tables.billing import ACCOUNTS, HOLDS, INVOICES, LINE_TOTALS, LINES, OUTCOMES
from netbill.model.tables.receivables import DELIVERIES
from netbill.storage.folder import open_folder
from netbill.storage.store import Store
from support.meter_files import csv, flat, nem12, nem13, read

REVISED, MOVED, LATE, BY_READ = (f"700100000{n}" for n in range(4))
JANUARY = ("2024-01-01", "2024-01-31")
ISSUED, CORRECTED = "2024-02-05", "2024-03-05"

FIRST = {
    "retailers.csv": csv("retailer,name,abn", "RETA,Retailer A,51824753556", "RETB,Retailer B,51824753556"),
    "sites.csv": csv(
        "nmi,from,to,retailer",
        *(f"{nmi},2024-01-01,,RETA" for nmi in (REVISED, MOVED, LATE)),
        f"{BY_READ},2024-01-01,,RETB",
    ),
    "assignments.csv": csv(
        "nmi,suffix,from,to,tariff",
        *(f"{nmi},E1,2024-01-01,,015" for nmi in (REVISED, MOVED, LATE)),
        f"{BY_READ},11,2024-01-01,,010",
    ),
    "intervals.csv": nem12(flat(REVISED, *JANUARY, 0.5), flat(MOVED, *JANUARY, 0.25)),  # LATE has none, so is held
    "reads.csv": nem13(read(BY_READ, "2024-01-01", "2024-01-31", 300)),
}

LATER = {
    "revised.csv": nem12(flat(REVISED, *JANUARY, 0.75, updated="20240220000000"), flat(LATE, *JANUARY, 1)),
    "transfer.csv": csv("nmi,from,to,retailer", f"{MOVED},2024-01-16,,RETB"),
}


def put(url, files):
    folder = open_folder(url)
    for name, text in files.items():
        folder.write(name, text.encode())
    return folder.url


def run_arguments(store, inbox):
    options = ["--network", "evoenergy", "--issue-date", ISSUED, "--max-held", "50"]
    return ["run", "2024-01", str(inbox), "--store", str(store), *options]


def backfill_arguments(store):
    return ["backfill", "--store", str(store), "--issue-date", CORRECTED]


def ledger_of(url):
    """All that was billed and delivered, less the numbers of the commits that did it."""
    snapshot, found = Store(url).snapshot(), {}
    for table in (LINES, INVOICES, LINE_TOTALS, OUTCOMES, HOLDS, ACCOUNTS, DELIVERIES):
        columns = [name for name in table.schema.names if name not in ("snapshot", "commit", "statement")]
        found[table.name] = sorted(snapshot.read(table, columns=columns).to_pylist(), key=repr)
    return found


def files_in(url):
    folder = open_folder(url)
    return {file.name: folder.read(file.name) for file in folder.list()}
