"""Revenue and quantities, for the accounting month and the financial year to date."""

from collections.abc import Callable, Sequence
from typing import Any

import pyarrow.compute as pc

from netbill.finance.pack.charts import Chart, bars, columns
from netbill.finance.pack.exhibits import PART_NAMES, Column, Exhibit, Section, add_up, words
from netbill.finance.pack.figures import Figures, Row
from netbill.model.money import PARTS
from netbill.model.periods import Month
from netbill.model.totals import summed
from netbill.render.html import long_month

IS_FIRST_BILL = (pc.field("kind") == "new") & (pc.field("month") == pc.field("posted"))
_OWN_ACCOUNTS = {"interest": "Late-payment interest", "gsl": "Guaranteed service level credits"}
_PERIODS = (
    Column("Month, kWh", "quantity", wide=True),
    Column("Month", "money"),
    Column("Year to date, kWh", "quantity", wide=True),
    Column("Year to date", "money"),
)


def _parts(rows: Sequence[Row], sign: int = 1) -> list[int]:
    return [sign * sum(row[part] for row in rows) for part in PARTS]


def earned(figures: Figures, first: Month, last: Month) -> dict[str, list[int]]:
    """Each component of some months' revenue, by part. The last is their sum."""
    months = {str(month) for month in first.through(last)}
    posted = [row for row in figures.by_month if row["posted"] in months]
    first_bills = [row for row in posted if row["kind"] == "new" and row["month"] == row["posted"]]
    rows = {
        "Billed for the period": _parts(first_bills),
        "Adjustments to earlier bills": _parts([row for row in posted if row not in first_bills]),
        "Unbilled at the end": _parts([figures.accrued[last]]),
        "Less unbilled at the start": _parts([figures.accrued[first - 1]], -1),
    }
    return rows | {"Revenue": [sum(column) for column in zip(*rows.values(), strict=True)]}


def parts_in_use(figures: Figures) -> list[str]:
    rows = [*figures.by_month, *figures.accrued.values()]
    return [part for part in PARTS if any(row[part] for row in rows)]


def trend(figures: Figures) -> Chart:
    used = {part: PART_NAMES[part] for part in parts_in_use(figures)}
    stacks = [
        (long_month(month)[:3], {part: cents for part, cents in zip(PARTS, revenue, strict=True) if part in used})
        for month in figures.year.months
        for revenue in [earned(figures, month, month)["Revenue"] if month <= figures.month else [0] * len(PARTS)]
    ]
    return columns(f"Revenue by month, {figures.year}", stacks, used)


def _statement(figures: Figures, title: str, first: Month) -> Exhibit:
    used = parts_in_use(figures)
    rows = [
        [name, *(cents[PARTS.index(part)] for part in used), sum(cents)]
        for name, cents in earned(figures, first, figures.month).items()
    ]
    heads = [Column(""), *(Column(PART_NAMES[part], "money", wide=True) for part in used), Column("Total", "money")]
    return Exhibit(title, heads, rows, strong=frozenset({len(rows) - 1}))


def _outside(figures: Figures) -> list[Exhibit]:
    """What has accounts of its own, if the year has any."""
    rows = figures.totals.filter(figures.accounts.is_valid())
    month, year = (
        {
            r["charge_kind"]: r["amount"]
            for r in summed(figures.posted(first, figures.month, rows), ["charge_kind"], ["amount"])
        }
        for first in (figures.month, figures.year.months[0])
    )
    lines = [[name, month.get(kind, 0), year[kind]] for kind, name in _OWN_ACCOUNTS.items() if kind in year]
    heads = [Column("Account"), _PERIODS[1], _PERIODS[3]]
    note = "These are on invoices and in the journal, and in no other figure of revenue or billing here."
    return [Exhibit("Not network revenue", heads, lines, "Total", note=note, file="billed.csv")] if lines else []


def _both(figures: Figures, keys: list[str], label: Callable[[Row], Any], quantity: str) -> list[tuple[Any, list[int]]]:
    """The month's quantity and amount, then the year's, largest first."""
    month, year = (
        add_up(summed(rows, keys, (quantity, "amount")), label, quantity, "amount")
        for rows in (figures.this_month, figures.year_to_date)
    )
    rows = [(name, [*month.get(name, (0, 0)), *sums]) for name, sums in year.items()]
    return sorted(rows, key=lambda row: (-row[1][1], -row[1][3]))


def _by(figures: Figures, name: str, key: str, label: Callable[[str], str]) -> Exhibit:
    rows = [[found, *sums] for found, sums in _both(figures, [key], lambda row: label(row[key] or ""), "metered")]
    return Exhibit(f"Billed by {name}", [Column(name.capitalize()), *_PERIODS], rows, "Total", file="billed.csv")


def _by_charge(figures: Figures) -> list[Exhibit]:
    heads = [
        Column("Unit", wide=True),
        Column("Month, quantity", "quantity", adds_up=False, wide=True),
        _PERIODS[1],
        Column("Year to date, quantity", "quantity", adds_up=False, wide=True),
        _PERIODS[3],
    ]
    # Such as Queensland's TUOS line. Added to the other energy charges, it would count each kWh twice.
    energy = figures.totals.filter((pc.field("charge_kind") == "energy") & (pc.field("kind") != "cancel"))
    energy = summed(energy, ("tariff", "charge"), ("quantity", "metered"))
    again = {(row["tariff"], row["charge"]) for row in energy if row["quantity"] and not row["metered"]}

    def kind(row: Row) -> tuple[str, str]:
        return words(row["charge_kind"]) + ", charged again" * ((row["tariff"], row["charge"]) in again), row["unit"]

    keys = ["tariff", "charge", "unit"]
    kinds = _both(figures, [*keys, "charge_kind"], kind, "quantity")
    charges = _both(
        figures, keys, lambda row: (f"{row['tariff'] or ''} {row['charge']}".strip(), row["unit"]), "quantity"
    )
    return [
        Exhibit(
            title, [Column(name), *heads], [[*key, *sums] for key, sums in rows], "Total", file="billed.csv", shown=12
        )
        for title, name, rows in (
            ("Billed by kind of charge", "Kind", kinds),
            ("Billed by charge", "Tariff and charge", charges),
        )
    ]


def section(figures: Figures) -> Section:
    retailers = _by(figures, "retailer", "retailer", figures.retailer_name)
    classes = _by(figures, "tariff class", "tariff", figures.class_of)
    exhibits = [
        _statement(figures, long_month(figures.month), figures.month),
        _statement(figures, f"{figures.year} to date", figures.year.months[0]),
        *_outside(figures),
        retailers,
        classes,
        _by(figures, "tariff", "tariff", figures.tariff_name),
        *_by_charge(figures),
    ]
    charts = [
        bars(f"{e.title} this month", [(row[0], row[2]) for row in e.rows]) for e in (retailers, classes) if e.rows
    ]
    lead = "Revenue is what was posted to the period, plus the change in the unbilled accrual. Amounts exclude GST."
    return Section("revenue", "Revenue", lead, exhibits, charts)
