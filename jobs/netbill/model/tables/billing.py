"""Drafts and the ledger."""

from dataclasses import replace

import pyarrow as pa

from netbill.model.money import PARTS
from netbill.model.tables.base import (
    DATE,
    FLAG,
    FROM,
    INT,
    MONTH,
    NMI,
    RETAILER,
    SITE,
    SUFFIX,
    TARIFF,
    TEXT,
    TIME,
    TO,
    Column,
    Table,
)

MONEY = ("amount", "gst", *PARTS)

_CHARGE = Column("charge", TEXT, "The charge's name in its tariff, or the service's code")
_CHARGE_KIND = Column("charge_kind", TEXT, "Its kind in the spec, or `service`, `adjustment`, `gsl` or `interest`")
_QUANTITY = Column("quantity", INT, "In 0.0001 of the unit")
_UNIT = Column("unit", TEXT, "`day`, `kWh`, `kW`, `kVA`, `kVAr`, `kVAh` or `each`")
_MONEY = (
    Column("amount", INT, "Cents without GST: quantity x rate x times / over, rounded once"),
    Column("gst", INT, "Cents"),
    *(Column(part, INT, "Cents: this part of the amount") for part in PARTS),
)
_METERED = Column("metered", INT, "The consumption that this accounts for, in 0.0001 kWh; each kWh is on one line")
_QUALITY = Column("quality", TEXT, "The worst data behind it: A actual, S substituted, E estimated, X our like days")
_KIND = Column("kind", TEXT, "`new`, `cancel`, `rebill` or `waiver`; in a draft also `keep`, for a line that stands")
_CAUSE = Column("cause", TEXT, "Why an issued month changed. On a line, any MSATS requests come first")
_INVOICE = Column("invoice", TEXT, "Invoice number")
_ISSUE_DATE = Column("issue_date", DATE, "Date of issue")
_POSTED = Column("posted", TEXT, "The accounting month that it posts to")

CHARGE_LINES = Table(
    "charge_lines",
    "What rating returns: one charge over one segment.",
    (
        SITE,
        NMI,
        MONTH,
        RETAILER,
        TARIFF,
        FROM,
        TO,
        _CHARGE,
        _CHARGE_KIND,
        _QUANTITY,
        _UNIT,
        Column("days", INT, "Days in the segment"),
        Column("rate", INT, "In 1e-8 dollars"),
        Column("per", TEXT, "`day`, `month` or `year` when the rate is per unit of time too, else null"),
        Column("times", INT, "The days, when `per` is set, else 1"),
        Column("over", INT, "Days in the rate's month or price year, else 1"),
        *_MONEY,
        Column("taxable", FLAG, "Whether GST applies"),
        _METERED,
        Column("measured", INT, "What the meter gave, before any threshold, floor, block or loss factor"),
        Column("peak_at", TIME, "Start of the interval that set a demand, in market time"),
        Column("peak_month", TEXT, "The month that set a look-back; with no `peak_at`, from demand history"),
        _QUALITY,
        Column("small", FLAG, "A small customer's line, which the back-billing limit protects"),
        Column("note", TEXT, "The reason for a sundry or a waiver"),
        Column("reference", TEXT, "A sundry's reference, or a service's order"),
    ),
)

DRAFT_LINES = Table(
    "draft_lines",
    "What should be billed (`new`, `rebill`, `keep`) and what to reverse, for the site-months that a draft rated.",
    (
        *CHARGE_LINES.columns,
        _KIND,
        Column("cancels", INT, "The line that this reverses"),
        Column("cancels_invoice", TEXT, "That line's invoice"),
        _CAUSE,
    ),
)

LINES = Table(
    "lines",
    "The ledger: append-only, partitioned by billing month. A reversal negates quantities and amounts.",
    (
        *DRAFT_LINES.columns,
        _INVOICE,
        Column("line", INT, "Unique in the store"),
        _ISSUE_DATE,
        _POSTED,
        Column("snapshot", INT, "The commit that it was rated from"),
    ),
)

