"""Loads files into the store, in one commit: keeps them, reads them, and compares what they hold with what is there."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate
from typing import TypeVar

from netbill.engine import LOOP, Engine
from netbill.ingest.finding import Found, find_files
from netbill.ingest.meter.outcome import FileOutcome
from netbill.loading.documents import UNKNOWN, Taken, take_documents
from netbill.loading.files import file_rows, kept_by_size, outcome_of, refusals
from netbill.loading.keeping import Delivery, Intake, keep
from netbill.loading.meter import MeterLoad, parse, take_back
from netbill.loading.pieces import KEPT, USUAL_RATIO, FilePlan, Kept, Piece, Sizes
from netbill.loading.set_aside import corrected
from netbill.loading.versions import Versions, compare
from netbill.model.errors import Fault
from netbill.model.facts import LoadFacts, Step
from netbill.model.intake import Receipt
from netbill.model.progress import log
from netbill.model.sites import Scope
from netbill.model.tables.files import FILES, PARTLY_LOADED, RECEIVED, SET_ASIDE
from netbill.model.tables.meter import INTERVAL_DAYS, READS
from netbill.model.text import count
from netbill.storage.parts import Part, write_part
from netbill.storage.store import Store, retrying

METER_DATA = "meter data"
SIZES = Sizes()
_T = TypeVar("_T")
_FILE_COST = 16_384  # opening a file takes as long as reading this many bytes
_ROWS_IN_TASK = 2_000_000
_SHARE = 16  # an archive that is less than this part of a load holds up no one, so it is not cut up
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
        files = sum(outcome_of(receipt) != SET_ASIDE for receipt in self.receipts)
        lines = [f"Loaded {count(files, 'file')}: {', '.join(taken) or 'no data'}" if files else "Nothing new to load"]
        if self.skipped:
            lines.append(f"Skipped {count(self.skipped, 'file')} seen before")
        return [*lines, *self.problems(), *(f"NOT READ: {fault}" for fault in self.unread[:_SHOWN])]

    def problems(self) -> list[str]:
        """Return the lines of the summary that count the files set aside or partly refused."""
        outcomes = Counter(map(outcome_of, self.receipts))
        problems = (
            (outcomes[SET_ASIDE], "SET ASIDE: {}"),
            (outcomes[PARTLY_LOADED], "PARTLY REFUSED: {}"),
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
    loaded = retrying(lambda: _Load(store, engine, sizes).run(files, unread, again))
    _log_few(log.warning, loaded.warnings)
    _log_few(log.info, loaded.faults[len(loaded.unread) :])
    return loaded


def _log_few(write: Callable[[str, object], None], faults: list[Fault]) -> None:
    for fault in faults[:_SHOWN]:
        write("%s", fault)
    if len(faults) > _SHOWN:
        write("%s", f"and {len(faults) - _SHOWN:,} more; `netbill files --format csv` has them all")


def _batches(items: Sequence[_T], size_of: Callable[[_T], int], most: int) -> list[list[_T]]:
    """Return runs of about equal size: one, or an even number so that two cores finish together."""
    sizes = [size_of(item) + _FILE_COST for item in items]
    total = sum(sizes)
    batches: dict[int, list[_T]] = {}
    number = 1 if total <= most else 2 * -(-total // (2 * most))
    for item, size, before in zip(items, sizes, accumulate(sizes, initial=0), strict=False):
        batches.setdefault((before + size // 2) * number // total, []).append(item)
    return list(batches.values())


class _Load:
    def __init__(self, store: Store, engine: Engine, sizes: Sizes) -> None:
        self._store, self._engine, self._sizes = store, engine, sizes
        self._snapshot, self._folder = store.snapshot(), store.folder
        self._earlier = self._snapshot.read(FILES, columns=KEPT)

    def run(self, files: list[Found], unread: list[Fault], again: bool) -> Loaded:
        intake = self._keep(files, again)
        try:
            with ThreadPoolExecutor(1) as beside:
                documents = [plan.kept for plan in intake.plans if plan.has_documents]
                reading = beside.submit(self._take_documents, documents)
                parsed = self._parse(intake.plans)
                changes = self._compare(parsed)
                taken = reading.result()
        finally:
            for scratch in filter(None, (plan.scratch for plan in intake.plans)):
                self._folder.delete(scratch)
        receipts, commit = _receipts(intake.plans, parsed, taken), None
        if receipts:
            names = set(self._earlier["file"].to_pylist())
            corrects = corrected(self._snapshot, [plan.kept for plan in intake.plans if plan.kept.name in names])
            record = write_part(self._folder, FILES, file_rows(receipts, corrects))
            commit = self._commit([*intake.parts, *parsed.parts, *changes, *taken.parts, *record], receipts, taken)
        still_aside = self._refused_before(intake)
        return Loaded(
            receipts=tuple(receipt for _, receipt in receipts),
            unread=(*unread, *intake.faults, *(fault for file, fault in still_aside if file.named)),
            skipped=len(intake.seen),
            still_aside=tuple(fault for _, fault in still_aside),
            days=sum(outcome.days for outcome in parsed.outcomes.values()),
            reads=sum(outcome.reads for outcome in parsed.outcomes.values()),
            commit=commit,
        )

    def _keep(self, files: list[Found], again: bool) -> Intake:
        known = kept_by_size(self._earlier, [file.size for file in files])
        # Files that are probably in the store already need only a hash, which is several times as quick.
        work = [file.size // 16 if file.size in known and not again else file.size for file in files]
        ratios = (USUAL_RATIO if file.name.endswith((".gz", ".zip")) else 1 for file in files)
        text = sum(size * ratio for size, ratio in zip(work, ratios, strict=True))
        if text > self._sizes.small:
            self._engine.warm_up()
        sizes = replace(self._sizes, whole=max(self._sizes.whole, text // _SHARE))
        groups = [[file] for file in sorted(files, key=lambda file: -file.size) if file.size > sizes.packed]
        groups += _batches([file for file in files if file.size <= sizes.packed], lambda f: f.size, sizes.task // 2)
        deliveries = [
            Delivery(group, {sha256: kept for file in group for sha256, kept in known.get(file.size, {}).items()})
            for group in groups
        ]
        # Up to a point, this is done here in the time that Spark takes to start.
        small = sum(work) <= 4 * sizes.small
        intakes = self._engine.map(partial(keep, self._folder, sizes, again), deliveries, "keeping files", small=small)
        by_name = {plan.kept.name: plan for intake in intakes for plan in intake.plans}
        whole, hashes = Intake(), set()
        whole.seen = [seen for intake in intakes for seen in intake.seen]
        whole.faults = [fault for intake in intakes for fault in intake.faults]
        for file, plan in ((file, by_name[file.name]) for file in files if file.name in by_name):
            if plan.kept.sha256 not in hashes:
                whole.plans.append(plan)
            else:
                whole.seen.append((file, plan.kept.sha256))
            hashes.add(plan.kept.sha256)
        used = {plan.kept.path for plan in whole.plans}
        whole.parts = [part for intake in intakes for part in intake.parts if part.path in used]
        return whole

    def _take_documents(self, documents: list[Kept]) -> Taken:
        """Read the documents in one task, since a later one overrides an earlier. Large ones stay off the driver."""
        small = sum(kept.size for kept in documents) <= self._sizes.small // 4
        task = partial(take_documents, self._snapshot)
        return self._engine.map(task, [documents], "loading standing data", small=small)[0]

    def _parse(self, plans: list[FilePlan]) -> MeterLoad:
        items: list[FilePlan | Piece] = []
        for plan in plans:
            items += [plan] if plan.size else plan.pieces
        small = sum(item.size for item in items) <= self._sizes.small
        batches = _batches(items, lambda item: item.size, self._sizes.task)
        results = self._engine.map(partial(parse, self._folder), batches, "loading", small=small)
        parsed = MeterLoad()
        for result in results:
            parsed.parts += result.parts
            parsed.owners |= result.owners
            for outcome in result.outcomes.values():
                parsed.add(outcome)
        for plan in plans:
            parsed.owners |= dict.fromkeys((piece.source for piece in plan.pieces), plan.kept.name)
        faulty = {source: outcome for source, outcome in parsed.outcomes.items() if outcome.faults}
        suspects = [
            (part, own)
            for result in results
            if (own := [faulty[source] for source in result.outcomes if source in faulty])
            for part in result.parts
        ]
        take_back(self._folder, self._engine, suspects, parsed)
        return parsed

    def _compare(self, parsed: MeterLoad) -> list[Part]:
        if not parsed.parts:
            return []
        days, reads = (Versions.of(self._snapshot, table, parsed.parts) for table in (INTERVAL_DAYS, READS))
        scopes = Scope.split(-(-(days.rows + reads.rows) // _ROWS_IN_TASK))
        task = partial(compare, self._folder, days, reads)
        # Only the new rows' sites are looked up, so a correction to a large store is small too.
        small = len(scopes) == 1 or sum(part.rows for part in parsed.parts) <= _ROWS_IN_TASK // 100
        results = self._engine.map(task, scopes, "comparing versions", small=small)
        contradictory: list[FileOutcome] = []
        for ties in (ties for _, found in results for ties in found):
            contradictory += [outcome for outcome in ties.within.values() if outcome.faults]
            for outcome in (*ties.within.values(), *(FileOutcome(fault.file, faults=[fault]) for fault in ties.across)):
                parsed.add(outcome)
        take_back(self._folder, self._engine, [(part, contradictory) for part in parsed.parts if contradictory], parsed)
        return [part for parts, _ in results for part in parts]

    def _commit(self, parts: list[Part], receipts: list[tuple[Kept, Receipt]], taken: Taken) -> int:
        outcomes = Counter(outcome_of(receipt) for _, receipt in receipts)
        tables = {part.table for part in parts} - {RECEIVED}
        steps = (Step.SPECS, Step.SETTINGS, Step.ISSUE) if taken.receipts else ()
        return self._store.commit(
            self._snapshot,
            Step.LOAD,
            parts,
            LoadFacts(files=dict(outcomes)),
            conflicts=lambda commit: commit.step in steps or not tables.isdisjoint(commit.packed),
        ).number

    def _refused_before(self, intake: Intake) -> list[tuple[Found, Fault]]:
        """Return a fault for each skipped file that was refused when it was last read."""
        causes = refusals(self._store.snapshot()) if intake.seen else {}
        advice = "refused before; correct it, or read it once more with --again"
        aside = [(file, causes[sha256]) for file, sha256 in intake.seen if sha256 in causes]
        return [(file, Fault(file.name, None, f"{advice}: {cause}")) for file, cause in aside]


def _receipts(plans: list[FilePlan], parsed: MeterLoad, taken: Taken) -> list[tuple[Kept, Receipt]]:
    """Return each receipt with the file that it came from, in the order of the files."""
    found: dict[str, dict[str, Receipt]] = {
        plan.kept.name: {fault.file: Receipt(fault.file, UNKNOWN, faults=(fault,)) for fault in plan.faults}
        for plan in plans
    }
    for source, outcome in parsed.outcomes.items():
        faults, warnings = tuple(outcome.listed_faults()), tuple(outcome.listed_warnings())
        receipt = Receipt(source, METER_DATA, outcome.days + outcome.reads, faults, warnings)
        found[parsed.owners[source]].setdefault(source, receipt)
    for receipt in taken.receipts:
        found[taken.owners[receipt.name]][receipt.name] = receipt
    return [(plan.kept, receipt) for plan in plans for receipt in found[plan.kept.name].values()]
