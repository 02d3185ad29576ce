"""Explains one line from the inputs that it was rated from."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from netbill.explain.amounts import arithmetic, history, price_notes
from netbill.explain.explanation import Explained
from netbill.explain.replay import BilledSegment, Replay, charge_of
from netbill.model.arrays import Row
from netbill.model.codes import OWN_ESTIMATE
from netbill.model.money import RATE, quantity
from netbill.model.periods import Month, day_number
from netbill.model.tables.standing import CONTROLLED
from netbill.model.time_of_day import time_of_use
from netbill.rating.charges.kind import ChargeKind, as_kind
from netbill.rating.workings import sources
from netbill.rating.workings.billed import BilledLine, Metered
from netbill.rating.workings.notes import Note
from netbill.rating.workings.sources import place
from netbill.specs.describe import rule_of
from netbill.tariffs.model import DEMAND_KINDS

_DIFFERS = "this netbill no longer gives this line from the inputs of commit {}, so only what was stored is shown"


def explain_line(line: Row, lines: Sequence[Row], replay_at: Callable[[int], Replay]) -> Explained:
    """Return a line with its notes. `lines` are all those of its site-month."""
    stands = not line["cancels"] and not any(other["cancels"] == line["line"] for other in lines if other["cancels"])
    stored = Explained(line, line["charge"], stands, (*history(line, lines), *arithmetic(line)))
    if line["cancels"] or line["charge_kind"] == "waiver":
        return stored
    replay = replay_at(line["snapshot"])
    if not replay.gives(line):
        return _with(stored, Note("replay", _DIFFERS.format(line["snapshot"])))
    same = f"the inputs as they stood at commit {line['snapshot']} give this line again"
    stored = _with(stored, Note("replay", same))
    if line["tariff"]:
        return _charge(stored, replay)
    return _service(stored, replay) if line["charge_kind"] == "service" else _sundry(stored, replay)


def _with(explained: Explained, *notes: Note) -> Explained:
    return replace(explained, notes=(*explained.notes, *notes))


def _charge(stored: Explained, replay: Replay) -> Explained:
    line = stored.line
    segment = replay.segment_of(line)
    tariff = segment.batch.tariff
    charge = as_kind(charge_of(tariff, line))
    price = next(price for price in charge.prices if price.first <= day_number(line["from"]) <= price.last)
    metered = segment.demand_days if charge.pools_demand else segment.metered
    billed = BilledLine(line, price, segment.batch, segment.at, metered, segment.site)
    general = replay.inputs.book.tariffs[line["tariff"]].charges
    version = f", version {tariff.dates}" if tariff.dates else ""
    clock = "" if charge.window.is_anytime else f" ({charge.window.clock or 'market'} time)"
    notes = (
        *price_notes(line, price, own=segment.own_prices and not any(price in one.prices for one in general)),
        Note("rule", f"{tariff.name}{version}: {rule_of(charge)}{clock}"),
        *_standing(segment, charge),
        *(_meter_data(segment, metered, charge) if charge.needs_data and not charge.looks_back else ()),
        *_estimate(replay, line, metered, charge),
        *charge.workings(billed),
        *_loss_factor(billed, charge, segment.loss_factor),
    )
    return replace(
        _with(stored, *notes),
        label=f"{charge.label} [{line['charge']}]" + ", estimated" * (line["quality"] == OWN_ESTIMATE),
        drops_out=charge.drops_out(Month.parse(line["peak_month"])) if line["peak_month"] else None,
        loads=tuple(charge.loads(billed)) if charge.name == line["charge"] else (),  # not again for its TUOS line
    )


def _meter_data(segment: BilledSegment, metered: Metered, charge: ChargeKind) -> Iterator[Note]:
    for read in segment.export_reads if charge.flow == "export" else segment.reads:
        yield from sources.read_notes(read)
    letters = metered.letters(charge, charge.channels)
    rows = _sent(metered.rows(letters))
    yield from sources.joined_parts(rows)
    yield from sources.day_quality(_sent(metered.in_force(letters)))
    yield from sources.day_sources(rows)
    yield from sources.replaced_versions(metered.replaced(letters))


def _sent(days: Sequence[Row]) -> list[Row]:
    return [day for day in days if day["quality"] != OWN_ESTIMATE]


def _estimate(replay: Replay, line: Row, metered: Metered, charge: ChargeKind) -> Iterator[Note]:
    if line["quality"] == OWN_ESTIMATE:
        days = replay.like_days(metered.in_force(metered.letters(charge, charge.channels)))
        yield from sources.like_day_notes(days, sets_demand=charge.kind in DEMAND_KINDS)


def _standing(segment: BilledSegment, charge: ChargeKind) -> Iterator[Note]:
    for row in segment.assignments:
        how = "`netbill reassign`" if row["reassigned"] else place(row)
        marked = " (controlled load)" if row["time_of_day"] == CONTROLLED else ""
        if time_of_use(row["time_of_day"]) in charge.registers and segment.reads:
            marked = f" (time_of_day {row['time_of_day']})"
        yield Note("standing", f"{row['suffix']}{marked} on {row['tariff']} from {row['from']}: {how}")
    site = segment.site
    values = "".join(f", {name} {site[name]}" for name in charge.site_values if site.get(name))
    yield Note("standing", f"retailer {site['retailer']} from {site['from']}{values}: {place(site)}")


def _loss_factor(billed: BilledLine, charge: ChargeKind, listed: Row | None) -> Iterator[Note]:
    # By name and not by rate, since the TUOS may equal the rest of the price.
    only_tuos = billed.line["charge"] != charge.name or sum(map(bool, billed.price.parts)) == 1
    if charge.loss_factor and billed.price.tuos and only_tuos:
        own = billed.site.get("dlf")
        factor = f"{own} (the site's dlf)" if own else f"{billed.price.loss_factor} (the price list's default)"
        if listed:
            factor = f"{listed['dlf']} (that of the site's dlf_code, {listed['code']})"
            yield Note("standing", f"loss factor {listed['code']} from {listed['from']}: {place(listed)}")
        grossed_up = f"{quantity(billed.line['quantity'])} kWh, to three decimals"
        yield Note("working", f"{quantity(charge.quantity(billed))} kWh x the loss factor of {factor} = {grossed_up}")


def _service(stored: Explained, replay: Replay) -> Explained:
    line = stored.line
    service = replay.inputs.book.services[line["charge"]]
    price = next(price for price in service.prices if price.first <= day_number(line["from"]) <= price.last)
    notes = list(price_notes(line, price))
    for row in replay.inputs.services.to_pylist():
        if (row["service"], row["date"], row["service_order"]) == (service.code, line["from"], line["reference"]):
            by = f", asked for by {row['retailer']}" if row["retailer"] else ""
            notes.append(Note("source", f"service of {row['date']}{by}: {place(row)}"))
    return _with(replace(stored, label=f"{service.name} [{service.code}]"), *notes)


def _sundry(stored: Explained, replay: Replay) -> Explained:
    line = stored.line
    same = (line["charge"], line["from"], line["rate"] // (RATE // 100), line["note"])
    rows = replay.inputs.sundries.to_pylist()
    rows = [row for row in rows if (row["sundry"], row["date"], row["amount"], row["reason"]) == same]
    return _with(stored, *(Note("source", f"an amount entered by hand: {place(row)}") for row in rows))
