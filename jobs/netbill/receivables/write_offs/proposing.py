"""Works out what a request would write off, and refuses what cannot be. Nothing here is committed."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.ledger.reading import Invoice, invoice_lines, invoices
from netbill.model.arrays import grouped, ints, total
from netbill.model.errors import NetbillError
from netbill.model.money import dollars
from netbill.model.sites import Scope
from netbill.model.tables.base import with_columns
from netbill.model.tables.receivables import OPENING_BALANCES, WRITE_OFF_ITEMS, WriteOffExtent
from netbill.receivables.opening.items import number_keys, rows_numbered
from netbill.receivables.set_off import invoice_months, unsettled
from netbill.receivables.write_offs.items import LineHistory, items_of, opening_paid, unpaid_by_site
from netbill.receivables.write_offs.register import Debt, WriteOff, WriteOffRegister
from netbill.storage.store import Snapshot


class Owing(NamedTuple):
    """An invoice, or old invoices that are carried as one, and what is owed on it after earlier write-offs."""

    invoice: str
    carried_as: str
    retailer: str
    issue_date: date
    debt: Debt


@dataclass(frozen=True)
class ProposedWriteOff:
    owing: Owing
    extent: WriteOffExtent
    debt: Debt
    items: pa.Table  # WRITE_OFF_ITEMS, without the write-off's number
    opening: bool


class Debtors:
    """What is owed, counting every payment, credit and write-off on record, whatever its date."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self.register = WriteOffRegister(snapshot)
        unpaid = unsettled(snapshot, date.max)
        self._standing = self.register.standing(unpaid, date.max)
        left = {one.invoice: Debt.of(one.split) for one in self.register.deducted(unpaid, date.max)}
        self._issued = {invoice.invoice: invoice for invoice in invoices(snapshot)}
        self._owing = {
            number: Owing(number, number, row["retailer"], row["issue_date"], left.get(number, Debt()))
            for number, row in ((row["invoice"], row) for row in invoice_months(snapshot))
        }

    @cached_property
    def _opening(self) -> pa.Table:
        return opening_paid(self._snapshot, self._snapshot.read(OPENING_BALANCES), date.max)

    def of_retailer(self, retailer: str) -> list[Owing]:
        """Return the retailer's invoices on which something is owed. Raises NetbillError if there are none."""
        own = [owing for owing in self._owing.values() if owing.retailer.upper() == retailer.upper()]
        if not own:
            raise NetbillError(f"{retailer!r} has had no invoice; `netbill receivables` lists the retailers")
        if not (unpaid := [owing for owing in own if owing.debt.cents > 0]):
            earlier = [one for one in self.register.write_offs if one.retailer == own[0].retailer]
            raise NetbillError(f"{own[0].retailer} owes nothing{self._already(earlier)}")
        return unpaid

    def numbered(self, number: str) -> Owing:
        """Return that invoice, ours or an opening balance's. Raises NetbillError if there is none."""
        key = str(number_keys(pa.array([number]))[0])
        if owing := self._owing.get(number) or self._owing.get(key):
            return owing
        rows = rows_numbered(self._opening, number)
        if not rows.num_rows:
            raise NetbillError(f"no invoice {number!r}; `netbill receivables --invoices` lists the unpaid ones")
        invoice, carried = str(rows["invoice"][0]), self._owing[str(rows["carried_as"][0])]
        cents = total(rows, "balance") - sum(self._stands(one) for one in self._on(invoice))
        return carried._replace(invoice=invoice, debt=carried.debt.share(min(cents, carried.debt.cents)))

    def take(self, proposed: ProposedWriteOff) -> None:
        """Count a proposal as made, since another in the same request may be carried under the same name."""
        carried = self._owing[proposed.owing.carried_as]
        self._owing[carried.invoice] = carried._replace(debt=carried.debt - proposed.debt)

    def propose(self, owing: Owing, lines: tuple[int, ...] = (), cents: int | None = None) -> ProposedWriteOff:
        """Return a write-off of the invoice's balance or of these lines, or of that many cents of either."""
        invoice = self._issued.get(owing.invoice)
        if lines and invoice is None:
            raise NetbillError(f"{owing.invoice} is an opening balance, whose lines are not known; use --amount")
        if owing.debt.cents <= 0:
            raise NetbillError(f"nothing is owing on invoice {owing.invoice}{self._already(self._on(owing.invoice))}")
        if lines and invoice:
            return self._of_lines(owing, invoice, lines, cents)
        _check_amount(cents, owing.debt.cents, f"invoice {owing.invoice}")
        debt = owing.debt.share(cents or owing.debt.cents)
        extent = WriteOffExtent.PART if cents else WriteOffExtent.BALANCE
        return ProposedWriteOff(owing, extent, debt, self._sites(owing, invoice, debt.cents), opening=invoice is None)

    def _of_lines(self, owing: Owing, invoice: Invoice, lines: tuple[int, ...], cents: int | None) -> ProposedWriteOff:
        if strays := [line for line in lines if not invoice.first_line <= line < invoice.first_line + invoice.lines]:
            advice = f"`netbill export lines --invoice {invoice.invoice}` lists its lines"
            raise NetbillError(f"line {strays[0]} is not on invoice {invoice.invoice}; {advice}")
        batches = invoice_lines(self._snapshot, invoice)
        sites = np.concatenate([ints(batch["site"])[np.isin(ints(batch["line"]), lines)] for batch in batches])
        history = LineHistory(self._snapshot, invoice, Scope.of_sites(sites))
        unpaid = history.unpaid(date.max)
        earlier = [one for one in self._on(invoice.invoice) if one.number in self.register.lines]
        for write_off in earlier:
            self.register.take_lines(write_off, unpaid)
        left = Counter[int]()
        for line in lines:
            row = history.lines[line]
            left[line] = unpaid.take(row["site"], line, row["amount"] + row["gst"])
            if cancellation := history.cancellations.get(line):
                advice = "to write off what its rebill leaves owing, use --amount"
                raise NetbillError(f"line {line} was cancelled on invoice {cancellation['invoice']}; {advice}")
            if not left[line]:
                same = [one for one in earlier if any(its["line"] == line for its in self.register.lines[one.number])]
                raise NetbillError(f"nothing is owing on line {line} of invoice {invoice.invoice}{self._already(same)}")
        most = min(left.total(), owing.debt.cents)
        _check_amount(cents, most, "that line" if len(lines) == 1 else "those lines")
        amounts = Debt(tuple(left.values())).share(cents or most).parts
        rows = [history.lines[line] for line in lines]
        debt = sum((Debt.of(row).share(amount) for row, amount in zip(rows, amounts, strict=True)), Debt())
        named = {name: [row[name] for row in rows] for name in ("site", "nmi", "line")}
        items = WRITE_OFF_ITEMS.build(named | {"amount": list(amounts)})
        return ProposedWriteOff(owing, WriteOffExtent.LINES, debt, items, opening=False)

    def _sites(self, owing: Owing, invoice: Invoice | None, cents: int) -> pa.Table:
        """Return an item for each NMI with something unpaid. Its share is given only where it is certain."""
        if invoice:
            rows = unpaid_by_site(self._snapshot, invoice)
        else:
            own = self._opening.filter(
                (pc.field("carried_as") == owing.invoice) | (pc.field("invoice") == owing.invoice)
            )
            rows = with_columns(own.select(["site", "nmi"]), {"amount": own["balance"]})
        earlier = items_of(self._snapshot, [one.number for one in self._on(owing.invoice)]).select(rows.column_names)
        rows = pa.concat_tables([rows, with_columns(earlier, {"amount": pc.negate(earlier["amount"])})])
        rows = grouped(rows, ("site", "nmi"), ["amount"]).filter(pc.field("amount") != 0)
        if total(rows, "amount") != cents:
            rows = rows.filter(pc.field("amount") > 0)
            share = pa.repeat(pa.scalar(cents if rows.num_rows == 1 else None, pa.int64()), rows.num_rows)
            rows = with_columns(rows, {"amount": share})
        return WRITE_OFF_ITEMS.build(rows.filter(pc.field("site") != 0))

    def _on(self, invoice: str) -> list[WriteOff]:
        """Return the write-offs of the invoice that have not been reversed."""
        return [one for one in self.register.in_force(date.max) if invoice in (one.invoice, one.carried_as)]

    def _stands(self, write_off: WriteOff) -> int:
        return self._standing.get(write_off.number, Debt()).cents

    def _already(self, earlier: list[WriteOff]) -> str:
        standing = [one for one in earlier if self._stands(one)]
        cents = sum(map(self._stands, standing))
        return f": {dollars(cents)} is already written off, as {', '.join(one.id for one in standing)}" * bool(cents)


def _check_amount(cents: int | None, most: int, what: str) -> None:
    if cents is not None and cents > most:
        raise NetbillError(f"{dollars(cents)} is more than the {dollars(most)} that is owing on {what}")
