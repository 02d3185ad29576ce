"""Makes whole prices of the figures placed on each charge: one unit, no GST, the right sign, and parts that add up."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from decimal import ROUND_HALF_UP, Decimal

from netbill.model.errors import Fault
from netbill.pricing.price_headings import StatedUnit
from netbill.pricing.price_matching import Match, Matched, Placed, some
from netbill.pricing.price_offers import Offer, Offers
from netbill.pricing.price_reader import SheetRow
from netbill.specs.definitions import Faults
from netbill.specs.prices import Item
from netbill.specs.yaml_tree import Place
from netbill.tariffs.units import UNITS, Unit, units_for

_WITH_GST = Decimal("1.1")


@dataclass(frozen=True)
class _Whole:
    place: Place
    offer: Offer
    unit: Unit
    figures: dict[str, Decimal]  # by part, or `total`

    @property
    def total(self) -> Decimal:
        return self.figures.get("total", sum(self.figures.values(), Decimal(0)))


@dataclass
class Assembled:
    rows: list[SheetRow] = field(default_factory=list)  # as those of a template
    matches: list[Match] = field(default_factory=list)
    faults: Faults = field(default_factory=Faults)
    slips: list[Fault] = field(default_factory=list)  # refused unless forced
    warnings: list[Fault] = field(default_factory=list)


def assemble(matched: Matched, offers: Offers, *, less_gst: bool) -> Assembled:
    """Return a row for each price. With `less_gst`, one that is given only with GST has it taken off."""
    done = Assembled()
    by_item: dict[Item, list[Placed]] = defaultdict(list)
    for one in matched.placed:
        by_item[one.offer.item].append(one)
    wholes: dict[Item, _Whole] = {}
    taxed: list[Placed] = []
    for item, placed in by_item.items():
        if all(one.heading.with_gst for one in placed) and not less_gst:
            taxed += placed
            continue
        with done.faults.gathering():
            wholes[item] = _whole(placed, matched.parts[item[0]], done)
    if taxed:
        headings = some((f'"{one.heading}"' for one in taxed), 3)
        cause = "give prices without GST, or add --less-gst to divide by 1.1, which may miss the published figure"
        done.faults.append(taxed[0].place.fault(f"the prices under {headings} include GST; {cause}"))
    listed = {name: whole for item, whole in wholes.items() if (name := _name_for(item, whole, wholes, offers))}
    for (heading, charge), whole in listed.items():
        cells = {part: f"{figure:f}" for part, figure in whole.figures.items()}
        done.rows.append((whole.place, {"tariff": heading, "charge": charge, "unit": whole.unit.text, **cells}))
    return done


def _name_for(item: Item, whole: _Whole, wholes: dict[Item, _Whole], offers: Offers) -> Item | None:
    """Return the name to list a price under, or None if another row lists it. No row reprices another code's."""
    shared = whole.offer.shared
    if shared is None or offers.in_force(item):
        return item
    if other := wholes.get(shared):
        return None if (other.unit, other.figures) == (whole.unit, whole.figures) else item
    listed = offers.in_force(shared)
    parts = {part: figure for part, figure in whole.figures.items() if part != "total" and figure}
    if listed and (listed.unit, listed.total) == (whole.unit, whole.total):
        return shared if parts == {part: figure for part, figure in listed.parts.items() if figure} else item
    return item


def _whole(placed: Sequence[Placed], columns: Collection[str | None], done: Assembled) -> _Whole:
    """Return one charge's price, and note how it was read. Raises InputError if its figures disagree."""
    offer = placed[0].offer
    plain = [one for one in placed if not one.heading.with_gst]
    # A zero beside a figure for the same charge is a column that the tariff does not use.
    given = {_part(one) for one in plain or placed if one.figure}
    read = [one for one in plain or placed if one.figure or _part(one) not in given]
    unit, unit_note = _unit(read)
    notes = [unit_note] if unit_note else []
    figures = _figures(read)
    if not plain and offer.charge.taxable:
        figures = {part: figure / _WITH_GST for part, figure in figures.items()}
        notes.append("less GST")
    whole = _Whole(read[0].place, offer, unit, figures)
    _check_parts(whole, columns)
    for one in placed:
        if one not in read:
            _check_gst(one, whole)
            why = "it includes GST" if one.heading.with_gst else "zero, beside a figure for the same charge"
            done.matches.append(Match(str(one.heading), "", "", f"left out: {why}", offer.item[0]))
    paid = offer.previous and offer.previous.total < 0 and any("credit" in one.heading.words for one in read)
    if whole.total > 0 and (offer.is_credit or paid):
        whole = replace(whole, figures={part: -figure for part, figure in figures.items()})
        notes.append("a credit, so made negative")
    if (rounded := _rounded(whole)) != whole:
        notes.append(f"rounded to {unit.places} places")
    for one in read:
        charge = offer.name + ("" if _part(one) == "total" else f" ({_part(one)})")
        done.matches.append(Match(str(one.heading), charge, unit.text, "; ".join((one.how, *notes)), offer.item[0]))
    if slip := _slip(rounded):
        done.slips.append(whole.place.fault(f"{_named(offer)} {slip}"))
    if lost := _lost_parts(rounded):
        done.warnings.append(whole.place.fault(f"{_named(offer)} no longer has a {' or '.join(lost)} part"))
    return rounded


def _part(one: Placed) -> str:
    return one.offer.only_part or one.heading.part or "total"


