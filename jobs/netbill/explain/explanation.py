"""A site-month's lines, each with the notes that explain it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, get_args

import pyarrow as pa

from netbill.model.arrays import Row
from netbill.model.codes import SiteOutcome
from netbill.model.errors import NetbillError
from netbill.model.money import dollars
from netbill.model.periods import Month
from netbill.model.tables.billing import LINES
from netbill.model.text import one_line
from netbill.rating.workings.notes import Load, Note, Topic
from netbill.render.line_export import LINE_COLUMNS, exported

TOPICS: tuple[Topic, ...] = get_args(Topic)
RECORD_COLUMNS = (
    *(name for name in LINE_COLUMNS if name not in ("service_order", "cause", "basis")),
    *("stands", "cause", "snapshot", "peak_at", "peak_month", "drops_out", *TOPICS, "service_order", "basis"),
)
_OUTCOMES: dict[str, str] = {
    SiteOutcome.KEPT: "held, and its earlier bill stands",
    SiteOutcome.AWAITING: "awaiting a read",
}
_INDENT = max(map(len, TOPICS)) + 4


class Remark(NamedTuple):
    """A note about the site-month rather than a line."""

    kind: str  # `held`, `excluded`, `awaiting`, `changed`, `request` or `draft`; in a `background`, its topic
    cause: str
    text: str
    first: date | None = None
    last: date | None = None


@dataclass(frozen=True)
class Explained:
    line: Row  # of the ledger; a draft's has no invoice or number
    label: str
    stands: bool  # neither a reversal nor reversed
    notes: tuple[Note, ...]
    drops_out: Month | None = None  # the first month that a ratchet's peak no longer sets
    loads: tuple[Load, ...] = ()

    @property
    def title(self) -> str:
        number = f"Line {self.line['line']}" if self.line["line"] else "Draft line"
        return f"{number} ({self.line['kind']}): {self.label}, {dollars(self.line['amount'])}"

    @property
    def context(self) -> str:
        line = self.line
        words = (
            line["invoice"] and f"invoice {line['invoice']} of {line['issue_date']}",
            f"retailer {line['retailer']}",
            line["tariff"] and f"tariff {line['tariff']}",
            f"{line['from']} to {line['to']}",
        )
        return ", ".join(filter(None, words))

    @property
    def topics(self) -> dict[Topic, list[str]]:
        found = {topic: [note.text for note in self.notes if note.topic == topic] for topic in TOPICS}
        return {topic: texts for topic, texts in found.items() if texts}

    def text(self) -> str:
        return "\n".join(map(one_line, [self.title, f"  {self.context}", *_under_headings(self.topics.items())]))


def _under_headings(topics: Iterable[tuple[str, list[str]]]) -> Iterator[str]:
    for topic, texts in topics:
        heading = f"  {topic.replace('_', ' ').capitalize()}"
        yield from (("" if n else heading).ljust(_INDENT) + text for n, text in enumerate(texts))


@dataclass(frozen=True)
class Explanation:
    network: str
    nmi: str
    month: Month
    outcome: str  # as in the outcomes table
    remarks: tuple[Remark, ...]
    lines: tuple[Explained, ...]
    background: tuple[Remark, ...] = ()  # of a held month: who pays, the data and the case

    @property
    def title(self) -> str:
        return f"NMI {self.nmi}, {self.month}, {self.network}"

    @property
    def summary(self) -> str:
        amount, gst = (sum(one.line[name] for one in self.lines) for name in ("amount", "gst"))
        owed = f"; {dollars(amount)} + {dollars(gst)} GST = {dollars(amount + gst)}" if self.lines else ""
        return _OUTCOMES.get(self.outcome, self.outcome) + owed

    @property
    def topics(self) -> dict[str, list[str]]:
        """The texts of its background, by kind."""
        kinds = dict.fromkeys(one.kind for one in self.background)
        return {kind: [one.text for one in self.background if one.kind == kind] for kind in kinds}

    def text(self) -> str:
        head = [f"{self.title}: {self.summary}", *(f"{one.kind.capitalize()}: {one.text}" for one in self.remarks)]
        head += _under_headings(self.topics.items())
        return "\n\n".join(["\n".join(map(one_line, head)), *(one.text() for one in self.lines)])

    def name_of(self, explained: Explained) -> str:
        """Return a line's label without its charge's key. A reversal takes that of the line which it reverses."""
        cancels = explained.line["cancels"]
        own = next((one for one in self.lines if cancels and one.line["line"] == cancels), explained)
        return own.label.replace(f" [{own.line['charge']}]", ", TUOS" * own.line["charge"].endswith("_tuos"))

    def text_of(self, line: int) -> str:
        """Return the explanation of one ledger line, complete in itself."""
        for one in self.lines:
            if one.line["line"] == line:
                return one.text()
        raise NetbillError(f"NMI {self.nmi} has no line {line} in {self.month}")

    def records(self) -> Iterator[dict[str, object]]:
        """Yield a record of RECORD_COLUMNS for each line and remark. Remarks have no amounts, so a sum is right."""
        rows = exported(pa.Table.from_pylist([dict(one.line) for one in self.lines], LINES.schema)).to_pylist()
        for one, row in zip(self.lines, rows, strict=True):
            yield {
                **row,
                **{name: one.line[name] for name in ("snapshot", "peak_month")},
                "stands": one.stands,
                "peak_at": one.line["peak_at"] and f"{one.line['peak_at']:%Y-%m-%d %H:%M}",
                "drops_out": one.drops_out and str(one.drops_out),
                **{topic: "\n".join(texts) for topic, texts in one.topics.items()},
            }
        for kind, cause, text, first, last in (*self.remarks, *self.background):
            about = {"month": str(self.month), "nmi": self.nmi, "from": first, "to": last}
            yield {**about, "kind": kind, "cause": cause, "history": text}
