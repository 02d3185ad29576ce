"""Holds, adjustments and doubtful data: what did not go straight through."""

from collections import Counter, defaultdict
from collections.abc import Callable

import pyarrow.compute as pc

from netbill.finance.pack.exhibits import Cell, Exhibit, Head, PackSection, add_up, money, share
from netbill.finance.pack.figures import Figures
from netbill.finance.pack.reconciliation import NOT_BILLED, estimated_bills
from netbill.finance.pack.revenue import IS_FIRST_BILL
from netbill.finance.pack.survey import UNBILLABLE
from netbill.model.arrays import summed, total
from netbill.model.codes import Hold, LineKind
from netbill.model.money import dollars
from netbill.model.periods import Month
from netbill.model.text import count
from netbill.render.html import words

HOLD_REMEDIES = {
    Hold.MISSING_DATA: "Load NEM12 data for the missing days",
    Hold.POOR_QUALITY: "Load actual or substituted data, or accept the estimates with netbill release",
    Hold.IMPLAUSIBLE: "Load corrected data, or accept it with netbill release",
    Hold.CONFLICT: "Ask the meter data provider for a version with a later stamp",
    Hold.COARSE_DATA: "Load finer intervals, or reassign the site",
    Hold.NO_REACTIVE: "Load the reactive channel",
    Hold.NO_EXPORT: "Load the export channel",
    Hold.NEEDS_INTERVALS: "Give each register its time_of_day, or reassign the site to a tariff that reads can bill",
    Hold.READ_GAP: "Load the missing read",
    Hold.READ_OVERDUE: "Ask the meter data provider for the read",
    Hold.UNALIGNED_READS: "Load the other channel's read, or end its assignment",
    Hold.NO_HISTORY: "Load interval data or demand history for the look-back",
    Hold.NO_SITE: "Add the site to the sites file",
    Hold.NO_ASSIGNMENT: "Add the channel to the assignments file",
    Hold.NO_RETAILER: "Give the site a retailer, or add that retailer to the retailers file",
    Hold.UNRESOLVED: "Load the standing data that the hold asks for",
    Hold.NO_TARIFF: "Correct the assignment, or add the tariff with --specs",
    Hold.NO_SERVICE: "Correct the service, or add it with --specs",
    Hold.NO_PRICE: "Add the price with netbill tariffs import",
    Hold.NO_SITE_VALUE: "Add the value to the sites file",
    Hold.NO_SETTING: "Give the setting with netbill settings",
    Hold.BILLED_ELSEWHERE: "Backfill the month that already bills those days",
    Hold.MANUAL: "Lift the hold with netbill release",
}
_AGES = {"This month": 0, "1 month": 1, "2 to 3 months": 3, "4 to 6 months": 6, "Over 6 months": None}
_QUALITIES = {"A": "Actual", "F": "Substituted", "S": "Substituted", "E": "Estimated", "N": "Null"}
_KINDS = {
    LineKind.CANCEL: "Cancelled",
    LineKind.REBILL: "Rebilled",
    LineKind.NEW: "Billed late",
    LineKind.WAIVER: "Waived",
}
_QUALITY_ORDER = tuple(dict.fromkeys(_QUALITIES.values()))


def holds_section(figures: Figures) -> PackSection:
    def age(month: str) -> str:
        months = len(Month.parse(month).through(figures.month)) - 1
        return next(name for name, most in _AGES.items() if most is None or months <= most)

    rows = figures.holds.summary
    estimate = Head("Estimated", "money")
    ages = add_up(rows, lambda row: age(row["month"]), "sites", "energy", "worth")
    reasons = add_up(rows, lambda row: row["reason"], "holds", "worth")
    dearest = sorted(reasons, key=lambda reason: -reasons[reason]["worth"])
    sites, worth, unpriced, kept = (sum(row[name] for row in rows) for name in ("sites", "worth", "unpriced", "kept"))
    if not sites:
        return PackSection("Holds", "No site is held.")
    notes = [
        f"Rating cannot price {unpriced:,} of them: they are valued at the average price, and are not accrued."
        * bool(unpriced),
        f"{kept:,} had been billed before they were held: that bill stands, so they add nothing." * bool(kept),
    ]
    exhibits = [
        Exhibit(
            "By age",
            [Head("Age"), Head("Site-months", "count"), Head("kWh held", "quantity", wide=True), estimate],
            [[name, *ages[name].values()] for name in _AGES if name in ages],
            "Total",
            note=" ".join(filter(None, notes)),
        ),
        Exhibit(
            "By reason",
            [Head("Reason"), Head("Remedy"), Head("Holds", "count"), estimate],
            [[words(reason), HOLD_REMEDIES.get(reason, ""), *reasons[reason].values()] for reason in dearest],
            "Total",
            note="After any remedy, netbill backfill bills the site. A site with two reasons is valued under one.",
            shown=len(reasons),
        ),
        Exhibit(
            "The largest",
            [Head("NMI"), Head("Month", "month", wide=True), Head("What is wrong, and what to supply"), estimate],
            [[row["nmi"], Month.parse(row["month"]), row["detail"], row["worth"]] for row in figures.holds.largest],
            file="holds.csv",
            shown=5,
        ),
    ]
    return PackSection("Holds", f"{count(sites, 'site-month')} held, worth about {dollars(worth)}.", exhibits)


