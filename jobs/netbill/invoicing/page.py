"""The printable tax invoice or adjustment note. It is made from the ledger's totals, so it is small at any size."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import pyarrow.compute as pc

from netbill.invoicing.heading import Heading, Wording
from netbill.model.money import PARTS
from netbill.render.html import render

_SECTIONS = {"new": "Charges", "cancel": "Charges cancelled", "rebill": "Charges rebilled", "waiver": "Waived"}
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
class Section:
    title: str
    tariffs: dict[str, list[dict[str, Any]]]
    amount: int
    gst: int


@dataclass
class Mentions:
    """What the page needs from the lines, gathered as they go by."""

    adjusts: set[str] = field(default_factory=set)  # the invoices whose lines this one cancels
    reasons: list[dict[str, Any]] = field(default_factory=list)  # the first sundries and waivers

    def gather(self, lines: Any) -> None:
        self.adjusts.update(pc.unique(lines["cancels_invoice"].drop_null()).to_pylist())
        if len(self.reasons) <= _MOST_REASONS:
            noted = lines.select(["line", "nmi", "cancels", "note", "amount"]).filter(pc.not_equal(lines["note"], ""))
            self.reasons += noted[: _MOST_REASONS + 1].to_pylist()


def invoice_page(heading: Heading, wording: Wording, line_totals: Any, mentions: Mentions) -> str:
    summed = line_totals.group_by(_ROW, use_threads=False).aggregate([(name, "sum") for name in _SUMMED])
    rows = [row | {"tariff": row["tariff"] or ""} for row in summed.rename_columns([*_ROW, *_SUMMED]).to_pylist()]
    rows.sort(key=lambda r: (not r["tariff"], r["tariff"], wording.place(r["tariff"], r["charge"]), r["charge"]))
    sections = [
        _section(title, [row for row in rows if row["kind"] == kind], wording) for kind, title in _SECTIONS.items()
    ]
    parts = {_PART_NAMES[part]: pc.sum(line_totals[part], min_count=0).as_py() for part in PARTS}
    changes = line_totals.filter(pc.not_equal(line_totals["kind"], "new"))
    return render(
        __package__,
        "invoice.html",
        invoice=heading,
        network=wording.book.name,
        sections=[section for section in sections if section.tariffs],
        parts={name: cents for name, cents in parts.items() if cents},
        adjusts=sorted(mentions.adjusts, key=lambda number: (len(number), number)),
        reasons=mentions.reasons[:_MOST_REASONS],
        more_reasons=len(mentions.reasons) > _MOST_REASONS,
        causes=sorted(
            {cause for text in pc.unique(changes["cause"]).to_pylist() if text for cause in text.split(", ")}
        ),
    )


def _section(title: str, rows: list[dict[str, Any]], wording: Wording) -> Section:
    tariffs = defaultdict(list)
    for row in rows:
        code = row["tariff"]
        name = f"{code} {wording.tariff(code)}".strip() or "Services and other charges"
        tariffs[name].append(row | {"label": wording.label(code, row["charge"], row["charge_kind"])})
    return Section(title, dict(tariffs), sum(row["amount"] for row in rows), sum(row["gst"] for row in rows))
