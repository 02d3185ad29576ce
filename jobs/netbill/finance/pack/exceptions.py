"""Holds, adjustments and doubtful data: what did not go straight through."""

import pyarrow.compute as pc

from netbill.finance.pack.exhibits import Column, Exhibit, Section, add_up, share, words
from netbill.finance.pack.figures import Figures
from netbill.finance.pack.reconciliation import NOT_BILLED
from netbill.finance.pack.revenue import IS_FIRST_BILL
from netbill.model.codes import Exclusion, Hold
from netbill.model.money import dollars
from netbill.model.periods import Month
from netbill.model.text import count
from netbill.model.totals import summed, total

UNBILLABLE = (Exclusion.DE_ENERGISED, Exclusion.EXTINCT, Exclusion.OUTSIDE_SITE_DATES, Exclusion.UNKNOWN_NMI)
REMEDIES = {
    Hold.MISSING_DATA: "Load NEM12 data for the missing days",
    Hold.POOR_QUALITY: "Load actual or substituted data, or accept the estimates with netbill release",
    Hold.CONFLICT: "Ask the meter data provider for a version with a later stamp",
    Hold.COARSE_DATA: "Load finer intervals, or reassign the site",
    Hold.NO_REACTIVE: "Load the reactive channel",
    Hold.NO_EXPORT: "Load the export channel",
    Hold.NEEDS_INTERVALS: "Reassign the site to a tariff that reads can bill",
    Hold.READ_GAP: "Load the missing read",
    Hold.READ_OVERDUE: "Ask the meter data provider for the read",
    Hold.UNALIGNED_READS: "Load the other channel's read, or end its assignment",
    Hold.NO_HISTORY: "Load interval data or demand history for the look-back",
    Hold.NO_SITE: "Add the site to the sites file",
    Hold.NO_ASSIGNMENT: "Add the channel to the assignments file",
    Hold.NO_RETAILER: "Add the retailer to the retailers file, or correct the site or service",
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
_QUALITY_ORDER = tuple(dict.fromkeys(_QUALITIES.values()))


def holds_section(figures: Figures) -> Section:
    rows, money = figures.holds.summary, Column("Estimated", "money")

    def age(month: str) -> str:
        months = len(Month.parse(month).through(figures.month)) - 1
        return next(name for name, most in _AGES.items() if most is None or months <= most)

    ages = add_up(rows, lambda row: age(row["month"]), "sites", "energy", "worth")
    reasons = sorted(add_up(rows, lambda row: row["reason"], "holds", "worth").items(), key=lambda pair: -pair[1][1])
    sites, worth, unpriced, kept = (sum(row[name] for row in rows) for name in ("sites", "worth", "unpriced", "kept"))
    if not sites:
        return Section("holds", "Holds", "No site is held.", [])
    notes = [
        f"Rating cannot price {unpriced:,} of them: they are valued at the average price, and are not accrued."
        * bool(unpriced),
        f"{kept:,} had been billed before they were held: that bill stands, so they add nothing." * bool(kept),
    ]
    exhibits = [
        Exhibit(
            "By age",
            [Column("Age"), Column("Site-months", "count"), Column("kWh held", "quantity", wide=True), money],
            [[name, *ages[name]] for name in _AGES if name in ages],
            "Total",
            note=" ".join(filter(None, notes)),
        ),
        Exhibit(
            "By reason",
            [Column("Reason"), Column("Remedy"), Column("Holds", "count"), money],
            [[words(reason), REMEDIES.get(reason, ""), *sums] for reason, sums in reasons],
            "Total",
            note="After any remedy, netbill backfill bills the site. A site with two reasons is valued under one.",
            shown=len(reasons),
        ),
        Exhibit(
            "The largest",
            [Column("NMI"), Column("Month", "month", wide=True), Column("What is wrong, and what to supply"), money],
            [[row["nmi"], Month.parse(row["month"]), row["detail"], row["worth"]] for row in figures.holds.largest],
            file="holds.csv",
            shown=5,
        ),
    ]
    return Section("holds", "Holds", f"{count(sites, 'site-month')} held, worth about {dollars(worth)}.", exhibits)


def adjustments_section(figures: Figures) -> Section:
    changes = figures.this_month.filter(~IS_FIRST_BILL)
    kinds = {"cancel": "Cancelled", "rebill": "Rebilled", "new": "Billed late", "waiver": "Waived"}
    heads = [*(Column(name, "money", wide=True) for name in kinds.values()), Column("Net", "money")]

    def by(key: str) -> list[tuple[str, list[int]]]:
        sums = add_up(summed(changes, (key, "kind"), ["amount"]), lambda row: (row[key] or "", row["kind"]), "amount")
        names = sorted({name for name, _ in sums})
        return [(name, [sums.get((name, kind), [0])[0] for kind in kinds]) for name in names]

    waived = [-total(rows.filter(pc.field("kind") == "waiver"), "amount") for rows in (changes, figures.year_to_date)]
    exhibits = [
        Exhibit(
            "By cause",
            [Column("Cause"), *heads],
            [[words(cause) or "Month already closed", *sums, sum(sums)] for cause, sums in by("cause")],
            "Total",
            file="billed.csv",
        ),
        Exhibit(
            "By the month that they belong to",
            [Column("Billing month", "month"), *heads],
            [[Month.parse(month), *sums, sum(sums)] for month, sums in by("month")],
            "Total",
        ),
    ]
    waivers = Exhibit(
        "Waived under the back-billing limit",
        [Column("Period"), Column("Forgone", "money")],
        [["This month", waived[0]], ["Year to date", waived[1]]] if any(waived) else [],
        empty="Nothing has been waived this year.",
        file="waivers.csv" if waived[0] else "",
    )
    if not changes.num_rows:
        return Section("adjustments", "Adjustments", "No adjustment was posted to this month.", [waivers])
    lead = f"Adjustments to earlier bills come to {dollars(total(changes, 'amount'))}."
    return Section("adjustments", "Adjustments", lead, [*exhibits, waivers])


def unbillable(figures: Figures) -> dict[str, list[int]]:
    """By reason: the NMIs that recorded energy which nobody can be billed for, and that energy."""
    rows = (row for row in figures.survey.energy if row["reason"] in UNBILLABLE and row["energy"])
    return add_up(rows, lambda row: row["reason"], "sites", "energy")


def data_section(figures: Figures) -> Section:
    quality = add_up(figures.survey.quality, lambda row: _QUALITIES[row["quality"]], "days", "reads", "energy")
    received = sum(sums[-1] for sums in quality.values())
    exhibits = [
        Exhibit(
            "Energy that nobody is billed for",
            [Column("Where"), Column("NMIs", "count"), Column("kWh", "quantity")],
            [[NOT_BILLED[reason], *sums] for reason, sums in unbillable(figures).items()],
            "Total",
            empty="None was recorded on de-energised, extinct or unknown NMIs.",
            file="unbillable-energy.csv",
        ),
        Exhibit(
            "Consumption data by quality",
            [
                Column("Quality"),
                *(Column(name, "count", wide=True) for name in ("Interval channel-days", "Reads")),
                Column("kWh", "quantity"),
                Column("Share", "percent"),
            ],
            [[name, *quality[name], share(quality[name][-1], received)] for name in _QUALITY_ORDER if name in quality],
            "Total",
            note="A day counts whole under the worst quality of its intervals.",
        ),
        Exhibit(
            "Ratchets set by substituted data",
            [Column("The day that set it"), Column("NMIs", "count"), Column("Capacity charges", "money")],
            [[_QUALITIES[row["quality"]], row["sites"], row["amount"]] for row in figures.survey.ratchets],
            file="ratchets.csv",
        ),
        Exhibit(
            "Files set aside",
            [Column("Received", "date", wide=True), Column("File"), Column("Outcome"), Column("First fault")],
            [[row["received"].date(), row["source"], words(row["outcome"]), row["fault"]] for row in figures.set_aside],
            empty="None that has not been replaced.",
            file="set-aside.csv",
            shown=8,
        ),
    ]
    return Section("data", "Data", "Meter data and files that deserve a second look.", exhibits)