def adjustments_section(figures: Figures) -> PackSection:
    changes = figures.this_month.filter(~IS_FIRST_BILL)
    heads = [*money(*_KINDS.values(), wide=True), Head("Net", "money")]

    def by(key: str, label: Callable[[str], Cell]) -> list[list[Cell]]:
        sums: dict[str, Counter[str]] = defaultdict(Counter)
        for row in summed(changes, (key, "kind"), ["amount"]):
            sums[row[key] or ""][row["kind"]] += row["amount"]
        return [[label(name), *(sums[name][kind] for kind in _KINDS), sums[name].total()] for name in sorted(sums)]

    causes = by("cause", lambda cause: words(cause) or "Month already closed")
    months = by("month", Month.parse)
    exhibits = [
        Exhibit("By cause", [Head("Cause"), *heads], causes, "Total", file="billed.csv"),
        Exhibit("By the month that they belong to", [Head("Billing month", "month"), *heads], months, "Total"),
    ]
    waived = pc.field("kind") == LineKind.WAIVER
    in_month, in_year = (-total(rows.filter(waived), "amount") for rows in (changes, figures.year_to_date))
    waivers = Exhibit(
        "Waived under the back-billing limit",
        [Head("Period"), Head("Forgone", "money")],
        [["This month", in_month], ["Year to date", in_year]] if in_month or in_year else [],
        empty="Nothing has been waived this year.",
        file="waivers.csv" if in_month else "",
    )
    if not changes.num_rows:
        return PackSection("Adjustments", "No adjustment was posted to this month.", [waivers])
    lead = f"Adjustments to earlier bills come to {dollars(total(changes, 'amount'))}."
    return PackSection("Adjustments", lead, [*exhibits, waivers])


def unbillable(figures: Figures) -> dict[str, Counter[str]]:
    """Return, by reason, the `sites` that recorded energy which nobody can be billed for, and that `energy`."""
    rows = (row for row in figures.survey.energy if row["reason"] in UNBILLABLE and row["energy"])
    return add_up(rows, lambda row: row["reason"], "sites", "energy")


def data_section(figures: Figures) -> PackSection:
    quality = add_up(figures.survey.quality, lambda row: _QUALITIES[row["quality"]], "days", "reads", "energy")
    received = sum(sums["energy"] for sums in quality.values())
    by_quality = {name: quality[name] for name in _QUALITY_ORDER if name in quality}
    exhibits = [
        Exhibit(
            "Energy that nobody is billed for",
            [Head("Where"), Head("NMIs", "count"), Head("kWh", "quantity")],
            [[NOT_BILLED[reason], *sums.values()] for reason, sums in unbillable(figures).items()],
            "Total",
            empty="None was recorded on de-energised, extinct or unknown NMIs.",
            file="unbillable-energy.csv",
        ),
        Exhibit(
            "Consumption data by quality",
            [
                Head("Quality"),
                *(Head(name, "count", wide=True) for name in ("Interval channel-days", "Reads")),
                Head("kWh", "quantity"),
                Head("Share", "percent"),
            ],
            [[name, *sums.values(), share(sums["energy"], received)] for name, sums in by_quality.items()],
            "Total",
            note="A day counts whole under the worst quality of its intervals.",
        ),
        Exhibit(
            "Ratchets set by substituted data",
            [Head("The day that set it"), Head("NMIs", "count"), Head("Capacity charges", "money")],
            [[_QUALITIES[row["quality"]], row["sites"], row["amount"]] for row in figures.survey.ratchets],
            file="ratchets.csv",
        ),
        Exhibit(
            "Files set aside",
            [Head("Received", "date", wide=True), Head("File"), Head("Outcome"), Head("First fault")],
            [
                [row["received"].date(), row["source"], words(row["outcome"]), (row["faults"] or "").partition("\n")[0]]
                for row in figures.set_aside
            ],
            empty="None that has not been replaced.",
            file="set-aside.csv",
            shown=8,
        ),
    ]
    if estimated := [[row["month"], row["lines"], row["amount"]] for row in estimated_bills(figures)]:
        heads = [Head("Billing month"), Head("Lines", "count"), Head("Charges", "money")]
        note = "By an analyst's decision. Each line is rebilled when its meter data comes."
        exhibits.insert(0, Exhibit("Billed on our own estimate", heads, estimated, note=note))
    return PackSection("Data", "Meter data and files that deserve a second look.", exhibits)
