"""The fields of a batch of lines that both layouts share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from enum import IntEnum
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.invoicing.fields import alike, days, digits, mapped, one_line, text, trimmed
from netbill.invoicing.heading import Wording, short_code
from netbill.model.arrays import Array, Bools, Ints, bools, encode, ints, run_starts, whole
from netbill.model.codes import OWN_ESTIMATE, LineKind
from netbill.model.interest import InterestBasis
from netbill.model.money import QUANTITY_PLACES, RATE_PLACES, mul_div, plain
from netbill.model.sites import check_digits
from netbill.render.csv_text import fixed, quoted, record

_FILE_QUANTITY_PLACES = 7
_FILE_RATE_PLACES = 5
_USUAL_PLACES = 5  # enough for any rate under $1,000
_RATE_LIMIT = 10**9  # the layout's rate has nine digits
_DROPPED = 10 ** (RATE_PLACES - _FILE_RATE_PLACES)


class RecordClass(IntEnum):
    """The kinds of charge record, in the order of the VIC/SA trailer."""

    NUOS = 0
    GSL = 1
    SERVICE = 2
    INTEREST = 3


@dataclass(frozen=True)
class _Priced:
    quantity: Ints
    rate: Ints
    lump: Bools  # no quantity and rate of its own give the amount, so it is shown as a sum of money


_CLASSES = {"gsl": RecordClass.GSL, "interest": RecordClass.INTEREST}
_CLASSES |= dict.fromkeys(("service", "adjustment", "waiver"), RecordClass.SERVICE)
_INDICATORS = {LineKind.NEW: "N", LineKind.CANCEL: "C", LineKind.REBILL: "R", LineKind.WAIVER: "N"}
_UNITS = {"day": "DAY", "kWh": "KWH", "kW": "KW", "kVA": "KVA", "kVAr": "KVR", "kVAh": "KVAH", "each": "EA"}
_DAY_SUMS = {"kW-day": "KW", "kVA-day": "KVA"}  # like any daily demand, whose days are folded into its quantity
_UNITS |= _DAY_SUMS
_READINGS = {"S": "S", "E": "E", OWN_ESTIMATE: "E"}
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
    def _priced(self) -> _Priced:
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
        return self._words(lambda quality: _READINGS.get(quality, "A"), "quality")

    @property
    def quantity(self) -> Array:
        return trimmed(self._priced.quantity, _FILE_QUANTITY_PLACES)

    @property
    def unit(self) -> Array:
        units = self.shared(lambda line: [line._words(lambda unit: _UNITS.get(unit, "EA"), "unit")])
        return pc.if_else(self._priced.lump, "EA", units) if self._priced.lump.any() else units

    @property
    def rate(self) -> Array:
        encoded = pa.array(self._priced.rate).dictionary_encode()
        return fixed(ints(encoded.dictionary), _FILE_RATE_PLACES).take(encoded.indices)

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
        mark = examples._words(lambda quality: "Estimated: " * (quality == OWN_ESTIMATE), "quality")
        label = pc.binary_join_element_wise(mark, label, "")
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
        brief = pc.binary_join_element_wise(mark.take(group[folded]), working, "")
        fitting = pc.if_else(pc.less_equal(pc.utf8_length(full), _DESCRIPTION), quoted(full), brief)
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
    rounded = int(rate or 0) % _DROPPED
    exact = f" at ${plain(int(rate), RATE_PLACES)}" if rounded else ""
    if unit in _DAY_SUMS:
        return f" {unit}s{exact}"
    return f" {unit}{share}{exact}" if share or exact else ""


def price(lines: pa.Table) -> _Priced:
    """Return for each line a quantity, and a rate of five decimals, that give its amount in the market's files.

    A cancellation's quantity exactly negates its original's.
    """
    quantity, rate, amount = (ints(lines[name]) for name in ("quantity", "rate", "amount"))
    times, over = ints(lines["times"], null=1), ints(lines["over"], null=1)
    file_rate = mul_div(rate, over=_DROPPED)
    lump = mul_div(quantity, rate, times, over=over * 10 ** (QUANTITY_PLACES + RATE_PLACES - 2)) != amount
    lump |= np.abs(file_rate) >= _RATE_LIMIT
    usual = 10 ** (_FILE_QUANTITY_PLACES - _USUAL_PLACES)
    folded = mul_div(quantity, times, 10 ** (_USUAL_PLACES - QUANTITY_PLACES), over=over) * usual
    # Rounding the rate, or a share of a month, can cross a cent. Then the quantity moves, as little as it can.
    off = np.flatnonzero(~lump & (file_rate != 0) & (_cents(folded, file_rate) != amount))
    for step in (usual, 1):
        folded[off] = _nearest(folded[off], file_rate[off], amount[off], step)
        off = off[_cents(folded[off], file_rate[off]) != amount[off]]
    lump |= (file_rate == 0) & (amount != 0)
    lump[off] = True
    as_rate = np.abs(amount) * 10 ** (_FILE_RATE_PLACES - 2)
    fits = as_rate < _RATE_LIMIT
    lump_quantity = np.where(fits, np.sign(amount) * 100, amount) * 10 ** (_FILE_QUANTITY_PLACES - 2)
    lump_rate = np.where(fits, as_rate, 10**_FILE_RATE_PLACES)
    return _Priced(np.where(lump, lump_quantity, folded), np.where(lump, lump_rate, file_rate), lump)


def _cents(quantity: Ints, rate: Ints) -> Ints:
    return mul_div(quantity, rate, over=10 ** (_FILE_QUANTITY_PLACES + _FILE_RATE_PLACES - 2))


def _nearest(quantity: Ints, rate: Ints, amount: Ints, step: int) -> Ints:
    """Return the closest multiple of `step` within 0.49 cents of the amount, which is safe in any rounding mode."""
    scale = 10 ** (_FILE_QUANTITY_PLACES + _FILE_RATE_PLACES - 4) // step
    low, high = (mul_div(np.abs(amount) * 100 + edge, scale, over=np.abs(rate)) for edge in (-49, 49))
    inside = high - low > 2
    size = np.clip(np.abs(quantity) // step, low + inside, high - inside)
    middle = mul_div(np.abs(amount) * 100, scale, over=np.abs(rate))
    nearest: Ints = np.sign(quantity) * np.where(inside, size, middle) * step
    return nearest
