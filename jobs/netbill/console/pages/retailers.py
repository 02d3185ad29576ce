"""Retailers' accounts, their invoices and the invoices' files, and closing disputes."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc
from fastapi import APIRouter
from starlette.responses import Response

from netbill.console.downloads import download, stored_file
from netbill.console.hosting import not_found
from netbill.console.paging import paging
from netbill.console.visit import Visit, Visiting
from netbill.invoicing.copies import InvoiceCopies
from netbill.model.arrays import summed
from netbill.model.errors import NetbillError, UsageError
from netbill.model.facts import OnDraft, Step
from netbill.model.periods import parse_date, today
from netbill.model.tables.receivables import PAYMENT_TOTALS
from netbill.model.text import count
from netbill.receivables.answers import send_answers
from netbill.receivables.balances import opening_items, unpaid_invoices
from netbill.receivables.debtors import Debtor, InvoiceAccount, debtors, invoice_accounts, remittances, together
from netbill.receivables.disputed_lines import beside_lines, open_first
from netbill.receivables.disputes import close_disputes, disputes
from netbill.receivables.set_off import OpenInvoice
from netbill.receivables.write_offs.listing import ListedWriteOff, write_offs

router = APIRouter()
_MOVING_DEBT = {Step.LOAD, Step.ISSUE, Step.DELIVER, Step.DISPUTES, Step.WRITE_OFF}
_NO_DEBT_MOVES = set(Step) - _MOVING_DEBT
_DISPUTES_ON_A_PAGE = 20
_LONGEST_NUMBER = 18


@router.get("/retailers")
def all_retailers(visit: Visiting) -> Response:
    found = _debtors(visit)
    values = {"debtors": found, "total": together([debtor.aged for debtor in found]), "as_at": _as_at(visit)}
    return visit.page("retailers/all.html", section="Retailers", **values)


@router.get("/retailers/{retailer:path}")
def one_retailer(visit: Visiting, retailer: str) -> Response:
    known = {debtor.retailer: debtor for debtor in _debtors(visit)}
    if not (debtor := known.get(retailer) or known.get(retailer.upper())):
        raise not_found(f"This store has no retailer {retailer}. The Retailers page lists them all.")
    as_at, theirs = _as_at(visit), pc.field("retailer") == debtor.retailer
    opening = visit.cached(
        "opening", as_at, lambda: opening_items(visit.snapshot, as_at), unmoved_by=_NO_DEBT_MOVES, most=2
    )
    lists: dict[str, Sequence[object] | pa.Table] = {
        "invoices": [one for one in invoice_accounts_of(visit, as_at) if one.invoice.retailer == debtor.retailer],
        "disputes": disputes_of(visit).filter(theirs),
        "payments": remittances(_payments(visit).filter(theirs)),
        "opening": opening.filter(theirs),
        "write-offs": [one for one in _write_offs(visit) if one.write_off.retailer == debtor.retailer],
    }
    view = visit.asked("view") if visit.asked("view") in lists else "invoices"
    rows = lists[view]
    page = paging(visit.asked("page"), len(rows), _DISPUTES_ON_A_PAGE if view == "disputes" else 50)
    shown = rows[page.start : page.stop]
    if isinstance(shown, pa.Table):
        shown = beside_lines(visit.snapshot, shown) if view == "disputes" else shown.to_pylist()
    counts = {name: len(rows) for name, rows in lists.items()}
    values = {"debtor": debtor, "view": view, "counts": counts, "rows": shown, "paging": page, **_shared(visit)}
    return visit.page("retailers/one.html", section="Retailers", **values)


@router.get("/invoices/{number}")
def one_invoice(visit: Visiting, number: str) -> Response:
    account = _account(visit, number)
    raised = disputes_of(visit).filter((pc.field("invoice") == number) | (pc.field("disputed_invoice") == number))
    page = paging(visit.asked("page"), raised.num_rows, _DISPUTES_ON_A_PAGE)
    totals = InvoiceCopies(visit.snapshot, account.invoice).line_totals
    values = {
        "account": account,
        "draft": visit.snapshot.commits[account.invoice.issued_in - 1].facts_as(OnDraft)["draft"],
        "charges": summed(totals, ("month", "kind"), ("lines", "amount", "gst")),
        "payments": remittances(_payments(visit).filter(pc.field("invoice") == number)),
        "write_offs": [one for one in _write_offs(visit) if one.write_off.invoice == number],
        "disputes": beside_lines(visit.snapshot, raised[page.start : page.stop]),
        "paging": page,
    }
    return visit.page("retailers/invoice.html", section="Retailers", **values, **_shared(visit))


@router.get("/invoices/{number}/{file}")
def invoice_file(visit: Visiting, number: str, file: str) -> Response:
    copies = InvoiceCopies(visit.snapshot, _account(visit, number).invoice)
    heading = copies.heading
    names = {"printable": heading.page_name, "statement": heading.statement_name, "lines": heading.detail_name}
    if file not in names:
        raise not_found("An invoice has three files, and its page links to each.")
    with suppress(NetbillError, OSError):  # the outbox may be out of this server's reach
        if (place := copies.as_delivered(names[file])) and (kept := stored_file(*place)):
            return kept
    if file == "printable":
        return download(names[file], [copies.page()])
    return download(names[file], copies.statement() if file == "statement" else copies.detail())


@router.post("/disputes/close")
def close(visit: Visiting) -> Response:
    with visit.acting() as store:
        ticked = visit.all_asked("dispute")
        if not (ticked and all(text.isdecimal() and len(text) <= _LONGEST_NUMBER for text in ticked)):
            raise UsageError("No dispute was ticked. Go back, and tick those to close.")
        numbers = set(map(int, ticked))
        close_disputes(store, numbers, visit.asked("reason"))
        try:
            answered = " The answer is in the retailer's outbox." * bool(send_answers(store))
        except (NetbillError, OSError) as error:  # they are closed all the same
            answered = ""
            visit.warnings.append(str(error))
    return visit.done(f"Closed {count(len(numbers), 'dispute')}. Anything withheld is still owing.{answered}")


def disputes_of(visit: Visit) -> pa.Table:
    """Return every dispute, open ones first."""
    return visit.cached(
        "disputes", None, lambda: open_first(disputes(visit.snapshot, closed=True)), unmoved_by=_NO_DEBT_MOVES
    )


def invoice_accounts_of(visit: Visit, as_at: date) -> list[InvoiceAccount]:
    return visit.cached("invoices", as_at, lambda: invoice_accounts(visit.snapshot, as_at), unmoved_by=_NO_DEBT_MOVES)


def unpaid_invoices_of(visit: Visit) -> list[OpenInvoice]:
    """Return today's unpaid invoices, with any opening balances."""
    return visit.cached("unpaid", None, lambda: unpaid_invoices(visit.snapshot, today()), unmoved_by=_NO_DEBT_MOVES)


