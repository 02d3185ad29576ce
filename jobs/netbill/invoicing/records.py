"""The fields of a batch of lines that both layouts share."""

from collections.abc import Callable, Sequence
from datetime import date
from enum import IntEnum
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.invoicing.fields import alike, days, digits, mapped, one_line, text, trimmed
from netbill.invoicing.heading import Wording, short_code
from netbill.invoicing.pricing import FILE_QUANTITY_PLACES, FILE_RATE_PLACES, Priced, price
from netbill.model.arrays import Array, Ints, bools, encode, ints, run_starts, whole
from netbill.model.codes import LineKind
from netbill.model.interest import InterestBasis
from netbill.model.money import QUANTITY_PLACES, RATE_PLACES, plain
from netbill.model.sites import check_digits
from netbill.render.csv_text import fixed, quoted, record


class RecordClass(IntEnum):
    """The kinds of charge record, in the order of the VIC/SA trailer."""

    NUOS = 0
    GSL = 1
    SERVICE = 2
    INTEREST = 3


_CLASSES = {"gsl": RecordClass.GSL, "interest": RecordClass.INTEREST}
_CLASSES |= dict.fromkeys(("service", "adjustment", "waiver"), RecordClass.SERVICE)
_INDICATORS = {LineKind.NEW: "N", LineKind.CANCEL: "C", LineKind.REBILL: "R", LineKind.WAIVER: "N"}
_UNITS = {"day": "DAY", "kWh": "KWH", "kW": "KW", "kVA": "KVA", "kVAr": "KVR", "kVAh": "KVAH", "each": "EA"}
_DESCRIPTION = 60
_TERMS = (
    *("kind", "cause", "tariff", "charge", "charge_kind", "from", "to", "quality"),
    *("unit", "per", "times", "over", "rate"),
)


def classes_of(rows: pa.Table) -> Ints:
    """Return the `RecordClass` of each line, or row of line totals."""
    kind, kinds = encode(rows["charge_kind"])
    found = np.array([_CLASSES.get(name, RecordClass.NUOS) for name in kinds], dtype=np.int64)[kind]
    no_tariff = bools(pc.equal(pc.fill_null(rows["tariff"], ""), ""))
    return np.where((found == RecordClass.NUOS) & no_tariff, RecordClass.SERVICE, found)


def compact(day: date) -> str:
    return day.isoformat().replace("-", "")


def with_originals(lines: pa.Table) -> pa.Table:
    """Give each rebill the line and invoice that it replaces: those that its charge's cancellation names."""
    cancel, rebill = (pc.equal(lines["kind"], kind) for kind in (LineKind.CANCEL, LineKind.REBILL))
    if not (pc.any(cancel).as_py() and pc.any(rebill).as_py()):
        return lines
    names = ("nmi", "month", "tariff", "charge", "from", "reference")
    key = record(*(whole(lines[name]).cast(pa.string()) for name in names))
    replaced = pc.index_in(key, key.filter(whole(cancel)))
    for name in ("cancels", "cancels_invoice"):
        column = pc.coalesce(lines[name], pc.if_else(rebill, lines[name].filter(cancel).take(replaced), None))
        lines = lines.set_column(lines.column_names.index(name), name, column)
    return lines


