"""Revenue earned but not yet billed."""

from enum import StrEnum

from netbill.model.money import PARTS
from netbill.model.tables.base import FLAG, INT, RETAILER, TARIFF, TEXT, Column, Table
from netbill.model.tables.billing import HOLDS

ACCRUALS = Table(
    "accruals",
    "The unbilled revenue outstanding at a month's end, partitioned by that month. A month's latest commit is in "
    "force. A month with nothing unbilled has one row of zeros, since no rows means that it was never estimated.",
    (
        Column("month", TEXT, "Accounting month, `YYYY-MM`"),
        RETAILER,
        TARIFF,
        Column("basis", TEXT, "`awaiting` a read, `held`, or `posted_later`: billed, but to a later accounting month"),
        Column("held_in", TEXT, "For `held`: the billing month that is held"),
        Column("consumed", TEXT, "The month of the days that it is for"),
        Column("sites", INT, "NMIs with unbilled days, each counted on one row of its basis and billing month"),
        Column("metered", INT, "Estimated consumption, in 0.0001 kWh"),
        Column("amount", INT, "Cents without GST"),
        *(Column(part, INT, "Cents: this part of the amount") for part in PARTS),
    ),
)

HOLD_ESTIMATES = Table(
    "hold_estimates",
    "The holds that stood when an accrual was made, and what they are worth. Read those of one `accrue` commit.",
    (
        *HOLDS.columns,
        Column("counted", FLAG, "True on one row of each site-month, which carries the figures"),
        Column("kept", FLAG, "Its earlier bill stands, so nothing is accrued"),
        Column("energy", INT, "Consumption received and held, in 0.0001 kWh"),
        Column("amount", INT, "Estimated cents without GST; null when rating cannot price the site"),
        Column("unread", INT, "Estimated cents since its last read, if this was the accrual's own month"),
    ),
)


class Basis(StrEnum):
    """Values of `accruals.basis`."""

    AWAITING = "awaiting"
    HELD = "held"
    POSTED_LATER = "posted_later"
