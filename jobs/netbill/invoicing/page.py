"""The printable tax invoice or adjustment note. It is made from the ledger's totals, so it is small at any size."""

from collections import defaultdict
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from netbill.invoicing.heading import Heading, Wording
from netbill.model.arrays import Row, listed, total
from netbill.model.codes import OWN_ESTIMATE, LineKind
from netbill.model.money import PARTS
from netbill.render.html import render

_SECTIONS = {
    LineKind.NEW: "Charges",
    LineKind.CANCEL: "Charges cancelled",
    LineKind.REBILL: "Charges rebilled",
    LineKind.WAIVER: "Waived",
}
_PART_NAMES = {
    "duos": "Distribution (DUOS)",
    "tuos": "Transmission (TUOS)",
    "js": "Jurisdictional schemes",
    "acs": "Metering and services",
    "unsplit": "Not split",
}
_ROW = ("kind", "tariff", "charge", "charge_kind", "unit")
_SUMMED = ("lines", "quantity", "amount", "gst")
_MOST_REASONS = 50


@dataclass(frozen=True)
class ChargeSection:
    title: str
    tariffs: dict[str, list[Row]]
    amount: int
    gst: int


@dataclass
class Mentions:
    """What the page needs from the lines, gathered as they go by."""

    adjusts: set[str] = field(default_factory=set)  # the invoices whose lines this one cancels
    reasons: list[Row] = field(default_factory=list)  # the first sundries and waivers

    def gather(self, lines: pa.Table) -> None:
        self.adjusts.update(listed(pc.unique(lines["cancels_invoice"].drop_null())))
        if len(self.reasons) <= _MOST_REASONS:
            noted = lines.select(["line", "nmi", "cancels", "note", "amount"]).filter(pc.not_equal(lines["note"], ""))
            self.reasons += noted[: _MOST_REASONS + 1].to_pylist()


def invoice_page(heading: Heading, wording: Wording, line_totals: pa.Table, mentions: Mentions) -> str:
    summed = line_totals.group_by(list(_ROW), use_threads=False).aggregate([(name, "sum") for name in _SUMMED])
    rows = [row | {"tariff": row["tariff"] or ""} for row in summed.rename_columns([*_ROW, *_SUMMED]).to_pylist()]
    rows.sort(key=lambda r: (not r["tariff"], r["tariff"], wording.place(r["tariff"], r["charge"]), r["charge"]))
    sections = [
        _section(title, [row for row in rows if row["kind"] == kind], wording) for kind, title in _SECTIONS.items()
    ]
    parts = {_PART_NAMES[part]: pc.sum(line_totals[part], min_count=0).as_py() for part in PARTS}
    causes = pc.unique(line_totals["cause"].filter(pc.not_equal(line_totals["kind"], LineKind.NEW))).to_pylist()
    estimated = line_totals.filter((pc.field("quality") == OWN_ESTIMATE) & (pc.field("kind") != LineKind.CANCEL))
    return render(
        __package__,
        "invoice.html",
        heading=heading,
        wording=wording,
        sections=[section for section in sections if section.tariffs],
        parts={name: cents for name, cents in parts.items() if cents},
        estimated={name: total(estimated, name) for name in ("lines", "amount")},
        adjusts=sorted(mentions.adjusts, key=lambda number: (len(number), number)),
        reasons=mentions.reasons[:_MOST_REASONS],
        more_reasons=len(mentions.reasons) > _MOST_REASONS,
        causes=sorted({cause for text in causes if text for cause in text.split(", ")}),
    )


def _section(title: str, rows: list[Row], wording: Wording) -> ChargeSection:
    tariffs = defaultdict(list)
    for row in rows:
        name = f"{row['tariff']} {wording.tariff(row['tariff'])}".strip() or "Services and other charges"
        tariffs[name].append(row)
    return ChargeSection(title, dict(tariffs), sum(row["amount"] for row in rows), sum(row["gst"] for row in rows))
