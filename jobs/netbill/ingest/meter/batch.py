"""Feeds files to the scan in bounded blocks, and gathers the rows of many files before any table is built."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from netbill.ingest import limits
from netbill.ingest.containers import FileMember
from netbill.ingest.limits import UnreadableError
from netbill.ingest.meter import layout as at
from netbill.ingest.meter.dialect import BLOCK_BYTES, Dialect, blocks
from netbill.ingest.meter.kernels import kernels_for
from netbill.ingest.meter.layout import Buffers
from netbill.ingest.meter.outcome import FileOutcome, cause_of
from netbill.ingest.meter.tables import Rows, build_rows, pooled
from netbill.model.errors import Fault

BATCH_VALUES = 36_000_000  # 288 MB, and as much again while they are sorted
_BATCH_CHANNELS = 1_200_000
_BATCH_TEXT = 128 * limits.MB
_Item = TypeVar("_Item", bound=np.generic)


class ScanBatch:
    """Scans files, and gives `deliver` their rows whenever the batch is full, and at `flush`.

    The rows leave out what is known by then to be set aside. Those delivered earlier are the caller's to take back.
    """

    def __init__(self, deliver: Callable[[Rows], None], expected_bytes: int) -> None:
        self._deliver = deliver
        self._expected, self._scanned = expected_bytes, 0
        self._outcomes: list[FileOutcome] = []
        self._room = 0  # bytes that can be scanned before the buffers are looked at again
        values = min(expected_bytes // 2, BATCH_VALUES)  # only what is filled takes memory
        self._buffers = Buffers(
            state=np.zeros(at.STATE_SIZE, np.int64),
            cells=np.zeros((at.MOST_CELLS, 2), np.int64),
            seen=np.zeros(at.NOTE_KINDS, np.int64),
            notes=np.zeros((at.NOTE_KINDS + limits.LISTED_FAULTS, at.N_SIZE), np.int64),
            channels=np.empty((0, at.C_SIZE), np.int64),
            days=np.empty((values // 48, at.D_SIZE), np.int64),
            reads=np.empty((0, at.R_SIZE), np.int64),
            values=pooled(values + 2 * BLOCK_BYTES),
            text_ends=np.zeros(2, np.int64),
            text=np.empty(0, np.uint8),
        )
        self._state = self._buffers.state
        self._state[at.TEXTS] = 1

    def read(
        self, member: FileMember, dialect: Dialect, *, first: bool = True, last: bool = True, sender: bytes = b""
    ) -> FileOutcome:
        """Scan a file, or a piece that starts at a 200 or 250 record. The outcome's counts are final after `flush`.

        A piece's `sender` is that of the last 100 record before it.
        """
        state, outcome = self._state, FileOutcome(member.name)
        state[at.NOTES :] = self._buffers.seen[:] = 0
        state[at.SOURCE], state[at.LINE], state[at.CHANNEL] = len(self._outcomes), member.line - 1, at.NONE
        state[at.SEPARATOR], state[at.MARK] = dialect.separator, dialect.mark
        state[at.FRAME] = at.UNOPENED if first else at.OPEN if dialect.has_header else at.BARE
        self._outcomes.append(outcome)
        self._keep_sender(sender)
        ended = True
        try:
            for block in blocks(member, dialect):
                ended = block.endswith(b"\n")
                self._scan(block if ended else block + b"\n", outcome)
                if outcome.refused:
                    break
            if state[at.DAY_LINE] > 0:
                self._scan(b"", outcome)
        except UnreadableError as error:
            outcome.refuse(None, str(error))
        if last and not outcome.refused:
            self._check_ending(outcome, ended)
        if outcome.faults or outcome.warnings:
            outcome.unlisted = max(int(state[at.FAULTS]) - limits.LISTED_FAULTS, 0)
            for code, (warning, _) in outcome.warnings.items():
                outcome.warnings[code] = warning, int(self._buffers.seen[code]) if code >= 0 else 1
        return outcome

    def flush(self) -> None:
        state = self._state
        if state[at.CHANNELS]:
            self._deliver(build_rows(self._buffers, self._outcomes, kernels_for(self._scanned).gather))
        self._outcomes = self._outcomes[-1:]
        sender = self._text(state[at.SENDER])
        state[: at.TEXTS] = 0
        state[at.TEXTS], state[at.SOURCE], state[at.CHANNEL] = 1, 0, at.NONE
        self._keep_sender(sender)

    def _keep_sender(self, sender: bytes) -> None:
        if sender:
            self._make_room(len(sender))
            self._state[at.SENDER] = at.new_text(self._buffers)
            for byte in sender:
                at.add_byte(self._buffers, byte)

    def _text(self, number: int) -> bytes:
        b = self._buffers
        return b.text[b.text_ends[number] : b.text_ends[number + 1]].tobytes()

    def _scan(self, block: bytes, outcome: FileOutcome) -> None:
        state, place = self._state, 0
        self._scanned += len(block)
        kernels = kernels_for(max(self._scanned, self._expected))
        while True:
            self._make_room(len(block) - place)
            full = bool(
                state[at.VALUES] >= BATCH_VALUES
                or state[at.CHANNELS] >= _BATCH_CHANNELS
                or self._buffers.text_ends[state[at.TEXTS]] >= _BATCH_TEXT
            )
            place = kernels.scan(self._buffers, block, place, full)
            if state[at.NOTES]:
                self._word_notes(block, outcome)
            if place >= len(block) or outcome.refused:
                return
            self.flush()

    def _make_room(self, size: int) -> None:
        """Grow the buffers for the most that `size` bytes could hold."""
        if size >= self._room:
            self._room = room = max(size + 1, BLOCK_BYTES // 4)
            b, state = self._buffers, self._state
            self._buffers = b._replace(
                channels=_grown(b.channels, state[at.CHANNELS], room // 6 + 1),  # the shortest 200 record is 6 bytes
                days=_grown(b.days, state[at.DAYS], room // 100 + 2),  # the shortest 300 is 110
                reads=_grown(b.reads, state[at.READS], room // 32 + 1),  # the shortest 250 is 40
                values=_grown(b.values, state[at.VALUES], room // 2 + 1),
                text_ends=_grown(b.text_ends, state[at.TEXTS] + 1, room // 2),
                text=_grown(b.text, b.text_ends[state[at.TEXTS]], room),
            )
        self._room -= size

    def _word_notes(self, block: bytes, outcome: FileOutcome) -> None:
        b = self._buffers
        for code, line, channel, start, end, first, second in b.notes[: b.state[at.NOTES]].tolist():
            cause = cause_of(code, block[start:end], first, second)
            if code >= at.FIRST_FATAL:
                outcome.refuse(line, cause)
            elif code < at.FIRST_FAULT:
                outcome.warn(code, line, cause)
            else:
                nmi = self._text(b.channels[channel, at.C_NMI] if channel >= 0 else 0).decode()
                outcome.faults.append(Fault(outcome.source, line, f"{cause} (NMI {nmi})" if nmi else cause))
        b.state[at.NOTES] = 0

    def _check_ending(self, outcome: FileOutcome, ended: bool) -> None:
        frame, ending, line = (int(self._state[slot]) for slot in (at.FRAME, at.ENDING, at.LAST_LINE))
        if frame == at.OPEN:
            outcome.refuse(line, "the file has a 100 header but no 900 record, so it is cut short")
        elif frame == at.REOPENED:
            outcome.refuse(line, "the data after a 900 record has no 900 record of its own, so the file is cut short")
        elif frame == at.BARE and (ending == at.BROKEN or (ending == at.SHORT and not ended)):
            outcome.refuse(line, "the file has no 900 record and its last record is not whole, so it is cut short")
        elif frame == at.BARE:
            outcome.warn(at.ODD_ENDING, line, "no 900 record; check that the file is complete")
        elif not outcome.faults and not self._state[at.CHANNEL_LINE]:
            outcome.warn(at.ODD_ENDING, line, "no meter data")


def _grown(array: NDArray[_Item], used: int, more: int) -> NDArray[_Item]:
    if used + more <= len(array):
        return array
    larger = np.empty((max(used + more, len(array) * 3 // 2), *array.shape[1:]), array.dtype)
    larger[:used] = array[:used]
    return larger
