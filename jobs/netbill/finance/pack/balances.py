"""The accrual, the receivables and the journal: what the month leaves on the balance sheet."""

from netbill.finance.pack.exhibits import PART_NAMES, Cell, Exhibit, Head, PackSection, add_up, money, share
from netbill.finance.pack.figures import Figures
from netbill.model.arrays import summed, total
from netbill.model.codes import LineKind
from netbill.model.money import dollars, scaled
from netbill.model.periods import Month, day_date
from netbill.model.tables.accruals import Basis
from netbill.model.tables.receivables import SPLIT
from netbill.receivables.write_offs.postings import RECOVERY, WRITE_OFF, WRITE_OFF_REVERSAL
from netbill.render.html import long_date, words

_BASES = {Basis.AWAITING: "Awaiting a read", Basis.HELD: "Held", Basis.POSTED_LATER: "Billed, in a later period"}
_OVERDUE = {"days_1_30": "1 to 30 days", "days_31_60": "31 to 60", "days_61_90": "61 to 90", "days_over_90": "Over 90"}
_WRITE_OFF_ENTRIES = {WRITE_OFF: "Write-off", RECOVERY: "Recovery of", WRITE_OFF_REVERSAL: "Reversal of"}
_KINDS = {LineKind.NEW: "New", LineKind.CANCEL: "Cancelled", LineKind.REBILL: "Rebilled", LineKind.WAIVER: "Waived"}


def accrual_section(figures: Figures) -> PackSection:
    rows = figures.accruals[figures.month]
    if not rows.num_rows:
        return PackSection("Accrual", "No accrual has been estimated for this month.")
    sums = ("sites", "metered", "amount")
    heads = [Head("Site-months", "count"), Head("kWh", "quantity", wide=True), Head("Accrued", "money")]
    by_basis = [[_BASES[r["basis"]], *(r[name] for name in sums)] for r in summed(rows, ["basis"], sums) if r["basis"]]
    unbilled = Exhibit("Unbilled at the month's end", [Head("Why"), *heads], by_basis, "Total", file="accrual.csv")
    outturns = Exhibit(
        "How far off earlier accruals were",
        [
            Head("Accrued at the end of", "month"),
            Head("Accrued", "money"),
            *money("Billed since", "Still estimated", wide=True),
            Head("Over or under", "money"),
            Head("Error", "percent"),
        ],
        [
            [past.month, past.accrued, past.billed, past.unbilled, past.error, share(past.error, actual)]
            for past in reversed(figures.outturns)
            if (actual := past.billed + past.unbilled) or past.accrued
        ],
        note="A read that spans a month's end is shared by the load profile, and its fixed charges by days.",
        empty="Shown once this month is issued." if figures.draft else "There is no earlier accrual.",
    )
    lead = (
        f"{dollars(total(rows, 'amount'))} is earned but not billed. It is priced by the code that prices bills, "
        "and reverses next month."
    )
    return PackSection("Accrual", lead, [unbilled, outturns])


def receivables_section(figures: Figures) -> PackSection:
    def owed(title: str, names: dict[str, str]) -> Exhibit:
        rows: list[list[Cell]] = [
            [figures.retailer_name(aged.retailer), *({**aged.ages, **aged.split}[key] for key in names), aged.total]
            for aged in figures.receivables
        ]
        heads = [Head("Retailer"), *money(*names.values(), "Owed")]
        return Exhibit(title, heads, rows, "Total", file="receivables.csv")

    parts = [part for part in SPLIT if any(aged.split[part] for aged in figures.receivables)]
    exhibits = [
        owed("By days past the due date", {"current": "Not yet due", **_OVERDUE}),
        owed("By what it is for", {part: PART_NAMES.get(part, "GST") for part in parts}),
        _in_dispute(figures),
        Exhibit(
            "Payments posted to this month",
            [Head("Outcome"), Head("Records", "count", wide=True), *money("Received", "Applied", "Not applied")],
            [[words(r["outcome"]), r["records"], r["amount"], r["applied"], r["unapplied"]] for r in figures.payments],
            "Total",
        ),
        _written_off(figures),
    ]
    end = long_date(day_date(figures.month.last))
    lead = f"Retailers owe {dollars(figures.owed)} with GST on what is posted up to {end}."
    lead += f" Of that, {dollars(figures.disputed)} is in dispute." * bool(figures.disputed)
    lead += f" Payments of {dollars(figures.unapplied)} are not applied to any of it." * bool(figures.unapplied)
    return PackSection("Receivables", lead, exhibits)


def _in_dispute(figures: Figures) -> Exhibit:
    rows: list[list[Cell]] = [
        [figures.retailer_name(aged.retailer), aged.total, aged.total - aged.disputed, aged.disputed]
        for aged in figures.receivables
        if aged.disputed
    ]
    heads = [Head("Retailer"), *money("Owed"), *money("Not disputed", wide=True), *money("Disputed")]
    note = "Disputes that were open at the month's end, with GST, up to what is unpaid of each invoice."
    return Exhibit("In dispute", heads, rows, "Total", note=note, file="receivables.csv")


def _written_off(figures: Figures) -> Exhibit:
    rows: list[list[Cell]] = []
    for posting in figures.write_offs:
        one, cents = posting.write_off, posting.debt.cents
        decision = one.reversal if one.reversal and posting.source == WRITE_OFF_REVERSAL else one
        why = f"{decision.reason} ({decision.user})"
        if posting.source == RECOVERY:
            why = "Paid or credited since" if cents <= 0 else "A payment or credit was taken back"
        debtor = [figures.retailer_name(one.retailer), one.invoice]
        rows.append(
            [f"{_WRITE_OFF_ENTRIES[posting.source]} {one.id}", *debtor, why, cents - posting.gst, posting.gst, cents]
        )
    heads = [Head("Entry"), Head("Retailer"), Head("Invoice", wide=True), Head("Why", wide=True)]
    heads += [*money("Bad debt", "GST", wide=True), *money("With GST")]
    return Exhibit("Write-offs posted to this month", heads, rows, "Total", file="journal.csv")


def journal_section(figures: Figures) -> PackSection:
    rows = [row | {s: scaled(row[s], 2) for s in ("debit", "credit")} for row in figures.journal.to_pylist()]
    sums = add_up(rows, lambda row: (words(row["source"]), row["account"]), "debit", "credit")
    heads = [Head("Source"), Head("Account"), *money("Debit", "Credit")]
    lines = [(*key, cents["debit"] or None, cents["credit"] or None) for key, cents in sums.items()]
    exhibit = Exhibit("By account", heads, lines, "Total", file="journal.csv", shown=len(lines))
    lead = "Incomplete until the month is billed." if figures.status == "unbilled" else "Ready to post."
    lead = "As it would be if the draft were issued." if figures.draft else lead
    return PackSection("Journal", f"{lead} The file has each invoice, retailer and billing month.", [exhibit])


def draft_section(figures: Figures) -> PackSection:
    sums = ("lines", "amount", "gst")
    rows: list[list[Cell]] = [
        [figures.retailer_name(r["retailer"]), _KINDS[r["kind"]], Month.parse(r["posted"]), *(r[name] for name in sums)]
        for r in summed(figures.survey.drafted, ("retailer", "kind", "posted"), sums)
    ]
    heads = [
        Head("Retailer"),
        Head("Lines"),
        Head("Posts to", "month", wide=True),
        Head("How many", "count", wide=True),
        *money("Amount", "GST"),
    ]
    exhibit = Exhibit("What issuing it would bill", heads, rows, "Total", shown=40)
    return PackSection("Draft", "The figures in this pack include it. None of it has been issued.", [exhibit])
