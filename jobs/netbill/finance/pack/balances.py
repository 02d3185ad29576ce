"""The accrual, the receivables and the journal: what the month leaves on the balance sheet."""

from netbill.finance.pack.exhibits import PART_NAMES, Column, Exhibit, Section, add_up, share, words
from netbill.finance.pack.figures import Figures
from netbill.model.money import dollars, scaled
from netbill.model.periods import Month, day_date
from netbill.model.tables.accruals import Basis
from netbill.model.tables.receivables import SPLIT
from netbill.model.totals import summed, total
from netbill.render.html import long_date

_BASES = {Basis.AWAITING: "Awaiting a read", Basis.HELD: "Held", Basis.POSTED_LATER: "Billed, in a later period"}
OVERDUE = {"days_1_30": "1 to 30 days", "days_31_60": "31 to 60", "days_61_90": "61 to 90", "days_over_90": "Over 90"}
_KINDS = {"new": "New", "cancel": "Cancelled", "rebill": "Rebilled", "waiver": "Waived"}


def accrual_section(figures: Figures) -> Section:
    rows = figures.accruals[figures.month]
    if not rows.num_rows:
        return Section("accrual", "Accrual", "No accrual has been estimated for this month.", [])
    sums = ("sites", "metered", "amount")
    heads = [Column("Site-months", "count"), Column("kWh", "quantity", wide=True), Column("Accrued", "money")]
    exhibits = [
        Exhibit(
            "Unbilled at the month's end",
            [Column("Why"), *heads],
            [[_BASES[r["basis"]], *(r[name] for name in sums)] for r in summed(rows, ["basis"], sums) if r["basis"]],
            "Total",
            file="accrual.csv",
        ),
        Exhibit(
            "How far off earlier accruals were",
            [
                Column("Accrued at the end of", "month"),
                Column("Accrued", "money"),
                *(Column(name, "money", wide=True) for name in ("Billed since", "Still estimated")),
                Column("Over or under", "money"),
                Column("Error", "percent"),
            ],
            [
                [past.month, past.accrued, past.billed, past.unbilled, past.error, share(past.error, actual)]
                for past in reversed(figures.outturns)
                if (actual := past.billed + past.unbilled) or past.accrued
            ],
            note="A read that spans a month's end is shared by the load profile, and its fixed charges by days.",
            empty="Shown once this month is issued." if figures.draft is not None else "There is no earlier accrual.",
        ),
    ]
    lead = (
        f"{dollars(total(rows, 'amount'))} is earned but not billed. It is priced by the code that prices bills, "
        "and reverses next month."
    )
    return Section("accrual", "Accrual", lead, exhibits)


def receivables_section(figures: Figures) -> Section:
    rows = figures.receivables
    parts = [part for part in SPLIT if any(row[part] for row in rows)]
    ages = {"current": "Not yet due", **OVERDUE}
    exhibits = [
        Exhibit(
            title,
            [
                Column("Retailer"),
                *(Column(name, "money") for name in names.values()),
                Column("Owed", "money"),
            ],
            [[figures.retailer_name(row["retailer"]), *(row[key] for key in (*names, "total"))] for row in rows],
            "Total",
            file="receivables.csv",
        )
        for title, names in (
            ("By days past the due date", ages),
            ("By what it is for", {part: PART_NAMES.get(part, "GST") for part in parts}),
        )
    ]
    exhibits.append(
        Exhibit(
            "Payments posted to this month",
            [
                Column("Outcome"),
                Column("Records", "count", wide=True),
                *(Column(name, "money") for name in ("Received", "Applied", "Not applied")),
            ],
            [[words(r["outcome"]), r["records"], r["amount"], r["applied"], r["unapplied"]] for r in figures.payments],
            "Total",
        )
    )
    owed, unapplied = (sum(row[name] for row in rows) for name in ("total", "unapplied"))
    lead = f"Retailers owe {dollars(owed)} with GST on what is posted up to {long_date(day_date(figures.month.last))}."
    lead += f" Payments of {dollars(unapplied)} are not applied to any of it." * bool(unapplied)
    return Section("receivables", "Receivables", lead, exhibits)


def journal_section(figures: Figures) -> Section:
    rows = [row | {s: scaled(row[s], 2) for s in ("debit", "credit")} for row in figures.journal.to_pylist()]
    sums = add_up(rows, lambda row: (words(row["source"]), row["account"]), "debit", "credit")
    heads = [Column("Source"), Column("Account"), Column("Debit", "money"), Column("Credit", "money")]
    lines = [[*key, debit or None, credit or None] for key, (debit, credit) in sums.items()]
    exhibit = Exhibit("By account", heads, lines, "Total", file="journal.csv", shown=len(lines))
    lead = "Incomplete until the month is billed." if figures.status == "unbilled" else "Ready to post."
    lead = "As it would be if the draft were issued." if figures.draft is not None else lead
    return Section("journal", "Journal", f"{lead} The file has each invoice, retailer and billing month.", [exhibit])


def draft_section(figures: Figures) -> Section:
    sums = ("lines", "amount", "gst")
    rows = [
        [figures.retailer_name(r["retailer"]), _KINDS[r["kind"]], Month.parse(r["posted"]), *(r[name] for name in sums)]
        for r in summed(figures.draft, ("retailer", "kind", "posted"), sums)
    ]
    heads = [
        Column("Retailer"),
        Column("Lines"),
        Column("Posts to", "month", wide=True),
        Column("How many", "count", wide=True),
        *(Column(name, "money") for name in ("Amount", "GST")),
    ]
    exhibit = Exhibit("What issuing it would bill", heads, rows, "Total", shown=40)
    return Section("draft", "Draft", "The figures in this pack include it. None of it has been issued.", [exhibit])