ACCOUNTS = Table(
    "accounts",
    "Where every channel-day and every kWh of a rated site-month went.",
    (
        SITE,
        MONTH,
        SUFFIX,
        FROM,
        TO,
        Column("outcome", TEXT, "`billed`, `held`, `awaiting` or `excluded`"),
        Column("reason", TEXT, "For `excluded`: see `Exclusion`"),
        Column("energy", INT, "Consumption received or estimated, in 0.0001 kWh; a read's is shared by energised days"),
    ),
    current="per_site",
)

OUTCOMES = Table(
    "outcomes",
    "One row for each site-month that a draft rated.",
    (
        SITE,
        MONTH,
        Column("outcome", TEXT, "`billed`, `held`, `kept` (held, but its bill stands), `awaiting` or `excluded`"),
        Column("was", TEXT, "Its outcome when it was last issued, if it was"),
        Column("from", DATE, "First day that the result depends on"),
        Column("to", DATE, "Last day billed with the reads dated in the month; null if there are none"),
        Column("block_rounding", INT, "Consumption received less consumption billed in blocks, in 0.0001 kWh"),
        _CAUSE,
    ),
    current="per_site",
)

HOLDS = Table(
    "holds",
    "Why a site-month cannot be billed.",
    (
        SITE,
        NMI,
        MONTH,
        Column("reason", TEXT, "A code: see `Hold`"),
        Column("detail", TEXT, "What is wrong, and what to supply"),
    ),
    current="per_site",
)

# A draft writes these three under its own names. Issuing it lists the same files under the ledger's.
DRAFT_ACCOUNTS, DRAFT_OUTCOMES, DRAFT_HOLDS = (
    replace(table, name=f"draft_{table.name}", meaning=f"`{table.name}`, until the draft is issued.", current="all")
    for table in (ACCOUNTS, OUTCOMES, HOLDS)
)

PEAKS = Table(
    "peaks",
    "Daily maxima of the sites with a look-back. Derived data, valid until `changes` touches the site-month.",
    (
        SITE,
        MONTH,
        Column("definition", TEXT, "A hash of the window, interval length, measure and settings, and of rating's code"),
        Column("snapshot", INT, "The commit that it was computed from"),
        Column("demand", pa.list_(INT), "Each day's figure, in 0.0001 kVA or kW; -1 with no interval in the window"),
        Column("minute", pa.list_(INT), "When in the day it began"),
        Column("quality", pa.list_(INT), "The day's quality: 0 actual, 1 substituted, 2 estimated"),
        Column(
            "state",
            pa.list_(INT),
            "0 complete, 1 incomplete, 2 not active, 3 complete but outside the site's dates, 4 billed on a like day",
        ),
        Column("rank", pa.list_(INT), "What days are compared by: `demand`, or with `peak_by` the kW of its period"),
    ),
)

INVOICES = Table(
    "invoices",
    "One document to one retailer.",
    (
        _INVOICE,
        Column("type", TEXT, "`Tax Invoice`, `Adjustment Note`, or `Tax Invoice and Adjustment Note`"),
        _ISSUE_DATE,
        Column("due_date", DATE, "When payment is due"),
        Column("month", TEXT, "The latest billing month on it"),
        Column("first_month", TEXT, "The earliest"),
        RETAILER,
        Column("name", TEXT, "The retailer's name when it was issued"),
        Column("abn", TEXT, "And its ABN"),
        Column("first_line", INT, "Its lines are numbered from here, without gaps"),
        Column("lines", INT, "How many"),
        Column("sites", INT, "NMIs on it"),
        *_MONEY,
        Column("commit", INT, "The last commit before it, whose settings it was issued under"),
    ),
)

LINE_TOTALS = Table(
    "line_totals",
    "The ledger summed, so that a report need not read every line.",
    (
        _INVOICE,
        _ISSUE_DATE,
        _POSTED,
        MONTH,
        RETAILER,
        TARIFF,
        _CHARGE,
        _CHARGE_KIND,
        _UNIT,
        _KIND,
        _CAUSE,
        _QUALITY,
        Column("lines", INT, "How many"),
        Column("days", INT, "Their days; negative for reversals"),
        _QUANTITY,
        _METERED,
        *_MONEY,
    ),
)