def _unit(placed: Sequence[Placed]) -> tuple[Unit, str]:
    """Return the unit, and a note if the sheet leaves any of it to the charge's previous price."""
    first, offer = placed[0], placed[0].offer
    stated = StatedUnit(None, offer.quantity, None)
    for one in placed:
        daily = "day" if "daily" in one.heading.words else None
        own = one.unit._replace(quantity=offer.quantity).over(StatedUnit(per=None if offer.quantity else daily))
        if own.over(stated) != stated.over(own):
            raise one.place.error(f'{_named(offer)}: "{one.heading}" and "{first.heading}" are in different units')
        stated = stated.over(own)
    before = offer.previous.unit if offer.previous else None
    full = stated.over(StatedUnit(before.text[0], None, before.per)) if before else stated
    if unit := UNITS.get("/".join(filter(None, full))):
        return unit, "" if full == stated else "previous unit"
    problem = "is in a unit that it cannot have" if before else "lacks a whole unit, and no earlier price gives one"
    choices = ", ".join(units_for(offer.quantity))
    raise first.place.error(f'{_named(offer)}: "{first.heading}" {problem}; put one of {choices} in the heading')


def _figures(placed: Sequence[Placed]) -> dict[str, Decimal]:
    found: dict[str, Placed] = {}
    for one in placed:
        other = found.setdefault(_part(one), one)
        if other.figure != one.figure:
            there = f'"{other.heading}"' + ("" if other.place == one.place else f" at {other.place}")
            remedy = "remove one"
            if one.heading.words != other.heading.words:
                remedy = (
                    f'say what one of them is, as --match "{one.offer.item[0]}:{one.heading.brief}=CHARGE" or =ignore'
                )
            both = f'{one.figure:f} under "{one.heading}" and {other.figure:f} under {there}'
            raise one.place.error(f"{_named(one.offer)} is given twice, as {both}; {remedy}")
    return {part: one.figure for part, one in found.items()}


def _check_parts(whole: _Whole, columns: Collection[str | None]) -> None:
    """Refuse parts that do not make the total, or with no total, a sheet that lacks one of them."""
    offer = whole.offer
    parts = {part: figure for part, figure in whole.figures.items() if part != "total"}
    added = sum(parts.values(), Decimal(0))
    if "total" in whole.figures:
        if parts and abs(added - whole.total) >= Decimal(1).scaleb(-whole.unit.places):
            cause = f"{' + '.join(parts)} is {added:f}, not the total of {whole.total:f}"
            raise whole.place.error(
                f'{_named(offer)}: {cause}; mend it, or leave out a group, as --match "NUOS=ignore"'
            )
    elif not offer.only_part:
        before = offer.previous.parts if offer.previous else {}
        needed = [part for part, figure in before.items() if figure] if before else ["duos", "tuos"]
        if lacking := [part for part in needed if part not in columns and part in offer.parts]:
            cause = f"the sheet has no {' or '.join(lacking).upper()} for {offer.item[0]}, so its prices would be short"
            raise whole.place.error(f"{cause}; add the other parts, even as zeros, or the total")


def _check_gst(taxed: Placed, whole: _Whole) -> None:
    """Refuse a price with GST that is not the price without it, as when a column is mislabelled."""
    plain = whole.total if _part(taxed) == "total" else whole.figures.get(_part(taxed))
    if not taxed.heading.with_gst or taxed.unit.money not in (None, whole.unit.text[0]):
        return
    if plain is None:
        if taxed.figure:
            raise taxed.place.error(f'{_named(whole.offer)}: "{taxed.heading}" is given only with GST; give it without')
        return
    slack = sum(Decimal(1).scaleb(int(figure.as_tuple().exponent)) for figure in (taxed.figure, plain))
    rates = (_WITH_GST,) if whole.offer.charge.taxable else (_WITH_GST, Decimal(1))
    if all(abs(abs(taxed.figure) - abs(plain) * rate) > slack for rate in rates):
        cause = f'{taxed.figure:f} under "{taxed.heading}" is not {plain:f} with GST'
        raise taxed.place.error(f"{_named(whole.offer)}: {cause}; mend one of them")


def _rounded(whole: _Whole) -> _Whole:
    """Return a price to the places that a rate holds, which a spreadsheet's formula may exceed."""
    step = Decimal(1).scaleb(-whole.unit.places)
    figures = {
        part: figure.quantize(step, ROUND_HALF_UP) if figure % step else figure
        for part, figure in whole.figures.items()
    }
    if "total" in figures and len(figures) > 1:
        figures["total"] = sum((figure for part, figure in figures.items() if part != "total"), Decimal(0))
    return replace(whole, figures=figures)


def _slip(whole: _Whole) -> str | None:
    """Return why a price looks like a zero that stands for a blank, or a figure under the wrong period."""
    before = whole.offer.previous
    if not (before and before.total):
        return None
    if not whole.total:
        return f"was {before.total:f} and is now zero; leave the cell blank if the price is not known"
    unmoved = Decimal("0.5") <= (whole.total.scaleb(whole.unit.places - before.unit.places) / before.total) <= 2
    if unmoved and before.unit.per != whole.unit.per:
        return (
            f"is {whole.total:f} {whole.unit.text}, and was {before.total:f} {before.unit.text}; is the period right?"
        )
    return None


def _lost_parts(whole: _Whole) -> list[str]:
    """Return the parts that the price before had, and that are now blank with no total to vouch for them."""
    before = whole.offer.previous
    if before is None or "total" in whole.figures or whole.offer.only_part:
        return []
    return [part for part, figure in before.parts.items() if figure and part not in whole.figures]


def _named(offer: Offer) -> str:
    return ".".join(offer.item)
