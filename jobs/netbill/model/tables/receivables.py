"""What went out to retailers, and what came back."""

from enum import StrEnum

from netbill.model.money import PARTS
from netbill.model.tables.base import DATE, INT, MONTH, NMI, RETAILER, SITE, SOURCE, SOURCE_LINE, TEXT, Column, Table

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