def _as_at(visit: Visit) -> date:
    return parse_date(visit.asked("as_at")) if visit.asked("as_at") else today()


def _shared(visit: Visit) -> dict[str, object]:
    as_at = _as_at(visit)
    return {"as_at": as_at, "issued": {one.invoice.invoice for one in invoice_accounts_of(visit, as_at)}}


def _debtors(visit: Visit) -> list[Debtor]:
    as_at, raised = _as_at(visit), disputes_of(visit)
    return visit.cached("debtors", as_at, lambda: debtors(visit.snapshot, as_at, raised), unmoved_by=_NO_DEBT_MOVES)


def _account(visit: Visit, number: str) -> InvoiceAccount:
    if found := [one for one in invoice_accounts_of(visit, _as_at(visit)) if one.invoice.invoice == number]:
        return found[0]
    raise not_found(f"This store has issued no invoice {number}. Each retailer's page lists its invoices.")


def _payments(visit: Visit) -> pa.Table:
    return visit.cached("payments", None, lambda: visit.snapshot.read(PAYMENT_TOTALS), unmoved_by=_NO_DEBT_MOVES)


def _write_offs(visit: Visit) -> list[ListedWriteOff]:
    as_at = _as_at(visit)
    return visit.cached("write-offs", as_at, lambda: write_offs(visit.snapshot, as_at)[::-1], unmoved_by=_NO_DEBT_MOVES)
