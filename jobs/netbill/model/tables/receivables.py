"""What went out to retailers, and what came back."""

from enum import StrEnum

from netbill.model.money import PARTS
from netbill.model.tables.base import (
    DATE,
    FLAG,
    INT,
    MONTH,
    NMI,
    RETAILER,
    SITE,
    SOURCE,
    SOURCE_LINE,
    TEXT,
    Column,
    Table,
)

SPLIT = (*PARTS, "gst")  # what a sum with GST is made of

_INVOICE = Column("invoice", TEXT, "Invoice number; empty when the retailer quoted none of its own")
_QUOTED = Column("quoted", TEXT, "The invoice number as the retailer wrote it")
_DISPUTE = Column("dispute", INT, "The dispute's number in the store")
_DATE = Column("date", DATE, "Date of payment")
_OUTCOME = Column("outcome", TEXT, "`paid`, `short`, `excess`, `duplicate`, `refund` or `unmatched`")
_PAID = (
    Column("amount", INT, "Cents with GST, as remitted; negative for a credit taken or a refund"),
    Column("applied", INT, "Cents of it that settle the invoice"),
    Column("unapplied", INT, "The rest: excess, duplicate or unmatched"),
    *(Column(part, INT, "Cents: this part of what was applied") for part in SPLIT),
)

DELIVERIES = Table(
    "deliveries",
    "Invoices whose files have reached the outbox, with the totals of the statement's trailer.",
    (
        Column("invoice", TEXT, "Invoice number"),
        RETAILER,
        Column("statement", TEXT, "Where its statement of charges was put"),
        Column("sha256", TEXT, "That file's hash"),
        Column("lines", INT, "Charge records in it"),
        Column("amount", INT, "Their cents without GST"),
        Column("gst", INT, "Their GST"),
    ),
)

REPLIES = Table(
    "replies",
    "Remittance and dispute files, so that none is counted twice.",
    (
        Column("sha256", TEXT, "The file's hash"),
        Column("kind", TEXT, "`remittance` or `dispute`"),
        RETAILER,
        SOURCE,
        Column("digest", TEXT, "A hash of its records, less what a spreadsheet may round"),
        Column("stamp", TEXT, "Its header's time stamp"),
        Column("reference", TEXT, "The lowest of its payment references that have 12 digits or more"),
        Column("nmis", TEXT, "A hash of its records with their NMIs; empty if a spreadsheet rounded one"),
    ),
)

_OPENING_DATES = (Column("issue_date", DATE, "Date of issue"), Column("due_date", DATE, "When payment was due"))

OPENING_BALANCES = Table(
    "opening_balances",
    "What the earlier system left unpaid: a row for each invoice, or for each NMI on it.",
    (
        Column(SITE.name, INT, "The NMI's key; 0 for an invoice that is not given by NMI"),
        NMI,
        RETAILER,
        Column("invoice", TEXT, "The earlier system's invoice number, in capitals"),
        Column("carried_as", TEXT, "Its `invoice` in totals: that number, or a name for all of one retailer and day"),
        *_OPENING_DATES,
        Column("amount", INT, "Cents with GST that were outstanding; negative for a credit"),
        Column("disputed", INT, "Cents of that in dispute"),
        SOURCE,
        SOURCE_LINE,
    ),
    current="latest",
)

OPENING_TOTALS = Table(
    "opening_totals",
    "What each load changed in the opening balances, so that the rows add up to what stands.",
    (
        Column("invoice", TEXT, "The `carried_as` of `opening_balances`"),
        RETAILER,
        *_OPENING_DATES,
        Column("items", INT, "Rows added, less those removed"),
        Column("amount", INT, "Cents with GST"),
        Column(MONTH.name, TEXT, "The accounting month that it posts to, unless that was closed"),
    ),
)

PAYMENTS = Table(
    "payments",
    "Every remittance record, and what it was matched to.",
    (
        SITE,
        NMI,
        _DATE,
        RETAILER,
        _INVOICE,
        _QUOTED,
        Column("line", INT, "The line paid; null in a layout that pays by NMI, and -1 when it is not a number"),
        Column("reference", TEXT, "The retailer's payment reference"),
        _OUTCOME,
        Column("due", INT, "Cents with GST that were owed on that NMI or line before this record"),
        *_PAID,
        SOURCE,
        SOURCE_LINE,
        Column("first_booked", INT, "For a record negated or booked again by opening balances: its first commit"),
    ),
)

