"""The fields of a batch of lines that both layouts share."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.invoicing.fields import alike, days, digits, mapped, one_line, text, trimmed
from netbill.invoicing.heading import Wording, short_code
from netbill.invoicing.pricing import FILE_QUANTITY_PLACES, FILE_RATE_PLACES, Priced, price
from netbill.model.arrays import Ints, bools, encode, ints, run_starts, whole
from netbill.model.interest import InterestBasis
from netbill.model.money import QUANTITY_PLACES, RATE_PLACES, plain
from netbill.model.sites import check_digits
from netbill.render.csv_text import fixed, quoted, record

NUOS, GSL, SERVICE, INTEREST = range(4)  # in the order of the VIC/SA trailer
_CLASSES = {"gsl": GSL, "service": SERVICE, "adjustment": SERVICE, "waiver": SERVICE, "interest": INTEREST}
_INDICATORS = {"new": "N", "cancel": "C", "rebill": "R", "waiver": "N"}
_UNITS = {"day": "DAY", "kWh": "KWH", "kW": "KW", "kVA": "KVA", "kVAr": "KVR", "kVAh": "KVAH", "each": "EA"}
_DESCRIPTION = 60
_TERMS = (
    *("kind", "cause", "tariff", "charge", "charge_kind", "from", "to", "quality"),
    *("unit", "per", "times", "over", "rate"),
)


def classes_of(rows: Any) -> Ints:
    """Which kind of record each line, or row of line totals, belongs in."""
    kind, kinds = encode(rows["charge_kind"])
    found = np.array([_CLASSES.get(name, NUOS) for name in kinds], dtype=np.int64)[kind]
    return np.where((found == NUOS) & bools(pc.equal(rows["tariff"].fill_null(""), "")), SERVICE, found)


def compact(day: date) -> str:
    return day.isoformat().replace("-", "")


def with_originals(lines: Any) -> Any:
    """Gives a rebill the line and invoice that it replaces: those of the cancellation of the same charge and days."""
    cancel, rebill = (pc.equal(lines["kind"], kind) for kind in ("cancel", "rebill"))
    if not (pc.any(cancel).as_py() and pc.any(rebill).as_py()):
        return lines
    names = ("nmi", "month", "tariff", "charge", "from", "reference")
    key = record(*(whole(lines[name]).cast(pa.string()) for name in names))
    replaced = pc.index_in(key, key.filter(whole(cancel)))
    for name in ("cancels", "cancels_invoice"):
        column = pc.coalesce(lines[name], pc.if_else(rebill, lines[name].filter(cancel).take(replaced), None))
        lines = lines.set_column(lines.column_names.index(name), name, column)
    return lines


def charge_records(lines: Any, wording: Wording, writers: Mapping[int, Callable[["Fields"], Any]]) -> Any:
    """A record for each line, in order, from the writer of its class."""
    classes = classes_of(lines)
    if not classes.any():
        return writers[NUOS](Fields(lines, wording))
    written = [writers[int(found)](Fields(lines.filter(classes == found), wording)) for found in np.unique(classes)]
    return pa.concat_arrays(written).take(np.argsort(np.argsort(classes, kind="stable"), kind="stable"))


class Fields:
    """Each property is the text of one field, or of neighbouring ones, for every line."""

    def __init__(self, lines: Any, wording: Wording) -> None:
        self._lines, self._wording = lines, wording

    def column(self, name: str) -> Any:
        return whole(self._lines[name])

    def _words(self, word: Callable[..., str], *names: str) -> Any:
        return mapped(word, *map(self.column, names))

    @cached_property
    def _alike(self) -> tuple[Ints, "Fields"]:
        group, example = alike(*map(self.column, _TERMS))
        return group, Fields(self._lines.select(_TERMS).take(example), self._wording)

    def shared(self, fields: Callable[["Fields"], Sequence[Any]]) -> Any:
        """Fields that only the terms of a charge decide. Most lines have the same terms, so each is written once."""
        group, examples = self._alike
        return record(*fields(examples)).take(group)

    @cached_property
    def _priced(self) -> Priced:
        return price(self._lines)

    @cached_property
    def _sites(self) -> tuple[Any, Ints]:
        starts = run_starts(ints(self.column("site")))
        return self.column("nmi").filter(starts), np.cumsum(starts) - 1

    @property
    def nmi_and_checksum(self) -> Any:
        nmis, site = self._sites
        return record(nmis, digits(check_digits(nmis))).take(site)

    def per_nmi(self, invoice: str) -> Any:
        nmis, site = self._sites
        return pc.binary_join_element_wise(invoice, nmis, "-").take(site)

    @property
    def indicator(self) -> Any:
        return self._words(_INDICATORS.__getitem__, "kind")

    @property
    def period(self) -> Any:
        return record(days(self.column("from")), days(self.column("to")))

    @property
    def code(self) -> Any:
        return self._words(short_code, "charge")

    @property
    def step(self) -> Any:
        return self._words(self._wording.step, "tariff", "charge")

    @property
    def reading(self) -> Any:
        return pc.if_else(pc.is_in(self.column("quality"), pa.array(["S", "E"])), self.column("quality"), "A")

    @property
    def label(self) -> Any:
        return self._words(self._wording.label, "tariff", "charge", "charge_kind")

    @property
    def quantity(self) -> Any:
        return trimmed(self._priced.quantity, FILE_QUANTITY_PLACES)

    @property
    def unit(self) -> Any:
        units = self.shared(lambda line: [line._words(lambda unit: _UNITS.get(unit, "EA"), "unit")])
        return pc.if_else(self._priced.lump, "EA", units) if self._priced.lump.any() else units

    @property
    def rate(self) -> Any:
        encoded = pa.array(self._priced.rate).dictionary_encode()
        return fixed(ints(encoded.dictionary), FILE_RATE_PLACES).take(encoded.indices)

    @property
    def money(self) -> tuple[Any, Any, Any]:
        taxable = bools(self.column("taxable"))
        indicator = "Y" if taxable.all() else pc.if_else(taxable, "Y", "N")
        return fixed(ints(self.column("amount")), 2), fixed(ints(self.column("gst")), 2), indicator

    @property
    def description(self) -> Any:
        """A sundry's reason, or the label and what a folded quantity hides: the days, or a rate that was rounded."""
        group, examples = self._alike
        label = examples.label
        described = text(label, _DESCRIPTION).take(group)
        noted = bools(pc.not_equal(self.column("note"), ""))
        if noted.any():
            note = self.column("note").filter(noted)
            described = pc.replace_with_mask(described, pa.array(noted), text(note, _DESCRIPTION))
        terms = examples._words_of_terms()
        folded = bools(pc.not_equal(terms, ""))[group] & ~noted
        if not folded.any():
            return described
        quantity = trimmed(np.abs(ints(self.column("quantity"))[folded]), QUANTITY_PLACES)
        working = pc.binary_join_element_wise(quantity, terms.take(group[folded]), "")
        full = pc.binary_join_element_wise(one_line(label).take(group[folded]), working, ": ")
        fitting = pc.if_else(pc.less_equal(pc.utf8_length(full), _DESCRIPTION), quoted(full), working)
        return pc.replace_with_mask(described, pa.array(folded), fitting)

    def _words_of_terms(self) -> Any:
        numbers = (digits(self.column(name)) for name in ("times", "over", "rate"))
        return mapped(_terms, self.column("unit"), self.column("per"), *numbers)

    def interest(self, *, with_invoice: bool) -> Any:
        """The overdue invoice, its due date, the principal and the period. Such lines are few."""

        def basis(reference: str, day: str) -> str:
            on = date.fromisoformat(day)
            found = InterestBasis.parse(reference) or InterestBasis("", on, 0, on, on)
            principal = f"{found.principal // 100}.{found.principal % 100:02}"
            fields = [compact(found.due_date), principal, compact(found.first), compact(found.last)]
            return ",".join([found.invoice, *fields] if with_invoice else fields)

        return mapped(basis, self.column("reference"), self.column("from").cast(pa.string()))


def _terms(unit: str, per: str, times: str, over: str, rate: str) -> str:
    """What follows the quantity in `5.2 kW x 31 days`, `5.2 kW x 10/31 month` or `100 kWh at $0.012345`, if any."""
    share = {"": "", "day": f" x {times} day{'' if times == '1' else 's'}"}.get(per, f" x {times}/{over} {per}")
    rounded = int(rate or 0) % 10 ** (RATE_PLACES - FILE_RATE_PLACES)
    exact = f" at ${plain(int(rate), RATE_PLACES)}" if rounded else ""
    return f" {unit}{share}{exact}" if share or exact else ""
