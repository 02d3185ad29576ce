"""The sites worth a look, by reason."""

from typing import NamedTuple

import pyarrow as pa

from netbill.billing.review.items import ReviewReason
from netbill.finance.pack.exhibits import Exhibit, Head, PackSection, money
from netbill.finance.pack.figures import Figures
from netbill.model.arrays import summed
from netbill.model.text import count

_LARGEST = 50
REVIEW_WORDING = {
    ReviewReason.UNUSUAL_BILL: ("an unusual bill", "Look at the largest with netbill explain"),
    ReviewReason.ZERO_USE: ("zero use where there was use", "Ask whether the site is vacant or its meter has stopped"),
    ReviewReason.DIALS_DO_NOT_JOIN: ("dials that do not join", "Ask the meter data provider which read is right"),
    ReviewReason.NO_EXPORT_TARIFF: ("export but no export tariff", "Assign one, if it is due"),
    ReviewReason.NO_MAIN_TARIFF: ("controlled load but no main tariff", "Correct the assignments"),
    ReviewReason.TWO_MAIN_TARIFFS: ("two main tariffs", "Correct the assignments, unless both are meant"),
    ReviewReason.CONTRADICTS_REASSIGNMENT: (
        "a loaded tariff that contradicts a reassignment",
        "Correct the file's source, or use netbill reassign",
    ),
    ReviewReason.READ_ACROSS_CUTOVER: (
        "a read across the cutover",
        "Give billed_to, unless its first days were billed",
    ),
    ReviewReason.GAP_AFTER_BILLED_TO: (
        "no standing data after billed_to",
        "Start its rows earlier, or correct billed_to",
    ),
    ReviewReason.MONTH_NOT_RUN: ("days after billed_to in an unbilled month", "Bill that month with netbill run"),
    ReviewReason.ESTIMATED_BILL: ("a bill on our own estimate", "Get the data, and true it up with netbill backfill"),
}


class ReasonTotal(NamedTuple):
    name: str
    remedy: str
    sites: int
    amount: int


def by_reason(figures: Figures) -> list[ReasonTotal]:
    """Return the month's items added up by reason, largest dollars first."""
    items = figures.survey.review
    rows = summed(items.append_column("sites", pa.repeat(1, items.num_rows)), ["reason"], ("sites", "amount"))
    totals = [ReasonTotal(*REVIEW_WORDING[row["reason"]], row["sites"], row["amount"]) for row in rows]
    return sorted(totals, key=lambda total: -total.amount)


def review_section(figures: Figures) -> PackSection:
    items = figures.survey.review
    if not items.num_rows:
        return PackSection("Review", "No site stands out.")
    exhibits = [
        Exhibit(
            "By reason",
            [Head("Reason"), Head("Remedy", wide=True), Head("Sites", "count"), *money("Amount")],
            [[total.name.capitalize(), total.remedy, total.sites, total.amount] for total in by_reason(figures)],
            note="The amount is the bill, or what a bill fell by. A site with two reasons is counted under both.",
        ),
        Exhibit(
            "The largest",
            [Head("NMI"), Head("What stands out"), *money("Amount")],
            [[row["nmi"], row["detail"], row["amount"]] for row in items.slice(0, _LARGEST).to_pylist()],
            file="review.csv",
            shown=5,
        ),
    ]
    return PackSection("Review", f"{count(len(items['site'].unique()), 'site')} worth a look.", exhibits)
