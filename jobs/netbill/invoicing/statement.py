"""The statement of charges, in the market's two layouts. Each is written a batch of whole sites at a time."""

from abc import ABC, abstractmethod

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.invoicing.fields import days, digits, one_text, text, totals
from netbill.invoicing.heading import BOTH, TAX_INVOICE, Heading, Party, Wording, adjusts, headings
from netbill.invoicing.records import Fields, RecordClass, classes_of, compact, with_originals
from netbill.model.arrays import Array, Ints, bools, ints, listed, run_starts, sum_by
from netbill.model.codes import LineKind
from netbill.model.errors import NetbillError
from netbill.model.sites import check_digits
from netbill.render.csv_text import fixed, joined_bytes, record

_VIC_SA_TYPES = (
    ("100", "NUoS charges"),
    ("400", "GSL credits"),
    ("600", "Service charges and adjustments"),
    ("900", "Interest"),
)


def tally(rows: pa.Table, lines: Ints) -> Ints:
    """Return the lines, amount and GST, each by class of record."""
    classes = classes_of(rows)
    columns = lines, ints(rows["amount"]), ints(rows["gst"])
    return np.stack([sum_by(classes, values, len(RecordClass)) for values in columns])


class Statement(ABC):
    """Writes one statement. `expected` tallies the ledger's totals, and `written` the records, for the trailer."""

    def __init__(self, heading: Heading, wording: Wording, line_totals: pa.Table) -> None:
        self._heading, self._wording = heading, wording
        self._number = heading.invoice.invoice
        self._issued, self._due = compact(heading.invoice.issue_date), compact(heading.invoice.due_date)
        self.expected = tally(line_totals, ints(line_totals["lines"]))
        self.written = np.zeros_like(self.expected)
        self.sites = 0

    def opening(self) -> bytes:
        parties = (one_text(party.participant) for party in (self._heading.distributor, self._heading.retailer))
        return _bytes(record("010", *parties, pa.array([self._heading.stamp])))

    def batch(self, lines: pa.Table) -> bytes:
        self.written += tally(lines, np.ones(lines.num_rows, dtype=np.int64))
        self.sites += int(run_starts(ints(lines["site"])).sum())
        return _bytes(self._records(with_originals(lines)))

    def checked_totals(self) -> tuple[int, int, int]:
        """Return the lines, amount and GST written, refusing them unless they are the invoice's and the ledger's."""
        invoice = self._heading.invoice
        lines, amount, gst = map(int, self.written.sum(axis=1))
        as_invoiced = (lines, amount, gst) == (invoice.lines, invoice.amount, invoice.gst)
        if not (as_invoiced and np.array_equal(self.written, self.expected)):
            raise NetbillError("its lines do not add up to its totals; run `netbill verify`")
        return lines, amount, gst

    def _records(self, lines: pa.Table) -> Array:
        """Return a charge record for each line, in order."""
        classes = classes_of(lines)
        if not classes.any():
            return self._charges(RecordClass.NUOS, Fields(lines, self._wording))
        written = [
            self._charges(RecordClass(found), Fields(lines.filter(classes == found), self._wording))
            for found in np.unique(classes)
        ]
        line_of_record = np.argsort(classes, kind="stable")
        return pa.concat_arrays(written).take(np.argsort(line_of_record, kind="stable"))

    @abstractmethod
    def _charges(self, record_class: RecordClass, line: Fields) -> Array: ...

    @abstractmethod
    def trailer(self) -> bytes: ...


