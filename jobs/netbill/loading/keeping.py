"""The first pass of a load: hashes each file, and keeps the new ones in the store as they came.

Everything after this reads the kept copy, so what is billed is what was hashed, even if the inbox changes meanwhile.
"""

import hashlib
import io
import re
import tarfile
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import BinaryIO

import numpy as np
import pyarrow as pa

from netbill.engine import Engine
from netbill.ingest import limits
from netbill.ingest.containers import HEAD_BYTES, is_container
from netbill.ingest.finding import Found
from netbill.ingest.limits import UnreadableError
from netbill.ingest.meter.dialect import dialect_of
from netbill.loading.pieces import USUAL_RATIO, Cutter, FilePlan, Kept, Sizes, batches_of, plan_cuts, plan_whole
from netbill.model.arrays import ints, listed
from netbill.model.errors import Fault
from netbill.model.tables.files import RECEIVED
from netbill.storage.folder import Folder
from netbill.storage.parts import Part

_BLOCK_BYTES = 4 * limits.MB
_SHARE = 16  # an archive that is less than this part of a load holds up no one, so it is not cut up


@dataclass(frozen=True)
class _Known:
    """Files in the store, by hash. Years of daily files share a few sizes, so only a row that is asked for is read."""

    rows: pa.Table

    @cached_property
    def _places(self) -> dict[str, int]:
        return {sha256: n for n, sha256 in enumerate(listed(self.rows["sha256"]))}

    def __len__(self) -> int:
        return self.rows.num_rows

    def __contains__(self, sha256: str) -> bool:
        return sha256 in self._places

    def get(self, sha256: str) -> Kept | None:
        return Kept.of(self.rows.slice(self._places[sha256], 1).to_pylist()[0]) if sha256 in self else None


@dataclass(frozen=True)
class _Delivery:
    """Files for one task: a large one, or many small ones."""

    files: Sequence[Found]
    known: _Known  # those that have the size of one of these


@dataclass
class Intake:
    plans: list[FilePlan] = field(default_factory=list)
    seen: list[tuple[Found, str]] = field(default_factory=list)  # with its hash
    parts: list[Part] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)  # files that could not be read, and so are not kept


