"""Adds to the explanation of a held month what is needed to chase it: who pays, the data, and who has the case."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from netbill.casework.site.cases import decisions_of, owner_of, site_notes
from netbill.casework.site.metering import MISSING, metering_of, provider_of, runs_between, with_gaps
from netbill.casework.site.record import SiteMetering, Spell
from netbill.casework.site.search import MOST_FILES, MeterSearch
from netbill.casework.site.standing import payers_of, tariffs_of
from netbill.casework.site.wording import decision_text, latest_note, payer_text, run_text, span, tariff_text
from netbill.explain.explain import explain
from netbill.explain.explanation import Explanation, Remark
from netbill.ledger.reading import HELD
from netbill.model.money import quantity
from netbill.model.periods import Month, day_date
from netbill.model.sites import Scope
from netbill.model.tables.casework import Queue
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.storage.store import Snapshot, Store


def explain_with_case(store: Store | Snapshot, nmi: str, month: Month, *, keep_footers: bool = False) -> Explanation:
    """Return `explain` of a site's month, with its `background` filled in if it is held."""
    snapshot = store.snapshot() if isinstance(store, Store) else store
    explanation = explain(snapshot, nmi, month)
    if explanation.outcome not in HELD:
        return explanation
    scope = Scope.of_nmis([explanation.nmi])
    site = _site(snapshot, scope, month, keep_footers=keep_footers)
    return replace(explanation, background=(*site, *_case(snapshot, scope, month)))


def _site(snapshot: Snapshot, scope: Scope, month: Month, *, keep_footers: bool) -> Iterator[Remark]:
    first, last = day_date(month.first), day_date(month.last)
    payers, tariffs = payers_of(snapshot, scope), tariffs_of(snapshot, scope)
    search = MeterSearch(snapshot, scope, keep_footers=keep_footers)
    months = [one for one in reversed(snapshot.months(INTERVAL_DAYS)) if one <= month]
    files = search.interval_files(months[:1], None)
    if not files.parts:  # an earlier month says who last sent any
        files = search.interval_files(months[1:], MOST_FILES)
    metering = with_gaps(metering_of(snapshot, scope, files, search.read_files()), payers, tariffs, first, last)

    def in_month(kind: str, spells: list[tuple[Spell, str | None, str]]) -> list[Remark]:
        found = [
            Remark(kind, code or "", f"{text}, {span(spell.first, spell.last)}", spell.first, spell.last)
            for spell, code, text in spells
            if spell.overlaps(first, last)
        ]
        return sorted(found, key=lambda one: one.first or first) or [Remark(kind, "", f"none in {month}")]

    yield from in_month("retailer", [(spell, spell.retailer, payer_text(spell)) for spell in payers])
    yield from in_month("tariff", [(spell, spell.tariff, tariff_text(spell)) for spell in tariffs])
    provider = provider_of(payers, metering, last)
    yield Remark("provider", provider or "", provider or "not known: the site has no `provider`, and no data names one")
    yield from _data(metering, first, last)


def _data(metering: SiteMetering, first: date, last: date) -> Iterator[Remark]:
    """Yield the month's runs of interval data, each register's reads in it or else its last before, and the gaps."""
    runs = runs_between(metering, first, last)
    sent = [
        Remark("data", run.quality, f"{run_text(run)}, {run.quality}", run.first, run.last)
        for run in runs
        if run.quality != MISSING
    ]
    sent += [
        Remark("data", day.quality, f"{day.suffix} has none since {day.day} ({day.source})")
        for day in metering.latest_days
        if day.day < first
    ]
    for suffix in sorted({read.suffix for read in metering.reads}):
        own = [read for read in reversed(metering.reads) if read.suffix == suffix and read.day <= last]
        for read in [read for read in own if read.day >= first] or own[-1:]:
            energy = f"{quantity(read.quantity)} {read.unit} since {read.first}, {read.quality}"
            due = f", next due {read.next_read}" if read.next_read else ""
            text = f"{suffix} read on {read.day}: {energy}{due} ({read.source})"
            sent.append(Remark("data", read.quality, text, read.first, read.day))
    yield from sent or [Remark("data", "", f"none in {Month.of(first)}")]
    yield from (Remark(MISSING, "", run_text(run), run.first, run.last) for run in runs if run.quality == MISSING)


def _case(snapshot: Snapshot, scope: Scope, month: Month) -> Iterator[Remark]:
    for decision in decisions_of(snapshot, scope):
        if decision.month == month:
            yield Remark("decision", decision.decision, decision_text(decision))
    notes = site_notes(snapshot, scope)
    owner = owner_of(notes, month)
    yield Remark("owner", owner or "", owner or "nobody")
    if note := latest_note(one for one in notes if one.month == month and one.queue == Queue.HOLDS):
        yield Remark("note", "", note)