class NswQld(Statement):
    """Each NMI has an invoice of its own, `<invoice>-<NMI>`, whose summary comes before its lines."""

    def _records(self, lines: pa.Table) -> Array:
        charges = super()._records(lines)
        starts = np.flatnonzero(run_starts(ints(lines["site"])))
        order = np.insert(np.arange(len(charges)), starts, np.arange(len(starts)) + len(charges))
        return pa.concat_arrays([charges, self._summaries(lines, starts)]).take(order)

    def _summaries(self, lines: pa.Table, starts: Ints) -> Array:
        nmis = lines["nmi"].take(starts).combine_chunks()
        amount, gst = (np.add.reduceat(ints(lines[name]), starts) for name in ("amount", "gst"))
        taxable = np.logical_or.reduceat(bools(lines["taxable"]), starts)
        return record(
            "020",
            _per_nmi(self._number, nmis),
            nmis,
            digits(check_digits(nmis)),
            f"{self._issued},{self._due},{_named(self._heading.distributor)},{_named(self._heading.retailer)}",
            self._statuses(lines, starts, amount),
            totals(amount, gst),
            pc.if_else(taxable, "Y", "N"),
        )

    def _statuses(self, lines: pa.Table, starts: Ints, amount: Ints) -> Array:
        """Return the heading of each NMI's own invoice."""
        if self._heading.invoice.type == BOTH:
            adjusting = adjusts(lines, np.cumsum(run_starts(ints(lines["site"])))).astype(np.int64)
            return headings(np.add.reduceat(adjusting, starts), np.diff(starts, append=lines.num_rows))
        changes = np.logical_or.reduceat(bools(pc.not_equal(lines["kind"], LineKind.NEW)), starts)
        return pc.if_else(changes | (amount < 0), self._heading.invoice.type, TAX_INVOICE)

    def _start(self, type_: str, line: Fields) -> list[Array | str]:
        return [
            line.per_nmi(f"{type_},{self._number}"),
            digits(line.column("line")),
            _per_nmi(line.column("cancels_invoice"), line.column("nmi")),
            line.shared(lambda terms: [self._issued, terms.indicator, text(terms.column("cause"), 60)]),
            line.nmi_and_checksum,
        ]

    def _charges(self, record_class: RecordClass, line: Fields) -> Array:
        if record_class == RecordClass.INTEREST:
            return record(*self._start("900", line), line.interest(with_invoice=True), *line.money)
        priced = line.quantity, line.unit, line.rate, *line.money
        if record_class == RecordClass.NUOS:
            charge = line.shared(lambda its: [text(its.column("tariff")), its.step, its.period, its.code, its.reading])
            return record(*self._start("100", line), charge, line.description, *priced)
        return record(*self._start("200", line), *_event(line), *priced)

    def trailer(self) -> bytes:
        lines, amount, gst = self.written.sum(axis=1, keepdims=True)
        return _bytes(record("011", digits(lines), str(self.sites), totals(amount, gst)))


class VicSa(Statement):
    """One summary, and a subtotal for each type of record, come before all the lines."""

    def opening(self) -> bytes:
        heading, invoice = self._heading, self._heading.invoice
        lines, amount, gst = self.expected
        summary = record(
            f"020,{self._number},{self._issued},{self._due}",
            f"{_named(heading.retailer)},{_named(heading.distributor)},{invoice.type}",
            totals(np.array([invoice.amount]), np.array([invoice.gst])),
            f"{invoice.first_line},{invoice.first_line + invoice.lines - 1},{invoice.lines},{np.count_nonzero(lines)}",
        )
        types = pa.array([",".join(names) for names in _VIC_SA_TYPES])
        subtotals = record("021", self._number, types, digits(lines), totals(amount, gst)).filter(lines > 0)
        return super().opening() + _bytes(summary) + _bytes(subtotals)

    def _start(self, type_: str, line: Fields) -> list[Array | str]:
        numbers = digits(line.column("line")), digits(line.column("cancels")), line.column("cancels_invoice")
        dated = line.shared(lambda terms: [self._issued, terms.indicator])
        return [f"{type_},{self._number}", *numbers, dated, line.nmi_and_checksum]

    def _charges(self, record_class: RecordClass, line: Fields) -> Array:
        match record_class:
            case RecordClass.NUOS:
                charge = line.shared(lambda its: [text(its.column("tariff")), its.period, its.code, its.reading])
                priced = line.quantity, line.unit, line.rate
                return record(*self._start("100", line), charge, line.description, *priced, *line.money)
            case RecordClass.GSL:
                return record(*self._start("400", line), *_event(line), *line.money)
            case RecordClass.SERVICE:
                return record(*self._start("600", line), *_event(line), "N", "", line.quantity, line.rate, *line.money)
            case RecordClass.INTEREST:
                return record(*self._start("900", line), line.interest(with_invoice=False), *line.money)

    def trailer(self) -> bytes:
        lines, amount, _ = self.written
        sums = [*listed(fixed(amount, 2)), *map(str, lines)]
        return f"011,{','.join(sums)},1,{np.count_nonzero(lines)}\n".encode()


LAYOUTS: dict[str, type[NswQld | VicSa]] = {"nsw_qld": NswQld, "vic_sa": VicSa}


def _event(line: Fields) -> list[Array]:
    """Return the distributor's reference, the retailer's, and the event's code, description and date."""
    reference = line.column("reference")
    is_service = pc.equal(line.column("charge_kind"), "service")
    ours = text(pc.if_else(is_service, None, reference), 20)
    service_order = text(pc.if_else(is_service, reference, None))  # never cut, since it identifies
    return [ours, service_order, line.code, line.description, days(line.column("from"))]


def _named(party: Party) -> str:
    return f"{one_text(party.name, 50)},{one_text(party.spaced_abn, 14)}"


def _per_nmi(invoice: Array | str, nmis: Array) -> Array:
    return pc.binary_join_element_wise(invoice, nmis, "-")


def _bytes(records: Array) -> bytes:
    return joined_bytes(pc.binary_join_element_wise(records, "", "\n"))