PAYMENT_TOTALS = Table(
    "payment_totals",
    "Payments summed, so that a report need not read every record.",
    (_DATE, RETAILER, _INVOICE, _OUTCOME, SOURCE, Column("records", INT, "How many"), *_PAID),
)

DISPUTES = Table(
    "disputes",
    "Every dispute record. One is closed by a rebill that changes what it disputes, or by a row of `dispute_closures`.",
    (
        SITE,
        NMI,
        _DISPUTE,
        Column("date", DATE, "The date of the retailer's file"),
        RETAILER,
        _INVOICE,
        _QUOTED,
        Column("line", INT, "The line disputed; -1 when it is not a number; null for an opening balance's"),
        Column(MONTH.name, TEXT, "That line's billing month; null when the record matches no line"),
        Column("amount", INT, "Cents without GST in dispute: the retailer's figure, else the line's"),
        Column("code", TEXT, "The market's reason code, as written"),
        Column("comment", TEXT, "The retailer's comment"),
        SOURCE,
        SOURCE_LINE,
    ),
)

DISPUTE_CLOSURES = Table(
    "dispute_closures",
    "Disputes closed without a rebill.",
    (
        _DISPUTE,
        Column("date", DATE, "When it was closed"),
        Column("reason", TEXT, "Why, in the words of the person who closed it"),
        Column("user", TEXT, "Who closed it"),
        Column("to_answer", FLAG, "Whether the retailer is sent the reason; null if closed before netbill sent any"),
    ),
)

DISPUTE_ANSWERS = Table(
    "dispute_answers",
    "Closed disputes whose answers have reached the outbox.",
    (_DISPUTE, RETAILER, Column("file", TEXT, "The name of the file that has it, in the retailer's folder")),
)

_WRITE_OFF = Column("write_off", INT, "The write-off's number in the store; `W3` is 3")
_POSTED = Column("posted", TEXT, "The accounting month that it posts to")
_DEBT = Column("invoice", TEXT, "Invoice number: netbill's own, or an opening balance's")
_DECIDED = (Column("date", DATE, "When it takes effect"), _POSTED, Column("reason", TEXT, "Why"))
_USER = Column("user", TEXT, "Who decided it")
_WRITTEN = tuple(Column(part, INT, "Cents: this part of the debt") for part in SPLIT)

WRITE_OFFS = Table(
    "write_offs",
    "Decisions to write off debt, one for each invoice. What is recovered later is worked out, not stored here.",
    (
        _WRITE_OFF,
        *_DECIDED,
        _USER,
        RETAILER,
        _DEBT,
        Column("carried_as", TEXT, "The invoice's name in totals; see `opening_balances`"),
        Column("extent", TEXT, "`balance`, `part` or `lines`"),
        Column("taxable", FLAG, "An opening balance of which one eleventh is taken to be GST"),
        *_WRITTEN,
    ),
)

WRITE_OFF_ITEMS = Table(
    "write_off_items",
    "The lines that each write-off names, or else the NMIs that had something unpaid on its invoice.",
    (
        SITE,
        NMI,
        _WRITE_OFF,
        Column("line", INT, "The line; null for all of the NMI's"),
        Column("amount", INT, "Cents with GST; null when a part amount or a credit leaves the NMI's share unknown"),
    ),
)

WRITE_OFF_REVERSALS = Table(
    "write_off_reversals", "Write-offs that were taken back as mistakes.", (_WRITE_OFF, *_DECIDED, _USER)
)

WRITE_OFF_POSTINGS = Table(
    "write_off_postings",
    "What write-offs posted to each closed month, fixed when it was closed. Positive when debt is written off.",
    (
        _WRITE_OFF,
        _POSTED,
        Column("source", TEXT, "`write_off`, `recovery` or `write_off_reversal`"),
        *_WRITTEN,
        Column("gst_claimed", INT, "Cents debited to GST: `gst`, or one eleventh of a taxable opening balance"),
    ),
)


class PaymentOutcome(StrEnum):
    """Values of `payments.outcome`."""

    PAID = "paid"
    SHORT = "short"
    EXCESS = "excess"
    DUPLICATE = "duplicate"
    REFUND = "refund"
    UNMATCHED = "unmatched"


class WriteOffExtent(StrEnum):
    """Values of `write_offs.extent`."""

    BALANCE = "balance"
    PART = "part"
    LINES = "lines"