def keep(folder: Folder, engine: Engine, sizes: Sizes, earlier: pa.Table, files: list[Found], again: bool) -> Intake:
    """Copy the files that the `earlier` FILES rows lack, and plan how to read them. With `again`, plan all."""
    alike = _of_their_sizes(earlier, files)  # a file of any other size is new
    known = set(np.unique(ints(alike["size"])).tolist())
    # Files that are probably in the store already need only a hash, which is several times as quick.
    work = [file.size // 16 if file.size in known and not again else file.size for file in files]
    ratios = (USUAL_RATIO if file.name.endswith((".gz", ".zip")) else 1 for file in files)
    text = sum(size * ratio for size, ratio in zip(work, ratios, strict=True))
    if text > sizes.small:
        engine.warm_up()
    sizes = replace(sizes, whole=max(sizes.whole, text // _SHARE))
    groups = [[file] for file in sorted(files, key=lambda file: -file.size) if file.size > sizes.packed]
    groups += batches_of([file for file in files if file.size <= sizes.packed], lambda f: f.size, sizes.task // 2)
    deliveries = [_Delivery(group, _Known(_of_their_sizes(alike, group))) for group in groups]
    small = sum(work) <= 4 * sizes.small  # done here in the time that Spark takes to start
    return _joined(files, engine.map(partial(_keep, folder, sizes, again), deliveries, "keeping files", small=small))


def _of_their_sizes(rows: pa.Table, files: Sequence[Found]) -> pa.Table:
    return rows.filter(np.isin(ints(rows["size"]), [file.size for file in files]))


def _joined(files: list[Found], intakes: list[Intake]) -> Intake:
    """Return the tasks' intakes as one, in the order of the files. A second copy of a file counts as seen."""
    by_name = {plan.kept.name: plan for intake in intakes for plan in intake.plans}
    seen = [one for intake in intakes for one in intake.seen]
    by_hash: dict[str, FilePlan] = {}
    for file in files:
        if (plan := by_name.get(file.name)) and by_hash.setdefault(plan.kept.sha256, plan) is not plan:
            seen.append((file, plan.kept.sha256))
    used = {plan.kept.path for plan in by_hash.values()}
    parts = [part for intake in intakes for part in intake.parts if part.path in used]
    return Intake(list(by_hash.values()), seen, parts, [fault for intake in intakes for fault in intake.faults])


def _keep(folder: Folder, sizes: Sizes, again: bool, delivery: _Delivery) -> Intake:
    intake = Intake()
    files = delivery.files
    if files[0].size > sizes.packed:
        try:
            _keep_large(folder, sizes, again, delivery, intake)
        except UnreadableError as error:
            intake.faults.append(Fault(files[0].name, None, str(error)))
        return intake
    path = f"{RECEIVED}/{uuid.uuid4().hex}.tar"
    pack = io.BytesIO()
    by_name = {file.name: file for file in files}
    contents = (files[0].folder or folder).each(lambda name: _read_small(by_name[name]), list(by_name))
    for file, data in zip(files, contents, strict=True):
        if isinstance(data, Fault):
            intake.faults.append(data)
            continue
        sha256 = hashlib.sha256(data).hexdigest()
        if sha256 in delivery.known and not again:
            intake.seen.append((file, sha256))
            continue
        if not (kept := _sound_copy(folder, file, delivery.known.get(sha256))):
            kept = Kept(file.name, sha256, len(data), path, _pack(pack, f"{sha256[:12]}-{_plain(file.name)}", data))
        intake.plans.append(plan_whole(folder, sizes, kept, io.BytesIO(data)))
    if pack.tell():
        pack.write(bytes(2 * tarfile.BLOCKSIZE))
        folder.write(path, pack.getbuffer())
        intake.parts.append(Part(RECEIVED, path, hashlib.sha256(pack.getbuffer()).hexdigest(), 0, pack.tell()))
    return intake


def _sound_copy(folder: Folder, file: Found, known: Kept | None) -> Kept | None:
    """Return the store's copy under this file's name, or None if it has none or that is damaged."""
    return replace(known, name=file.name) if known and known.is_intact(folder) else None


def _read_small(file: Found) -> bytes | Fault:
    try:
        return b"".join(_blocks(file))
    except UnreadableError as error:
        return Fault(file.name, None, str(error))


def _pack(pack: io.BytesIO, name: str, data: bytes) -> int:
    """Add a tar entry, and return the place of its bytes."""
    entry = tarfile.TarInfo(name)
    entry.size = len(data)
    pack.write(entry.tobuf(tarfile.USTAR_FORMAT))
    offset = pack.tell()
    pack.write(data)
    pack.write(bytes(-len(data) % tarfile.BLOCKSIZE))
    return offset


def _plain(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9._-]", "_", name.rpartition("/")[2][-80:])


def _blocks(file: Found) -> Iterator[bytes]:
    """Yield a file's bytes. A failure of the inbox, unlike one of the store, stops that file only."""
    size = 0
    try:
        with file.open() as stream:
            while size <= file.size and (block := stream.read(min(_BLOCK_BYTES, file.size + 1))):
                size += len(block)
                yield block
    except OSError as error:
        raise UnreadableError(error.strerror or str(error)) from error
    if size != file.size:
        raise UnreadableError("the file changed while it was being read; load it again when it is whole")


def _keep_large(folder: Folder, sizes: Sizes, again: bool, delivery: _Delivery, intake: Intake) -> None:
    file = delivery.files[0]
    sha256, cutter = _pass_over(file, sizes, None) if delivery.known else ("", None)
    if sha256 in delivery.known and not again:
        intake.seen.append((file, sha256))
        return
    if not (kept := _sound_copy(folder, file, delivery.known.get(sha256))):
        path = f"{RECEIVED}/{uuid.uuid4().hex}-{_plain(file.name)}"
        with folder.writing(path) as copy:
            sha256, cutter = _pass_over(file, sizes, copy)
        kept = Kept(file.name, sha256, file.size, path, 0)
        intake.parts.append(Part(RECEIVED, path, sha256, 0, file.size))
    with kept.open(folder) as stream:
        intake.plans.append(plan_cuts(kept, cutter) if cutter else plan_whole(folder, sizes, kept, stream))


def _pass_over(file: Found, sizes: Sizes, copy: BinaryIO | None) -> tuple[str, Cutter | None]:
    """Return the file's hash and cuts, copying it in the same reading. Hashing is serial, so it gets a thread."""
    digest, cutter = hashlib.sha256(), None
    with ThreadPoolExecutor(1) as hasher:
        hashed = None
        for block in _blocks(file):
            if hashed:
                hashed.result()
            elif not is_container(block) and (dialect := dialect_of(block[:HEAD_BYTES])) and dialect.can_be_cut:
                cutter = Cutter(dialect, sizes.piece)
            hashed = hasher.submit(digest.update, block)
            if copy:
                copy.write(block)
            if cutter:
                cutter.feed(block)
    return digest.hexdigest(), cutter
