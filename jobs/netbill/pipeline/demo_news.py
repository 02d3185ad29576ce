"""What the demo says of its year: each month's bill, the tariffs that change, and the money for export."""

from collections.abc import Iterator

import pyarrow.compute as pc

from netbill.model.arrays import ints
from netbill.model.codes import SiteOutcome
from netbill.model.money import dollars
from netbill.model.periods import Month, day_date
from netbill.model.tables.billing import LINE_TOTALS
from netbill.model.text import count
from netbill.pipeline.run import Billed
from netbill.storage.store import Snapshot
from netbill.synthetic.eras import Era
from netbill.tariffs.model import Book


def month_in_brief(billed: Billed) -> str:
    outcomes = billed.draft.facts["outcomes"][str(billed.month)] if billed.draft else {}
    total = dollars(sum(invoice.amount + invoice.gst for invoice in billed.invoices))
    sites = f"{outcomes.get(SiteOutcome.BILLED, 0):,} sites billed, {outcomes.get(SiteOutcome.HELD, 0):,} held"
    return f"{billed.month}: {sites}; {count(len(billed.invoices), 'invoice')} for {total}"


def tariff_changes(book: Book, era: Era, month: Month) -> Iterator[str]:
    """Yield what changes on a month's first day: the prices, the structure of a code, or the code of some sites."""
    day = day_date(month.first)
    yield from (f"  {day}: the prices of {year} begin" for year, (first, _) in book.price_years.items() if first == day)
    successors: dict[str, list[str]] = {}
    for group in era.mix.tariffs:
        successors.setdefault(group.code_in(month - 1), []).append(group.code_in(month))
    restructured = [
        code
        for code, later in successors.items()
        if code in later and any(version.first == month.first for version in book.tariffs[code].versions)
    ]
    if restructured:
        yield f"  {day}: a new structure for {', '.join(restructured)}"
    for code, later in successors.items():
        if moves := [one for one in dict.fromkeys(later) if one != code]:
            yield f"  {day}: sites on {code} move to {' or '.join(moves)}"


def export_totals(snapshot: Snapshot) -> Iterator[str]:
    """Yield what was charged and paid for export, if any site has a two-way tariff."""
    totals = snapshot.read(LINE_TOTALS, columns=["tariff", "charge_kind", "amount"])
    export = totals.filter(pc.field("charge_kind") == "export")
    if export.num_rows:
        cents = ints(export["amount"])
        codes = ", ".join(sorted(map(str, pc.unique(export["tariff"]).to_pylist())))
        charged, rewarded = (dollars(abs(int(cents[side].sum()))) for side in (cents > 0, cents < 0))
        yield f"\nExport on {codes} was charged {charged} and rewarded {rewarded} in all, before GST"
