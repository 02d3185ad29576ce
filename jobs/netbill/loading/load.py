"""Loads files into the store: keeps them, reads them, and compares what they hold with what is there."""

import os
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from netbill.engine import LOOP, Engine
from netbill.ingest.finding import Found, find_files
from netbill.loading.documents import Taken, take_documents
from netbill.loading.files import UNKNOWN, Receipt, file_rows, refusals
from netbill.loading.keeping import Intake, keep
from netbill.loading.meter import MeterLoad, take_meter_data
from netbill.loading.msats import MsatsLoad, take_msats
from netbill.loading.pieces import KEPT, FilePlan, Kept, Sizes
from netbill.loading.set_aside import corrected
from netbill.model.errors import Fault
from netbill.model.facts import LoadFacts, Step
from netbill.model.progress import log
from netbill.model.tables.files import FILES, RECEIVED, LoadOutcome
from netbill.model.text import count
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Snapshot, Store, retrying

METER_DATA = "meter data"
SIZES = Sizes()
_SHOWN = 50


@dataclass(frozen=True)
class Loaded:
    receipts: tuple[Receipt, ...] = ()  # for each file, or member of an archive, that was read
    unread: tuple[Fault, ...] = ()  # paths that are missing or could not be opened, or were named and refused before
    skipped: int = 0  # files seen before
    still_aside: tuple[Fault, ...] = ()  # those of them that had something refused
    days: int = 0
    reads: int = 0
    commit: int | None = None
    unresolved: int = 0  # new matters in MSATS's data that cannot be applied without a guess

    @property
    def faults(self) -> list[Fault]:
        return [*self.unread, *(fault for receipt in self.receipts for fault in receipt.faults)]

    @property
    def warnings(self) -> list[Fault]:
        repeated = [fault for fault in self.still_aside if fault not in self.unread]
        return [*repeated, *(warning for receipt in self.receipts for warning in receipt.warnings)]

    def summary(self) -> list[str]:
        rows = Counter[str]()
        for receipt in self.receipts:
            rows[receipt.kind] += 0 if receipt.kind == METER_DATA else receipt.rows
        taken = [count(n, noun) for n, noun in ((self.days, "channel-day"), (self.reads, "read")) if n]
        taken += [f"{count(n, 'row')} of {kind}" for kind, n in rows.items() if n]
        files = sum(receipt.outcome != LoadOutcome.SET_ASIDE for receipt in self.receipts)
        lines = [f"Loaded {count(files, 'file')}: {', '.join(taken) or 'no data'}" if files else "Nothing new to load"]
        if self.skipped:
            lines.append(f"Skipped {count(self.skipped, 'file')} seen before")
        if self.unresolved:
            matters = count(self.unresolved, "matter")
            lines.append(f"UNRESOLVED: {matters} in MSATS's data would need a guess; see `netbill export unresolved`")
        return [*lines, *self.problems(), *(f"NOT READ: {fault}" for fault in self.unread[:_SHOWN])]

    def problems(self) -> list[str]:
        """Return the lines of the summary that count the files set aside or partly refused."""
        outcomes = Counter(receipt.outcome for receipt in self.receipts)
        problems = (
            (outcomes[LoadOutcome.SET_ASIDE], "SET ASIDE: {}"),
            (outcomes[LoadOutcome.PARTLY_LOADED], "PARTLY REFUSED: {}"),
            (len(self.still_aside), "STILL SET ASIDE, wholly or in part: {}"),
        )
        return [f"{text.format(count(n, 'file'))}; see `netbill files --set-aside`" for n, text in problems if n]


def load(
    store: Store,
    paths: Iterable[str | os.PathLike[str]],
    engine: Engine = LOOP,
    *,
    again: bool = False,
    sizes: Sizes = SIZES,
) -> Loaded:
    """Load files, folders and S3 prefixes. Faults are logged and returned, so a bad file stops nothing else."""
    files, unread = find_files(paths, store.folder.url)
    store.start_writing()
    loaded = _load(store, engine, sizes, files, unread, again)
    _log_few(log.warning, loaded.warnings)
    _log_few(log.info, loaded.faults[len(loaded.unread) :])
    return loaded


def _log_few(write: Callable[[str, object], None], faults: list[Fault]) -> None:
    for fault in faults[:_SHOWN]:
        write("%s", fault)
    if len(faults) > _SHOWN:
        write("%s", f"and {len(faults) - _SHOWN:,} more; `netbill files --format csv` has them all")


