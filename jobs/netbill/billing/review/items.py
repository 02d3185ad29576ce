"""What an item to review is, and the pieces of its wording."""

from enum import StrEnum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbill.model.arrays import Ints, Values
from netbill.model.tables.base import INT, MONTH, NMI, SITE, TEXT, Column, Table
from netbill.render.csv_text import fixed


class ReviewReason(StrEnum):
    """Why a site is worth a look. Users filter on these values."""

    UNUSUAL_BILL = "unusual_bill"
    ZERO_USE = "zero_use"
    DIALS_DO_NOT_JOIN = "dials_do_not_join"
    NO_MAIN_TARIFF = "no_main_tariff"
    TWO_MAIN_TARIFFS = "two_main_tariffs"
    NO_EXPORT_TARIFF = "no_export_tariff"
    CONTRADICTS_REASSIGNMENT = "contradicts_reassignment"
    READ_ACROSS_CUTOVER = "read_across_cutover"
    GAP_AFTER_BILLED_TO = "gap_after_billed_to"
    MONTH_NOT_RUN = "month_not_run"
    ESTIMATED_BILL = "estimated_bill"


REVIEW_ITEMS = Table(
    "review_items",
    "Worked out when asked for, and not stored. The month, site and reason identify a row.",
    (
        SITE,
        MONTH,
        NMI,
        Column("reason", TEXT, "A code: see `ReviewReason`"),
        Column("detail", TEXT, "The figures, and the lines that they came from"),
        Column("amount", INT, "Cents without GST: the size of the month's tariff charges, or what they fell by"),
    ),
)


def items(reason: ReviewReason, site: Ints, *wording: Values | str) -> pa.Table:
    """Return an item for each site, from the first of its rows. The detail is the wording, end to end."""
    rows = REVIEW_ITEMS.build({"site": site, "reason": reason, "detail": joined(*wording)})
    return rows.take(np.unique(site, return_index=True)[1])


def joined(*wording: Values | str) -> Values:
    """Return constants and columns of any type as one text for each row. Null is empty."""
    texts = (piece if isinstance(piece, str) else piece.cast(pa.string()) for piece in wording)
    return pc.binary_join_element_wise(*texts, "", null_handling="replace")


def origin(rows: pa.Table) -> Values:
    """Return each row's `FILE:LINE`, or only its source if it was typed."""
    return pc.if_else(rows["source_line"].is_valid(), joined(rows["source"], ":", rows["source_line"]), rows["source"])


def in_dollars(cents: Ints) -> Values:
    return joined(pc.if_else(cents < 0, "-$", "$"), fixed(np.abs(cents), 2))