class Fields:
    """Each property is the text of one field, or of neighbouring ones, for every line."""

    def __init__(self, lines: pa.Table, wording: Wording) -> None:
        self._lines, self._wording = lines, wording

    def column(self, name: str) -> Array:
        return whole(self._lines[name])

    def _words(self, word: Callable[..., str], *names: str) -> Array:
        return mapped(word, *map(self.column, names))

    @cached_property
    def _alike(self) -> tuple[Ints, "Fields"]:
        group, example = alike(*map(self.column, _TERMS))
        return group, Fields(self._lines.select(_TERMS).take(example), self._wording)

    def shared(self, fields: Callable[["Fields"], Sequence[Array | str]]) -> Array:
        """Return fields that only a charge's terms decide. Most lines have the same terms, so each is written once."""
        group, examples = self._alike
        return record(*fields(examples)).take(group)

    @cached_property
    def _priced(self) -> Priced:
        return price(self._lines)

    @cached_property
    def _sites(self) -> tuple[Array, Ints]:
        starts = run_starts(ints(self.column("site")))
        return self.column("nmi").filter(starts), np.cumsum(starts) - 1

    @property
    def nmi_and_checksum(self) -> Array:
        nmis, site = self._sites
        return record(nmis, digits(check_digits(nmis))).take(site)

    def per_nmi(self, invoice: str) -> Array:
        nmis, site = self._sites
        return pc.binary_join_element_wise(invoice, nmis, "-").take(site)

    @property
    def indicator(self) -> Array:
        return self._words(_INDICATORS.__getitem__, "kind")

    @property
    def period(self) -> Array:
        return record(days(self.column("from")), days(self.column("to")))

    @property
    def code(self) -> Array:
        return self._words(short_code, "charge")

    @property
    def step(self) -> Array:
        return self._words(self._wording.step, "tariff", "charge")

    @property
    def reading(self) -> Array:
        return pc.if_else(pc.is_in(self.column("quality"), pa.array(["S", "E"])), self.column("quality"), "A")

    @property
    def quantity(self) -> Array:
        return trimmed(self._priced.quantity, FILE_QUANTITY_PLACES)

    @property
    def unit(self) -> Array:
        units = self.shared(lambda line: [line._words(lambda unit: _UNITS.get(unit, "EA"), "unit")])
        return pc.if_else(self._priced.lump, "EA", units) if self._priced.lump.any() else units

    @property
    def rate(self) -> Array:
        encoded = pa.array(self._priced.rate).dictionary_encode()
        return fixed(ints(encoded.dictionary), FILE_RATE_PLACES).take(encoded.indices)

    @property
    def money(self) -> tuple[Array, Array, Array | str]:
        taxable = bools(self.column("taxable"))
        indicator = "Y" if taxable.all() else pc.if_else(taxable, "Y", "N")
        return fixed(ints(self.column("amount")), 2), fixed(ints(self.column("gst")), 2), indicator

    @property
    def description(self) -> Array:
        """A sundry's reason, or the label and what a folded quantity hides: the days, or a rate that was rounded."""
        group, examples = self._alike
        label = examples._words(self._wording.label, "tariff", "charge", "charge_kind")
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

    def _words_of_terms(self) -> Array:
        numbers = (digits(self.column(name)) for name in ("times", "over", "rate"))
        return mapped(_terms, self.column("unit"), self.column("per"), *numbers)

    def interest(self, *, with_invoice: bool) -> Array:
        """Return the overdue invoice, its due date, the principal and the period. Such lines are few."""

        def basis(reference: str, day: str) -> str:
            on = date.fromisoformat(day)
            found = InterestBasis.parse(reference) or InterestBasis("", on, 0, on, on)
            principal = f"{found.principal // 100}.{found.principal % 100:02}"
            fields = [compact(found.due_date), principal, compact(found.first), compact(found.last)]
            return ",".join([found.invoice, *fields] if with_invoice else fields)

        return mapped(basis, self.column("reference"), self.column("from").cast(pa.string()))


def _terms(unit: str, per: str, times: str, over: str, rate: str) -> str:
    """Return what follows the quantity in `5.2 kW x 31 days`, `5.2 kW x 10/31 month` or `100 kWh at $0.012345`."""
    share = {"": "", "day": f" x {times} day{'' if times == '1' else 's'}"}.get(per, f" x {times}/{over} {per}")
    rounded = int(rate or 0) % 10 ** (RATE_PLACES - FILE_RATE_PLACES)
    exact = f" at ${plain(int(rate), RATE_PLACES)}" if rounded else ""
    return f" {unit}{share}{exact}" if share or exact else ""
