"""A whole network's Snapshot from MSATS, and then days of notifications."""

from collections.abc import Iterable
from pathlib import Path
from zipfile import ZipFile

from benchmarks import tables
from benchmarks.bench import Bench, files_in, size_of
from benchmarks.determinants import retailer_sites
from benchmarks.results import Results
from benchmarks.tables import Row

SITES = 1_500_000
_FEWEST_LOADED = 0.95  # the rest are connected after the Snapshot
_LOADS = {"snapshot": "The Snapshot", "last resort": "The day of a retailer's failure", "ordinary day": "A median day"}
_MINUTES, _GIB = 10, 4  # for the Snapshot
_DAY_SECONDS = 10


def measure(bench: Bench) -> None:
    sites = bench.scaled(SITES)
    # The last two options leave out nearly all the meter data, which is not loaded.
    with bench.inbox(sites, msats=True, history=False, ratchets_only=True) as inbox, bench.scratch() as scratch:
        store = scratch / "store"
        first, *later = sorted(inbox.glob("msats/daily/*_notifications.zip"))
        loads = {
            "snapshot": sorted(files_in(inbox / "msats" / "snapshot")),
            "last resort": [first, *inbox.glob("msats/daily/*_C1_*.zip")],
            "ordinary day": [sorted(later, key=size_of)[len(later) // 2]],
        }
        for name, zips in loads.items():
            measured = bench.netbill(store, "load", *zips)
            loaded, stranded = retailer_sites(store)
            measured.require(loaded >= _FEWEST_LOADED * sites, f"only {loaded:,} of {sites:,} sites have a retailer")
            measured.require(bool(stranded) == (name == "snapshot"), f"the failed retailer has {stranded:,} sites")
            bench.record(name, measured, sites=sites, input_bytes=sum(map(size_of, zips)), xml_bytes=_unzipped(zips))


def _unzipped(zips: Iterable[Path]) -> int:
    total = 0
    for path in zips:
        with ZipFile(path) as archive:
            total += sum(member.file_size for member in archive.infolist())
    return total


def report(results: Results) -> list[str]:
    rows: list[Row] = []
    targets: list[Row] = []
    for name, title in _LOADS.items():
        if load := results.get(name):
            sizes = (f"{load.facts[f'{kind}_bytes'] / 1e6:,.1f}" for kind in ("input", "xml"))
            rows.append((title, tables.sites(load), *sizes, tables.seconds(load.seconds), tables.memory(load)))
    if snapshot := results.get("snapshot"):
        what = f"a Snapshot of {tables.sites(snapshot)} sites"
        targets.append(tables.at_most(f"Time, {what}", snapshot.seconds / 60, _MINUTES, "minutes"))
        targets.append(tables.at_most(f"Peak memory, {what}", snapshot.memory / 2**30, _GIB, "GiB"))
    if day := results.get("ordinary day"):
        targets.append(tables.at_most("Time, a median day's notifications", day.seconds, _DAY_SECONDS, "seconds"))
    columns = ("`netbill load` of", "Sites in the network", "Zipped MB", "XML MB", "Seconds", "Peak GiB")
    return [*tables.table(columns, rows), *tables.targets(targets)]
