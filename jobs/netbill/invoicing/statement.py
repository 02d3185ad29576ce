"""The statement of charges, in the market's two layouts. Each is written a batch of whole sites at a time."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.invoicing.fields import days, digits, one_text, text, totals
from netbill.invoicing.heading import Heading, Party, Wording
from netbill.invoicing.records import (
    GSL,
    INTEREST,
    NUOS,
    SERVICE,
    Fields,
    charge_records,
    classes_of,
    compact,
    with_originals,
)
from netbill.model.arrays import Ints, bools, ints, run_starts, sum_by
from netbill.model.headings import BOTH, TAX_INVOICE, adjusts, headings
from netbill.model.sites import check_digits
from netbill.render.csv_text import fixed, joined_bytes, record

_VIC_SA_TYPES = (
    ("100", "NUoS charges"),
    ("400", "GSL credits"),
    ("600", "Service charges and adjustments"),
    ("900", "Interest"),
)


def tally(rows: Any, lines: Ints) -> Ints:
    """Lines, amount and GST, each by class of record."""
    classes = classes_of(rows)
    return np.stack([sum_by(classes, values, 4) for values in (lines, ints(rows["amount"]), ints(rows["gst"]))])


class Statement(ABC):
    """`expected` is the tally of the ledger's totals. The trailer comes from `written`, the tally of the records."""

    def __init__(self, heading: Heading, wording: Wording, line_totals: Any) -> None:
        self._heading, self._wording = heading, wording
        self._issued, self._due = compact(heading.issue_date), compact(heading.due_date)
        self.expected = tally(line_totals, ints(line_totals["lines"]))
        self.written = np.zeros_like(self.expected)
        self.sites = 0

    def opening(self) -> bytes:
        parties = (one_text(party.participant) for party in (self._heading.distributor, self._heading.retailer))
        return _bytes(record("010", *parties, pa.array([self._heading.stamp])))

    def batch(self, lines: Any) -> bytes:
        self.written += tally(lines, np.ones(lines.num_rows, dtype=np.int64))
        self.sites += int(run_starts(ints(lines["site"])).sum())
        return _bytes(self._records(with_originals(lines)))

    @abstractmethod
    def _records(self, lines: Any) -> Any: ...

    @abstractmethod
    def trailer(self) -> bytes: ...


class NswQld(Statement):
    """Each NMI has an invoice of its own, `<invoice>-<NMI>`, whose summary comes before its lines."""

    def _records(self, lines: Any) -> Any:
        writers = {NUOS: self._nuos, GSL: self._event, SERVICE: self._event, INTEREST: self._interest}
        charges = charge_records(lines, self._wording, writers)
        starts = np.flatnonzero(run_starts(ints(lines["site"])))
        order = np.insert(np.arange(len(charges)), starts, np.arange(len(starts)) + len(charges))
        return pa.concat_arrays([charges, self._summaries(lines, starts)]).take(order)

    def _summaries(self, lines: Any, starts: Ints) -> Any:
        nmis = lines["nmi"].take(starts).combine_chunks()
        amount, gst = (np.add.reduceat(ints(lines[name]), starts) for name in ("amount", "gst"))
        taxable = np.logical_or.reduceat(bools(lines["taxable"]), starts)
        return record(
            "020",
            _per_nmi(self._heading.number, nmis),
            nmis,
            digits(check_digits(nmis)),
            f"{self._issued},{self._due},{_named(self._heading.distributor)},{_named(self._heading.retailer)}",
            self._statuses(lines, starts, amount),
            totals(amount, gst),
            pc.if_else(taxable, "Y", "N"),
        )

    def _statuses(self, lines: pa.Table, starts: Ints, amount: Ints) -> pa.Array:
        """The heading of each NMI's own invoice."""
        if self._heading.type == BOTH:
            adjusting = adjusts(lines, np.cumsum(run_starts(ints(lines["site"])))).astype(np.int64)
            return headings(np.add.reduceat(adjusting, starts), np.diff(starts, append=lines.num_rows))
        changes = np.logical_or.reduceat(bools(pc.not_equal(lines["kind"], "new")), starts)
        return pc.if_else(changes | (amount < 0), self._heading.type, TAX_INVOICE)

    def _start(self, type_: str, line: Fields) -> list[Any]:
        return [
            line.per_nmi(f"{type_},{self._heading.number}"),
            digits(line.column("line")),
            _per_nmi(line.column("cancels_invoice"), line.column("nmi")),
            line.shared(lambda terms: [self._issued, terms.indicator, text(terms.column("cause"), 60)]),
            line.nmi_and_checksum,
        ]

    def _nuos(self, line: Fields) -> Any:
        charge = line.shared(lambda its: [text(its.column("tariff")), its.step, its.period, its.code, its.reading])
        return record(
            *self._start("100", line), charge, line.description, line.quantity, line.unit, line.rate, *line.money
        )

    def _event(self, line: Fields) -> Any:
        event = *_references(line), line.code, line.description, days(line.column("from"))
        return record(*self._start("200", line), *event, line.quantity, line.unit, line.rate, *line.money)

    def _interest(self, line: Fields) -> Any:
        return record(*self._start("900", line), line.interest(with_invoice=True), *line.money)

    def trailer(self) -> bytes:
        lines, amount, gst = self.written.sum(axis=1, keepdims=True)
        return _bytes(record("011", digits(lines), str(self.sites), totals(amount, gst)))