@retrying
def _load(store: Store, engine: Engine, sizes: Sizes, files: list[Found], unread: list[Fault], again: bool) -> Loaded:
    snapshot = store.snapshot()
    earlier = snapshot.read(FILES, columns=KEPT)
    intake = keep(store.folder, engine, sizes, earlier, files, again)
    try:
        market = take_msats(snapshot, engine, sizes, intake.plans, again)
        if market.parts:
            # The user's own files are laid over it. If the load dies after this commit, a repeat does no harm.
            snapshot = _commit(store, snapshot, market.parts, LoadFacts(files={}), standing=True)
        documents = [
            plan.kept for plan in intake.plans if plan.documents > len(market.receipts.get(plan.kept.name, ()))
        ]
        answered = frozenset(receipt.name for kept in documents for receipt in market.receipts.get(kept.name, ()))
        # They are read in one task, since a later one overrides an earlier. Large ones stay off the driver.
        task = partial(take_documents, snapshot, answered=answered)
        small = sum(kept.size for kept in documents) <= sizes.small // 4
        with ThreadPoolExecutor(1) as beside:
            reading = beside.submit(engine.map, task, [documents], "loading standing data", small=small)
            parsed = take_meter_data(snapshot, engine, sizes, intake.plans)
            (taken,) = reading.result()
    finally:
        for scratch in filter(None, (plan.scratch for plan in intake.plans)):
            store.folder.delete(scratch)
    receipts, commit = _receipts(intake.plans, parsed, taken, market), None
    if receipts:
        given = pa.array([plan.kept.name for plan in intake.plans], pa.string())
        names = set(earlier["file"].filter(pc.is_in(earlier["file"], given)).to_pylist())
        corrects = corrected(snapshot, [plan.kept for plan in intake.plans if plan.kept.name in names])
        record = write_part(store.folder, FILES, file_rows(receipts, corrects))
        parts = [*intake.parts, *parsed.parts, *taken.parts, *record]
        facts = LoadFacts(files=dict(Counter(receipt.outcome for _, receipt in receipts)))
        commit = _commit(store, snapshot, parts, facts, standing=bool(taken.receipts)).number
    still_aside = _refused_before(store, intake)
    return Loaded(
        receipts=tuple(receipt for _, receipt in receipts),
        unread=(*unread, *intake.faults, *(fault for file, fault in still_aside if file.named)),
        skipped=len(intake.seen),
        still_aside=tuple(fault for _, fault in still_aside),
        days=sum(outcome.days for outcome in parsed.outcomes.values()),
        reads=sum(outcome.reads for outcome in parsed.outcomes.values()),
        commit=commit,
        unresolved=market.queries,
    )


def _commit(store: Store, snapshot: Snapshot, parts: list[Part], facts: LoadFacts, *, standing: bool) -> Snapshot:
    tables = {FILES.name, *(part.table for part in parts)} - {RECEIVED}
    steps = (Step.SPECS, Step.SETTINGS, Step.ISSUE) if standing else ()
    return store.commit(
        snapshot, Step.LOAD, parts, facts, conflicts=lambda c: c.step in steps or not tables.isdisjoint(c.packed)
    )


def _refused_before(store: Store, intake: Intake) -> list[tuple[Found, Fault]]:
    """Return a fault for each skipped file that was refused when it was last read."""
    causes = refusals(store.snapshot()) if intake.seen else {}
    advice = "refused before; correct it, or read it once more with --again"
    aside = [(file, causes[sha256]) for file, sha256 in intake.seen if sha256 in causes]
    return [(file, Fault(file.name, None, f"{advice}: {cause}")) for file, cause in aside]


def _receipts(plans: list[FilePlan], parsed: MeterLoad, taken: Taken, market: MsatsLoad) -> list[tuple[Kept, Receipt]]:
    """Return each receipt with the file that it came from, in the order of the files."""
    found: dict[str, dict[str, Receipt]] = {
        plan.kept.name: {fault.file: Receipt(fault.file, UNKNOWN, faults=(fault,)) for fault in plan.faults}
        for plan in plans
    }
    for source, outcome in parsed.outcomes.items():
        faults, warnings = tuple(outcome.listed_faults()), tuple(outcome.listed_warnings())
        receipt = Receipt(source, METER_DATA, outcome.days + outcome.reads, faults, warnings)
        found[parsed.owners[source]].setdefault(source, receipt)
    for name, receipts in market.receipts.items():
        found[name] |= {receipt.name: receipt for receipt in receipts}
    for receipt in taken.receipts:
        found[taken.owners[receipt.name]][receipt.name] = receipt
    return [(plan.kept, receipt) for plan in plans for receipt in found[plan.kept.name].values()]
