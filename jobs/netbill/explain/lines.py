"""Explains one line from the inputs that it was rated from."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from netbill.explain.amounts import arithmetic, history, price_notes
from netbill.explain.charges import WORKINGS, Case, load_of, loss_factor_notes
from netbill.explain.explanation import Explained, Line, Note
from netbill.explain.ratchet import Ratchet
from netbill.explain.replay import Replay
from netbill.explain.sources import day_quality, day_sources, joined_parts, place, read_notes, replaced_versions
from netbill.model.money import RATE
from netbill.model.periods import day_number
from netbill.specs.describe import rule_of

_DIFFERS = "this netbill no longer gives this line from the inputs of commit {}, so only what was stored is shown"


def explain_line(line: Line, lines: Sequence[Line], replay_at: Callable[[int], Replay]) -> Explained:
    """`lines` are all those of its site-month."""
    stands = not line["cancels"] and not any(other["cancels"] == line["line"] for other in lines if other["cancels"])
    stored = Explained(line, line["charge"], stands, (*history(line, lines), *arithmetic(line)))
    if line["cancels"] or line["charge_kind"] == "waiver":
        return stored
    replay = replay_at(line["snapshot"])
    if not replay.gives(line):
        return _with(stored, Note("replay", _DIFFERS.format(line["snapshot"])))
    stored = _with(
        stored, Note("replay", f"the inputs as they stood at commit {line['snapshot']} give this line again")
    )
    if line["tariff"]:
        return _charge(stored, replay)
    return _service(stored, replay) if line["charge_kind"] == "service" else _sundry(stored, replay)


def _with(explained: Explained, *notes: Note) -> Explained:
    return replace(explained, notes=(*explained.notes, *notes))


def _charge(stored: Explained, replay: Replay) -> Explained:
    line, segment = stored.line, replay.segment_of(stored.line)
    charges = {charge.name: charge for charge in segment.batch.tariff.charges}
    charge = charges.get(line["charge"]) or charges[line["charge"].removesuffix("_tuos")]
    price = next(price for price in charge.prices if price.first <= day_number(line["from"]) <= price.last)
    case, clock = Case(line, charge, price, segment, replay), charge.window.clock or "market"
    general = replay.inputs.book.tariffs[line["tariff"]].charges
    rule = rule_of(charge) + ("" if charge.window.is_anytime else f" ({clock} time)")
    explained = _with(
        replace(stored, label=f"{charge.label} [{line['charge']}]"),
        *price_notes(line, price, own=segment.own_prices and not any(price in one.prices for one in general)),
        Note("rule", f"{segment.batch.tariff.name}: {rule}"),
        *_standing(case),
    )
    if charge.kind == "capacity":
        ratchet = Ratchet(case)
        return replace(_with(explained, *ratchet.notes()), drops_out=ratchet.drops_out, loads=tuple(ratchet.loads()))
    metered = charge.kind != "fixed" or charge.band
    explained = _with(explained, *(_meter_data(case) if metered else ()), *WORKINGS[charge.kind](case))
    explained = _with(explained, *loss_factor_notes(case))
    drawn = charge.kind != "fixed" and charge.name == line["charge"] and len(case.metered.index)
    return replace(explained, loads=(load_of(case),)) if drawn else explained


def _meter_data(case: Case) -> Iterator[Note]:
    for read in case.segment.reads:
        yield from read_notes(read)
    letters = case.metered.letters(case.charge)
    rows = case.metered.rows(letters)
    yield from (*joined_parts(rows), *day_quality(case.metered.in_force(letters)), *day_sources(rows))
    yield from replaced_versions(case.metered.replaced(letters))


def _standing(case: Case) -> Iterator[Note]:
    for row in case.segment.assignments:
        how = "`netbill reassign`" if row["reassigned"] else place(row)
        yield Note("standing", f"{row['suffix']} on {row['tariff']} from {row['from']}: {how}")
    site = case.segment.site
    values = "".join(f", {name} {site[name]}" for name in case.charge.site_values if site.get(name))
    yield Note("standing", f"retailer {site['retailer']} from {site['from']}{values}: {place(site)}")


def _service(stored: Explained, replay: Replay) -> Explained:
    line, service = stored.line, replay.inputs.book.services[stored.line["charge"]]
    price = next(price for price in service.prices if price.first <= day_number(line["from"]) <= price.last)
    rows = [
        row
        for row in replay.inputs.services.to_pylist()
        if (row["service"], row["date"], row["service_order"]) == (service.code, line["from"], line["reference"])
    ]
    asked = (f", asked for by {row['retailer']}" if row["retailer"] else "" for row in rows)
    sources = (
        Note("source", f"service of {row['date']}{by}: {place(row)}") for row, by in zip(rows, asked, strict=True)
    )
    return _with(replace(stored, label=f"{service.name} [{service.code}]"), *price_notes(line, price), *sources)


def _sundry(stored: Explained, replay: Replay) -> Explained:
    line = stored.line
    same = (line["charge"], line["from"], line["rate"] // (RATE // 100), line["note"])
    rows = replay.inputs.sundries.to_pylist()
    rows = [row for row in rows if (row["sundry"], row["date"], row["amount"], row["reason"]) == same]
    return _with(stored, *(Note("source", f"an amount entered by hand: {place(row)}") for row in rows))