class VicSa(Statement):
    """One summary, and a subtotal for each type of record, come before all the lines."""

    def opening(self) -> bytes:
        heading = self._heading
        lines, amount, gst = self.expected
        summary = record(
            f"020,{heading.number},{self._issued},{self._due}",
            f"{_named(heading.retailer)},{_named(heading.distributor)},{heading.type}",
            totals(np.array([heading.amount]), np.array([heading.gst])),
            f"{heading.first_line},{heading.first_line + heading.lines - 1},{heading.lines},{np.count_nonzero(lines)}",
        )
        types = pa.array([",".join(names) for names in _VIC_SA_TYPES])
        subtotals = record("021", heading.number, types, digits(lines), totals(amount, gst)).filter(lines > 0)
        return super().opening() + _bytes(summary) + _bytes(subtotals)

    def _records(self, lines: Any) -> Any:
        writers = {NUOS: self._nuos, GSL: self._gsl, SERVICE: self._service, INTEREST: self._interest}
        return charge_records(lines, self._wording, writers)

    def _start(self, type_: str, line: Fields) -> list[Any]:
        numbers = digits(line.column("line")), digits(line.column("cancels")), line.column("cancels_invoice")
        dated = line.shared(lambda terms: [self._issued, terms.indicator])
        return [f"{type_},{self._heading.number}", *numbers, dated, line.nmi_and_checksum]

    def _event(self, type_: str, line: Fields) -> list[Any]:
        return [*self._start(type_, line), *_references(line), line.code, line.description, days(line.column("from"))]

    def _nuos(self, line: Fields) -> Any:
        charge = line.shared(lambda its: [text(its.column("tariff")), its.period, its.code, its.reading])
        return record(
            *self._start("100", line), charge, line.description, line.quantity, line.unit, line.rate, *line.money
        )

    def _gsl(self, line: Fields) -> Any:
        return record(*self._event("400", line), *line.money)

    def _service(self, line: Fields) -> Any:
        return record(*self._event("600", line), "N", "", line.quantity, line.rate, *line.money)

    def _interest(self, line: Fields) -> Any:
        return record(*self._start("900", line), line.interest(with_invoice=False), *line.money)

    def trailer(self) -> bytes:
        lines, amount, _ = self.written
        sums = [*fixed(amount, 2).to_pylist(), *map(str, lines)]
        return f"011,{','.join(sums)},1,{np.count_nonzero(lines)}\n".encode()


LAYOUTS: dict[str, type[NswQld | VicSa]] = {"nsw_qld": NswQld, "vic_sa": VicSa}


def _references(line: Fields) -> tuple[pa.Array, pa.Array]:
    """The distributor's and the retailer's. A service order is the retailer's, and is never cut: it identifies."""
    reference, is_service = line.column("reference"), pc.equal(line.column("charge_kind"), "service")
    return text(pc.if_else(is_service, None, reference), 20), text(pc.if_else(is_service, reference, None))


def _named(party: Party) -> str:
    return f"{one_text(party.name, 50)},{one_text(party.spaced_abn, 14)}"


def _per_nmi(invoice: Any, nmis: Any) -> Any:
    return pc.binary_join_element_wise(invoice, nmis, "-")


def _bytes(records: Any) -> bytes:
    return joined_bytes(pc.binary_join_element_wise(records, "", "\n"))
